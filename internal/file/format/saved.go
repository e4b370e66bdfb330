package format

import (
	"bytes"
	"io"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/index"
	"github.com/scjoin/scjoin/internal/rel"
)

// A saved index is read as its rows, with their IDs or else their numbers.

func isSavedIndex(head []byte) bool {
	const version = 4 // bytes, of which the last is NUL, so that no text starts so
	return len(head) > len(index.SavedMagic)+version && bytes.HasPrefix(head, []byte(index.SavedMagic)) &&
		head[len(index.SavedMagic)+version-1] == 0
}

func openSavedIndex(f *File) error {
	if size := f.in.PlainSize(); size > int64(f.Limits().Buffer) {
		return fail.Limit("a saved index is read whole, and this is over the limit of %d bytes, which {Memory} lowers",
			f.Limits().Buffer)
	}
	x, err := index.ReadSaved(f.in)
	if err != nil {
		return err
	}
	elements := new(column.Vector)
	for _, text := range x.Elements {
		elements.AddString(text)
	}
	if elements.FindInvalid() >= 0 {
		return errNotText
	}
	if x.Folding != rel.AsWritten {
		f.Note("its elements have lost their letter case; {IgnoreCase} compares others so too")
	}
	f.HasIDs = true
	row := 0
	f.AddSerialPass(func(b *column.Batch) error {
		b.Sets.ResetLists(column.Coded)
		b.Sets.Items.Dictionary, b.IDs.Untyped = elements, !x.HasIDs
		for ; row < x.Sets.Len() && b.Len+b.Sets.Items.Len < f.Limits().Window; row++ {
			set := x.Sets.Row(uint32(row))
			copy(b.Sets.Items.GrowSmall(len(set)), set)
			b.Sets.EndList()
			b.IDs.AddString(x.ID(row))
			b.Len++
		}
		if b.Extent = int64(b.Len); b.Len == 0 {
			return io.EOF
		}
		return nil
	})
	return f.checkNoColumns()
}
