package pivot

import (
	"context"
	"fmt"

	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/sets"
)

// Explain says, for people, how Join would go about two relations. It groups S, but
// joins nothing. The wording may change.
func Explain(ctx context.Context, r, s *sets.Relation) (string, error) {
	run, err := engine.Start(ctx,
		sets.Job{R: r, S: s, NewSink: func() sets.Sink { return func(sets.Block) bool { return false } }})
	if err != nil {
		return "", err
	}
	j := &join{Run: run, tuning: defaults}
	if j.do(j.estimateRarity, j.chooseSigner) && j.shouldSweep() {
		return fmt.Sprintf("a sweep of R as bit columns, %d rows at a time", j.tileRows), nil
	}
	if !j.do(j.groupS) {
		return "nothing to compare", j.Err()
	}
	signed := "all"
	if j.signer.keep != nil {
		signed = "the rarer"
	}
	heavy := len(j.groups.heavy)
	return fmt.Sprintf("%d-bit signatures of %s elements; %d pivots to probe, and %d to join as bit columns",
		64*j.signer.words, signed, len(j.groups.starts)-1-heavy, heavy), nil
}
