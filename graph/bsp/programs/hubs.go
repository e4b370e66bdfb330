package programs

import (
	"encoding/binary"
	"slices"
)

// A hub is a node with more than HubDegree children. Its items would all go to one worker, so each goes
// to a unit of its own, where repeats are combined, and from there by its hash to one of the hub's pieces.
// A piece of more than HubDegree items stands in the signature as one: the least hub that has that very
// piece. No other node can have so many, so equal sets of items still give equal signatures.

// The marks in labels.
const (
	ToHub  = 1 << 31   // on an edge
	Helper = 1<<32 - 1 // on a helper, and on the edge to it
)

// UsualHubDegree is the number of children above which a node is a hub.
const UsualHubDegree = 32

// pieces is in how many a hub gets its items.
const pieces = 128

func pieceOf(item Item) uint64 { return uint64(item) * 0x9e3779b97f4a7c15 >> 32 % pieces }

func itemAt(key []byte, i int) Item { return Item(binary.BigEndian.Uint64(key[8*i:])) }

// shared starts the key of a piece's items, in place of its hub, if it may be the piece of several.
const shared = ^Item(0)

func (b Bisimulation) computePiece(u *unit, now phase, messages []Item) {
	key := u.Key()
	hub := itemAt(key, 0)
	switch now {
	case gather:
		item := itemAt(key, 1)
		u.SendToKey(keyOf(hub, Item(pieceOf(item))), item)
	case cut:
		slices.Sort(messages)
		owner := hub
		if len(messages) > b.HubDegree {
			owner = shared
		}
		u.SendToKey(append(keyOf(owner), keyOf(messages...)...), hub)
	case tell:
		if hub != shared {
			for i := 1; i < len(key)/8; i++ {
				u.Send(int(hub), itemAt(key, i))
			}
			return
		}
		whole := itemOf(ToHub|uint32(pieceOf(itemAt(key, 1))), uint32(slices.Min(messages)))
		for _, hub := range messages {
			u.Send(int(hub), whole)
		}
	}
}
