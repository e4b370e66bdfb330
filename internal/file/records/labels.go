package records

import (
	"encoding/binary"
	"slices"

	"github.com/scjoin/scjoin/internal/sys"
)

// Labels holds one column's text, ready to be copied, for each row of a table. A
// join may write a row's ID millions of times, so it is formatted only once.
type Labels struct {
	cells []cell
	long  [][]byte // the labels that do not fit a cell
}

// A cell is a label and, in the last byte, its length. One move copies it; the
// next label overwrites the excess. A long label's cell holds its index instead.
type cell [16]byte

const (
	lengthByte = len(cell{}) - 1
	isLong     = 0xff
)

// Labels formats a column for n rows. The function gives one row's value to the encoder.
func (w *TextWriter) Labels(column, n int, value func(e Encoder, row int)) *Labels {
	l := &Labels{cells: sys.Make[cell](n)}
	e := &TextEncoder{w: w}
	for row := range n {
		e.buf, e.column = e.buf[:0], column
		value(e, row)
		if c := &l.cells[row]; len(e.buf) <= lengthByte {
			c[lengthByte] = byte(copy(c[:], e.buf))
		} else {
			c[lengthByte] = isLong
			binary.LittleEndian.PutUint32(c[:], uint32(len(l.long)))
			l.long = append(l.long, slices.Clone(e.buf))
		}
	}
	return l
}

func (l *Labels) label(row uint32) []byte {
	c := &l.cells[row]
	if c[lengthByte] == isLong {
		return l.long[binary.LittleEndian.Uint32(c[:])]
	}
	return c[:c[lengthByte]]
}

// Product writes a record of two columns for each pair of a row in left and a row
// in right.
func (e *TextEncoder) Product(first, second *Labels, left, right []uint32) error {
	const batch = 512
	// The inner loop runs over the longer list.
	outer, inner := left, right
	alongLeft := len(left) > len(right)
	if alongLeft {
		outer, inner = right, left
	}
	for _, fixed := range outer {
		for rows := range slices.Chunk(inner, batch) {
			e.buf = slices.Grow(e.buf, 2*len(cell{})*batch)
			switch short := first.long == nil && second.long == nil; {
			case short && alongLeft:
				e.buf = appendBefore(e.buf, first.cells, rows, &second.cells[fixed])
			case short:
				e.buf = appendAfter(e.buf, &first.cells[fixed], second.cells, rows)
			default:
				for _, row := range rows {
					r, s := fixed, row
					if alongLeft {
						r, s = row, fixed
					}
					e.buf = append(append(e.buf, first.label(r)...), second.label(s)...)
				}
			}
			if err := e.End(); err != nil {
				return err
			}
		}
	}
	return nil
}

// appendBefore appends, for each row, its cell and then last.
func appendBefore(buf []byte, cells []cell, rows []uint32, last *cell) []byte {
	n, room := len(buf), buf[:cap(buf)]
	for _, row := range rows {
		n += putTwo(room[n:], &cells[row], last)
	}
	return room[:n]
}

// appendAfter appends, for each row, first and then its cell.
func appendAfter(buf []byte, first *cell, cells []cell, rows []uint32) []byte {
	n, room := len(buf), buf[:cap(buf)]
	for _, row := range rows {
		n += putTwo(room[n:], first, &cells[row])
	}
	return room[:n]
}

// putTwo writes two labels where there is room for two whole cells, and returns their length.
func putTwo(room []byte, a, b *cell) int {
	line, middle := (*[2 * len(cell{})]byte)(room), int(a[lengthByte])&lengthByte
	*(*cell)(line[:]) = *a
	*(*cell)(line[middle:]) = *b
	return middle + int(b[lengthByte])
}
