// Package bsp runs one bulk-synchronous graph program on threads, or on disk within a budget. Package
// cluster runs the same program on Apache Beam. This is chapter 2 of Luo's thesis.
//
//	states, steps, err := bsp.Run(ctx, g, program, bsp.Options{})
//
// In each superstep, every node computes with the messages that were sent to it in the one before, and
// sends others. A message may also go to a key, such as a pair of nodes or a signature. A key is a unit
// without state or edges, which computes only when it has messages.
package bsp

import (
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Program has a state S at each node, which starts as zero, and sends messages M. Both are copied as
// bytes, so they must be numbers and booleans, or arrays and structs of them.
type Program[S, M any] interface {
	// Compute runs for several units at once. The messages are in no set order, and they and the
	// unit are valid until it returns.
	Compute(u *Unit[S, M], messages []M)
	// Done reports, after each superstep, whether those so far are enough.
	Done(steps []Step) bool
}

// A Combiner is a Program whose messages for one unit can be made into one.
type Combiner[M any] interface {
	// Combine returns the function for the messages that are sent in a superstep, or nil to keep them
	// apart. Neither their order nor their grouping may matter to it.
	Combine(step int) func(a, b M) M
}

// A Step is the figures of a superstep.
type Step struct {
	// Messages and Bytes are what went through the barrier, after any combining by the senders.
	Messages, Bytes int64
	// Sum is what the units added up.
	Sum int64
}

// Options adjust a run. With graph.Both, an edge's label is twice its number, plus one if it is reversed.
type Options struct {
	graph.Options
	// TempDir is where RunOnDisk keeps its files. The default is the system's place.
	TempDir string

	tuning *disk.Tuning
}

// An Edge leaves the node that is computing.
type Edge uint64

// Label returns a number that is the same for edges with the same label.
func (e Edge) Label() uint32 { return uint32(e >> 32) }

// Target returns the node to which the edge leads.
func (e Edge) Target() int { return int(uint32(e)) }

// A Unit is the node or the key that is computing. A call that makes no sense for it ends the run with an error.
type Unit[S, M any] superstep.Unit[S, M]

func (u *Unit[S, M]) inner() *superstep.Unit[S, M] { return (*superstep.Unit[S, M])(u) }

// Step returns the number of the superstep, from 0.
func (u *Unit[S, M]) Step() int { return u.inner().Now().Step }

// Nodes returns the number of nodes.
func (u *Unit[S, M]) Nodes() int { return u.inner().Now().Nodes }

// Node returns the node's number, as in package graph, or -1 at a key.
func (u *Unit[S, M]) Node() int { return u.inner().Now().Node }

// Key returns the key, or nil at a node.
func (u *Unit[S, M]) Key() []byte { return u.inner().Now().Key }

// State returns the node's state, which it may change.
func (u *Unit[S, M]) State() *S { return u.inner().Now().State }

// Label returns a number that is the same for nodes with the same label.
func (u *Unit[S, M]) Label() uint32 {
	label, _ := u.inner().Graph()
	return label
}

// Edges returns the node's edges, which it must not change. They are distinct, and sorted by label and target.
func (u *Unit[S, M]) Edges() []Edge {
	_, edges := u.inner().Graph()
	return sys.Cast[Edge](edges)
}

// Send sends a message to a node.
func (u *Unit[S, M]) Send(node int, message M) { u.inner().Send(node, message) }

// SendAlongEdges sends a message to the target of each of the node's edges.
func (u *Unit[S, M]) SendAlongEdges(message M) {
	_, edges := u.inner().Graph()
	u.inner().SendAlong(edges, message)
}

// SendToKey sends a message to a key. Keys are compared byte for byte.
func (u *Unit[S, M]) SendToKey(key []byte, message M) { u.inner().SendToKey(key, message, false) }

// Ask is SendToKey for a node that wants the key's reply, two supersteps on. It may ask once in each.
// With a Combiner, a key that very many nodes ask is no more work than any other.
func (u *Unit[S, M]) Ask(key []byte, message M) { u.inner().SendToKey(key, message, true) }

// Reply sends a message from a key to all nodes that asked it. Only the first reply counts.
func (u *Unit[S, M]) Reply(message M) { u.inner().Reply(message) }

// Add adds to the superstep's sum.
func (u *Unit[S, M]) Add(n int64) { u.inner().Add(n) }

// Sum returns the sum of the superstep before.
func (u *Unit[S, M]) Sum() int64 { return u.inner().Now().LastSum }
