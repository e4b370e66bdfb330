package rel

import (
	"encoding/binary"
)

// A row goes through the external sort as bytes. All numbers here are uvarints.
//
//	row      an ID, a set, and the text of each of its other columns
//	ID       1 and a text, or 0 and the integer's 64 bits
//	set      the number of its elements, and each of them
//	element  twice its code; or else twice its role plus one, and its text
//	text     its length, and its bytes

// AppendID appends ID i of a list.
func AppendID(dst []byte, ids *IDs, i int) []byte {
	if !ids.textual {
		return binary.AppendUvarint(append(dst, 0), uint64(ids.Int(i)))
	}
	return appendText(append(dst, 1), ids.textAt(i))
}

// AppendSet appends a set. Its texts are spelled out if there are entries, and otherwise keep their codes.
func AppendSet(dst []byte, set []uint32, entries Entries) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(set)))
	for _, code := range set {
		if entries.Texts == nil || !IsText(code) {
			dst = binary.AppendUvarint(dst, 2*uint64(code))
			continue
		}
		dst = binary.AppendUvarint(dst, 2*uint64(entries.Role(code))+1)
		dst = appendText(dst, entries.Text(code))
	}
	return dst
}

// AppendCells appends a row's other columns.
func AppendCells(dst []byte, cells Cells, row int) []byte {
	for i := range cells {
		dst = appendText(dst, cells[i].textAt(row))
	}
	return dst
}

func appendText[T string | []byte](dst []byte, text T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(text))), text...)
}

// A Record is such bytes, of which each method takes the next. They must have passed a checksum.
type Record []byte

func (r *Record) number() uint64 {
	n, size := binary.Uvarint(*r)
	*r = (*r)[size:]
	return n
}

func (r *Record) text() []byte {
	length := r.number()
	text := (*r)[:length]
	*r = (*r)[length:]
	return text
}

// TakeID adds an ID to a list.
func (r *Record) TakeID(ids *IDs) {
	if isText := r.number() == 1; isText {
		ids.AppendText(r.text())
	} else {
		ids.AppendInt(int64(r.number()))
	}
}

// TakeSet appends the codes of a set. It asks code for those of the texts that are spelled out.
func (r *Record) TakeSet(dst []uint32, code func(text string, role Role) uint32) []uint32 {
	for range r.number() {
		if n := r.number(); n%2 == 0 {
			dst = append(dst, uint32(n/2))
		} else {
			dst = append(dst, code(string(r.text()), Role(n/2)))
		}
	}
	return dst
}

// TakeCells adds a cell to each column.
func (r *Record) TakeCells(cells Cells) {
	for i := range cells {
		cells[i].AppendText(r.text())
	}
}

// SkipRow passes over a row that has so many other columns.
func (r *Record) SkipRow(columns int) {
	if isText := r.number() == 1; isText {
		r.text()
	} else {
		r.number()
	}
	for range r.number() {
		if isSpelled := r.number()%2 == 1; isSpelled {
			r.text()
		}
	}
	for range columns {
		r.text()
	}
}
