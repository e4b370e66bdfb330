package format

import (
	"bytes"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
)

// What is here makes one value, or one set, of several columns.

// appendField appends a field of a CSV record, so that no two records' parts can run together into
// the same text.
func appendField(record, part []byte, isFirst bool) []byte {
	if !isFirst {
		record = append(record, ',')
	}
	if !bytes.ContainsAny(part, `,"`) {
		return append(record, part...)
	}
	record = append(append(record, '"'), bytes.ReplaceAll(part, []byte(`"`), []byte(`""`))...)
	return append(record, '"')
}

// addRecord adds the record of one value from each of some vectors. It is NULL if one of those is.
func (a *arranger) addRecord(to *column.Vector, parts []*column.Vector, at []int) {
	var digits [20]byte
	a.text = a.text[:0]
	for i, part := range parts {
		if part.IsNull(at[i]) {
			to.AddNull()
			return
		}
		a.text = appendField(a.text, input.Trim(part.Text(digits[:], at[i])), i == 0)
	}
	to.AddText(a.text)
}

// joinColumns makes a record of each row's values in some columns.
func (a *arranger) joinColumns(b *column.Batch, positions []int, to *column.Vector) {
	parts, at := make([]*column.Vector, len(positions)), make([]int, len(positions))
	for i, position := range positions {
		parts[i] = &b.Columns[position]
	}
	to.Reset(column.Texts)
	for row := range b.Len {
		for i := range at {
			at[i] = row
		}
		a.addRecord(to, parts, at)
	}
}

// listsOfColumns returns the values of each column of the set as lists.
func (a *arranger) listsOfColumns(b *column.Batch) []column.Vector {
	if a.lists == nil {
		a.lists = make([]column.Vector, len(a.Roles.Set))
	}
	for i, position := range a.Roles.Set {
		v, lists := &b.Columns[position], &a.lists[i]
		lists.ResetLists(column.Texts)
		switch {
		case v.Form == column.Lists:
			Swap(lists, v)
		case v.IsInteger() || a.HasParts && a.Cells.Sep == "":
			a.asElements(b, v, lists)
		default:
			a.split(b, v, lists)
		}
		if len(a.NullWords) > 0 {
			a.markNulls(lists.Items)
		}
	}
	return a.lists
}

// arrangeGroup makes a set of the values in several columns. A NULL cell is only one that is not in use.
func (a *arranger) arrangeGroup(b *column.Batch) {
	group := a.listsOfColumns(b)
	b.Sets.ResetLists(column.Texts)
	for row := range b.Len {
		for i := range group {
			lists := &group[i]
			for item, end := lists.List(row); item < end && !lists.IsNull(row); item++ {
				b.Sets.Items.AddFrom(lists.Items, item)
			}
		}
		b.Sets.EndList()
	}
}

// A combiner makes the elements that have a part from each of several columns.
type combiner struct {
	*arranger
	lists        []column.Vector
	parts        []*column.Vector // the items of those
	from, to, at []int            // by part: the items to combine, and the current one
}

var errCombinations = fail.Limit("the lists of {ElementCol} have too many combinations")

func (a *arranger) arrangeParts(b *column.Batch) {
	n := len(a.Roles.Set)
	c := combiner{a, a.listsOfColumns(b), make([]*column.Vector, n), make([]int, n), make([]int, n), make([]int, n)}
	var grouped []int // the parts that lie in the same records
	for i, position := range a.Roles.Set {
		c.parts[i] = c.lists[i].Items
		if a.Roles.Used[position].Grouped > 0 && !a.Roles.Used[position].IsKey {
			grouped = append(grouped, i)
		}
	}
	b.Sets.ResetLists(column.Texts)
	record := 0
	for row := range b.Len {
		var fits bool
		if grouped == nil {
			c.takeRow(row)
			fits = c.addCombinations(b.Sets.Items)
		} else {
			record, fits = c.addRecords(b.Sets.Items, row, grouped, record)
		}
		if !fits {
			b.Fail(row, errCombinations)
			return
		}
		b.Sets.EndList()
	}
}

func (c *combiner) takeRow(row int) {
	for i := range c.lists {
		c.from[i], c.to[i] = c.lists[i].List(row)
	}
}

// addRecords combines within each record of a row, from one on. It returns the next row's first.
func (c *combiner) addRecords(elements *column.Vector, row int, grouped []int, record int) (next int, fits bool) {
	// A record that starts at a row's end has no item there, so it does not matter to which row it goes.
	_, end := c.lists[grouped[0]].List(row)
	for starts := c.parts[grouped[0]].Starts; record < len(starts) && starts[record] < end; record++ {
		c.takeRow(row)
		for _, i := range grouped {
			starts := c.parts[i].Starts
			if record >= len(starts) {
				return record, true // the row has a fault, which is reported
			}
			c.from[i] = max(c.from[i], starts[record])
			if record+1 < len(starts) {
				c.to[i] = min(c.to[i], starts[record+1])
			}
		}
		if !c.addCombinations(elements) {
			return record, false
		}
	}
	return record, true
}

// addCombinations counts through the parts' ranges, as an odometer does.
func (c *combiner) addCombinations(elements *column.Vector) (fits bool) {
	for i := range c.at {
		if c.from[i] >= c.to[i] {
			return true
		}
	}
	copy(c.at, c.from)
	for turning := 0; turning < len(c.at); {
		if elements.Size() > c.mostBytes {
			return false
		}
		c.addRecord(elements, c.parts, c.at)
		if last := elements.Len - 1; !elements.IsNull(last) && elements.Spans[last].Len() < len(c.at) {
			elements.Truncate(last) // all of its parts are empty
		}
		for turning = 0; turning < len(c.at); turning++ {
			c.at[turning]++
			if c.at[turning] < c.to[turning] {
				break
			}
			c.at[turning] = c.from[turning]
		}
	}
	return true
}
