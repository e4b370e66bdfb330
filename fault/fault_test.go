package fault_test

import (
	"bytes"
	"context"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/enum"
	"github.com/scjoin/scjoin/extmem"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bisim"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/store"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

func errorOf[T any](_ T, err error) error { return err }

func text(s string, opts setio.Options) setio.Source {
	return setio.Source{Path: "f", Reader: strings.NewReader(s), Options: opts}
}

func TestMistakesInACall(t *testing.T) {
	var noContext context.Context
	ctx, r, g := t.Context(), sets.FromInts([][]int{{1}}), new(graph.Graph)
	w, err := setio.NewWriter(io.Discard, setio.WriteOptions{})
	require.NoError(t, err)
	for field, errs := range map[string][]error{
		"": {
			errorOf(scjoin.Count(noContext, r, r, scjoin.Options{})), errorOf(scjoin.Count(ctx, nil, r, scjoin.Options{})),
			errorOf(scjoin.Maximal(noContext, r, scjoin.Options{})), errorOf(scjoin.LoadIndex[int](nil)),
			errorOf(r.Set(1 << 32)), errorOf(sets.FromOffsets(nil, []int{0, 2}, []int{1})),
			errorOf(sets.FromOffsets(nil, []int{0}, []string{})),
			errorOf(text("", setio.Options{}).Read(noContext, sets.NewDict())),
			errorOf(setio.NewWriter(nil, setio.WriteOptions{})),
			errorOf(setio.NewTable(r, []string{})), w.Rows(nil, "id", nil),
			errorOf(extmem.Count(noContext, setio.Source{}, setio.Source{}, extmem.Options{})),
			errorOf(enum.NewJump(noContext, enum.Strings{Length: 1})),
			errorOf(bisim.Compute(noContext, g, 1, graph.Options{})), errorOf(g.Quotient(nil)),
			graphio.Write(ctx, nil, g, graphio.TSV),
			errorOf(extbisim.Compute(ctx, (*graph.Graph)(nil), 1, extbisim.Options{})),
			errorOf(store.Read(noContext, "", 1, store.Options{})),
		},
		"Missing": {scjoin.Options{Missing: -1}.Check(), scjoin.Options{Op: scjoin.Equal, Missing: 1}.Check()},
		"Memory":  {extmem.Options{Memory: 1}.Check(), extmem.Options{Memory: -1}.Check()},
		"IDCol":   {errorOf(text("id,set\n1,[1]\n", setio.Options{Format: setio.CSV, IDCol: "name"}).Read(ctx, sets.NewDict()))},
		"Nulls":   {setio.Options{Nulls: "maybe"}.Check()},
	} {
		for i, err := range errs {
			var mistake *fault.OptionError
			require.ErrorAs(t, err, &mistake, "%q %d", field, i)
			assert.Equal(t, field, mistake.Field)
			assert.Contains(t, err.Error(), field)
			assert.NotContains(t, err.Error(), "--")
			assert.Equal(t, field != "", strings.Contains(message.OfError(err).In(option.AsFlags), "--"))
		}
	}
	assert.Nil(t, r.Elements(1<<32))
	assert.Equal(t, []int{-1, -1}, []int{r.Size(-1), (*graph.Partition)(nil).Class(0)})
	assert.Empty(t, g.Name(0))
}

func written(t *testing.T, out io.Writer, opts setio.WriteOptions) {
	t.Helper()
	table, err := setio.NewTable(sets.NewDict().Relation([][]string{{"a", "b"}, {"c"}}), nil)
	require.NoError(t, err)
	w, err := setio.NewWriter(out, opts)
	require.NoError(t, err)
	require.NoError(t, w.Sets(table))
	require.NoError(t, w.Close())
}

var checkedFormats = []setio.WriteOptions{{Compression: setio.Gzip}, {Compression: setio.Zstd},
	{Format: setio.Parquet}, {Format: setio.Arrow}}

func TestLimitsAndDamage(t *testing.T) {
	_, err := text(strings.Repeat("long ", 200_000), setio.Options{MaxLine: 100}).Read(t.Context(), sets.NewDict())
	require.ErrorIs(t, err, fault.ErrLimit)
	for _, opts := range checkedFormats {
		var file bytes.Buffer
		written(t, &file, opts)
		_, err := text(file.String()[:file.Len()-3], setio.Options{}).Read(t.Context(), sets.NewDict())
		require.ErrorIs(t, err, fault.ErrDamaged, opts)
		require.ErrorAs(t, err, new(*fault.InputError))
	}
}

type panicker struct{}

func (panicker) Read([]byte) (int, error) { panic("mine") }

func (panicker) Write([]byte) (int, error) { panic("mine") }

func TestAPanicReachesItsCaller(t *testing.T) {
	for _, opts := range append(checkedFormats, setio.WriteOptions{Format: setio.CSV},
		setio.WriteOptions{Format: setio.ArrowStream}) {
		var file bytes.Buffer
		written(t, &file, opts)
		for name, call := range map[string]func(){
			"writer": func() { written(t, panicker{}, opts) },
			"reader": func() {
				half := iotest.HalfReader(strings.NewReader(file.String()[:file.Len()/2]))
				_, _ = setio.Source{Reader: io.MultiReader(half, panicker{})}.Read(t.Context(), sets.NewDict())
			},
			"progress": func() {
				_, _ = text(file.String(), setio.Options{Progress: func(float64) { panic("mine") }}).Read(t.Context(),
					sets.NewDict())
			},
			"yield": func() {
				_ = text(file.String(), setio.Options{}).Scan(t.Context(), sets.NewDict, func(*setio.Table) error {
					panic("mine")
				})
			},
		} {
			assert.PanicsWithValue(t, "mine", call, "%s of %v", name, opts)
		}
	}
	r := sets.FromInts([][]int{{1}})
	pairs, _ := scjoin.Pairs(t.Context(), r, r, scjoin.Options{})
	assert.PanicsWithValue(t, "mine", func() {
		for range pairs {
			panic("mine")
		}
	})
}
