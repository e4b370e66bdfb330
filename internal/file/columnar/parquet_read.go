package columnar

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"

	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/scjoin/scjoin/internal/file/records"
)

// This reader uses the library's column readers, and checks their errors and row
// counts itself: the library's table reader swallows both.

// IsParquet reports whether a file starts as a Parquet file does.
func IsParquet(head []byte) bool {
	return len(head) > 4 && bytes.HasPrefix(head, []byte("PAR1")) && head[4] == 0x15 // a Thrift field
}

type parquetReader struct {
	Limits
	file    *file.Reader
	size    int64
	columns []Column
	leaves  []int // by column: the number of its first leaf
	pool    sync.Pool

	group   int   // the next row group
	left    int64 // rows of the current one
	done    int64
	cursors []*cursor
}

// OpenParquet opens a Parquet file.
func OpenParquet(source io.ReaderAt, size int64, limits Limits) (_ Reader, err error) {
	defer guard(&err)
	var tail [8]byte
	need(size >= 12, "it ends part-way")
	readAt(source, tail[:], size-8)
	need(string(tail[4:]) == "PAR1" && int64(le.Uint32(tail[:])) <= size-12, "it has no footer")
	r := &parquetReader{Limits: limits, size: size}
	r.pool.New = func() any { return memory.NewResizableBuffer(cappedAllocator{limits}) }
	props := parquet.NewReaderProperties(cappedAllocator{limits})
	props.BufferedStreamEnabled, props.BufferSize = true, 64<<10
	r.file, err = file.NewParquetReader(io.NewSectionReader(source, 0, size), file.WithReadProps(props))
	checkIntact(err)
	leaf, root := 0, r.file.MetaData().Schema.Root()
	for i := range root.NumFields() {
		r.columns, r.leaves = append(r.columns, describe(root.Field(i))), append(r.leaves, leaf)
		leaf += countLeaves(root.Field(i))
	}
	var rows int64
	for i := range r.file.NumRowGroups() {
		rows += r.file.MetaData().RowGroup(i).NumRows()
	}
	need(rows == r.file.NumRows(), "its row groups do not add up")
	return r, nil
}

func checkIntact(err error) {
	if err != nil && !errors.Is(err, errDamaged) {
		err = fmt.Errorf("%w: %s", errDamaged, err.Error()) // which may be io.EOF
	}
	check(err)
}

func countLeaves(node schema.Node) (n int) {
	group, ok := node.(*schema.GroupNode)
	if !ok {
		return 1
	}
	for i := range group.NumFields() {
		n += countLeaves(group.Field(i))
	}
	return n
}

func isRepeated(node schema.Node) bool { return node.RepetitionType() == parquet.Repetitions.Repeated }

// itemOf returns the item of a list, in any of the layouts that Parquet has had, or nil.
func itemOf(node schema.Node) schema.Node {
	if isRepeated(node) {
		return node
	}
	list, ok := node.(*schema.GroupNode)
	if !ok || list.NumFields() != 1 || !isRepeated(list.Field(0)) || list.ConvertedType() != schema.ConvertedTypes.List {
		return nil
	}
	repeated, ok := list.Field(0).(*schema.GroupNode)
	if ok && repeated.NumFields() == 1 && repeated.Name() != "array" && !strings.HasSuffix(repeated.Name(), "_tuple") {
		return repeated.Field(0)
	}
	return list.Field(0)
}

func describe(node schema.Node) Column {
	c, what := Column{Column: records.Column{Name: node.Name()}}, "a column of "
	plural := ""
	if item := itemOf(node); item != nil {
		c.IsList, what = true, "a list of "
		if isRepeated(item) && item != node && item.Parent() != node { // repeated within the repeated group
			plural = "lists"
		}
		node = item
	}
	if plural == "" {
		c.Kind, plural = classify(node)
	}
	if plural != "" {
		c.Unsupported = what + plural
	}
	if c.IsList {
		c.Kind = c.Kind.List()
	}
	return c
}

// classify returns the kind of a node's values, or what they are if they are not supported.
func classify(node schema.Node) (kind records.Kind, unsupported string) {
	leaf, ok := node.(*schema.PrimitiveNode)
	switch converted := node.ConvertedType(); {
	case converted == schema.ConvertedTypes.List:
		return kind, "lists"
	case converted == schema.ConvertedTypes.Map || converted == schema.ConvertedTypes.MapKeyValue:
		return kind, "maps"
	case !ok:
		return kind, "structs"
	}
	switch logical := leaf.LogicalType().(type) {
	case schema.UUIDLogicalType:
		return records.Text, ""
	case schema.NoLogicalType, schema.UnknownLogicalType, schema.NullLogicalType, *schema.IntLogicalType,
		schema.StringLogicalType, schema.EnumLogicalType, schema.JSONLogicalType:
	default:
		name, _, _ := strings.Cut(logical.String(), "(")
		return kind, strings.ToLower(name) + "s"
	}
	switch leaf.PhysicalType() {
	case parquet.Types.Int32, parquet.Types.Int64:
		return records.Int, ""
	case parquet.Types.ByteArray, parquet.Types.Float, parquet.Types.Double:
		return records.Text, ""
	}
	return kind, strings.ToLower(leaf.PhysicalType().String()) + " values"
}

func (r *parquetReader) Columns() []Column { return r.columns }

func (r *parquetReader) Fraction() float64 {
	return float64(r.done) / float64(max(r.file.NumRows(), 1))
}

func (r *parquetReader) Next(columns []int) (vectors []*Vector, err error) {
	defer guard(&err)
	for r.left == 0 {
		for _, c := range r.cursors {
			need(!c.more(), "a column has more rows than its row group")
		}
		if r.cursors = nil; r.group == r.file.NumRowGroups() {
			return nil, io.EOF
		}
		r.openGroup(columns)
	}
	for _, c := range r.cursors {
		c.out.Reset()
		vectors = append(vectors, c.out)
	}
	for size := 0; r.left > 0 && size < 8*r.Window; r.left, r.done = r.left-1, r.done+1 {
		size = 0
		for _, c := range r.cursors {
			c.readRow()
			size += c.out.size()
		}
	}
	return vectors, nil
}

func (r *parquetReader) openGroup(columns []int) {
	group := r.file.RowGroup(r.group)
	r.group, r.left = r.group+1, group.NumRows()
	need(r.left >= 0, "a row group has a negative length")
	for _, column := range columns {
		leaf := r.leaves[column]
		chunk, err := group.MetaData().ColumnChunk(leaf)
		checkIntact(err)
		need(chunk.TotalCompressedSize() >= 0 && chunk.TotalCompressedSize() <= r.size, "a column is longer than the file")
		pages, err := group.GetColumnPageReader(leaf)
		checkIntact(err)
		description := r.file.MetaData().Schema.Column(leaf)
		reader := file.NewColumnReader(description, checkedPages{pages, description, r.Limits}, cappedAllocator{r.Limits}, &r.pool)
		r.cursors = append(r.cursors, newCursor(reader, r.columns[column].Kind, chunk.NumValues(), r.Limits))
	}
}
