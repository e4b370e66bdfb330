package index

import (
	"encoding/binary"
	"io"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file reads and writes the file of a saved index. docs/stored-files.md describes it.

// SavedMagic is how the file starts.
const SavedMagic = "scjoin index"

const (
	version      = 3
	headerSize   = len(SavedMagic) + 4 + 4 + 8 // with the version, the kind and the body's length
	checksumSize = 4
)

// A Kind is a type of element.
type Kind uint32

// The kinds.
const (
	Text Kind = iota
	Signed
	Unsigned
)

// The flags.
const (
	ignoresCase = 1 << iota
	hasIDs
	isLoose
)

// A Saved is what the file holds.
type Saved struct {
	Kind     Kind
	Folding  rel.Folding
	Elements []string // by code; an integer is in decimal. Some row has each.
	Sets     rel.Flat
	Prefixes []uint32 // of one row after the other: the codes under which it is filed; nil if they are not known

	Metadata string

	HasIDs  bool
	IDs     []string // by row, if it has those
	Numbers []int    // otherwise; they ascend
	Next    int      // the number that a new row would get
}

// ID returns that of a row, or else its number.
func (x *Saved) ID(row int) string {
	if x.HasIDs {
		return x.IDs[row]
	}
	return strconv.Itoa(x.Numbers[row])
}

var (
	little = binary.LittleEndian
	// ErrDamaged is the error for a file that is not as it was written.
	ErrDamaged = fail.Damage("the saved index is damaged or truncated")
)

// Write writes the file.
func (x *Saved) Write(w io.Writer) error {
	data := little.AppendUint32(little.AppendUint32([]byte(SavedMagic), version), uint32(x.Kind))
	data = little.AppendUint64(data, 0) // the length, once it is known
	put := func(n int) { data = binary.AppendUvarint(data, uint64(n)) }
	putTexts := func(texts []string) {
		for _, text := range texts {
			put(len(text))
		}
		for _, text := range texts {
			data = append(data, text...)
		}
	}
	flags := 0
	switch x.Folding {
	case rel.AnyCase:
		flags |= ignoresCase
	case rel.Loose:
		flags |= isLoose
	}
	if x.HasIDs {
		flags |= hasIDs
	}
	put(flags)
	putTexts([]string{x.Metadata})
	put(len(x.Elements))
	putTexts(x.Elements)
	put(x.Sets.Len())
	if x.HasIDs {
		putTexts(x.IDs)
	} else {
		next := 0
		for _, number := range append(slices.Clip(x.Numbers), x.Next) {
			put(number - next)
			next = number + 1
		}
	}
	for row := range uint32(x.Sets.Len()) {
		put(x.Sets.Size(row))
	}
	data = slices.Grow(data, 4*(len(x.Sets.Elems)+len(x.Prefixes))+checksumSize)
	for _, codes := range [][]uint32{x.Sets.Elems, x.Prefixes} {
		for _, code := range codes {
			data = little.AppendUint32(data, code)
		}
	}
	little.PutUint64(data[headerSize-8:], uint64(len(data)-headerSize))
	_, err := w.Write(little.AppendUint32(data, sys.Checksum(data)))
	return err
}
