package graphio

import (
	"errors"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/simd"
)

var errNoName = errors.New("a node has no name")

// An arranger makes edges or nodes of a table's columns.
type arranger struct {
	*subject
	spare column.Vector
	text  []byte
}

// Arranger implements sniff.Subject.
func (g *subject) Arranger() func(*column.Batch) { return (&arranger{subject: g}).arrange }

func (a *arranger) arrange(b *column.Batch) {
	for _, role := range []struct {
		positions []int
		to        *column.Vector
	}{{a.roles.source, &b.Sources}, {a.roles.label, &b.Labels}, {a.roles.target, &b.Targets}} {
		if role.positions == nil {
			continue
		}
		format.Swap(role.to, &b.Columns[role.positions[0]])
		a.tidyNames(role.to)
		if role.to != &b.Labels {
			b.Fail(slices.Index(role.to.Nulls, true), errNoName)
			b.Fail(slices.IndexFunc(role.to.Spans, func(s column.Span) bool { return s.Len() == 0 }), errNoName)
		}
	}
	a.prefix(&b.Sources, a.sourcePrefix)
	a.prefix(&b.Targets, a.targetPrefix)
	for _, position := range a.roles.direction {
		for row := range b.Len {
			if direction := b.Columns[position].Text(nil, row); saysUndirected(string(direction)) {
				b.SetUndirected(row)
			}
		}
	}
}

// prefix sets one side's nodes apart from the other's.
func (a *arranger) prefix(v *column.Vector, prefix string) {
	if prefix == "" || v.Len == 0 {
		return
	}
	var digits [20]byte
	a.spare.Reset(column.Texts)
	for i := range v.Len {
		a.text = append(append(a.text[:0], prefix...), v.Text(digits[:], i)...)
		a.spare.AddText(a.text)
	}
	format.Swap(v, &a.spare)
}

// tidyNames trims texts and puts them in Unicode NFC, unless they are RDF's terms, which are exact.
func (a *arranger) tidyNames(v *column.Vector) {
	mayBeUnicode := v.Form == column.Coded || !simd.IsASCII(v.Data)
	v.Decode()
	if v.Form != column.Texts {
		return
	}
	format.Trim(v)
	for i := 0; mayBeUnicode && i < v.Len; i++ {
		name := v.Spans[i].Of(v.Data)
		if len(name) == 0 || name[0] == '<' || name[0] == '"' || norm.NFC.QuickSpan(name) == len(name) {
			continue
		}
		a.text = norm.NFC.Append(a.text[:0], name...)
		v.SetText(i, a.text)
	}
}
