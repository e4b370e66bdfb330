package superstep

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

type envelope[M any] struct {
	local   uint32
	message M
}

// An outbox has a buffer of each kind for each part.
//
// Nodes that ask a key hold a ticket, which is the number of the first of them plus one. Those whose
// messages were combined share it, so a key that all nodes ask hears from each part once, and replies once.
type outbox[M any] struct {
	combine           func(a, b M) M
	chunkSize         int
	messages, replies [][]envelope[M]
	keyed             [][]byte

	tickets     []uint32       // by node of the part
	places      map[string]int // in pending
	pending     []pending[M]
	pendingSize int64
	record      []byte
}

// A pending is the combined messages for a key.
type pending[M any] struct {
	key     string
	message M
	ticket  uint32
}

func (o *outbox[M]) start(s Setting) {
	const share, leastChunk, mostChunk = 8, 1 << 10, 256 << 10
	o.chunkSize = int(min(max(s.Memory/share/int64(s.Parts), leastChunk), mostChunk))
	o.messages = make([][]envelope[M], s.Parts)
	o.replies = make([][]envelope[M], s.Parts)
	o.keyed = make([][]byte, s.Parts)
	o.places = map[string]int{}
}

// Send sends a message to a node.
func (u *Unit[S, M]) Send(node int, message M) {
	if uint(node) >= uint(u.setting.Nodes) {
		u.fail(fail.Argument("a message was sent to node %d, but there are %d", node, u.setting.Nodes))
		return
	}
	u.SendAlong([]uint64{uint64(node)}, message)
}

// SendAlong sends a message to the target of each of some edges.
func (u *Unit[S, M]) SendAlong(edges []uint64, message M) {
	layout, buffers := u.setting.Layout, u.outbox.messages
	for _, e := range edges {
		part, local := layout.Place(uint32(e))
		buffer := &buffers[part]
		if len(*buffer) == cap(*buffer) {
			u.makeRoom(part)
		}
		n := len(*buffer)
		*buffer = (*buffer)[:n+1]
		(*buffer)[n] = envelope[M]{local, message}
	}
}

// makeRoom doubles a buffer of messages, or at its full size sends it.
func (u *Unit[S, M]) makeRoom(part uint32) {
	buffer := &u.outbox.messages[part]
	if len(sys.Cast[byte](*buffer)) <= u.outbox.chunkSize/2 {
		*buffer = slices.Grow(*buffer, max(len(*buffer), 1))
		return
	}
	u.sendEnvelopes(part, Messages, buffer)
}

func (u *Unit[S, M]) sendEnvelopes(part uint32, kind Kind, buffer *[]envelope[M]) {
	if kind == Messages && u.setting.CombinesEarly && u.outbox.combine != nil {
		*buffer = combined(*buffer, u.outbox.combine)
	}
	u.figures.Messages += int64(len(*buffer))
	u.send(part, Chunk{kind, sys.Cast[byte](*buffer)})
	*buffer = (*buffer)[:0]
}

func combined[M any](all []envelope[M], combine func(a, b M) M) []envelope[M] {
	slices.SortFunc(all, func(a, b envelope[M]) int { return cmp.Compare(a.local, b.local) })
	kept := all[:0]
	for _, e := range all {
		if last := len(kept) - 1; last >= 0 && kept[last].local == e.local {
			kept[last].message = combine(kept[last].message, e.message)
		} else {
			kept = append(kept, e)
		}
	}
	return kept
}

func (u *Unit[S, M]) send(part uint32, c Chunk) {
	if len(c.Data) > 0 && u.err == nil {
		u.figures.Bytes += int64(len(c.Data))
		u.err = u.post.Send(part, c)
	}
}

// SendToKey sends a message to a key. If the node asks, it gets the key's reply.
func (u *Unit[S, M]) SendToKey(key []byte, message M, asks bool) {
	const share = 8
	o, ticket := &u.outbox, uint32(0)
	if asks {
		if len(o.tickets) == 0 {
			o.tickets = zeroed(o.tickets, len(u.states))
		}
		if u.now.Node < 0 || o.tickets[u.local] != 0 {
			u.fail(errAsksTwice)
			return
		}
		ticket = uint32(u.now.Node) + 1
	}
	if o.combine == nil {
		u.putKeyed(key, message, ticket)
	} else {
		ticket = o.addPending(key, message, ticket)
	}
	if asks {
		o.tickets[u.local] = ticket
	}
	if o.pendingSize > u.setting.Memory/share {
		u.flushPending()
	}
}

// addPending combines a message with those for its key, and returns the ticket that they share.
func (o *outbox[M]) addPending(key []byte, message M, ticket uint32) uint32 {
	const perKey = 96 // bytes, besides its own and the message's
	if i, isKnown := o.places[string(key)]; isKnown {
		p := &o.pending[i]
		p.message = o.combine(p.message, message)
		p.ticket = cmp.Or(p.ticket, ticket)
		return p.ticket
	}
	text := string(key)
	o.places[text] = len(o.pending)
	o.pending = append(o.pending, pending[M]{text, message, ticket})
	o.pendingSize += int64(perKey + len(key) + len(sys.BytesOf(&message)))
	return ticket
}

func (u *Unit[S, M]) flushPending() {
	o := &u.outbox
	for _, p := range o.pending {
		u.putKeyed([]byte(p.key), p.message, p.ticket)
	}
	clear(o.places)
	clear(o.pending)
	o.pending, o.pendingSize = o.pending[:0], 0
}

// A key's record is its hash and its length, which bring equal keys together; the key; a ticket; the message.
const keyStart = 8

func (u *Unit[S, M]) putKeyed(key []byte, message M, ticket uint32) {
	o, hash := &u.outbox, xxh3.Hash(key)
	o.record = binary.BigEndian.AppendUint64(o.record[:0], hash<<32|uint64(len(key)))
	o.record = binary.BigEndian.AppendUint32(append(o.record, key...), ticket)
	o.record = append(o.record, sys.BytesOf(&message)...)
	part := uint32(hash >> 32 * uint64(u.setting.Parts) >> 32)
	o.keyed[part] = spill.AppendRecord(o.keyed[part], o.record)
	u.figures.Messages++
	if len(o.keyed[part]) >= o.chunkSize/2 {
		u.send(part, Chunk{Keyed, o.keyed[part]})
		o.keyed[part] = o.keyed[part][:0]
	}
}

// Reply sends a message to the nodes that asked the current key.
func (u *Unit[S, M]) Reply(message M) {
	if u.now.Node >= 0 {
		u.fail(fail.Argument("only a key can reply"))
		return
	}
	for _, ticket := range u.askers {
		part, local := u.setting.Place(ticket - 1)
		buffer := &u.outbox.replies[part]
		*buffer = append(*buffer, envelope[M]{local, message})
		if len(sys.Cast[byte](*buffer)) >= u.outbox.chunkSize/2 {
			u.sendEnvelopes(part, Replies, buffer)
		}
	}
	u.askers = nil // one reply is all
}

func (u *Unit[S, M]) flush() {
	o := &u.outbox
	u.flushPending()
	for part := range u.setting.Parts {
		u.sendEnvelopes(part, Messages, &o.messages[part])
		u.sendEnvelopes(part, Replies, &o.replies[part])
		u.send(part, Chunk{Keyed, o.keyed[part]})
		o.keyed[part] = o.keyed[part][:0]
	}
	if len(o.tickets) > 0 {
		u.keep(Issued, sys.Cast[byte](o.tickets))
		o.tickets = o.tickets[:0]
	}
}
