package cluster

import (
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// waitingShare is the part of a bundle's memory for what waits to be emitted.
const waitingShare = 8

// An outbox sorts the rows of a bundle into blocks, for each of some keys.
type outbox struct {
	like  Block
	dict  *rel.Dict
	trays []*tray
	emit  func(key int, b Block)

	scatter   *spill.Scatter[*tray]
	bytes     int64 // of all trays
	mostBytes int64
}

// A tray is the rows that wait for one key.
type tray struct {
	outbox *outbox
	key    int
	rows   spill.Rows
	bytes  int64
}

// newOutbox returns an outbox for so many keys from the first on, within a bundle's memory.
func newOutbox(first, keys int, memory int64) *outbox {
	o := &outbox{dict: rel.NewDict(rel.AsWritten), mostBytes: memory / waitingShare}
	for i := range keys {
		o.trays = append(o.trays, &tray{outbox: o, key: first + i})
	}
	o.scatter = spill.NewScatter(o.trays, func(int) bool { return true }, 1)
	return o
}

// add copies the rows of a block to their targets. The blocks that it emits are like that one.
func (o *outbox) add(like Block, rows *spill.Rows, entries rel.Entries, targets spill.Targets, emit func(int, Block)) error {
	like.HasKeys, like.IsMultiset = like.HasKeys || o.like.HasKeys, like.IsMultiset || o.like.IsMultiset
	like.Parcel.Schema = like.Parcel.Schema.With(o.like.Parcel.Schema)
	o.like, o.emit = like, emit
	copied := *rows
	copied.Flat = rel.Transfer(&rows.Flat, entries, o.dict)
	err := o.scatter.Add(&copied, targets)
	if o.bytes+o.dict.Size(0) > o.mostBytes {
		o.flush(emit)
	}
	return err
}

// flush emits all rows that wait.
func (o *outbox) flush(emit func(int, Block)) {
	o.emit = emit
	for _, t := range o.trays {
		t.send()
	}
	o.dict = rel.NewDict(rel.AsWritten)
}

// Add implements spill.Taker.
func (t *tray) Add(rows *spill.Rows, i int) error {
	const perRow, perElement = 32, 4
	before := t.textBytes()
	t.rows.Add(rows, i)
	added := int64(perRow+perElement*rows.Size(uint32(i))) + t.textBytes() - before
	t.bytes += added
	t.outbox.bytes += added
	if t.bytes >= blockBytes {
		t.send()
	}
	return nil
}

func (t *tray) textBytes() int64 { return int64(t.rows.IDs.TextBytes()) + t.rows.Cells.Size() }

func (t *tray) send() {
	if o := t.outbox; t.rows.Len() > 0 {
		o.emit(t.key, o.like.with(&t.rows, o.dict.Entries()))
		o.bytes -= t.bytes
		t.rows, t.bytes = spill.Rows{}, 0
	}
}
