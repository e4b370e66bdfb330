package join

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// Measuring each pair of this block would take ten billion steps.
func TestEqualRowsAreMeasuredOnce(t *testing.T) {
	const rows = 100_000
	var equal rel.Flat
	for range rows {
		equal.Append([]uint32{1, 2, 3})
	}
	c := newTopCollector(question.Question{Options: question.Options{MinContainment: 0.5, Top: 2, Per: question.S}}.For(
		question.Pairs, ""), &equal, &equal)
	c.NewSink()(sets.Block{R: rel.Sequence(rows), S: rel.Sequence(rows)})
	assert.Equal(t, []Match{{Row: 0, Shared: 3, Size: 3}, {Row: 1, Shared: 3, Size: 3}}, c.Best(rows-1))
}
