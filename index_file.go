package scjoin

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"reflect"

	"github.com/scjoin/scjoin/internal/sys/checksum"
	"github.com/scjoin/scjoin/internal/sys/fail"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A saved index is these, in order; docs/library.md has the details.
//
//	header    "scjoin index", the version, the kind of element, the body's length
//	body      the elements, and the rows as package index encodes them
//	checksum  the CRC-32C of all that
const (
	indexMagic      = "scjoin index"
	indexVersion    = 1
	indexHeaderSize = len(indexMagic) + 4 + 4 + 8
	checksumSize    = 4
)

// The kinds of element.
const (
	ofText = iota
	ofSigned
	ofUnsigned
)

var (
	little          = binary.LittleEndian
	errDamagedIndex = fail.Damage("the saved index is damaged or truncated")
)

func kindOf[E Element]() uint32 {
	switch zero := reflect.Zero(reflect.TypeFor[E]()); {
	case zero.CanInt():
		return ofSigned
	case zero.CanUint():
		return ofUnsigned
	}
	return ofText
}

// All yields each row's number and elements, in the order of the rows. The elements are in no
// set order, and the caller may keep them. The loop may add and remove rows.
func (x *Index[E]) All() iter.Seq2[int, []E] {
	return func(yield func(int, []E) bool) {
		for row, set := x.next(0); row >= 0 && yield(row, set); {
			row, set = x.next(row + 1)
		}
	}
}

// next returns the first row from one on, or -1.
func (x *Index[E]) next(from int) (int, []E) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	row, codes := x.rows.Next(from)
	set := make([]E, len(codes))
	for i, code := range codes {
		set[i] = x.elements[code]
	}
	return row, set
}

// Save writes the index, for LoadIndex in this release or any later one.
func (x *Index[E]) Save(w io.Writer) error {
	if x == nil || w == nil {
		return fail.Nil("index or the writer")
	}
	data := x.encodeAll()
	_, err := w.Write(little.AppendUint32(data, checksum.Of(data)))
	return err
}

func (x *Index[E]) encodeAll() []byte {
	x.mu.RLock()
	defer x.mu.RUnlock()
	kind := kindOf[E]()
	data := little.AppendUint32(little.AppendUint32([]byte(indexMagic), indexVersion), kind)
	data = little.AppendUint64(data, 0) // the length, once it is known
	data = binary.AppendUvarint(data, uint64(len(x.elements)))
	for elements, i := reflect.ValueOf(x.elements), 0; i < elements.Len(); i++ {
		switch e := elements.Index(i); {
		case !x.rows.Uses(uint32(i)): // what has been removed is not saved
			data = append(data, 0)
		case kind == ofSigned:
			data = binary.AppendUvarint(data, uint64(e.Int()))
		case kind == ofUnsigned:
			data = binary.AppendUvarint(data, e.Uint())
		default:
			data = append(binary.AppendUvarint(data, uint64(e.Len())), e.String()...)
		}
	}
	data = x.rows.Encode(data)
	little.PutUint64(data[indexHeaderSize-8:], uint64(len(data)-indexHeaderSize))
	return data
}

// LoadIndex reads what Save wrote, and no further. Rows keep their numbers. Integers may be
// loaded as another type of the same signedness, if they fit.
func LoadIndex[E Element](r io.Reader) (*Index[E], error) {
	if r == nil {
		return nil, fail.Nil("reader")
	}
	data, err := readSaved(r)
	if err != nil {
		return nil, err
	}
	if little.Uint32(data[len(indexMagic)+4:]) != kindOf[E]() {
		return nil, fail.Argument("the saved index does not have elements of the type %v", reflect.TypeFor[E]())
	}
	x := new(Index[E])
	rest, err := x.decodeElements(data[indexHeaderSize:])
	if err != nil {
		return nil, err
	}
	if !x.rows.Decode(rest, len(x.elements)) {
		return nil, errDamagedIndex
	}
	x.codes = make(map[E]uint32, len(x.elements))
	for code, e := range x.elements {
		if x.rows.Uses(uint32(code)) {
			x.codes[e] = uint32(code)
		} else {
			x.free = append(x.free, uint32(code))
		}
	}
	if len(x.codes)+len(x.free) != len(x.elements) {
		return nil, errDamagedIndex
	}
	return x, nil
}

// readSaved returns the header and the body, once they are checked.
func readSaved(r io.Reader) ([]byte, error) {
	data, err := readMore(r, nil, uint64(indexHeaderSize))
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(data, []byte(indexMagic)) {
		return nil, fail.Damage("this is not a saved index, or it is damaged")
	}
	if data, err = readMore(r, data, little.Uint64(data[indexHeaderSize-8:])); err == nil {
		data, err = readMore(r, data, checksumSize)
	}
	if err != nil {
		return nil, err
	}
	end := len(data) - checksumSize
	if checksum.Of(data[:end]) != little.Uint32(data[end:]) {
		return nil, errDamagedIndex
	}
	if version := little.Uint32(data[len(indexMagic):]); version != indexVersion {
		return nil, fmt.Errorf("the saved index has format version %d, and this scjoin reads up to %d", version, indexVersion)
	}
	return data[:end], nil
}

// readMore appends n bytes. A damaged length cannot make it allocate much more than there is.
func readMore(r io.Reader, data []byte, n uint64) ([]byte, error) {
	const firstRead, growth = 1 << 20, 8
	for n > 0 {
		size := int(min(n, max(firstRead, growth*uint64(len(data)))))
		data = mem.Grow(data, size+checksumSize)[:len(data)+size]
		if _, err := io.ReadFull(r, data[len(data)-size:]); err == io.EOF || err == io.ErrUnexpectedEOF {
			return nil, errDamagedIndex
		} else if err != nil {
			return nil, err
		}
		n -= uint64(size)
	}
	return data, nil
}

func (x *Index[E]) decodeElements(data []byte) (rest []byte, err error) {
	count, size := binary.Uvarint(data)
	if size <= 0 || count > uint64(len(data)) {
		return nil, errDamagedIndex
	}
	x.elements, data = make([]E, count), data[size:]
	elements, kind := reflect.ValueOf(x.elements), kindOf[E]()
	for i := range elements.Len() {
		n, size := binary.Uvarint(data)
		if size <= 0 || kind == ofText && n > uint64(len(data)-size) {
			return nil, errDamagedIndex
		}
		data = data[size:]
		switch e := elements.Index(i); {
		case kind == ofText:
			e.SetString(string(data[:n]))
			data = data[n:]
		case kind == ofSigned && !e.OverflowInt(int64(n)):
			e.SetInt(int64(n))
		case kind == ofUnsigned && !e.OverflowUint(n):
			e.SetUint(n)
		default:
			return nil, fail.Argument("the saved index has an element that does not fit the type %v", e.Type())
		}
	}
	return data, nil
}
