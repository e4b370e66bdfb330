package columnar

import (
	"bytes"
	"cmp"
	"io"
	"slices"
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

// IsArrow reports whether a file starts as an Arrow IPC file or stream does.
func IsArrow(head []byte) (is bool) {
	if bytes.HasPrefix(head, []byte(arrowMagic+"\x00\x00")) || bytes.HasPrefix(head, []byte("\xff\xff\xff\xff")) {
		return true
	}
	// An old stream starts with the length of its schema.
	if len(head) < 8 || int64(le.Uint32(head)) > int64(len(head)-4) {
		return false
	}
	defer guard(new(error))
	return flatRoot(head[4:]).number(1, 1) == schemaMessage && flatRoot(head[4:]).table(2).field(1) != 0
}

type arrowReader struct {
	Limits
	source    io.ReaderAt
	size      int64
	bigEndian bool
	fields    []*field
	schema    schemaParser

	pending      []message // dictionaries and batches, in the order to read them
	dictionaries map[int64][]*array
	rows, done   int64 // of the file

	arrays   []*array // of the current batch, by requested column
	at, end  int      // rows of the current batch
	vectors  []*Vector
	releases []func() // of the current batch's spilled buffers
	codecs   decoders
}

type message struct {
	kind       int64
	header     flatTable
	start      int64 // of the message
	body, next int64 // where its body starts and ends
}

// OpenArrow opens an IPC file or stream.
func OpenArrow(source io.ReaderAt, size int64, limits Limits) (_ Reader, err error) {
	defer guard(&err)
	r := &arrowReader{Limits: limits, source: source, size: size, dictionaries: map[int64][]*array{}}
	if size >= 8 && string(r.bytes(0, 6)) == arrowMagic {
		r.openFile()
	} else {
		r.openStream()
	}
	for _, m := range r.pending {
		if m.kind == batchMessage {
			r.rows += m.header.number(0, 8)
		}
	}
	return r, nil
}

func (r *arrowReader) bytes(offset, n int64) []byte {
	need(offset >= 0 && n >= 0 && n <= r.size-offset, "it ends part-way")
	r.allow("metadata", n)
	b := make([]byte, n)
	readAt(r.source, b, offset)
	return b
}

// message reads the message at an offset. The end marker has the kind 0.
func (r *arrowReader) message(offset int64) message {
	m := message{start: offset}
	length := integer(r.bytes(offset, 4), true)
	if offset += 4; length == -1 {
		length, offset = integer(r.bytes(offset, 4), true), offset+4
	}
	if m.body, m.next = offset+length, offset+length; length != 0 {
		root := flatRoot(r.bytes(offset, length))
		bodySize := root.number(3, 8)
		need(bodySize >= 0 && bodySize <= r.size-m.body, "it ends part-way")
		m.kind, m.header, m.next = root.number(1, 1), root.table(2), m.body+bodySize
		need(m.kind >= schemaMessage && m.kind <= batchMessage, "a message is of no known kind")
		if m.kind == schemaMessage {
			r.readSchema(m.header, root.number(0, 2))
		}
	}
	return m
}

func (r *arrowReader) readSchema(schema flatTable, version int64) {
	const version5 = 4
	need(r.schema.dictionaries == nil, "it has a second schema")
	r.schema = schemaParser{budget: len(schema.buf), oldUnions: version < version5, dictionaries: map[int64]*field{}}
	r.bigEndian, r.fields = schema.number(0, 2) == 1, r.schema.fields(schema.tables(1), 0)
}

// openStream insists on the end marker. The format allows a stream just to stop,
// but that cannot be told from one that has lost its last batches.
func (r *arrowReader) openStream() {
	m := r.message(0)
	need(m.kind == schemaMessage, "it does not start with a schema")
	for {
		need(m.next < r.size, "the stream has no end marker")
		if m = r.message(m.next); m.kind == 0 {
			need(m.next == r.size, "more follows the end of the stream")
			return
		}
		r.pending = append(r.pending, m)
	}
}

func (r *arrowReader) openFile() {
	tail := r.bytes(r.size-10, 10)
	need(string(tail[4:]) == arrowMagic, "it has no footer")
	end := r.size - 10 - integer(tail[:4], true)
	footer := flatRoot(r.bytes(end, r.size-10-end))
	r.readSchema(footer.table(1), footer.number(0, 2))
	for i, kind := range []int64{dictionaryMessage, batchMessage} {
		for block := range slices.Chunk(footer.vector(2+i, 24), 24) {
			m := r.message(integer(block[:8], true))
			need(m.kind == kind, "the footer points astray")
			r.pending = append(r.pending, m)
		}
	}
	// The messages must fill the file, or the footer has lost some. Only padding and
	// the end marker may lie between them.
	const slack = 72
	inOrder := slices.SortedFunc(slices.Values(r.pending), func(a, b message) int { return cmp.Compare(b.start, a.start) })
	for _, m := range inOrder {
		need(m.next <= end && end-m.next <= slack, "the footer does not list every batch")
		end = m.start
	}
	need(len(inOrder) > 0 || end <= int64(len(footer.buf))+2*slack, "the footer lists no batch") // the schema is in both
}

func (r *arrowReader) Columns() (columns []Column) {
	for _, f := range r.fields {
		columns = append(columns, f.column())
	}
	return columns
}

func (r *arrowReader) Fraction() float64 { return float64(r.done) / float64(max(r.rows, 1)) }

func (r *arrowReader) Next(columns []int) (_ []*Vector, err error) {
	defer guard(&err)
	for r.at == r.end {
		for _, release := range r.releases {
			release()
		}
		if r.releases = nil; len(r.pending) == 0 {
			return nil, io.EOF
		}
		r.load(r.pending[0], columns)
		r.pending = r.pending[1:]
	}
	for len(r.vectors) < len(columns) {
		r.vectors = append(r.vectors, newVector(r.fields[columns[len(r.vectors)]].kind()))
	}
	to := r.end
	for _, a := range r.arrays {
		to = a.windowEnd(r.at, to)
	}
	for i, a := range r.arrays {
		r.vectors[i].Reset()
		a.appendWindow(r.vectors[i], r.at, to)
	}
	r.done, r.at = r.done+int64(to-r.at), to
	return r.vectors, nil
}

// load finds the buffers of a message's arrays. It reads none of them yet.
func (r *arrowReader) load(m message, columns []int) {
	if m.kind == dictionaryMessage {
		id, isDelta := m.header.number(0, 8), m.header.number(2, 1) != 0
		need(r.schema.dictionaries[id] != nil, "a dictionary belongs to no column")
		if !isDelta {
			r.dictionaries[id] = nil
		}
		r.dictionaries[id] = append(r.dictionaries[id], r.newBatch(m, m.header.table(1)).array(r.schema.dictionaries[id]))
		return
	}
	b, all := r.newBatch(m, m.header), make([]*array, len(r.fields))
	rows := m.header.number(0, 8)
	for i, f := range r.fields {
		all[i] = b.array(f)
		need(int64(all[i].len) == rows, "the columns of a batch differ in length")
	}
	need(len(b.nodes) == 0 && len(b.buffers) == 0, "a batch does not fit the schema")
	r.arrays, r.at, r.end = r.arrays[:0], 0, int(rows)
	for _, c := range columns {
		r.arrays = append(r.arrays, all[c])
	}
}
