// Package superstep is the part of a bulk-synchronous computation that its back ends share.
//
// The nodes are split into parts. One part's superstep takes the chunks that were sent to it, and sends
// others; even its states are a chunk that it sends to itself. So a back end only has to carry chunks
// across the barrier, in memory, in a file or through a shuffle.
package superstep

import (
	"reflect"

	"github.com/scjoin/scjoin/internal/fail"
)

// A Layout deals runs of 2^Shift nodes out to the parts in turn.
type Layout struct{ Nodes, Parts, Shift uint32 }

// Place returns a node's part, and its number there.
func (l Layout) Place(node uint32) (part, local uint32) {
	part, local = node>>l.Shift, node&(1<<l.Shift-1)
	if part >= l.Parts {
		return part % l.Parts, part/l.Parts<<l.Shift | local
	}
	return part, local
}

// Node undoes Place.
func (l Layout) Node(part, local uint32) uint32 {
	return (local>>l.Shift*l.Parts+part)<<l.Shift | local&(1<<l.Shift-1)
}

// Size returns the number of a part's nodes.
func (l Layout) Size(part uint32) uint32 {
	next, local := l.Place(l.Nodes) // where one more node would go
	whole := local >> l.Shift << l.Shift
	switch {
	case part < next:
		return whole + 1<<l.Shift
	case part == next:
		return local
	}
	return whole
}

// A Kind says what a Chunk holds.
type Kind byte

// The kinds.
const (
	States   Kind = iota // of all the part's nodes
	Messages             // envelopes for nodes
	Keyed                // records for keys
	Replies              // envelopes, each for the nodes that hold a ticket
	Issued               // each node's ticket, plus one, in the superstep after it asked
	Held                 // the same, in the superstep of the replies
)

// A Chunk is what goes from one superstep to the next.
type Chunk struct {
	Kind Kind
	Data []byte
}

// A Post is a back end's side of one part's superstep.
type Post interface {
	// Receive gives each chunk for the part to take, which may use and change it until it returns.
	Receive(take func(Chunk) error) error
	// Send takes a chunk, which it must copy.
	Send(part uint32, c Chunk) error
	// Node returns the label and the edges of a node of the part. The nodes are asked for in order.
	Node(local uint32) (label uint32, edges []uint64, err error)
}

// A Step is the figures of a superstep, or of a part of one.
type Step struct{ Messages, Bytes, Sum int64 }

// Add adds another part's.
func (s *Step) Add(other Step) {
	*s = Step{s.Messages + other.Messages, s.Bytes + other.Bytes, s.Sum + other.Sum}
}

// A Combiner is as in package bsp.
type Combiner[M any] interface {
	Combine(step int) func(a, b M) M
}

// Check reports a state or a message that cannot be copied as bytes.
func Check[S, M any]() error {
	for _, t := range []reflect.Type{reflect.TypeFor[S](), reflect.TypeFor[M]()} {
		if !isPlain(t) || t.Size() == 0 {
			return fail.Argument("a state or a message cannot be a %s: "+
				"it must be numbers and booleans, or arrays and structs of them", t)
		}
	}
	return nil
}

func isPlain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return isPlain(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			if !isPlain(field.Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() <= reflect.Complex128
}
