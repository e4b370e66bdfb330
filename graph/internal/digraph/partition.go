package digraph

import (
	"cmp"
	"time"

	"github.com/scjoin/scjoin/internal/sys"
)

// A Partition gives each node a class.
type Partition struct {
	classes []uint32
	sizes   []uint32
	rounds  []Round
	silent  Silent // the steps that it is blind to
}

// noClasses stands for a partition that is nil.
var noClasses Partition

// A Round is one step of a refinement.
type Round struct {
	Classes                 int // after it
	Time                    time.Duration
	BytesWritten, BytesRead int64 // of working files, if it was done on disk
}

// NewPartition renumbers classes, which are below bound, in the order of their first nodes.
func NewPartition(classes []uint32, bound int, rounds []Round) *Partition {
	numbers, count := sys.Make[uint32](bound), uint32(0) // plus one
	for u, c := range classes {
		if numbers[c] == 0 {
			count++
			numbers[c] = count
		}
		classes[u] = numbers[c] - 1
	}
	sizes := numbers[:count:count]
	clear(sizes)
	for _, c := range classes {
		sizes[c]++
	}
	return &Partition{classes: classes, sizes: sizes, rounds: rounds}
}

// Classes returns each node's class.
func (p *Partition) Classes() []uint32 { return cmp.Or(p, &noClasses).classes }

// Sizes returns each class's number of nodes.
func (p *Partition) Sizes() []uint32 { return cmp.Or(p, &noClasses).sizes }

// Rounds returns how the partition came about.
func (p *Partition) Rounds() []Round { return cmp.Or(p, &noClasses).rounds }

// SetSilent says which steps the partition is blind to.
func (p *Partition) SetSilent(silent Silent) { p.silent = silent }

// Silent returns those steps.
func (p *Partition) Silent() Silent { return p.silent }

// Quotient returns the shape that has a node for each class.
func (p *Partition) Quotient(s *Shape) *Shape { return s.Quotient(p.classes, len(p.sizes), p.silent) }

// Representatives returns the shape that has each class's first node and that node's
// edges, led to their targets' classes. Under k-bisimulation, a node of it is
// k-bisimilar to the nodes that it stands for.
func (p *Partition) Representatives(s *Shape) *Shape {
	small := &Shape{Offsets: []int{0}}
	for u, c := range p.classes {
		if int(c) == small.Nodes() {
			from := len(small.Edges)
			for _, e := range s.Out(uint32(u)) {
				small.Edges = append(small.Edges, NewEdge(e.Label(), p.classes[e.Target()]))
			}
			small.Edges = small.Edges[:from+len(Tidy(small.Edges[from:]))]
			small.Offsets = append(small.Offsets, len(small.Edges))
			small.NodeLabels = append(small.NodeLabels, s.NodeLabel(uint32(u)))
		}
	}
	return small
}

// Coarsen returns the partition in which each class of p is in the class that merged gives it.
func (p *Partition) Coarsen(merged []uint32, bound int, rounds []Round) *Partition {
	classes := sys.Make[uint32](len(p.classes))
	for u, c := range p.classes {
		classes[u] = merged[c]
	}
	coarse := NewPartition(classes, bound, rounds)
	coarse.silent = p.silent
	return coarse
}
