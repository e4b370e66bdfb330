package arrow

import (
	"strconv"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/sys"
)

// A plain file is an Arrow IPC file that this program writes for itself. Its columns are of a few
// kinds, and are not compressed, so their buffers are read straight into the arrays that use them.
//
// Each batch has two CRC-32Cs in its metadata, as eight hex digits. One is of its offsets and
// values. The other is of the metadata itself, with zeros for its own digits, and starts from a
// seed by which the caller tells the batch's place. The Arrow library cannot write a batch's
// metadata, so the messages are built in plain_messages.go.

// A Kind is the type of a column of a plain file.
type Kind int

// The kinds.
const (
	Numbers     Kind = iota // uint32
	NumberLists             // list<uint32>
	Strings                 // utf8
)

// A Field is a column's name and kind.
type Field struct {
	Name string
	Kind Kind
}

// A Layout is the columns of a plain file.
type Layout []Field

// A Column is the buffers of one column of a batch, in the machine's byte order.
type Column struct {
	Offsets []uint32 // of a list or a string: zero, and where each ends
	Values  []byte
	IsNull  bool // in every row
}

// An Extent is where some bytes are in a file.
type Extent struct{ At, Size int64 }

// A Header says where a batch and its columns are.
type Header struct {
	Rows           int
	Metadata, Body Extent
	Columns        []ColumnHeader

	bodySum uint32
}

// A ColumnHeader is the place of a Column.
type ColumnHeader struct {
	Offsets, Values Extent
	IsNull          bool
}

// End returns the position after the batch.
func (h *Header) End() int64 { return h.Body.At + h.Body.Size }

// A Source is a plain file that is being read.
type Source interface {
	// Fill reads all of a piece.
	Fill(piece []byte, at int64) error
	// Damaged returns the error for a piece that fails its check.
	Damaged() error
}

const (
	alignment  = 8
	prefixSize = 8 // of a message: the mark, and the metadata's length
	numberSize = 4
)

var padding [alignment]byte

func padded(size int) int { return (size + alignment - 1) &^ (alignment - 1) }

func sumOf(columns []Column) (sum uint32) {
	for _, c := range columns {
		sum = sys.ContinueChecksum(sys.ContinueChecksum(sum, sys.Bytes(c.Offsets)), c.Values)
	}
	return sum
}

// AppendStart appends what comes before the first batch.
func (l Layout) AppendStart(dst []byte) []byte {
	dst = append(dst, arrowMagic+"\x00\x00"...)
	return appendMessage(dst, func(b *flatbuffers.Builder) { finishMessage(b, schemaMessage, l.buildSchema(b), 0, 0) })
}

// AppendBatch appends a batch, given a Column for each field.
func (l Layout) AppendBatch(dst []byte, rows int, columns []Column, seed uint32) []byte {
	nodes, buffers := l.arrange(rows, columns)
	start := len(dst)
	dst = appendMessage(dst, func(b *flatbuffers.Builder) { buildBatch(b, rows, nodes, buffers, sumOf(columns)) })
	metadata := dst[start+prefixSize:]
	copy(sumDigits(flatRoot(metadata), metadataSum), formatSum(sys.ContinueChecksum(seed, metadata)))
	for _, buffer := range buffers {
		dst = append(dst, buffer...)
		dst = append(dst, padding[:padded(len(buffer))-len(buffer)]...)
	}
	return dst
}

// A node is the length and the nulls of a column, or of the items of a list.
type node struct{ length, nulls int }

// arrange returns the nodes and the buffers of a batch, in Arrow's order. Each node has a bitmap of
// the rows that are not null, which is empty if all are so.
func (l Layout) arrange(rows int, columns []Column) (nodes []node, buffers [][]byte) {
	for i, c := range columns {
		described, valid := node{length: rows}, []byte(nil)
		if c.IsNull {
			described.nulls, valid = rows, make([]byte, (rows+7)/8)
		}
		nodes = append(nodes, described)
		switch l[i].Kind {
		case Numbers:
			buffers = append(buffers, valid, c.Values)
		case NumberLists:
			nodes = append(nodes, node{length: len(c.Values) / numberSize})
			buffers = append(buffers, valid, sys.Bytes(c.Offsets), nil, c.Values)
		case Strings:
			buffers = append(buffers, valid, sys.Bytes(c.Offsets), c.Values)
		}
	}
	return nodes, buffers
}

// AppendEnd appends what comes after the last batch.
func (l Layout) AppendEnd(dst []byte, batches []Header) []byte {
	dst = le.AppendUint32(le.AppendUint32(dst, messageMark), 0)
	b := flatbuffers.NewBuilder(0)
	l.buildFooter(b, batches)
	footer := b.FinishedBytes()
	return append(le.AppendUint32(append(dst, footer...), uint32(len(footer))), arrowMagic...)
}

// The metadata of a batch takes no more than the first, and the second for each column.
const mostMetadata, metadataOfColumn = 384, 80

// ReadHeader reads and checks the header of the batch at the start of some part of a file.
func (l Layout) ReadHeader(source Source, within Extent, seed uint32) (Header, error) {
	data := make([]byte, min(within.Size, int64(mostMetadata+metadataOfColumn*len(l))))
	if err := source.Fill(data, within.At); err != nil {
		return Header{}, err
	}
	h, err := l.parseHeader(data, within.At, seed)
	if err != nil || h.End() > within.At+within.Size {
		return Header{}, source.Damaged()
	}
	return h, nil
}

func (l Layout) parseHeader(data []byte, at int64, seed uint32) (h Header, err error) {
	defer column.Guard(&err)
	column.Need(len(data) >= prefixSize && le.Uint32(data) == messageMark, "no message starts here")
	size := prefixSize + int64(le.Uint32(data[numberSize:]))
	column.Need(size <= int64(len(data)), "the metadata is too long")
	metadata := data[prefixSize:size:size]
	root := flatRoot(metadata)
	digits := sumDigits(root, metadataSum)
	stored := string(digits)
	copy(digits, formatSum(0))
	column.Need(stored == formatSum(sys.ContinueChecksum(seed, metadata)), "the metadata fails its check")

	batch := root.table(2)
	bodySum, err := strconv.ParseUint(string(sumDigits(root, bodySum)), 16, 32)
	h = Header{
		Rows: int(batch.number(0, 8)), Metadata: Extent{at, size}, Body: Extent{at + size, root.number(3, 8)},
		Columns: make([]ColumnHeader, len(l)), bodySum: uint32(bodySum),
	}
	nodes, buffers := batch.vector(1, pairSize), batch.vector(2, pairSize)
	nextBuffer := func() Extent {
		offset, size := take(&buffers), take(&buffers)
		column.Need(size <= h.Body.Size && offset <= h.Body.Size-size, "a buffer lies outside its batch")
		return Extent{h.Body.At + offset, size}
	}
	nextHasNulls := func() bool {
		take(&nodes) // its length
		return take(&nodes) > 0
	}
	for i, f := range l {
		c := &h.Columns[i]
		c.IsNull = nextHasNulls()
		nextBuffer()
		if f.Kind != Numbers {
			c.Offsets = nextBuffer()
		}
		if f.Kind == NumberLists {
			nextHasNulls()
			nextBuffer()
		}
		c.Values = nextBuffer()
	}
	return h, err
}

// Read fills the buffers of each column, which have the sizes that the header gives, and checks them.
func (h *Header) Read(source Source, into []Column) error {
	for i, c := range h.Columns {
		if err := source.Fill(sys.Bytes(into[i].Offsets), c.Offsets.At); err != nil {
			return err
		}
		if err := source.Fill(into[i].Values, c.Values.At); err != nil {
			return err
		}
	}
	if sumOf(into) != h.bodySum {
		return source.Damaged()
	}
	return nil
}

// NewColumn returns buffers for one of the batch's columns.
func (h *Header) NewColumn(i int) Column {
	c := h.Columns[i]
	return Column{make([]uint32, c.Offsets.Size/numberSize), make([]byte, c.Values.Size), c.IsNull}
}
