package columnar

import (
	"io"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/scjoin/scjoin/internal/file/records"
)

var parquetCodecs = map[string]compress.Compression{"": compress.Codecs.Snappy, "gzip": compress.Codecs.Gzip, "zstd": compress.Codecs.Zstd}

// NewParquetWriter starts a Parquet file, with row groups of about batchSize bytes.
// The codec is "gzip", "zstd", or empty for Snappy.
func NewParquetWriter(out io.Writer, columns []records.Column, codec string, batchSize int) *Writer {
	w := &Writer{columns: columns, batchSize: batchSize, out: &trap{Writer: out}}
	var parquetFile *file.Writer
	w.err = w.do(func() {
		var fields schema.FieldList
		for _, c := range columns {
			fields = append(fields, parquetNode(c))
		}
		root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
		props := parquet.NewWriterProperties(parquet.WithCompression(parquetCodecs[codec]), parquet.WithCreatedBy("scjoin"))
		parquetFile = file.NewParquetWriter(w.out, root, file.WithWriterProps(props))
	})
	w.finish = func() error { return parquetFile.Close() }
	w.batch = func(vectors []*Vector) {
		group := parquetFile.AppendRowGroup()
		for _, v := range vectors {
			column, err := group.NextColumn()
			check(err)
			writeColumn(column, v)
			check(column.Close())
		}
		check(group.Close())
	}
	return w
}

// parquetNode makes every value optional, and a list the standard three levels.
func parquetNode(c records.Column) schema.Node {
	optional := parquet.Repetitions.Optional
	name, physical, logical := c.Name, parquet.Types.Int64, schema.LogicalType(schema.NoLogicalType{})
	switch {
	case c.Kind == records.SmallIntList:
		physical = parquet.Types.Int32
	case c.Kind.Item() == records.Text:
		physical, logical = parquet.Types.ByteArray, schema.StringLogicalType{}
	}
	if c.Kind.IsList() {
		name = "element"
	}
	leaf := schema.MustPrimitive(schema.NewPrimitiveNodeLogical(name, optional, logical, physical, -1, -1))
	if !c.Kind.IsList() {
		return leaf
	}
	repeated := schema.MustGroup(schema.NewGroupNode("list", parquet.Repetitions.Repeated, schema.FieldList{leaf}, -1))
	return schema.MustGroup(schema.NewGroupNodeLogical(c.Name, optional, schema.FieldList{repeated}, schema.NewListLogicalType(), -1))
}

// levels returns a vector's definition and repetition levels, and the vector of its values.
func levels(v *Vector) (definitions, repetitions []int16, values *Vector) {
	const null, present, nullItem, item = 0, 1, 2, 3
	for i := range v.Len {
		switch {
		case v.IsNull(i):
			definitions, repetitions = append(definitions, null), append(repetitions, 0)
		case v.Items == nil || i == 0 && v.Ends[0] == 0 || i > 0 && v.Ends[i] == v.Ends[i-1]:
			definitions, repetitions = append(definitions, present), append(repetitions, 0)
		default:
			from, to := v.Span(i)
			for k := from; k < to; k++ {
				definitions, repetitions = append(definitions, item), append(repetitions, int16(min(k-from, 1)))
				if v.Items.IsNull(k) {
					definitions[len(definitions)-1] = nullItem
				}
			}
		}
	}
	if v.Items == nil {
		return definitions, nil, v
	}
	return definitions, repetitions, v.Items
}

func writeColumn(column file.ColumnChunkWriter, v *Vector) {
	switch column := column.(type) {
	case *file.Int32ColumnChunkWriter:
		writeValues(column.WriteBatch, v, func(v *Vector, i int) int32 { return int32(v.Ints[i]) })
	case *file.Int64ColumnChunkWriter:
		writeValues(column.WriteBatch, v, func(v *Vector, i int) int64 { return v.Ints[i] })
	case *file.ByteArrayColumnChunkWriter:
		writeValues(column.WriteBatch, v, func(v *Vector, i int) parquet.ByteArray { return v.Text(nil, i) })
	}
}

func writeValues[T any](write func([]T, []int16, []int16) (int64, error), v *Vector, value func(*Vector, int) T) {
	definitions, repetitions, leaves := levels(v)
	values := make([]T, 0, leaves.Len)
	for i := range leaves.Len {
		if !leaves.IsNull(i) {
			values = append(values, value(leaves, i))
		}
	}
	_, err := write(values, definitions, repetitions)
	check(err)
}
