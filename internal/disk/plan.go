package disk

import (
	"math"

	"github.com/scjoin/scjoin/internal/question"
)

// This file says which rows of R must meet which of S when a join is split, so that each pair
// meets exactly once. It knows nothing of results.
//
// On disk, what counts is to copy few rows: estimate.go chooses among the routers. On a cluster, it is
// that the partitions are equal work: see Grids.

// A Router splits a join of containers with the sets that they may contain. Each
// of those has one home partition, and a container goes wherever it may find one.
// So each pair meets exactly once. A router is safe for concurrent use.
type Router interface {
	// Home returns a contained set's partition.
	Home(set []uint32) int
	// Targets appends the partitions for a container. Some may repeat.
	Targets(dst []int, set []uint32) []int
	// TakesAll reports whether a partition needs every container, whatever Targets says.
	TakesAll(partition int) bool
}

// A Rule says when two sets pair.
type Rule struct {
	Slack     int  // how many elements may differ
	Symmetric bool // elements that only the container has count too
}

// RuleOf returns that of a question.
func RuleOf(q question.Question) Rule {
	rule := Rule{Slack: q.Missing + q.Distance, Symmetric: q.IsSymmetric()}
	switch {
	case q.IsExact():
		rule.Slack = 0
	case rule.Slack == 0:
		rule.Slack = math.MaxInt32 // a long enough set may lack any fraction
	}
	return rule
}

// mix returns a hash of a code that is the same in every process.
func mix(code uint32) uint64 {
	h := (uint64(code) + 1) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0xbf58476d1ce4e5b9
}
