package index

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// ReadSaved reads a file of any version, and no further.
func ReadSaved(r io.Reader) (*Saved, error) {
	data, err := readChecked(r)
	if err != nil {
		return nil, err
	}
	x, body := &Saved{Kind: Kind(little.Uint32(data[len(SavedMagic)+4:]))}, &decoder{data: data[headerSize:]}
	switch stored := little.Uint32(data[len(SavedMagic):]); stored {
	case 1:
		x.decodeFirstVersion(body)
	case 2, version:
		x.decode(body, stored)
	default:
		return nil, fail.Errorf("the saved index has format version %d, and this scjoin reads up to %d", stored, version)
	}
	if body.isBad || x.Kind > Unsigned || !x.isSound() {
		return nil, ErrDamaged
	}
	return x, nil
}

// readChecked returns the header and the body.
func readChecked(r io.Reader) ([]byte, error) {
	data, err := readMore(r, nil, uint64(headerSize))
	if err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(data, []byte(SavedMagic)) {
		return nil, fail.Damage("this is not a saved index, or it is damaged")
	}
	if data, err = readMore(r, data, little.Uint64(data[headerSize-8:])); err == nil {
		data, err = readMore(r, data, checksumSize)
	}
	if err != nil {
		return nil, err
	}
	end := len(data) - checksumSize
	if sys.Checksum(data[:end]) != little.Uint32(data[end:]) {
		return nil, ErrDamaged
	}
	return data[:end], nil
}

// readMore appends n bytes. A damaged length cannot make it allocate much more than there is.
func readMore(r io.Reader, data []byte, n uint64) ([]byte, error) {
	const firstRead, growth = 1 << 20, 128
	for n > 0 {
		size := int(min(n, max(firstRead, growth*uint64(len(data)))))
		data = sys.Grow(data, size+checksumSize)[:len(data)+size]
		if _, err := io.ReadFull(r, data[len(data)-size:]); err == io.EOF || err == io.ErrUnexpectedEOF {
			return nil, ErrDamaged
		} else if err != nil {
			return nil, err
		}
		n -= uint64(size)
	}
	return data, nil
}

// A decoder takes the parts of a body. Once that has proved bad, they are all empty.
type decoder struct {
	data  []byte
	isBad bool
}

func (d *decoder) need(holds bool) bool {
	if !holds {
		d.data, d.isBad = nil, true
	}
	return !d.isBad
}

func (d *decoder) number() uint64 {
	n, size := binary.Uvarint(d.data)
	if !d.need(size > 0) {
		return 0
	}
	d.data = d.data[size:]
	return n
}

// count takes the number of some things, each of which has at least a byte.
func (d *decoder) count() int {
	if n := d.number(); d.need(n <= uint64(len(d.data))) {
		return int(n)
	}
	return 0
}

func (d *decoder) bytes(n int) (taken []byte) {
	if d.need(n <= len(d.data)) {
		taken, d.data = d.data[:n], d.data[n:]
	}
	return taken
}

func (d *decoder) words(n int) []uint32 {
	data := d.bytes(4 * n)
	words := sys.Unset[uint32](len(data) / 4)
	for i := range words {
		words[i] = little.Uint32(data[4*i:])
	}
	return words
}

// ends takes n lengths, and returns 0 and where each ends.
func (d *decoder) ends(n int) []int {
	ends := sys.Make[int](n + 1)
	for i := range n {
		ends[i+1] = ends[i] + d.count()
	}
	return ends
}

func (d *decoder) texts(n int) []string {
	ends := d.ends(n)
	all, texts := string(d.bytes(ends[n])), make([]string, n)
	for i := 0; i < n && !d.isBad; i++ {
		texts[i] = all[ends[i]:ends[i+1]]
	}
	return texts
}

func (x *Saved) decode(d *decoder, stored uint32) {
	flags := d.number()
	d.need(flags&^(ignoresCase|hasIDs|isLoose) == 0)
	x.HasIDs = flags&hasIDs != 0
	if flags&isLoose != 0 {
		x.Folding = rel.Loose
	} else if flags&ignoresCase != 0 {
		x.Folding = rel.AnyCase
	}
	if stored > 2 {
		x.Metadata = d.texts(1)[0]
	}
	x.Elements = d.texts(d.count())
	rows := d.count()
	if x.HasIDs {
		x.IDs = d.texts(rows)
	} else {
		next := uint64(0)
		for range rows + 1 {
			gap := d.number()
			d.need(gap < math.MaxInt-next)
			x.Numbers, next = append(x.Numbers, int(next+gap)), next+gap+1
		}
		x.Numbers, x.Next = x.Numbers[:rows], x.Numbers[rows]
	}
	x.Sets.Offsets = d.ends(rows)
	x.Sets.Elems = d.words(x.Sets.Offsets[rows])
	x.Prefixes = append([]uint32{}, d.words(len(d.data)/4)...)
	d.need(len(d.data) == 0)
}

// decodeFirstVersion drops the places of rows that were removed, and of their elements.
func (x *Saved) decodeFirstVersion(d *decoder) {
	const removed = math.MaxUint32
	all := make([]string, d.count())
	for i := range all {
		switch x.Kind {
		case Text:
			all[i] = string(d.bytes(d.count()))
		case Signed:
			all[i] = strconv.FormatInt(int64(d.number()), 10)
		default:
			all[i] = strconv.FormatUint(d.number(), 10)
		}
	}
	x.Next = int(cmp.Or(d.words(1)...))
	heads, isUsed := d.words(2*x.Next), make([]bool, len(all)) // each row's size, and the code under which it was filed
	for number := range len(heads) / 2 {
		if size := heads[2*number]; size != removed {
			x.Sets.Append(d.words(int(size)))
			x.Numbers = append(x.Numbers, number)
		}
	}
	if !d.need(len(d.data) == 0 && (len(x.Sets.Elems) == 0 || int64(slices.Max(x.Sets.Elems)) < int64(len(all)))) {
		return
	}
	for _, code := range x.Sets.Elems {
		isUsed[code] = true
	}
	renamed := make([]uint32, len(all))
	for code, text := range all {
		if isUsed[code] {
			renamed[code], x.Elements = uint32(len(x.Elements)), append(x.Elements, text)
		}
	}
	for i, code := range x.Sets.Elems {
		x.Sets.Elems[i] = renamed[code]
	}
}

// isSound reports whether each set ascends, and the sets have just the elements.
func (x *Saved) isSound() bool {
	isUsed := make([]bool, len(x.Elements))
	for row := range uint32(x.Sets.Len()) {
		last := int64(-1)
		for _, code := range x.Sets.Row(row) {
			if int64(code) <= last || int64(code) >= int64(len(isUsed)) {
				return false
			}
			last, isUsed[code] = int64(code), true
		}
	}
	return !slices.Contains(isUsed, false)
}
