package arrow

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	arrowarray "github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/file/column"
)

func fromJSON(t *testing.T, typ arrow.DataType, text string) arrow.Array {
	t.Helper()
	a, _, err := arrowarray.FromJSON(memory.DefaultAllocator, typ, strings.NewReader(text), arrowarray.WithUseNumber())
	require.NoError(t, err)
	return a
}

// stream writes a batch for each array with the Arrow library. Other columns go
// before it, which the reader must step over.
func stream(t *testing.T, options []ipc.Option, arrays ...arrow.Array) []byte {
	t.Helper()
	others := []arrow.DataType{arrow.MapOf(arrow.BinaryTypes.String, arrow.FixedWidthTypes.Boolean), arrow.Null,
		arrow.BinaryTypes.StringView}
	var fields []arrow.Field
	for _, typ := range append(others, arrays[0].DataType()) {
		fields = append(fields, arrow.Field{Name: typ.Name(), Type: typ, Nullable: true})
	}
	var out bytes.Buffer
	schema := arrow.NewSchema(fields, nil)
	w := ipc.NewWriter(&out, append(options, ipc.WithSchema(schema), ipc.WithDictionaryDeltas(true))...)
	for _, a := range arrays {
		var columns []arrow.Array
		for _, typ := range others {
			columns = append(columns, fromJSON(t, typ, "[null"+strings.Repeat(",null", a.Len()-1)+"]"))
		}
		require.NoError(t, w.Write(arrowarray.NewRecord(schema, append(columns, a), int64(a.Len()))))
	}
	require.NoError(t, w.Close())
	return out.Bytes()
}

func lastColumn(t *testing.T, file []byte, limits column.Limits) (rows []string, err error) {
	t.Helper()
	r, err := Open(bytes.NewReader(file), int64(len(file)), limits)
	require.NoError(t, err)
	defer r.Close()
	r.Select(r.Fields()[3:4])
	for vectors := make([]column.Vector, 1); ; {
		_, err := r.Next(vectors)
		if err == io.EOF {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		v := &vectors[0]
		for i := range v.Len {
			var items []string
			for k, end := v.List(i); k < end; k++ {
				if items = append(items, "null"); !v.Items.IsNull(k) {
					items[len(items)-1] = string(v.Items.Text(nil, k))
				}
			}
			if rows = append(rows, "null"); !v.IsNull(i) {
				rows[len(rows)-1] = strings.Join(items, ",")
			}
		}
	}
}

func TestEveryKindOfList(t *testing.T) {
	const long = "a text of more than twelve bytes"
	numbers, texts := arrow.PrimitiveTypes, arrow.BinaryTypes
	coded := arrow.ListOf(&arrow.DictionaryType{IndexType: numbers.Uint8, ValueType: texts.String})
	lists := fromJSON(t, arrow.ListOf(numbers.Int32), `[[1],[2,3]]`)
	codedLists := &arrow.DictionaryType{IndexType: numbers.Int16, ValueType: lists.DataType()}
	for want, arrays := range map[string][]arrow.Array{
		"-1,2 null  null":      {fromJSON(t, arrow.ListOf(numbers.Int8), `[[-1,2],null,[],[null]]`)},
		"-5 4294967296,1":      {fromJSON(t, arrow.LargeListOf(numbers.Int64), `[[-5],[4294967296,1]]`)},
		"4294967295":           {fromJSON(t, arrow.ListOf(numbers.Uint32), `[[4294967295]]`)},
		"18446744073709551615": {fromJSON(t, arrow.ListOf(numbers.Uint64), `[["18446744073709551615"]]`)},
		"0.1,7":                {fromJSON(t, arrow.ListOf(numbers.Float32), `[[0.1,7]]`)},
		"a,b null c,":          {fromJSON(t, arrow.FixedSizeListOf(2, texts.LargeString), `[["a","b"],null,["c",""]]`)},
		"a," + long + " b":     {fromJSON(t, arrow.ListOf(texts.StringView), `[["a","`+long+`"],["b"]]`)},
		"1,2 3":                {fromJSON(t, arrow.ListViewOf(numbers.Uint16), `[[1,2],[3]]`)},
		"a,b a a,b,c null d": {fromJSON(t, coded, `[["a","b"],["a"]]`), fromJSON(t, coded, `[["a","b","c"],[null]]`),
			fromJSON(t, coded, `[["d"]]`)},
		"2,3 null 1": {arrowarray.NewDictionaryArray(codedLists, fromJSON(t, numbers.Int16, `[1,null,0]`), lists)},
		"2,3":        {arrowarray.NewSlice(lists, 1, 2)},
	} {
		for _, options := range [][]ipc.Option{nil, {ipc.WithLZ4()}, {ipc.WithZstd()}} {
			for _, window := range []int{1, 1000} {
				rows, err := lastColumn(t, stream(t, options, arrays...),
					column.Limits{Buffer: 1 << 20, Window: window, Ahead: window % 3})
				require.NoError(t, err, want)
				assert.Equal(t, want, strings.Join(rows, " "))
			}
		}
	}
}

func TestLargeBuffers(t *testing.T) {
	file := stream(t, []ipc.Option{ipc.WithZstd()},
		fromJSON(t, arrow.ListOf(arrow.PrimitiveTypes.Int64), "[[1]"+strings.Repeat(",[1]", 200_000)+"]"))
	_, err := lastColumn(t, file, column.Limits{Buffer: 1 << 20, Window: 1000})
	require.ErrorContains(t, err, "a decoded Arrow buffer of 1600008 bytes is over the limit")

	spilled := 0
	rows, err := lastColumn(t, file,
		column.Limits{Buffer: 1 << 21, Window: 1000, Spill: func(r io.Reader) (io.ReaderAt, func(), error) {
			all, err := io.ReadAll(r)
			spilled++
			return bytes.NewReader(all), func() { spilled += 10 }, err
		}})
	require.NoError(t, err)
	assert.Len(t, rows, 200_001)
	assert.Equal(t, 11, spilled, "one buffer is spilled, and released")
}
