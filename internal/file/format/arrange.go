package format

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// An arranger makes sets or edges of a table's columns, in the same way for every format.
type arranger struct {
	*sniff.Layout
	splitter *cell.Splitter
	spare    column.Vector
	text     []byte
}

func newArranger(l *sniff.Layout) *arranger {
	return &arranger{Layout: l, splitter: l.Cells.NewSplitter()}
}

var errNotText = errors.New("a value is bytes that are not UTF-8 text")

func swap(a, b *column.Vector) { *a, *b = *b, *a }

func (a *arranger) arrange(b *column.Batch) {
	for i := range b.Columns {
		if v := &b.Columns[i]; v.Form != column.Lists {
			b.Fail(v.FindInvalid(), errNotText)
		} else if item := v.Items.FindInvalid(); item >= 0 {
			b.Fail(v.ListOf(item), errNotText)
		}
	}
	if a.Content != sets {
		a.arrangeGraph(b)
		return
	}
	if a.Roles.Set != nil {
		a.arrangeSets(b, &b.Columns[a.Roles.Set[0]])
	}
	if a.Roles.ID != nil {
		a.arrangeIDs(b)
	}
	if b.IDs.Decode(); b.IDs.Form == column.Texts {
		trim(&b.IDs)
	}
}

func trim(v *column.Vector) {
	for i, span := range v.Spans {
		v.Spans[i] = input.TrimSpan(v.Data, span)
	}
}

func isBlank(text []byte) bool { return len(input.Trim(text)) == 0 }

func (a *arranger) arrangeSets(b *column.Batch, v *column.Vector) {
	switch {
	case v.Form == column.Lists:
		swap(&b.Sets, v)
	case v.IsInteger() || a.IsLong() && a.Cells.Sep == "" && v.Find(isBlank) < 0:
		a.asElements(b, v)
	default:
		a.split(b, v)
	}
}

// asElements makes each value a list of one. In a long table, a null is a NULL element.
func (a *arranger) asElements(b *column.Batch, v *column.Vector) {
	swap(b.Sets.Items, v)
	if !a.IsLong() {
		b.Sets.Nulls = append(b.Sets.Nulls, b.Sets.Items.Nulls...)
	}
	b.Sets.Len, b.Sets.Ends = b.Len, slices.Grow(b.Sets.Ends, b.Len)[:b.Len]
	for row := range b.Sets.Ends {
		b.Sets.Ends[row] = row + 1
	}
}

func (a *arranger) split(b *column.Batch, cells *column.Vector) {
	cells.Decode()
	sets, kept := &b.Sets, b.Kept
	sets.ResetLists(column.Texts)
	sets.Items.Borrow(cells.Data)
	for row := range b.Len {
		var err error
		isNull := cells.IsNull(row)
		if len(kept) > 0 && kept[0] == row {
			kept = kept[1:]
		} else if !isNull {
			isNull, err = a.splitter.Split(sets.Items, input.TrimSpan(cells.Data, cells.Spans[row]))
		}
		switch {
		case err != nil:
			b.Fail(row, err)
			return
		case isNull && a.IsLong():
			sets.Items.AddNull()
		case isNull:
			sets.SetNull(row)
		}
		sets.EndList()
	}
}

func (a *arranger) arrangeIDs(b *column.Batch) {
	for _, position := range a.Roles.ID {
		if row := slices.Index(b.Columns[position].Nulls, true); row >= 0 {
			b.Fail(row, fmt.Errorf("the ID in the column %s is NULL", a.Roles.Used[position].Name))
		}
	}
	swap(&b.IDs, &b.Columns[a.Roles.ID[0]])
}

var errNoName = errors.New("a node has no name")

func (a *arranger) arrangeGraph(b *column.Batch) {
	for _, role := range []struct {
		positions []int
		to        *column.Vector
	}{{a.Roles.Source, &b.Sources}, {a.Roles.Label, &b.Labels}, {a.Roles.Target, &b.Targets}} {
		if role.positions == nil {
			continue
		}
		swap(role.to, &b.Columns[role.positions[0]])
		a.tidyNames(role.to)
		if role.to != &b.Labels {
			b.Fail(slices.Index(role.to.Nulls, true), errNoName)
			b.Fail(slices.IndexFunc(role.to.Spans, func(s column.Span) bool { return s.Len() == 0 }), errNoName)
		}
	}
}

// tidyNames trims texts and puts them in Unicode NFC, unless they are RDF's terms, which are exact.
func (a *arranger) tidyNames(v *column.Vector) {
	mayBeUnicode := v.Form == column.Coded || !simd.IsASCII(v.Data)
	if v.Decode(); v.Form != column.Texts {
		return
	}
	trim(v)
	for i := 0; mayBeUnicode && i < v.Len; i++ {
		name := v.Spans[i].Of(v.Data)
		if len(name) == 0 || name[0] == '<' || name[0] == '"' || norm.NFC.QuickSpan(name) == len(name) {
			continue
		}
		a.text = norm.NFC.Append(a.text[:0], name...)
		from := v.AddData(a.text)
		v.Spans[i] = column.Span{From: from, To: uint32(len(v.Data))}
	}
}
