package parquet

import (
	"encoding/base64"
	"encoding/binary"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/file/arrow"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/rel"
)

// NewWriter starts a Parquet file, with row groups of about batchSize bytes. The codec is
// "gzip", "zstd", or empty for Snappy.
func NewWriter(out io.Writer, columns []records.Column, codec string, batchSize int) *column.Writer {
	return column.NewWriter(out, columns, batchSize, func(out io.Writer) column.Output {
		w := &writer{out: out, columns: columns, codec: codec}
		w.write([]byte(magic))
		return w
	})
}

type writer struct {
	out     io.Writer
	columns []records.Column
	codec   string

	size   int64
	rows   int64
	groups [][]byte // their metadata
}

func (w *writer) write(p []byte) {
	_, err := w.out.Write(p)
	column.Must(err)
	w.size += int64(len(p))
}

func physicalOf(c records.Column) int {
	switch {
	case c.Kind.Item() == records.Text:
		return typeBytes
	case c.Kind == records.SmallIntList || c.Type.Kind == rel.DateKind:
		return typeInt32
	case c.Type.Kind == rel.BooleanKind:
		return typeBoolean
	}
	return typeInt64
}

// declaredType is physicalOf for readers. A float is packed as the integer with its bits.
func declaredType(c records.Column) int {
	if c.Kind == records.Float {
		return typeDouble
	}
	return physicalOf(c)
}

// NewPacker implements column.Output.
func (w *writer) NewPacker() func([]column.Vector) func() {
	p := new(packer)
	p.codec, p.compress = newCompressor(w.codec)
	return func(vectors []column.Vector) func() {
		p.out = p.out[:0]
		var chunks []packedChunk
		for i, c := range w.columns {
			chunks = append(chunks, p.pack(&vectors[i], physicalOf(c)))
		}
		return func() { w.addGroup(p, chunks, int64(vectors[0].Len)) }
	}
}

func (w *writer) addGroup(p *packer, chunks []packedChunk, rows int64) {
	var (
		described [][]byte
		size      int64
	)
	for i, c := range chunks {
		about := c.describe(w.columns[i], p.codec, w.size)
		described = append(described, newStruct().i64(chunkOffset, 0).nested(chunkMetadata, about).end())
		size += c.size
	}
	w.write(p.out)
	w.groups = append(w.groups,
		newStruct().list(groupChunks, thriftStruct, described).i64(groupSize, size).i64(groupRows, rows).end())
	w.rows += rows
}

// describe returns a chunk's ColumnMetaData, in a row group that starts at an offset.
func (c packedChunk) describe(of records.Column, codec int, offset int64) *structWriter {
	encodings := [][]byte{binary.AppendVarint(nil, plain), binary.AppendVarint(nil, runLength)}
	hasDictionary := c.data > c.start
	if hasDictionary {
		encodings = append(encodings, binary.AppendVarint(nil, runDictionary))
	}
	path := [][]byte{encodeText(of.Name)}
	if of.Kind.IsList() {
		path = append(path, encodeText("list"), encodeText("element"))
	}
	about := newStruct().
		i32(columnType, declaredType(of)).
		list(columnEncodings, thriftI32, encodings).
		list(columnPath, thriftBinary, path).
		i32(columnCodec, codec).
		i64(columnValues, int64(c.entries)).
		i64(columnSize, c.size).
		i64(columnPackedSize, int64(c.end-c.start)).
		i64(columnDataOffset, offset+int64(c.data))
	if hasDictionary {
		about.i64(columnDictionaryOffset, offset+int64(c.start))
	}
	statistics := newStruct().i64(statisticsNulls, int64(c.nulls))
	sortsAsStored := !slices.Contains([]rel.Kind{rel.FloatKind, rel.BooleanKind, rel.UnsignedKind, rel.DecimalKind}, of.Type.Kind)
	if c.least != "" && of.Kind != records.Float && sortsAsStored {
		statistics.text(statisticsMax, c.most).text(statisticsMin, c.least)
	}
	return about.nested(columnStatistics, statistics)
}

// schemaOf makes every value optional, and a list the standard three levels.
func schemaOf(c records.Column) (elements [][]byte) {
	if c.Kind.IsList() {
		list := newStruct().i32(elementRepetition, optional).text(elementName, c.Name).i32(elementChildren, 1)
		list.i32(elementConverted, convertedList).nested(elementLogical, newStruct().nested(logicalList, newStruct()))
		items := newStruct().i32(elementRepetition, repeated).text(elementName, "list").i32(elementChildren, 1)
		elements, c.Name = [][]byte{list.end(), items.end()}, "element"
	}
	leaf := newStruct().i32(elementType, declaredType(c)).i32(elementRepetition, optional).text(elementName, c.Name)
	declareMeaning(leaf, c)
	return append(elements, leaf.end())
}

// declareMeaning says what a leaf's stored values stand for.
func declareMeaning(leaf *structWriter, c records.Column) {
	const micros, nanos = 2, 3
	unit := micros
	if c.Type.IsExact {
		unit = nanos
	}
	ofTime := newStruct().bool(timeIsUTC, c.Type.Zone != "").nested(timeUnit, newStruct().nested(unit, newStruct()))
	logical := func(member int, detail *structWriter) {
		leaf.nested(elementLogical, newStruct().nested(member, detail))
	}
	switch t := c.Type; {
	case t.Kind == rel.DecimalKind:
		leaf.i32(elementConverted, convertedDecimal).i32(elementScale, t.Scale).i32(elementPrecision, t.Precision)
		logical(logicalDecimal, newStruct().i32(decimalScale, t.Scale).i32(decimalPrecision, t.Precision))
	case c.Kind.Item() == records.Text:
		leaf.i32(elementConverted, convertedUTF8)
		logical(logicalString, newStruct())
	case t.Kind == rel.UnsignedKind:
		leaf.i32(elementConverted, convertedUint64)
	case t.Kind == rel.DateKind:
		leaf.i32(elementConverted, convertedDate)
		logical(logicalDate, newStruct())
	case t.Kind == rel.TimeKind:
		logical(logicalTime, ofTime)
	case t.Kind == rel.TimestampKind:
		logical(logicalTimestamp, ofTime)
	}
}

// arrowSchema returns the metadata in which Arrow's readers find what Parquet cannot say: durations and zones.
func arrowSchema(columns []records.Column) (entries [][]byte) {
	const key, value = 1, 2
	if !slices.ContainsFunc(columns,
		func(c records.Column) bool { return c.Type.Kind == rel.DurationKind || c.Type.Zone != "" }) {
		return nil
	}
	encoded := base64.StdEncoding.EncodeToString(arrow.SchemaMessage(columns))
	return [][]byte{newStruct().text(key, "ARROW:schema").text(value, encoded).end()}
}

// Finish implements column.Output.
func (w *writer) Finish() {
	const version, orderOfType = 1, 1
	schema := [][]byte{newStruct().text(elementName, "schema").i32(elementChildren, len(w.columns)).end()}
	var orders [][]byte
	for _, c := range w.columns {
		schema = append(schema, schemaOf(c)...)
		orders = append(orders, newStruct().nested(orderOfType, newStruct()).end())
	}
	footer := newStruct().
		i32(fileVersion, version).
		list(fileSchema, thriftStruct, schema).
		i64(fileRows, w.rows).
		list(fileGroups, thriftStruct, w.groups).
		list(fileMetadata, thriftStruct, arrowSchema(w.columns)).
		text(fileCreator, "scjoin").
		list(fileColumnOrders, thriftStruct, orders).
		end()
	w.write(append(le.AppendUint32(footer, uint32(len(footer))), magic...))
}
