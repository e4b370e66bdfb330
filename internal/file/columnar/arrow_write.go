package columnar

import (
	"errors"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	arrowarray "github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/scjoin/scjoin/internal/file/records"
)

// ArrowOptions say how to write Arrow IPC.
type ArrowOptions struct {
	Stream    bool // rather than a file with a footer
	Zstd      bool
	BatchSize int // about how many bytes a batch holds
}

var arrowKinds = map[records.Kind]arrow.DataType{
	records.Int:          arrow.PrimitiveTypes.Int64,
	records.SmallInt:     arrow.PrimitiveTypes.Int32,
	records.Text:         arrow.BinaryTypes.String,
	records.SmallIntList: arrow.ListOf(arrow.PrimitiveTypes.Int32),
	records.IntList:      arrow.ListOf(arrow.PrimitiveTypes.Int64),
	records.TextList:     arrow.ListOf(arrow.BinaryTypes.String),
}

// NewArrowWriter starts an Arrow IPC file or stream.
func NewArrowWriter(out io.Writer, columns []records.Column, opts ArrowOptions) *Writer {
	var fields []arrow.Field
	for _, c := range columns {
		fields = append(fields, arrow.Field{Name: c.Name, Type: arrowKinds[c.Kind], Nullable: true})
	}
	schema := arrow.NewSchema(fields, nil)
	options := []ipc.Option{ipc.WithSchema(schema)}
	if opts.Zstd {
		options = append(options, ipc.WithZstd())
	}
	w := &Writer{columns: columns, batchSize: opts.BatchSize, out: &trap{Writer: out}}
	var file interface {
		Write(arrow.Record) error
		Close() error
	}
	if opts.Stream {
		file = ipc.NewWriter(w.out, options...)
	} else {
		file, w.err = ipc.NewFileWriter(&teller{Writer: w.out}, options...)
	}
	w.finish = file.Close
	w.batch = func(vectors []*Vector) {
		arrays := make([]arrow.Array, len(vectors))
		for i, v := range vectors {
			arrays[i] = arrowarray.MakeFromData(arrowData(v, fields[i].Type))
		}
		check(file.Write(arrowarray.NewRecord(schema, arrays, int64(vectors[0].Len))))
	}
	return w
}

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

func arrowData(v *Vector, t arrow.DataType) arrow.ArrayData {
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
	case *arrow.Int64Type:
		add(arrow.Int64Traits.CastToBytes(v.Ints))
	case *arrow.Int32Type:
		if len(v.Small) > 0 {
			add(arrow.Uint32Traits.CastToBytes(v.Small))
		} else {
			add(arrow.Int32Traits.CastToBytes(narrow(make([]int32, 0, v.Len), v.Ints)))
		}
	default:
		add(arrow.Int32Traits.CastToBytes(narrow(make([]int32, 1, v.Len+1), v.Ends)))
		if list, ok := t.(*arrow.ListType); ok {
			children = append(children, arrowData(v.Items, list.Elem()))
		} else {
			add(v.Data)
		}
	}
	return arrowarray.NewData(t, v.Len, buffers, children, nulls, 0)
}
