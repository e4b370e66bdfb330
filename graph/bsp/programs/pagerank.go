// Package programs has the three bulk-synchronous programs of Luo's thesis. They use only what package bsp exports.
package programs

import "github.com/scjoin/scjoin/graph/bsp"

// One is a rank of 1. Ranks are integers, so that their sums do not depend on the order of the messages.
const One = 1 << 60

const dampingPercent = 85

// PageRank runs so many rounds, with a damping of 0.85. A node without edges gives its rank to all.
type PageRank struct{ Rounds int }

// Compute implements bsp.Program.
func (p PageRank) Compute(u *bsp.Unit[int64, int64], messages []int64) {
	rank, nodes := u.State(), int64(u.Nodes())
	*rank = One / nodes
	if u.Step() > 0 {
		received := u.Sum() / nodes
		for _, share := range messages {
			received += share
		}
		*rank = *rank/100*(100-dampingPercent) + received/100*dampingPercent
	}
	if u.Step() == p.Rounds {
		return
	}
	if degree := int64(len(u.Edges())); degree > 0 {
		u.SendAlongEdges(*rank / degree)
	} else {
		u.Add(*rank)
	}
}

// Combine implements bsp.Combiner.
func (PageRank) Combine(int) func(a, b int64) int64 { return func(a, b int64) int64 { return a + b } }

// Done implements bsp.Program.
func (p PageRank) Done(steps []bsp.Step) bool { return len(steps) > p.Rounds }
