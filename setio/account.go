package setio

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A tally is what turned up among some rows.
type tally struct {
	blanks, nullElements, nullSets int64
	notes                          []message.Text
	sampledKeys                    []rel.Survey // by column
}

func (t *tally) add(other *tally) {
	t.blanks += other.blanks
	t.nullElements += other.nullElements
	t.nullSets += other.nullSets
	t.notes = message.AppendNew(t.notes, other.notes...)
	t.addKeys(other.sampledKeys)
}

func (t *tally) addKeys(surveys []rel.Survey) {
	if t.sampledKeys == nil {
		t.sampledKeys = append(t.sampledKeys, surveys...)
	}
	for i, survey := range surveys {
		t.sampledKeys[i].Merge(survey)
	}
}

// An account is how a source's files were read.
type account struct {
	facts           []string
	doubts          []message.Text
	isNamed, isLong bool
	isMultiset      bool
	columns         rel.Schema
	idType          *rel.Type // nil before the first file
	hasTextIDs      bool
	elements        rel.Holding
	numbering       rel.Numbering
	format          Format // of the last
}

func (a *account) start(files int) {
	if files > 1 {
		a.facts = []string{message.Count(files, "file")}
	}
}

func (a *account) addFile(f *format.File) {
	a.facts = sniff.AppendNew(a.facts, f.Facts...)
	a.doubts = message.AppendNew(a.doubts, f.Notes...)
	a.format, a.numbering = f.Format, f.Numbering
	if f.HasBits || f.IsMatrix && f.Roles.Used == nil {
		a.numbering = rel.FromOne
	}
	a.columns = a.columns.With(f.CarriedSchema())
	a.idType = new(f.IDType().With(*cmp.Or(a.idType, new(f.IDType()))))
	a.hasTextIDs = a.hasTextIDs || f.HasTextIDs()
	a.elements = max(a.elements, f.Elements())
	a.isNamed = a.isNamed || f.HasIDs
	a.isLong = a.isLong || f.IsLong() && f.HasIDs
}

// partReport is the report on a part from Scan that is not the last.
func (a *account) partReport() rel.Report {
	return rel.Report{
		Named:     a.isNamed,
		Ungrouped: a.isLong,
		Multiset:  a.isMultiset,
		TextIDs:   a.hasTextIDs,
		Elements:  a.elements,
		Numbering: a.numbering,
		Columns:   a.columns,
		IDType:    *cmp.Or(a.idType, new(rel.Type)),
	}
}

func (a *account) report(t tally, rule NullRule) rel.Report {
	notes := slices.Concat(a.doubts, t.notes)
	if t.blanks > 0 {
		note := message.Of("skipped %s", message.Count(t.blanks, "blank line"))
		if !a.isLong {
			note = message.Of("%v; {KeepBlank} makes each an empty set", note)
		}
		notes = append(notes, note)
	}
	var nulls []string
	if t.nullElements > 0 && rule != NeverMatch {
		nulls = append(nulls, "ignored "+message.Count(t.nullElements, "NULL element"))
	}
	if t.nullSets > 0 {
		nulls = append(nulls, message.Count(t.nullSets, "NULL set")+" will match nothing")
	}
	if len(nulls) > 0 {
		notes = append(notes, message.Of("%s; see {Nulls}", strings.Join(nulls, ", and ")))
	}
	report := a.partReport()
	report.Keys = t.sampledKeys
	report.Reading, report.Format, report.Notes = strings.Join(a.facts, ", "), string(a.format), notes
	return report
}
