// Package parquet reads and writes Parquet.
//
// It decodes pages itself, because the libraries are slower, and allocate whatever a
// damaged footer asks for. A file is "PAR1", row groups, a footer, the footer's length, and "PAR1". A row
// group has a chunk of pages for each leaf of the schema.
package parquet

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/sys"
)

const magic = "PAR1"

// Is reports whether a file starts as a Parquet file does.
func Is(head []byte) bool {
	const thriftField = 0x15 // the first of a page's header, and of the footer
	return len(head) > len(magic) && bytes.HasPrefix(head, []byte(magic)) && head[len(magic)] == thriftField
}

type reader struct {
	limits column.Limits
	source io.ReaderAt
	size   int64

	groups   []thrift
	metadata thrift
	rows     int64
	fields   []column.Field
	leaves   []leaf
	depth    int // see cursor

	wanted  []column.Field
	cursors []*cursor
}

// Open opens a Parquet file.
func Open(source io.ReaderAt, size int64, limits column.Limits) (_ column.Reader, err error) {
	defer column.Guard(&err)
	r := &reader{limits: limits, source: source, size: size}
	footer := r.readFooter()
	if footer.field(fileEncryption).isSet() {
		return nil, errors.New("not supported: this is encrypted Parquet")
	}
	var columns []*column.Node
	columns, r.leaves = parseSchema(footer.field(fileSchema))
	r.metadata = footer.field(fileMetadata)
	r.useArrowSchema()
	for _, l := range r.leaves {
		l.node.Type = l.typ.InResult(l.plainKind())
	}
	r.fields = column.Fields(columns)
	r.groups = slices.Collect(footer.field(fileGroups).items())
	for _, group := range r.groups {
		rows := group.field(groupRows).int()
		column.Need(rows >= 0, "a row group has a negative length")
		r.rows += rows
	}
	// An early writer left the total at zero.
	total := footer.field(fileRows)
	column.Need(total.isSet() && (total.int() == r.rows || total.int() == 0), "its row groups do not add up")
	return r, nil
}

func (r *reader) readFooter() thrift {
	var tail [4 + len(magic)]byte
	framing := int64(len(magic) + len(tail))
	column.Need(r.size >= framing, "it ends part-way")
	column.ReadAt(r.source, tail[:], r.size-int64(len(tail)))
	length := int64(le.Uint32(tail[:]))
	column.Need(string(tail[4:]) == magic && length <= r.size-framing, "it has no footer")
	r.limits.Allow("the footer", length)
	footer := thrift{kind: thriftStruct, bytes: make([]byte, length)}
	column.ReadAt(r.source, footer.bytes, r.size-int64(len(tail))-length)
	return footer
}

func (r *reader) Fields() []column.Field { return r.fields }

func (r *reader) Rows() int64 { return r.rows }

func (r *reader) Metadata(key string) string {
	defer column.Guard(new(error))
	for entry := range r.metadata.items() {
		if entry.field(entryKey).text() == key {
			return entry.field(entryValue).text()
		}
	}
	return ""
}

func (r *reader) Notes() []string { return nil }

func (r *reader) Descend(records column.Field) {
	r.fields = column.Fields(records.Node.Children)
	r.depth = records.Depth
}

func (r *reader) Select(fields []column.Field) { r.wanted = fields }

// startCursors walks the footer once, however many columns are wanted.
func (r *reader) startCursors() {
	for _, f := range r.wanted {
		c := &cursor{pageStream: pageStream{reader: r, leaf: &r.leaves[f.Node.Leaf]}, depth: r.depth}
		if f.Grouped > 0 {
			c.groupDepth = r.depth + f.Above[f.Grouped-1].Depth
		}
		r.cursors = append(r.cursors, c)
	}
	var rows int64
	for _, group := range r.groups {
		chunks := slices.Collect(group.field(groupChunks).items())
		column.Need(len(chunks) == len(r.leaves), "a row group does not fit the schema")
		for i, f := range r.wanted {
			r.cursors[i].addChunk(chunks[f.Node.Leaf], rows)
		}
		rows += group.field(groupRows).int()
	}
}

func (s *pageStream) addChunk(own thrift, rowsBefore int64) {
	if own.field(chunkFile).text() != "" {
		column.Must(errors.New("not supported: its columns are in other files"))
	}
	about := own.field(chunkMetadata)
	column.Need(about.field(columnType).int() == s.physical, "a column does not fit the schema")
	offset := about.field(columnDataOffset).int()
	if first := about.field(columnDictionaryOffset).int(); first > 0 && first < offset {
		offset = first
	}
	if entries := about.field(columnValues).int(); entries > 0 {
		s.chunks = append(s.chunks, chunk{offset, entries, about.field(columnCodec).int(), rowsBefore})
	}
}

func (r *reader) Next(into []column.Vector) (rows int, err error) {
	defer column.Guard(&err)
	if r.cursors == nil {
		r.startCursors()
	}
	// The first column sets the window's size, and the others follow.
	r.cursors[0].read(&into[0], r.limits.WindowRows(len(r.cursors)), 8*r.limits.Window)
	rows = into[0].Len
	for i, c := range r.cursors[1:] {
		c.read(&into[i+1], max(rows, 1), math.MaxInt)
		column.Need(into[i+1].Len == rows, "its columns differ in length")
	}
	if rows > 0 {
		return rows, nil
	}
	for _, c := range r.cursors {
		c.checkRows(r.rows)
	}
	return 0, io.EOF
}

func (r *reader) Fraction() float64 {
	if len(r.cursors) == 0 || r.depth > 0 {
		return 0
	}
	return min(1, float64(r.cursors[0].rows)/float64(max(r.rows, 1)))
}

func (r *reader) Close() {
	for _, c := range r.cursors {
		c.close()
	}
}

// Restrict makes a reader start again, on one of so many parts of its row groups. It returns the
// rows before those, and whether the reader is of Parquet.
func Restrict(of column.Reader, part, parts int) (before int64, isParquet bool) {
	r, isParquet := of.(*reader)
	if !isParquet {
		return 0, false
	}
	r.Close()
	from, to := sys.NthPart(len(r.groups), parts, part)
	before = rowsOf(r.groups[:from])
	r.groups = r.groups[from:to]
	r.cursors, r.rows = nil, rowsOf(r.groups)
	return before, true
}

func rowsOf(groups []thrift) (rows int64) {
	for _, group := range groups {
		rows += group.field(groupRows).int()
	}
	return rows
}
