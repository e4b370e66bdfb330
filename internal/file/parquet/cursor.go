package parquet

import (
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
)

// stretch is how many entries have their levels decoded at a time.
const stretch = 4096

// A cursor puts the rows of a leaf back together.
type cursor struct {
	pageStream
	// depth is the number of lists above the rows: 0, unless they are records inside a field.
	depth int
	// groupDepth is the number of lists above the structs whose starts are wanted, or 0.
	groupDepth  int
	repetitions []uint32 // of the stretch, if those starts are wanted

	page       *page
	left       int // entries of the page that are not in a stretch yet
	dictionary *column.Vector
	lastBytes  []byte // see sharedToPlain
	rows       int64  // started so far

	// The current stretch.
	at, end     int
	starts      []uint32 // the entries from at on with which rows start
	full        bool     // no entry is null or an empty list
	definitions [stretch]uint32
	scratch     [stretch + 1]uint32
	indexes     []uint32
}

func (c *cursor) isList() bool { return len(c.lists) > c.depth }

// more reports whether there is another entry, and makes it a part of the stretch.
func (c *cursor) more() bool {
	if c.at < c.end {
		return true
	}
	for c.left == 0 {
		c.page = c.next(c.page)
		if c.page == nil {
			return false
		}
		if c.page.rowsBefore >= 0 {
			c.checkRows(c.page.rowsBefore)
			c.dictionary = nil
		}
		if c.page.dictionary != nil {
			c.dictionary = c.page.dictionary
		}
		if c.page.sharesBytes {
			c.page.values, c.lastBytes = c.sharedToPlain(c.lastBytes, c.page.values, c.page.entries, c.limits)
		}
		c.left = c.page.entries
	}
	c.at, c.end = 0, min(c.left, stretch)
	c.left -= c.end
	c.decodeLevels()
	return true
}

func (c *cursor) checkRows(promised int64) {
	column.Need(c.depth > 0 || c.rows == promised, "a column does not have as many rows as its row group")
}

func (c *cursor) decodeLevels() {
	isGrouped := c.groupDepth > 0 // then each entry is looked at
	c.full = c.defined == 0 || !isGrouped && c.page.definitions.skipRun(c.defined, c.end)
	if !c.full {
		definitions := c.definitions[:c.end]
		c.page.definitions.read(definitions)
		column.Need(slices.Max(definitions) <= c.defined, "a definition level is too high")
		c.full = !isGrouped && slices.Min(definitions) == c.defined
	}
	repetitions := c.scratch[:c.end]
	if len(c.lists) > 0 {
		c.page.repetitions.read(repetitions)
	} else {
		clear(repetitions)
	}
	if isGrouped {
		c.repetitions = append(c.repetitions[:0], repetitions...)
	}
	n, depth := 0, uint32(c.depth)
	for i, level := range repetitions {
		c.scratch[n] = uint32(i) // over a level that has been read
		n += int((level - depth - 1) >> 31)
	}
	c.starts = c.scratch[:n]
	if c.depth > 0 && !c.full { // an empty list of records has an entry, but no row
		c.starts = slices.DeleteFunc(c.starts, func(i uint32) bool { return c.definitions[i] < c.lists[c.depth-1] })
	}
}

// read resets v, and adds so many rows. It stops sooner once v has enough bytes.
func (c *cursor) read(v *column.Vector, rows, enough int) {
	values := v
	if c.isList() {
		v.ResetLists(c.form())
		values = v.Items
	} else {
		v.Reset(c.form())
	}
	values.Unsigned = c.unsigned
	for c.more() {
		size := v.Size()
		c.limits.Allow("a window of rows", int64(size))
		if size >= enough {
			rows = v.Len // the last may yet go on
		}
		n, to := len(c.starts), c.end
		if n > rows-v.Len {
			n = rows - v.Len
			to = int(c.starts[n])
		}
		switch {
		case !c.full:
			c.addSparse(v, values, c.starts[:n], to)
		case c.isList():
			c.addLists(v, c.starts[:n], to)
		default:
			c.addValues(v, n)
		}
		c.at = to
		c.starts = c.starts[n:]
		c.rows += int64(n)
		if to < c.end {
			return
		}
	}
}

// addLists adds the entries up to to, all of which are values. Those before the first
// start go on with the last list.
func (c *cursor) addLists(v *column.Vector, starts []uint32, to int) {
	base := v.Items.Len - c.at
	column.Need(v.Len > 0 || c.at == to || len(starts) > 0 && int(starts[0]) == c.at, "a list has no start")
	for _, start := range starts {
		if v.Len > 0 {
			v.Ends[v.Len-1] = base + int(start)
		}
		v.EndList()
	}
	if v.Len > 0 {
		v.Ends[v.Len-1] = base + to
	}
	c.addValues(v.Items, to-c.at)
}

// addSparse adds the entries up to to, one by one. Values wait to be added in runs.
func (c *cursor) addSparse(v, values *column.Vector, starts []uint32, to int) {
	var inItem uint32 // the level from which an entry is a value or a null
	if len(c.lists) > 0 {
		inItem = c.lists[len(c.lists)-1]
	}
	waiting, isList := 0, c.isList()
	for i := c.at; i < to; i++ {
		level := c.definitions[i]
		if isList && len(starts) > 0 && int(starts[0]) == i {
			if level+1 < c.lists[c.depth] {
				v.SetNull(v.Len)
			}
			v.EndList()
			starts = starts[1:]
		}
		if c.startsGroup(i) {
			values.Starts = append(values.Starts, values.Len+waiting)
		}
		switch {
		case level == c.defined:
			waiting++
		case level >= inItem || c.isInnerNull(level):
			c.addValues(values, waiting)
			values.AddNull()
			waiting = 0
		}
		if isList && v.Len > 0 {
			v.Ends[v.Len-1] = values.Len + waiting
		} else if isList {
			column.Need(level < inItem, "a list has no start")
		}
	}
	c.addValues(values, waiting)
}

// startsGroup reports whether an entry is the first of a struct whose start is wanted.
func (c *cursor) startsGroup(entry int) bool {
	return c.groupDepth > 0 && int(c.repetitions[entry]) <= c.groupDepth && c.definitions[entry] >= c.lists[c.groupDepth-1]
}

// isInnerNull reports whether a level says that a null, and not an empty list, lies between a
// row's list and the innermost one.
func (c *cursor) isInnerNull(level uint32) bool {
	withItems, _ := slices.BinarySearch(c.lists, level+1)
	return withItems > c.depth && level+1 < c.lists[withItems]
}

// addValues adds the page's next n values.
func (c *cursor) addValues(v *column.Vector, n int) {
	switch {
	case n == 0:
	case !c.page.isCoded:
		v.Decode()
		c.page.values = c.addPlain(v, c.page.values, n)
	case c.dictionary == nil:
		column.Need(false, "a column has no dictionary")
	case v.TakesIndexes(c.dictionary):
		c.readIndexes(v.GrowSmall(n))
	default:
		c.indexes = slices.Grow(c.indexes[:0], n)[:n]
		c.readIndexes(c.indexes)
		for _, index := range c.indexes {
			v.AddFrom(c.dictionary, int(index))
			c.limits.Allow("a window of text", int64(len(v.Data)))
		}
	}
}

func (c *cursor) readIndexes(dst []uint32) {
	c.page.indexes.read(dst)
	size := uint32(c.dictionary.Len)
	for _, index := range dst {
		if index >= size {
			column.Need(false, "a value is not in its dictionary")
		}
	}
}
