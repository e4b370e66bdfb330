package parquet

import (
	"bytes"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/compress"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"
	"github.com/pierrec/lz4/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/rel"
)

// A list is a row of the tests' files. It may be nil, and so may its items.
type list []*int64

func (l list) String() string {
	if l == nil {
		return "null"
	}
	var items []string
	for _, n := range l {
		if items = append(items, "null"); n != nil {
			items[len(items)-1] = fmt.Sprint(*n)
		}
	}
	return "[" + strings.Join(items, " ") + "]"
}

func drawLists(t *rapid.T) (rows []list) {
	number := rapid.OneOf(rapid.Int64Range(0, 3), rapid.Int64Range(-1<<31, 1<<31-1))
	hasNulls := rapid.Bool().Draw(t, "has nulls")
	for _, items := range rapid.SliceOfN(rapid.SliceOfN(rapid.Ptr(number, hasNulls), 1, 9), 1, 40).Draw(t, "rows") {
		switch {
		case hasNulls && len(items) == 1:
			items = nil
		case hasNulls && len(items) == 2:
			items = list{}
		case len(items) == 9:
			items = slices.Repeat(items, rapid.SampledFrom([]int{1, 1, 1, 1, stretch / 8}).Draw(t, "repeats"))
		}
		rows = append(rows, items)
	}
	return rows
}

func shown(rows []list) (texts []string) {
	for _, row := range rows {
		texts = append(texts, row.String())
	}
	return texts
}

func showValue(v *column.Vector, i int) string {
	switch {
	case v.IsNull(i):
		return "null"
	case v.Form != column.Lists:
		return string(v.Text(nil, i))
	}
	var items []string
	for k, end := v.List(i); k < end; k++ {
		items = append(items, showValue(v.Items, k))
	}
	return "[" + strings.Join(items, " ") + "]"
}

// readColumns returns each column's values.
func readColumns(data []byte, limits column.Limits) (columns [][]string, err error) {
	r, err := Open(bytes.NewReader(data), int64(len(data)), limits)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	r.Select(r.Fields())
	columns = make([][]string, len(r.Fields()))
	for vectors := make([]column.Vector, len(columns)); ; {
		rows, err := r.Next(vectors)
		if err == io.EOF {
			return columns, nil
		} else if err != nil {
			return nil, err
		}
		for c := range columns {
			for i := range rows {
				columns[c] = append(columns[c], showValue(&vectors[c], i))
			}
		}
	}
}

func levelsOf(rows []list) (values []int64, definitions, repetitions []int16) {
	for _, row := range rows {
		if len(row) == 0 {
			definitions = append(definitions, map[bool]int16{true: levelNull, false: levelPresent}[row == nil])
			repetitions = append(repetitions, 0)
		}
		for i, n := range row {
			definitions, repetitions = append(definitions, levelNullItem), append(repetitions, int16(min(i, 1)))
			if n != nil {
				values, definitions[len(definitions)-1] = append(values, *n), levelItem
			}
		}
	}
	return values, definitions, repetitions
}

func convert[T any](numbers []int64, f func(int64) T) (values []T) {
	for _, n := range numbers {
		values = append(values, f(n))
	}
	return values
}

// writeWithArrow writes the lists as 32-bit and as 64-bit integers, and as text.
func writeWithArrow(t *rapid.T, rows []list, groupRows int, options ...parquet.WriterProperty) []byte {
	var fields schema.FieldList
	for _, physical := range []parquet.Type{parquet.Types.Int32, parquet.Types.Int64, parquet.Types.ByteArray} {
		leaf := schema.MustPrimitive(schema.NewPrimitiveNode(physical.String(), parquet.Repetitions.Optional, physical, -1, -1))
		fields = append(fields, schema.MustGroup(schema.ListOf(leaf, parquet.Repetitions.Optional, -1)))
	}
	var out bytes.Buffer
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	w := file.NewParquetWriter(&out, root, file.WithWriterProps(parquet.NewWriterProperties(options...)))
	for part := range slices.Chunk(rows, groupRows) {
		group := w.AppendRowGroup()
		values, definitions, repetitions := levelsOf(part)
		for range fields {
			chunk, err := group.NextColumn()
			require.NoError(t, err)
			switch chunk := chunk.(type) {
			case *file.Int32ColumnChunkWriter:
				_, err = chunk.WriteBatch(convert(values, func(n int64) int32 { return int32(n) }), definitions, repetitions)
			case *file.Int64ColumnChunkWriter:
				_, err = chunk.WriteBatch(values, definitions, repetitions)
			case *file.ByteArrayColumnChunkWriter:
				_, err = chunk.WriteBatch(convert(values, func(n int64) parquet.ByteArray { return fmt.Append(nil, n) }),
					definitions, repetitions)
			}
			require.NoError(t, err)
		}
		require.NoError(t, group.Close())
	}
	require.NoError(t, w.Close())
	return out.Bytes()
}

func TestReadsWhatArrowWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, e := drawLists(t), parquet.Encodings
		values, definitions, _ := levelsOf(rows)
		integers, texts := e.Plain, e.Plain
		if len(values) == len(definitions) { // the library cannot write differences of no values
			integers = rapid.SampledFrom([]parquet.Encoding{e.Plain, e.DeltaBinaryPacked}).Draw(t, "integers")
			texts = rapid.SampledFrom([]parquet.Encoding{e.Plain, e.DeltaLengthByteArray, e.DeltaByteArray}).Draw(t, "texts")
		}
		version, batch := parquet.DataPageV1, int64(64)
		if rapid.Bool().Draw(t, "version 2") { // where the library never ends a row that is longer than a batch
			version, batch = parquet.DataPageV2, 1<<20
		}
		data := writeWithArrow(t, rows, rapid.IntRange(5, 50).Draw(t, "group"),
			parquet.WithCompression(
				rapid.SampledFrom([]compress.Compression{uncompressed, codecSnappy, codecGzip, codecBrotli, codecZstd}).Draw(t,
					"codec")),
			parquet.WithDictionaryDefault(rapid.Bool().Draw(t, "dictionary")),
			parquet.WithDictionaryPageSizeLimit(rapid.SampledFrom([]int64{40, 1 << 20}).Draw(t, "dictionary size")),
			parquet.WithDataPageVersion(version), parquet.WithDataPageSize(int64(max(200, len(values)))),
			parquet.WithBatchSize(batch), parquet.WithStats(false), parquet.WithCompressionLevel(1),
			parquet.WithEncodingFor("INT32.list.element", integers), parquet.WithEncodingFor("INT64.list.element", integers),
			parquet.WithEncodingFor("BYTE_ARRAY.list.element", texts))
		columns, err := readColumns(data, column.Limits{
			Buffer: 1 << 24,
			Window: rapid.IntRange(1, 60).Draw(t, "window"),
			Ahead:  rapid.IntRange(0, 2).Draw(t, "ahead"),
		})
		require.NoError(t, err)
		require.Equal(t, slices.Repeat([][]string{shown(rows)}, 3), columns)
	})
}

// readWithArrow returns the levels and the values of a column of 64-bit integers.
func readWithArrow(t require.TestingT, data []byte, leaf int) (values []int64, definitions, repetitions []int16) {
	r, err := file.NewParquetReader(bytes.NewReader(data))
	require.NoError(t, err)
	for g := range r.NumRowGroups() {
		chunk, err := r.RowGroup(g).Column(leaf)
		require.NoError(t, err)
		for v, d, p := make([]int64, 500), make([]int16, 500), make([]int16, 500); chunk.HasNext(); {
			entries, n, err := chunk.(*file.Int64ColumnChunkReader).ReadBatch(500, v, d, p)
			require.NoError(t, err)
			values = append(values, v[:n]...)
			definitions = append(definitions, d[:entries]...)
			repetitions = append(repetitions, p[:entries]...)
		}
	}
	return values, definitions, repetitions
}

func writeLists(t require.TestingT, rows []list, codec string, batchSize int) []byte {
	var out bytes.Buffer
	w := NewWriter(&out, []records.Column{{Name: "a", Kind: records.IntList}, {Name: "b", Kind: records.TextList}}, codec,
		batchSize)
	e := w.NewEncoder()
	for _, row := range rows {
		for range 2 {
			if row == nil {
				e.Null()
				continue
			}
			e.List(len(row), func(i int) []byte {
				if row[i] == nil {
					return nil
				}
				return fmt.Append(nil, *row[i])
			})
		}
		require.NoError(t, e.End())
	}
	require.NoError(t, e.Flush())
	require.NoError(t, w.Close())
	return out.Bytes()
}

func TestArrowReadsWhatIsWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := drawLists(t)
		data := writeLists(t, rows, rapid.SampledFrom([]string{"", "gzip", "zstd"}).Draw(t, "codec"),
			rapid.IntRange(500, 1<<16).Draw(t, "batch"))
		require.Equal(t, fmt.Sprint(levelsOf(rows)), fmt.Sprint(readWithArrow(t, data, 0)))
		columns, err := readColumns(data, column.Limits{Buffer: 1 << 24, Window: 50})
		require.NoError(t, err)
		require.Equal(t, [][]string{shown(rows), shown(rows)}, columns)
	})
}

func TestPairs(t *testing.T) {
	numbers := rel.RunOfIDs(100, 3000)
	var texts rel.IDs
	for i := range 3000 {
		texts.AppendText(fmt.Append(nil, "row ", i))
	}
	var (
		out       bytes.Buffer
		want      []string
		wantFirst []int64
	)
	w := NewWriter(&out, []records.Column{{Name: "r", Kind: records.Int}, {Name: "s", Kind: records.Text}}, "", 20_000)
	e := w.NewPairEncoder(&numbers, &texts)
	for _, block := range [][2][]uint32{{{7}, {1}}, {rel.Sequence(3000), {4, 2999}}, {{0, 7, 9}, rel.Sequence(1500)}} {
		require.NoError(t, e.Product(block[0], block[1]))
		for _, r := range block[0] {
			for _, s := range block[1] {
				want, wantFirst = append(want, fmt.Sprint(100+r, " row ", s)), append(wantFirst, int64(100+r))
			}
		}
	}
	require.NoError(t, e.Flush())
	require.NoError(t, w.Close())
	columns, err := readColumns(out.Bytes(), column.Limits{Buffer: 1 << 20, Window: 1000})
	require.NoError(t, err)
	got := columns[0]
	for i := range got {
		got[i] += " " + columns[1][i]
	}
	require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got)))
	first, _, _ := readWithArrow(t, out.Bytes(), 0)
	require.Equal(t, slices.Sorted(slices.Values(wantFirst)), slices.Sorted(slices.Values(first)))
}

func TestHybrid(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(1, 32).Draw(t, "width")
		var values []uint32
		for _, v := range rapid.SliceOfN(rapid.Uint32(), 1, 30).Draw(t, "values") {
			values = append(values, slices.Repeat([]uint32{v >> (32 - width)}, 1+bits.TrailingZeros32(v)*2)...)
		}
		h, got := newHybrid(slices.Grow(appendHybrid(nil, values, width), padding), width), make([]uint32, len(values))
		for part := range slices.Chunk(got, rapid.IntRange(1, 40).Draw(t, "step")) {
			h.read(part)
		}
		require.Equal(t, values, got)
	})
}

func TestAChangedPageIsNoticed(t *testing.T) {
	data := writeLists(t, []list{{new(int64(5)), new(int64(0x0123456789))}}, "", 1<<20)
	data[bytes.Index(data, []byte("\x89\x67\x45\x23"))] ^= 1
	_, err := readColumns(data, column.Limits{Buffer: 1 << 20, Window: 10})
	require.ErrorContains(t, err, "checksum")
}

func TestOldAndNewEncodings(t *testing.T) {
	assert.Equal(t, "a1b2c3", string(interleave([]byte("abc123"), 2)))

	levels, rest := cutLevels([]byte{0b00_01_10_11, 0b10_000000, 7}, bitPacked, 3, 5)
	got := make([]uint32, 5)
	levels.read(got)
	assert.Equal(t, []uint32{0, 1, 2, 3, 2}, got)
	assert.Equal(t, []byte{7}, rest)

	text := bytes.Repeat([]byte("lz4 "), 50)
	block := make([]byte, 300)
	n, err := lz4.CompressBlock(text, block, nil)
	require.NoError(t, err)
	hadoop := append([]byte{0, 0, 0, byte(len(text)), 0, 0, 0, byte(n)}, block[:n]...)
	for _, packed := range [][]byte{block[:n], hadoop} {
		out := make([]byte, len(text))
		decompress(codecLegacyLZ4, out, packed)
		assert.Equal(t, text, out)
	}
}

// FuzzThrift checks that no metadata makes its reader loop or fail other than with an error.
func FuzzThrift(f *testing.F) {
	f.Add(newStruct().i32(1, 7).text(2, "a").list(4, thriftStruct, [][]byte{newStruct().i64(3, -1).end()}).end())
	f.Add([]byte("\x19\xf9\xff\xff\xff\xff\x0f"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if length, err := lengthOf(thrift{kind: thriftStruct, bytes: data}); err == nil {
			require.Zero(t, data[length-1], "a struct ends with a zero")
		}
	})
}
