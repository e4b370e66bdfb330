package programs

import (
	"encoding/binary"
	"slices"

	"github.com/scjoin/scjoin/graph/bsp"
)

// Bisimulation gives each node, as its state, the least node that is K-bisimilar to it. A negative K goes
// on until nothing changes. It must run on the graph with its edges reversed.
//
// A level is three supersteps: each node asks the unit of its signature; that replies with the least
// node that asked; each node tells its parents, as an item of their next signatures.
type Bisimulation struct {
	K int
	// HasHubs says that the graph has been prepared so that no node is too much for one worker. A node
	// with very many parents has edges to helpers, which have the edges to those. An edge to a
	// parent with many children is marked, and such a parent gets its items in pieces. See hubs.go.
	HasHubs   bool
	HubDegree int
}

// An Item of a signature is an edge's label and a class. Other messages are only a node.
type Item uint64

func itemOf(label, class uint32) Item { return Item(label)<<32 | Item(class) }

// A phase is what a superstep does.
type phase int

const (
	sign phase = iota
	name
	tell
	tellHelpers
	tellHubs
	gather
	cut
)

func (b Bisimulation) phases() []phase {
	if b.HasHubs {
		return withHubs
	}
	return plain
}

var (
	plain    = []phase{sign, name, tell}
	withHubs = []phase{sign, name, tellHelpers, tellHubs, gather, cut, tell}
)

func (b Bisimulation) at(step int) (level int, now phase) {
	return step / len(b.phases()), b.phases()[step%len(b.phases())]
}

// Steps returns the most supersteps that it takes, if K is not negative.
func (b Bisimulation) Steps() int { return b.K*len(b.phases()) + len(plain) }

type unit = bsp.Unit[uint32, Item]

// Compute implements bsp.Program.
func (b Bisimulation) Compute(u *unit, messages []Item) {
	level, now := b.at(u.Step())
	if u.Node() < 0 {
		b.computeAtKey(u, now, messages)
		return
	}
	if now != sign && len(messages) > 0 { // from its signature, or for a helper from its node
		*u.State() = uint32(messages[0])
	}
	switch {
	case now == sign && (!b.HasHubs || u.Label() != Helper):
		signature := []Item{Item(*u.State())}
		if level == 0 {
			signature[0] = Item(u.Label())
		}
		slices.Sort(messages)
		u.Ask(keyOf(append(signature, slices.Compact(messages)...)...), Item(u.Node()))
	case level != b.K && (now == tell || now == tellHelpers || now == tellHubs):
		tellParents(u, now)
	}
}

func keyOf(items ...Item) []byte {
	key := make([]byte, 0, 8*len(items))
	for _, item := range items {
		key = binary.BigEndian.AppendUint64(key, uint64(item))
	}
	return key
}

func (b Bisimulation) computeAtKey(u *unit, now phase, messages []Item) {
	if now != name {
		b.computePiece(u, now, messages)
		return
	}
	u.Reply(messages[0])
	u.Add(1)
}

func tellParents(u *unit, now phase) {
	for _, e := range u.Edges() {
		item := itemOf(e.Label()&^ToHub, *u.State())
		switch {
		case e.Label() == Helper:
			if now == tellHelpers {
				u.Send(e.Target(), item)
			}
		case e.Label()&ToHub != 0:
			if now == tellHubs {
				u.SendToKey(keyOf(Item(e.Target()), item), 0)
			}
		case now == tell:
			u.Send(e.Target(), item)
		}
	}
}

// Combine implements bsp.Combiner.
func (b Bisimulation) Combine(step int) func(a, b Item) Item {
	if _, now := b.at(step); now == sign || now == tellHubs {
		return func(a, b Item) Item { return min(a, b) }
	}
	return nil
}

// Classes returns their number at each level so far. If the last two are equal, no later level differs.
func (b Bisimulation) Classes(steps []bsp.Step) (counts []int64) {
	for i, step := range steps {
		if _, now := b.at(i); now == name {
			counts = append(counts, step.Sum)
		}
	}
	return counts
}

// Done implements bsp.Program.
func (b Bisimulation) Done(steps []bsp.Step) bool {
	counts := b.Classes(steps)
	last := len(counts) - 1
	return b.K >= 0 && len(steps) == b.Steps() || last > 0 && counts[last] == counts[last-1]
}
