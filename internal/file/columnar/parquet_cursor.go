package columnar

import (
	"fmt"
	"math"

	"github.com/apache/arrow/go/v15/parquet"
	"github.com/apache/arrow/go/v15/parquet/file"
	"github.com/apache/arrow/go/v15/parquet/schema"

	"github.com/scjoin/scjoin/internal/file/records"
)

// A cursor puts the rows of a Parquet column back together. Each entry of a column
// has a repetition level, which is 0 where a row starts, and a definition level,
// which says how many of the optional and repeated fields above it are there.
type cursor struct {
	Limits
	reader file.ColumnChunkReader
	kind   records.Kind
	out    *Vector
	left   int64 // entries that the metadata promises

	defined int16 // the level of a value that is not null
	inList  int16 // the level of a list that has an item

	definitions, repetitions []int16
	at, n                    int
	fill                     func() (entries int64, values int, err error)
	add                      func(to *Vector, n int) // the next values
}

const cursorBatch = 4096

func newCursor(reader file.ColumnChunkReader, kind records.Kind, entries int64, limits Limits) *cursor {
	column := reader.Descriptor()
	c := &cursor{Limits: limits, reader: reader, kind: kind, out: newVector(kind), left: entries, defined: column.MaxDefinitionLevel()}
	c.definitions, c.repetitions = make([]int16, cursorBatch), make([]int16, cursorBatch)
	if c.inList = c.defined; column.SchemaNode().RepetitionType() == parquet.Repetitions.Optional {
		c.inList--
	}
	integer, ok := column.LogicalType().(*schema.IntLogicalType)
	unsigned := ok && !integer.IsSigned()
	switch reader := reader.(type) {
	case *file.Int32ColumnChunkReader:
		mask := int64(-1)
		if unsigned {
			mask = math.MaxUint32
		}
		bind(c, reader.ReadBatch, func(to *Vector, values []int32) {
			for i, ints := 0, to.growInts(len(values)); i < len(ints); i++ {
				ints[i] = int64(values[i]) & mask
			}
		})
	case *file.Int64ColumnChunkReader:
		bind(c, reader.ReadBatch, func(to *Vector, values []int64) {
			copy(to.growInts(len(values)), values)
			to.Unsigned = unsigned
		})
	case *file.Float32ColumnChunkReader:
		bind(c, reader.ReadBatch, oneByOne(func(to *Vector, x float32) { to.addFloat(float64(x), 32) }))
	case *file.Float64ColumnChunkReader:
		bind(c, reader.ReadBatch, oneByOne(func(to *Vector, x float64) { to.addFloat(x, 64) }))
	case *file.ByteArrayColumnChunkReader:
		bind(c, reader.ReadBatch, oneByOne(func(to *Vector, text parquet.ByteArray) { to.AddText(text) }))
	case *file.FixedLenByteArrayColumnChunkReader:
		bind(c, reader.ReadBatch, oneByOne(func(to *Vector, u parquet.FixedLenByteArray) {
			to.AddText(fmt.Appendf(nil, "%x-%x-%x-%x-%x", []byte(u[:4]), []byte(u[4:6]), []byte(u[6:8]), []byte(u[8:10]), []byte(u[10:16])))
		}))
	}
	return c
}

func oneByOne[T any](add func(*Vector, T)) func(*Vector, []T) {
	return func(to *Vector, values []T) {
		for _, value := range values {
			add(to, value)
		}
	}
}

func bind[T any](c *cursor, read func(int64, []T, []int16, []int16) (int64, int, error), add func(*Vector, []T)) {
	all := make([]T, cursorBatch)
	var values []T
	c.fill = func() (int64, int, error) {
		need(len(values) == 0, "a page has values to spare")
		entries, n, err := read(cursorBatch, all, c.definitions, c.repetitions)
		values = all[:n]
		return entries, n, err
	}
	c.add = func(to *Vector, n int) {
		need(n <= len(values), "a page has too few values")
		add(to, values[:n])
		values = values[n:]
	}
}

// more reports whether there is another entry.
func (c *cursor) more() bool {
	if c.at == c.n && c.left > 0 {
		entries, _, err := c.fill()
		checkIntact(err)
		checkIntact(c.reader.Err())
		need(entries > 0 && entries <= c.left, "a column does not have as many values as it claims")
		c.at, c.n, c.left = 0, int(entries), c.left-entries
		c.allow("a row", int64(c.out.size()))
	}
	return c.at < c.n
}

func (c *cursor) readRow() {
	need(c.more(), "a column has fewer rows than its row group")
	if !c.kind.IsList() {
		c.readValue(c.out, c.kind)
		return
	}
	need(c.repetitions[c.at] == 0, "a list has no start")
	if level := c.definitions[c.at]; level < c.inList {
		if c.at++; level < c.inList-1 {
			c.out.setNull(c.out.Len)
		}
	} else {
		for first := true; first || c.more() && c.repetitions[c.at] != 0; first = false {
			need(c.definitions[c.at] >= c.inList, "a list goes on past its end")
			c.readValue(c.out.Items, c.kind.Item())
			c.readRun()
		}
	}
	c.out.endList()
}

// readRun takes at once the batch's further items of a list, up to one that is null.
func (c *cursor) readRun() {
	n, repetitions := 0, c.repetitions[c.at:c.n]
	for definitions := c.definitions[c.at:c.n]; n < len(repetitions) && repetitions[n] != 0 && definitions[n] == c.defined; {
		n++
	}
	c.add(c.out.Items, n)
	c.at += n
}

func (c *cursor) readValue(to *Vector, kind records.Kind) {
	level := c.definitions[c.at]
	need(level <= c.defined, "a definition level is too high")
	if c.at++; level == c.defined {
		c.add(to, 1)
	} else {
		to.addNull(kind)
	}
}
