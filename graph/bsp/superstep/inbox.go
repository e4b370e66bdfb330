package superstep

import (
	"bytes"
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// An inbox groups a part's messages by unit. With a combiner, each node has a slot. Otherwise they are sorted.
type inbox[M any] struct {
	layout  Layout
	combine func(a, b M) M

	slots, replies []slot[M] // by node; by the node whose ticket it is
	tickets        []uint32
	forNodes       *spill.Sorter // of: the node; the message
	forKeys        *spill.Sorter

	record, key []byte
	messages    []M
	askers      []uint32
}

type slot[M any] struct {
	message [1]M
	isFull  bool
}

func (in *inbox[M]) start(s Setting, nodes int) {
	in.layout = s.Layout
	in.combine = nil
	in.forNodes = newSorter(s)
	in.forKeys = newSorter(s)
	in.slots = zeroed(in.slots, nodes)
	in.replies = in.replies[:0]
	in.tickets = in.tickets[:0]
}

func (in *inbox[M]) take(c Chunk) error {
	switch c.Kind {
	case Messages:
		return in.deliver(sys.Cast[envelope[M]](c.Data))
	case Held:
		in.tickets = append(in.tickets, sys.Cast[uint32](c.Data)...)
	case Replies:
		if len(in.replies) == 0 {
			in.replies = zeroed(in.replies, len(in.slots))
		}
		for _, e := range sys.Cast[envelope[M]](c.Data) {
			in.replies[e.local] = slot[M]{[1]M{e.message}, true}
		}
	case Keyed:
		for data := c.Data; len(data) > 0; {
			size, start := binary.Uvarint(data)
			if err := in.forKeys.Add(data[start:][:size]); err != nil {
				return err
			}
			data = data[start+int(size):]
		}
	}
	return nil
}

func (in *inbox[M]) deliver(all []envelope[M]) error {
	if slots, combine := in.slots, in.combine; combine != nil {
		for _, e := range all {
			if s := &slots[e.local]; s.isFull {
				s.message[0] = combine(s.message[0], e.message)
			} else {
				s.message[0], s.isFull = e.message, true
			}
		}
		return nil
	}
	for i := range all {
		in.record = append(binary.BigEndian.AppendUint32(in.record[:0], all[i].local), sys.BytesOf(&all[i].message)...)
		if err := in.forNodes.Add(in.record); err != nil {
			return err
		}
	}
	return nil
}

func (in *inbox[M]) deliverReplies() error {
	one := make([]envelope[M], 1)
	for local, ticket := range in.tickets {
		if ticket == 0 || len(in.replies) == 0 {
			continue
		}
		_, first := in.layout.Place(ticket - 1)
		if reply := in.replies[first]; reply.isFull {
			one[0] = envelope[M]{uint32(local), reply.message[0]}
			if err := in.deliver(one); err != nil {
				return err
			}
		}
	}
	return nil
}

var errManyMessages = fail.Limit("the messages for one unit do not fit in memory")

// add adds a message, with which a record ends, to those of the current unit.
func (in *inbox[M]) add(record []byte, memory int64) error {
	const share = 4
	var message M
	in.messages = append(in.messages, message)
	last := sys.BytesOf(&in.messages[len(in.messages)-1])
	copy(last, record[len(record)-len(last):])
	if in.combine != nil && len(in.messages) > 1 {
		in.messages = append(in.messages[:0], in.combine(in.messages[0], in.messages[1]))
	}
	if int64(len(in.messages)*len(last)) > memory/share {
		return errManyMessages
	}
	return nil
}

// eachNode visits every node in order.
func (in *inbox[M]) eachNode(memory int64, visit func(local uint32, messages []M) error) error {
	var next uint32
	visitBefore := func(end uint32) (err error) {
		for ; next < end && err == nil; next++ {
			if s := &in.slots[next]; s.isFull {
				err = visit(next, s.message[:])
			} else {
				err = visit(next, in.messages)
				in.messages = in.messages[:0]
			}
		}
		return err
	}
	err := in.forNodes.Each(func(record []byte) error {
		if err := visitBefore(binary.BigEndian.Uint32(record)); err != nil {
			return err
		}
		return in.add(record, memory)
	})
	if err != nil {
		return err
	}
	return visitBefore(uint32(len(in.slots)))
}

// eachKey visits those that have messages.
func (in *inbox[M]) eachKey(memory int64, visit func(key []byte, messages []M, askers []uint32) error) error {
	visitLast := func() (err error) {
		if len(in.messages) > 0 {
			err = visit(in.key[keyStart:], in.messages, in.askers)
		}
		in.messages = in.messages[:0]
		in.askers = in.askers[:0]
		return err
	}
	err := in.forKeys.Each(func(record []byte) error {
		keyEnd := keyStart + int(uint32(binary.BigEndian.Uint64(record)))
		if !bytes.Equal(record[:keyEnd], in.key) {
			if err := visitLast(); err != nil {
				return err
			}
			in.key = append(in.key[:0], record[:keyEnd]...)
		}
		if ticket := binary.BigEndian.Uint32(record[keyEnd:]); ticket != 0 {
			in.askers = append(in.askers, ticket)
		}
		return in.add(record, memory)
	})
	if err != nil {
		return err
	}
	return visitLast()
}
