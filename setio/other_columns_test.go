package setio

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/pretti"
	"github.com/scjoin/scjoin/sets"
)

func TestColumnsBelongToTheRelationThatWasReadWithThem(t *testing.T) {
	dict := sets.NewDict()
	relation := func(opts Options) *sets.Relation {
		table, err := Source{Reader: strings.NewReader("set,pay\ngo|sql,$100\ngo,$95\n"), Options: opts}.Read(t.Context(), dict)
		require.NoError(t, err)
		return table.Relation()
	}
	with, without := relation(Options{SetCol: "set", Columns: []string{"pay"}}), relation(Options{SetCol: "set"})
	higher := scjoin.Options{Where: []string{"r.pay > s.pay"}}

	n, err := scjoin.Count(t.Context(), with, with, higher)
	require.NoError(t, err)
	assert.EqualValues(t, 1, n)
	_, err = scjoin.Count(t.Context(), with, without, higher)
	require.ErrorContains(t, err, "s lacks the column pay")

	for _, r := range []*sets.Relation{with, without} {
		assert.Equal(t, []string{"go", "sql"}, r.Elements(0))
		err = pretti.Join(t.Context(), sets.Job{R: r, S: r, NewSink: join.Discard}, pretti.Options{})
		require.NoError(t, err)
	}
}
