package sniff

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/rel"
)

// Some columns of a table are not in its file. They come from the folders above it, from its
// name, from a table's log or from pandas' metadata.

// withKeys adds to a table's columns those that it lacks.
func (l *Layout) withKeys(columns []Column) []Column {
	stored := len(NamesOf(columns))
	has := func(name string) bool {
		return slices.ContainsFunc(columns, func(c Column) bool { return SameName(c.Name, name) })
	}
	for _, key := range l.Keys {
		if (!key.IsOnDemand || l.names(key.Name)) && !has(key.Name) {
			c := Column{Field: column.Field{Name: key.Name}, Number: -1, IsKey: true, Key: key}
			columns, stored = slices.Insert(columns, stored, c), stored+1
		}
	}
	for _, field := range column.Fields(l.Schema) {
		added := Column{Field: field, Number: -1, IsKey: true, Key: folder.Key{IsNull: true}}
		switch {
		case has(field.Name):
		case field.IsNested():
			columns = append(columns, added)
		default:
			columns, stored = slices.Insert(columns, stored, added), stored+1
		}
	}
	return columns
}

// names reports whether an option refers to a column by this name.
func (f Flags) names(name string) bool {
	return slices.ContainsFunc(f.columnRefs(), func(refs string) bool {
		return slices.ContainsFunc(strings.Split(refs, ","), func(ref string) bool { return SameName(ref, name) })
	})
}

// columnRefs returns the values of the options that refer to columns.
func (f Flags) columnRefs() []string {
	refs := slices.Concat([]string{f.IDCol, f.SetCol, f.ElementCol, f.CountCol, f.On}, f.Columns, f.Lists)
	if f.Subject != nil {
		refs = f.Subject.ColumnRefs()
	}
	return slices.DeleteFunc(refs, isEmpty)
}

// NamesEachFile reports whether the IDs are to be the files' names.
func (f Flags) NamesEachFile() bool { return SameName(f.IDCol, folder.FileName) }

// A Range is the values of a column that counts its rows.
type Range struct{ Start, Stop, Step int64 }

// A pandasIndex is a column's name, or else describes a Range that is not stored.
type pandasIndex struct {
	Range
	Kind, Name string
}

func (p *pandasIndex) UnmarshalJSON(text []byte) error {
	if bytes.HasPrefix(text, []byte(`"`)) {
		return json.Unmarshal(text, &p.Name)
	}
	type plain pandasIndex
	return json.Unmarshal(text, (*plain)(p))
}

// WithPandasIndex marks the columns of a data frame's index, and adds a named one that is not
// stored. Metadata that does not fit the file is left over from another, and is ignored.
func WithPandasIndex(columns []Column, metadata string, rows int64) []Column {
	var frame struct {
		Index []pandasIndex `json:"index_columns"`
	}
	if json.Unmarshal([]byte(metadata), &frame) != nil {
		return columns
	}
	for _, index := range frame.Index {
		stored := slices.IndexFunc(columns, func(c Column) bool { return c.Name == index.Name })
		switch {
		case index.Kind == "" && stored >= 0:
			columns[stored].IsIndex = true
		case index.Kind == "range" && index.Name != "" && stored < 0 && index.len() == rows:
			columns = slices.Insert(columns, len(NamesOf(columns)), counting(index.Name, index.Range))
		}
	}
	return columns
}

func (r Range) len() int64 {
	if r.Step == 0 {
		return -1
	}
	short := int64(cmp.Compare(r.Step, 0)) // of a whole step
	return max(0, (r.Stop-r.Start+r.Step-short)/r.Step)
}

// isUnnamedIndex reports whether a column has only the places that rows had in a data frame.
func (c Column) isUnnamedIndex() bool { return strings.HasPrefix(c.Name, "__index_level_") }

// usePositions gives each row its position as its ID.
func (l *Layout) usePositions() {
	l.Roles.ID, l.HasIDs = l.Roles.Use(counting("", Range{Step: 1})), true
}

// counting returns a column that counts the rows.
func counting(name string, values Range) Column {
	node := &column.Node{Holds: rel.Int64, Type: rel.Type{Kind: rel.IntegerKind}}
	return Column{Field: column.Field{Name: name, Node: node}, Number: -1, IsIndex: true, Range: values}
}
