package arrow

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	arrowarray "github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/rel"
)

// Options say how to write Arrow IPC.
type Options struct {
	Stream    bool // rather than a file with a footer
	Zstd      bool
	BatchSize int // about how many bytes a batch holds
}

var arrowKinds = map[records.Kind]arrow.DataType{
	records.Int:          arrow.PrimitiveTypes.Int64,
	records.Float:        arrow.PrimitiveTypes.Float64,
	records.SmallInt:     arrow.PrimitiveTypes.Int32,
	records.Text:         arrow.BinaryTypes.String,
	records.SmallIntList: arrow.ListOf(arrow.PrimitiveTypes.Int32),
	records.IntList:      arrow.ListOf(arrow.PrimitiveTypes.Int64),
	records.TextList:     arrow.ListOf(arrow.BinaryTypes.String),
}

func arrowType(c records.Column) arrow.DataType {
	unit := arrow.Microsecond
	if c.Type.IsExact {
		unit = arrow.Nanosecond
	}
	switch c.Type.Kind {
	case rel.UnsignedKind:
		return arrow.PrimitiveTypes.Uint64
	case rel.DecimalKind:
		return &arrow.Decimal128Type{Precision: int32(c.Type.Precision), Scale: int32(c.Type.Scale)}
	case rel.BooleanKind:
		return arrow.FixedWidthTypes.Boolean
	case rel.DateKind:
		return arrow.FixedWidthTypes.Date32
	case rel.TimeKind:
		return &arrow.Time64Type{Unit: unit}
	case rel.DurationKind:
		return &arrow.DurationType{Unit: unit}
	case rel.TimestampKind:
		return &arrow.TimestampType{Unit: unit, TimeZone: c.Type.Zone}
	}
	return arrowKinds[c.Kind]
}

func schemaOf(columns []records.Column) *arrow.Schema {
	var fields []arrow.Field
	for _, c := range columns {
		fields = append(fields, arrow.Field{Name: c.Name, Type: arrowType(c), Nullable: true})
	}
	return arrow.NewSchema(fields, nil)
}

// SchemaMessage returns the schema of some columns, as a stream without batches.
func SchemaMessage(columns []records.Column) []byte {
	var stream bytes.Buffer
	column.Must(ipc.NewWriter(&stream, ipc.WithSchema(schemaOf(columns))).Close())
	return stream.Bytes()
}

// NewWriter starts an Arrow IPC file or stream.
func NewWriter(out io.Writer, columns []records.Column, opts Options) *column.Writer {
	schema := schemaOf(columns)
	options := []ipc.Option{ipc.WithSchema(schema)}
	if opts.Zstd {
		options = append(options, ipc.WithZstd())
	}
	return column.NewWriter(out, columns, opts.BatchSize, func(out io.Writer) column.Output {
		if opts.Stream {
			return &writer{schema, ipc.NewWriter(out, options...)}
		}
		file, err := ipc.NewFileWriter(&teller{Writer: out}, options...)
		column.Must(err)
		return &writer{schema, file}
	})
}

type writer struct {
	schema *arrow.Schema
	file   interface {
		Write(arrow.Record) error
		Close() error
	}
}

// NewPacker implements column.Output.
func (w *writer) NewPacker() func([]column.Vector) func() {
	return func(vectors []column.Vector) func() {
		arrays := make([]arrow.Array, len(vectors))
		for i := range vectors {
			arrays[i] = arrowarray.MakeFromData(arrowData(&vectors[i], w.schema.Field(i).Type))
		}
		return func() { column.Must(w.file.Write(arrowarray.NewRecord(w.schema, arrays, int64(vectors[0].Len)))) }
	}
}

// Finish implements column.Output.
func (w *writer) Finish() { column.Must(w.file.Close()) }

// A teller lets the file writer ask for its position, even in a pipe.
type teller struct {
	io.Writer
	position int64
}

func (t *teller) Write(p []byte) (int, error) {
	n, err := t.Writer.Write(p)
	t.position += int64(n)
	return n, err
}

func (t *teller) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return t.position, nil
}

// arrowData wraps a vector, whose texts lie one after the other.
func arrowData(v *column.Vector, t arrow.DataType) arrow.ArrayData {
	var (
		buffers  = []*memory.Buffer{nil}
		children []arrow.ArrayData
		nulls    int
	)
	if len(v.Nulls) > 0 {
		valid := make([]byte, (v.Len+7)/8)
		for i := range v.Len {
			if v.IsNull(i) {
				nulls++
			} else {
				valid[i/8] |= 1 << (i % 8)
			}
		}
		buffers[0] = memory.NewBufferBytes(valid)
	}
	add := func(b []byte) { buffers = append(buffers, memory.NewBufferBytes(b)) }
	switch t := t.(type) {
	case *arrow.Int64Type, *arrow.Uint64Type, *arrow.Float64Type, *arrow.TimestampType, *arrow.Time64Type, *arrow.DurationType:
		add(arrow.Int64Traits.CastToBytes(v.Ints))
	case *arrow.Decimal128Type:
		values := make([]byte, v.Len*column.DecimalSize)
		for i := range v.Len {
			value := values[i*column.DecimalSize:][:column.DecimalSize]
			copy(value, v.Text(nil, i))
			slices.Reverse(value)
		}
		add(values)
	case *arrow.BooleanType:
		add(v.AppendBits(nil, true))
	case *arrow.Int32Type, *arrow.Date32Type:
		if len(v.Small) > 0 {
			add(arrow.Uint32Traits.CastToBytes(v.Small))
		} else {
			add(arrow.Int32Traits.CastToBytes(narrow(make([]int32, 0, v.Len), v.Ints)))
		}
	case *arrow.ListType:
		add(arrow.Int32Traits.CastToBytes(narrow(make([]int32, 1, v.Len+1), v.Ends)))
		children = append(children, arrowData(v.Items, t.Elem()))
	default:
		offsets := make([]uint32, v.Len+1)
		for i, span := range v.Spans {
			offsets[i+1] = max(offsets[i], span.To) // a null has no place of its own
		}
		add(arrow.Uint32Traits.CastToBytes(offsets))
		add(v.Data)
	}
	return arrowarray.NewData(t, v.Len, buffers, children, nulls, 0)
}

// narrow converts numbers that are known to fit.
func narrow[From int | int64](dst []int32, numbers []From) []int32 {
	for _, n := range numbers {
		dst = append(dst, int32(n))
	}
	return dst
}
