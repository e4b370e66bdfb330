package rowfile

import (
	"bytes"
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/spill/extsort"
)

// A Grouper makes one set of all rows that have one ID.
type Grouper struct {
	Sorter  *extsort.Sorter
	HasKeys bool
}

// A record is an ID's length, the ID, and one of these: nothing, a code, a text.
const (
	lengthSize       = 4
	codeTag, textTag = 'c', 't'
)

// Add takes some rows.
func (g *Grouper) Add(rows *Rows) error {
	var (
		record []byte
		digits [20]byte
	)
	for i := range rows.Len() {
		id := rows.IDs.Text(digits[:0], i)
		record = append(binary.BigEndian.AppendUint32(record[:0], uint32(len(id))), id...)
		start := len(record)
		if rows.Size(i) == 0 {
			if err := g.Sorter.Add(record); err != nil {
				return err
			}
		}
		for _, code := range rows.codes.Row(uint32(i)) {
			record = binary.BigEndian.AppendUint32(append(record[:start], codeTag), code)
			if err := g.Sorter.Add(record); err != nil {
				return err
			}
		}
		for k, end := rows.textSpan(i); k < end; k++ {
			record = append(append(record[:start], textTag), rows.texts.Text(nil, k)...)
			if err := g.Sorter.Add(record); err != nil {
				return err
			}
		}
	}
	return nil
}

// Each gives yield the sets, about so many bytes at a time.
func (g *Grouper) Each(size int, yield func(*Rows) error) error {
	var (
		rows   Rows
		last   []byte
		number int64
		hasKey bool
	)
	endSet := func(least int) (err error) {
		if last == nil {
			return nil
		}
		rows.endRow(number)
		number++
		hasKey = false
		if rows.Bytes() >= least {
			err = yield(&rows)
			rows.Reset()
		}
		return err
	}
	err := g.Sorter.Each(func(record []byte) error {
		idEnd := lengthSize + int(binary.BigEndian.Uint32(record))
		if bytes.Equal(record, last) {
			return nil
		}
		if !bytes.HasPrefix(last, record[:idEnd]) {
			if err := endSet(size); err != nil {
				return err
			}
			rows.IDs.AppendText(record[lengthSize:idEnd])
		}
		last = append(last[:0], record...)
		switch element := record[idEnd:]; {
		case len(element) == 0:
		case element[0] == codeTag:
			rows.codes.Elems = append(rows.codes.Elems, binary.BigEndian.Uint32(element[1:]))
		case g.HasKeys && hasKey && rel.IsMarked(element[1:]):
			return rel.ErrSeveralKeys
		default:
			hasKey = hasKey || rel.IsMarked(element[1:])
			rows.texts.AddText(element[1:])
		}
		return nil
	})
	if err != nil {
		return err
	}
	return endSet(0)
}
