package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	arrowparquet "github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/pqarrow"
	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	ownArrow "github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/file/column"
	ownParquet "github.com/scjoin/scjoin/internal/file/parquet"
)

// scjoin reads Parquet and Arrow with code of its own. These targets check that it never panics, and that
// it agrees with a library on any file that both accept.

// cells has, for each row of a column, the values that are not null.
type cells [][]string

// mostFuzzedValues keeps a small file that claims many rows from taking long.
const mostFuzzedValues = 1 << 14

var errTooMany = errors.New("too many values")

// ownCells reads all columns of a file, and returns them by their positions among the fields.
func ownCells(
	open func(io.ReaderAt, int64, column.Limits) (column.Reader, error), file []byte,
) (fields []column.Field, all []cells, err error) {
	reader, err := open(bytes.NewReader(file), int64(len(file)), column.Limits{Buffer: 1 << 20, Window: 7})
	if err != nil {
		return nil, nil, err
	}
	defer reader.Close()
	for _, f := range reader.Fields() {
		if f.Unsupported == "" {
			fields = append(fields, f)
		}
	}
	if fields == nil {
		return nil, nil, errors.ErrUnsupported
	}
	reader.Select(fields)
	all = make([]cells, len(fields))
	for window, values := make([]column.Vector, len(fields)), 0; values < mostFuzzedValues; {
		rows, err := reader.Next(window)
		if err != nil {
			return fields, all, unlessEOF(err)
		}
		for i := range window {
			for row := range rows {
				own := valuesOf(&window[i], row)
				all[i] = append(all[i], own)
				values += 1 + len(own)
			}
		}
	}
	return nil, nil, errTooMany
}

func valuesOf(v *column.Vector, row int) (values []string) {
	from, to := row, row+1
	if v.Form == column.Lists {
		from, to = 0, v.Ends[row]
		if row > 0 {
			from = v.Ends[row-1]
		}
		v = v.Items
	}
	for i := from; i < to; i++ {
		if !v.IsNull(i) {
			values = append(values, string(v.Text(nil, i)))
		}
	}
	return values
}

// byLibrary returns nil if a library fails or panics, or has no plain spelling for the column.
func byLibrary(read func() (cells, error)) (all cells) {
	defer func() { _ = recover() }()
	if all, err := read(); err == nil {
		return all
	}
	return nil
}

func parquetCells(file []byte, leaf int) (all cells, err error) {
	f, err := parquet.OpenFile(bytes.NewReader(file), int64(len(file)), parquet.SkipBloomFilters(true),
		parquet.SkipPageIndex(true))
	if err != nil {
		return nil, err
	}
	for _, group := range f.RowGroups() {
		chunk := group.ColumnChunks()[leaf]
		if kind := chunk.Type().String(); kind != "STRING" && kind != "INT(32,true)" && kind != "INT(64,true)" &&
			kind != "INT32" && kind != "INT64" {
			return nil, errors.ErrUnsupported
		}
		values := parquet.NewColumnChunkValueReader(chunk)
		for one := make([]parquet.Value, 1); err == nil; {
			var n int
			n, err = values.ReadValues(one)
			if n > 0 && one[0].RepetitionLevel() == 0 {
				all = append(all, nil)
			}
			if n > 0 && !one[0].IsNull() {
				all[len(all)-1] = append(all[len(all)-1], one[0].String())
			}
			if n == 0 && err == nil || len(all) > mostFuzzedValues {
				return nil, errTooMany
			}
		}
		if err = errors.Join(unlessEOF(err), values.Close()); err != nil {
			return nil, err
		}
	}
	// A reader that has lost rows, or found more, has no say.
	if int64(len(all)) != f.NumRows() {
		return nil, io.ErrUnexpectedEOF
	}
	return all, nil
}

// A cautiousAllocator keeps Arrow's reader from taking whatever a damaged file asks for.
type cautiousAllocator struct{ memory.Allocator }

func (a cautiousAllocator) Allocate(size int) []byte {
	if size > 1<<24 {
		panic(errTooMany)
	}
	return a.Allocator.Allocate(size)
}

func arrowCells(file []byte, route []int) (all cells, err error) {
	reader, err := ipc.NewReader(bytes.NewReader(file), ipc.WithAllocator(cautiousAllocator{memory.DefaultAllocator}))
	if err != nil {
		return nil, err
	}
	for reader.Next() {
		values := reader.Record().Column(route[0])
		for row := range values.Len() {
			all = append(all, appendArrowValues(nil, values, row, route[1:]))
		}
	}
	return all, reader.Err()
}

func appendArrowValues(dst []string, values arrow.Array, i int, route []int) []string {
	if values.IsNull(i) {
		return dst
	}
	switch a := values.(type) {
	case *array.Dictionary:
		return appendArrowValues(dst, a.Dictionary(), a.GetValueIndex(i), route)
	case *array.Struct:
		return appendArrowValues(dst, a.Field(route[0]), i, route[1:])
	case array.ListLike:
		from, to := a.ValueOffsets(i)
		for item := from; item < to; item++ {
			dst = appendArrowValues(dst, a.ListValues(), int(item), route[1:])
		}
		return dst
	}
	if kind := values.DataType().ID(); !arrow.IsInteger(kind) && kind != arrow.STRING && kind != arrow.LARGE_STRING &&
		kind != arrow.STRING_VIEW {
		panic(errors.ErrUnsupported)
	}
	return append(dst, values.ValueStr(i))
}

func sampleRecord(tb testing.TB, moreFields ...arrow.Field) arrow.Record {
	tb.Helper()
	fields := append([]arrow.Field{
		{Name: "id", Type: arrow.PrimitiveTypes.Int64},
		{Name: "name", Type: arrow.BinaryTypes.String, Nullable: true},
		{Name: "tags", Type: arrow.ListOf(arrow.BinaryTypes.String), Nullable: true},
		{
			Name:     "in",
			Type:     arrow.StructOf(arrow.Field{Name: "codes", Type: arrow.ListOf(arrow.PrimitiveTypes.Int32), Nullable: true}),
			Nullable: true,
		},
	}, moreFields...)
	var rows bytes.Buffer
	for row := range 4 {
		fmt.Fprintf(&rows, `{"id":%d,"name":"name %[1]d","tags":["ab","abc",null],"in":{"codes":[7,-%[1]d]},"more":"a text `+
			`of some length"}`, 3*row+1)
		fmt.Fprintf(&rows, `{"id":%d,"tags":[],"more":"short"}{"id":-5,"name":"","in":{}}`, row)
	}
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, arrow.NewSchema(fields, nil), &rows, array.WithMultipleDocs())
	require.NoError(tb, err)
	return record
}

func parquetSeeds(tb testing.TB) (files [][]byte) {
	tb.Helper()
	record, encodings := sampleRecord(tb), arrowparquet.Encodings
	for _, version := range []arrowparquet.DataPageVersion{arrowparquet.DataPageV1, arrowparquet.DataPageV2} {
		for _, way := range [][]arrowparquet.WriterProperty{
			{arrowparquet.WithDictionaryDefault(true)},
			{arrowparquet.WithCompression(compress.Codecs.Snappy)},
			{
				arrowparquet.WithEncodingFor("id", encodings.DeltaBinaryPacked),
				arrowparquet.WithEncodingFor("name", encodings.DeltaByteArray),
			},
			{arrowparquet.WithEncodingFor("name", encodings.DeltaLengthByteArray), arrowparquet.WithMaxRowGroupLength(9)},
		} {
			usual := []arrowparquet.WriterProperty{arrowparquet.WithDictionaryDefault(false), arrowparquet.WithStats(false),
				arrowparquet.WithDataPageVersion(version)}
			var file bytes.Buffer
			w, err := pqarrow.NewFileWriter(record.Schema(), &file, arrowparquet.NewWriterProperties(append(usual, way...)...),
				pqarrow.DefaultWriterProps())
			require.NoError(tb, err)
			require.NoError(tb, errors.Join(w.Write(record), w.Close()))
			files = append(files, file.Bytes())
		}
	}
	return files
}

func arrowSeeds(tb testing.TB) (files [][]byte) {
	tb.Helper()
	coded := &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}
	for _, kind := range []arrow.DataType{coded, arrow.BinaryTypes.LargeString, arrow.BinaryTypes.StringView} {
		record := sampleRecord(tb, arrow.Field{Name: "more", Type: kind, Nullable: true})
		for _, codec := range []ipc.Option{ipc.WithDictionaryDeltas(true), ipc.WithLZ4()} {
			var file bytes.Buffer
			w := ipc.NewWriter(&file, ipc.WithSchema(record.Schema()), codec)
			require.NoError(tb, errors.Join(w.Write(record), w.Close()))
			files = append(files, file.Bytes())
		}
	}
	return files
}

// agreeing returns how many columns of a file both readers have read. It fails if they differ in one.
func agreeing(t *testing.T, file []byte) (columns int) {
	t.Helper()
	open, read := ownArrow.Open, func(f column.Field) (cells, error) { return arrowCells(file, f.Route) }
	if bytes.HasPrefix(file, []byte("PAR1")) {
		open, read = ownParquet.Open, func(f column.Field) (cells, error) { return parquetCells(file, f.Node.Leaf) }
	}
	fields, own, err := ownCells(open, file)
	if err != nil {
		return 0
	}
	for i, f := range fields {
		if theirs := byLibrary(func() (cells, error) { return read(f) }); theirs != nil {
			require.Equal(t, theirs, own[i], strconv.Quote(f.Name))
			columns++
		}
	}
	return columns
}

func TestTheSeedsAreReadByBoth(t *testing.T) {
	for _, file := range append(parquetSeeds(t), arrowSeeds(t)...) {
		require.GreaterOrEqual(t, agreeing(t, file), 4)
	}
}

// The fuzzer needs minutes to try what this does in seconds.
func TestAnyChangedByteIsRefusedOrReadAlike(t *testing.T) {
	for _, file := range append(parquetSeeds(t), arrowSeeds(t)...) {
		for at, own := range file {
			for _, other := range []byte{own ^ 1, own ^ 2, own ^ 0x10, 0xff} {
				file[at] = other
				agreeing(t, file)
			}
			file[at] = own
		}
	}
}

func fuzzBeside(f *testing.F, seeds [][]byte, public string) {
	const mostSeed = 16 << 10 // bytes
	paths, err := filepath.Glob(filepath.Join(os.Getenv("SCJOIN_DATA"), "columnar", public))
	require.NoError(f, err)
	for _, path := range paths {
		if file, err := os.ReadFile(path); err == nil && len(file) <= mostSeed {
			seeds = append(seeds, file)
		}
	}
	for _, file := range seeds {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) { agreeing(t, file) })
}

func FuzzParquetBesideParquetGo(f *testing.F) {
	fuzzBeside(f, parquetSeeds(f), "apache-parquet/*.parquet")
}

func FuzzArrowBesideArrow(f *testing.F) { fuzzBeside(f, arrowSeeds(f), "apache-arrow/*/*.stream") }
