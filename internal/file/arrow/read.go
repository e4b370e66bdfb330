// Package arrow reads and writes Arrow IPC. It is the only package that imports the
// Arrow library, and only to write.
package arrow

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/sys"
)

// The Arrow library's own IPC reader decodes every column of a batch at once, and
// sizes its allocations from metadata that it does not check, which no recover can
// survive. This reader takes only the buffers that it is asked for, a window at a time.
//
// A stream is messages and then an end marker. A message is 0xFFFFFFFF (absent
// before Arrow 0.15), a 32-bit length, that much metadata, and a body. A file is
// "ARROW1", a stream, a footer that lists its messages, the footer's length, "ARROW1".

const arrowMagic = "ARROW1"

// The members of the union MessageHeader.
const (
	schemaMessage = 1 + iota
	dictionaryMessage
	batchMessage
)

// Is reports whether a file starts as an Arrow IPC file or stream does.
func Is(head []byte) (is bool) {
	if bytes.HasPrefix(head, []byte(arrowMagic+"\x00\x00")) || bytes.HasPrefix(head, []byte("\xff\xff\xff\xff")) {
		return true
	}
	// An old stream starts with the length of its schema.
	if len(head) < 8 || int64(le.Uint32(head)) > int64(len(head)-4) {
		return false
	}
	defer column.Guard(new(error))
	return flatRoot(head[4:]).number(1, 1) == schemaMessage && flatRoot(head[4:]).table(2).field(1) != 0
}

type reader struct {
	limits    column.Limits
	source    io.ReaderAt
	size      int64
	bigEndian bool
	fields    []*field
	schema    schemaParser
	notes     []string
	metadata  map[string]string

	table, wanted []column.Field
	belowGroup    int   // the steps from the Grouped structs to the field that is being read, or 0
	records       []int // the route to the table, if it is inside a field

	pending      []message      // dictionaries and batches, in the order to read them
	queue        []func() *rows // batches that have been started
	dictionaries map[int64]*dictionary
	total, done  int64 // rows of the file
	current      *rows
}

// rows is what is left of a batch.
type rows struct {
	*batch
	arrays  []*array // the table's columns
	at, end int
}

type message struct {
	kind       int64
	header     flatTable
	start      int64 // of the message
	body, next int64 // where its body starts and ends
}

// Open opens an IPC file or stream.
func Open(source io.ReaderAt, size int64, limits column.Limits) (_ column.Reader, err error) {
	defer column.Guard(&err)
	r := &reader{limits: limits, source: source, size: size, dictionaries: map[int64]*dictionary{}, current: new(rows)}
	if size >= 8 && string(r.bytes(0, 6)) == arrowMagic {
		r.openFile()
	} else {
		r.openStream()
	}
	for _, m := range r.pending {
		if m.kind == batchMessage {
			r.total += m.header.number(0, 8)
		}
	}
	r.table = column.Fields(r.schema.nodes(r.fields))
	return r, nil
}

func (r *reader) bytes(offset, n int64) []byte {
	column.Need(offset >= 0 && n >= 0 && n <= r.size-offset, "it ends part-way")
	r.limits.Allow("metadata", n)
	b := make([]byte, n)
	column.ReadAt(r.source, b, offset)
	return b
}

// message reads the message at an offset. The end marker has the kind 0.
func (r *reader) message(offset int64) message {
	m := message{start: offset}
	length := integer(r.bytes(offset, 4), true)
	offset += 4
	if length == -1 {
		length, offset = integer(r.bytes(offset, 4), true), offset+4
	}
	m.body, m.next = offset+length, offset+length
	if length != 0 {
		root := flatRoot(r.bytes(offset, length))
		bodySize := root.number(3, 8)
		column.Need(bodySize >= 0 && bodySize <= r.size-m.body, "it ends part-way")
		m.kind, m.header = root.number(1, 1), root.table(2)
		m.next = m.body + bodySize
		column.Need(m.kind >= schemaMessage && m.kind <= batchMessage, "a message is of no known kind")
		if m.kind == schemaMessage {
			r.readSchema(m.header, root.number(0, 2))
		}
	}
	return m
}

func (r *reader) readSchema(schema flatTable, version int64) {
	const version5 = 4
	column.Need(r.schema.dictionaries == nil, "it has a second schema")
	r.schema = schemaParser{budget: len(schema.buf), oldUnions: version < version5, dictionaries: map[int64]*field{}}
	r.bigEndian, r.fields = schema.number(0, 2) == 1, r.schema.fields(schema.tables(1), 0)
	r.metadata = metadataOf(schema.tables(2))
}

// openStream notes a missing end marker. The format allows a stream just to stop, but
// that cannot be told from one that has lost its last batches.
func (r *reader) openStream() {
	m := r.message(0)
	column.Need(m.kind == schemaMessage, "it does not start with a schema")
	for {
		if m.next == r.size {
			r.notes = append(r.notes, "the stream has no end marker, so it may have lost rows at its end")
			return
		}
		m = r.message(m.next)
		if m.kind == 0 {
			column.Need(m.next == r.size, "more follows the end of the stream")
			return
		}
		r.pending = append(r.pending, m)
	}
}

func (r *reader) openFile() {
	tail := r.bytes(r.size-10, 10)
	column.Need(string(tail[4:]) == arrowMagic, "it has no footer")
	end := r.size - 10 - integer(tail[:4], true)
	footer := flatRoot(r.bytes(end, r.size-10-end))
	r.readSchema(footer.table(1), footer.number(0, 2))
	for i, kind := range []int64{dictionaryMessage, batchMessage} {
		for block := range slices.Chunk(footer.vector(2+i, 24), 24) {
			m := r.message(integer(block[:8], true))
			column.Need(m.kind == kind, "the footer points astray")
			r.pending = append(r.pending, m)
		}
	}
	// The messages must fill the file, or the footer has lost some. Only padding and
	// the end marker may lie between them.
	const slack = 72
	inOrder := slices.SortedFunc(slices.Values(r.pending), func(a, b message) int { return cmp.Compare(b.start, a.start) })
	for _, m := range inOrder {
		column.Need(m.next <= end && end-m.next <= slack, "the footer does not list every batch")
		end = m.start
	}
	column.Need(len(inOrder) > 0 || end <= int64(len(footer.buf))+2*slack, "the footer lists no batch") // the schema is in both
}

func (r *reader) Fields() []column.Field { return r.table }

func (r *reader) Rows() int64 { return r.total }

func (r *reader) Metadata(key string) string { return r.metadata[key] }

func (r *reader) Notes() []string { return r.notes }

func (r *reader) Descend(records column.Field) {
	r.table, r.records = column.Fields(records.Node.Children), records.Route
}

func (r *reader) Select(fields []column.Field) { r.wanted = fields }

func (r *reader) Fraction() float64 {
	if r.records != nil {
		return 0
	}
	return float64(r.done) / float64(max(r.total, 1))
}

func (r *reader) Next(into []column.Vector) (n int, err error) {
	defer column.Guard(&err)
	for r.current.at == r.current.end {
		if !r.nextBatch() {
			return 0, io.EOF
		}
	}
	from := r.current.at
	to := min(r.current.end, from+r.limits.WindowRows(len(r.wanted)))
	for _, f := range r.wanted {
		to = r.current.arrays[f.Route[0]].windowEnd(f.Route[1:], from, to)
	}
	for i, f := range r.wanted {
		if form := r.schema.leaves[f.Node.Leaf].form(); f.IsList {
			into[i].ResetLists(form)
		} else {
			into[i].Reset(form)
		}
		r.belowGroup = 0
		if f.Grouped > 0 {
			r.belowGroup = len(f.Route) - f.Above[f.Grouped-1].Route
		}
		r.current.arrays[f.Route[0]].gather(&into[i], f.Route[1:], from, to)
	}
	r.current.at = to
	r.done += int64(to - from)
	return to - from, nil
}

func (r *reader) Close() {
	for _, load := range r.queue {
		func() {
			defer column.Guard(new(error))
			load()
		}()
	}
	r.queue = nil
}

// nextBatch moves on to the next batch, and has those after it decompressed in the
// background. A dictionary waits until the batches before it are done.
func (r *reader) nextBatch() bool {
	if r.current.batch != nil {
		for _, release := range r.current.releases {
			release()
		}
	}
	for ; len(r.pending) > 0 && len(r.queue) <= r.limits.Ahead; r.pending = r.pending[1:] {
		m := r.pending[0]
		if m.kind == batchMessage {
			r.queue = append(r.queue, r.startBatch(m))
			continue
		}
		if len(r.queue) > 0 { // their batches need the dictionary as it is
			break
		}
		r.addDictionary(m)
	}
	if len(r.queue) == 0 {
		return false
	}
	load := r.queue[0]
	r.queue = r.queue[1:]
	r.current = load()
	return true
}

func (r *reader) addDictionary(m message) {
	id, isDelta := m.header.number(0, 8), m.header.number(2, 1) != 0
	column.Need(r.schema.dictionaries[id] != nil, "a dictionary belongs to no column")
	if !isDelta || r.dictionaries[id] == nil {
		r.dictionaries[id] = new(dictionary)
	}
	d := r.dictionaries[id]
	d.parts = append(d.parts, r.newBatch(m, m.header.table(1)).array(r.schema.dictionaries[id]))
}

// startBatch finds the buffers of a message's arrays, and returns what waits for them.
func (r *reader) startBatch(m message) func() *rows {
	b := &rows{batch: r.newBatch(m, m.header), end: int(m.header.number(0, 8))}
	for _, f := range r.fields {
		a := b.array(f)
		column.Need(a.len == b.end, "the columns of a batch differ in length")
		b.arrays = append(b.arrays, a)
	}
	column.Need(len(b.nodes) == 0 && len(b.buffers) == 0, "a batch does not fit the schema")
	if r.records != nil {
		var table *array
		table, b.at, b.end = b.arrays[r.records[0]].records(r.records[1:], 0, b.end)
		b.arrays = table.children
	}
	if r.limits.Ahead == 0 || b.codec == uncompressed {
		return func() *rows { return b }
	}
	return sys.Async(func() *rows {
		for _, f := range r.wanted {
			b.arrays[f.Route[0]].unpack(f.Route[1:])
		}
		return b
	})
}
