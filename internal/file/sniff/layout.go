// Package sniff is the second step of a file's way in. From a sample and the user's flags
// it works out a Layout, and does nothing else: it reads no file, and the scanner that
// takes the layout guesses nothing.
//
// For delimited text the steps are: the preamble, the dialect, the header, the roles of
// the columns, and the style of their cells. Other tables start at the roles.
package sniff

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Subject is what a file is read for, if that is not sets: a graph, say. It takes over the steps that depend
// on what the rows mean, and holds what they find.
type Subject interface {
	// Copy returns the subject for another reading of a file, or for the next one.
	Copy() Subject
	// ColumnRefs returns the values of its options that refer to columns.
	ColumnRefs() []string
	// GuessFormat tells how a text without a signature or a telling name is split.
	GuessFormat(l *Layout, h Head) question.Format
	// Preamble returns how many bytes stand before the first record.
	Preamble(l *Layout, h Head) (size int, err error)
	// Dialect returns that of a text, or else false, which leaves it to the usual guess.
	Dialect(l *Layout, h Head) (csv.Dialect, bool)
	// StartsWithHeader reports whether there is evidence that the first record names the columns.
	StartsWithHeader(l *Layout, s Sample) bool
	// ChooseInText settles the columns of delimited text, from the rows below any header and the top record.
	ChooseInText(l *Layout, s Sample, top csv.Record) error
	// Choose settles those of a table with types.
	Choose(l *Layout, columns []Column) error
	// Arranger returns one thread's function that completes the batches.
	Arranger() func(*column.Batch)
}

// Flags are what the user has said of a file.
type Flags struct {
	question.Reading
	Subject    Subject // nil for sets
	IsGiven    bool    // the format is the user's word, and not only detected
	IsMatrix   bool    // whatever format holds it
	HasBits    bool    // each cell of SetCol is a row of a matrix
	IsSepGiven bool
	CellPath   []string // within the objects that the cells of SetCol list

	// What the first file of a folder has settled for the others.
	Group      GroupKind
	FirstNames []string // of its columns
}

// Copy returns flags that share nothing which sniffing changes.
func (f Flags) Copy() Flags {
	if f.Subject != nil {
		f.Subject = f.Subject.Copy()
	}
	return f
}

// Begin notes what the user has said of the format, before detection fills that in.
func (f *Flags) Begin() {
	f.IsGiven, f.IsSepGiven = f.Format != "", f.Sep != ""
	f.HasBits = f.Format == Matrix && f.SetCol != ""
	f.IsMatrix = f.SetCol == "" && (f.Format == Matrix || f.Filled)
	f.Delimiter, f.Sep = Unescape(f.Delimiter), Unescape(f.Sep)
}

// Unescape turns the ways to type a tab or a line break into one.
func Unescape(separator string) string {
	switch separator {
	case `\t`, "tab":
		return "\t"
	case `\n`:
		return "\n"
	}
	return separator
}

// asTyped undoes Unescape.
func asTyped(separator string) string {
	return strings.NewReplacer("\t", "tab", "\n", `\n`).Replace(separator)
}

// WantsTable reports whether a flag names a column of sets or of elements.
func (f Flags) WantsTable() bool { return f.SetCol != "" || f.ElementCol != "" }

// The formats that this package tells apart by their shape alone.
const (
	Lines  = "lines"
	Basket = "basket"
	Matrix = "matrix"
	CSV    = "csv"
	TSV    = "tsv"
)

// A Layout says how to read one file.
type Layout struct {
	// Flags have what was detected filled in, so they read a folder's other parts alike.
	Flags
	IsNamed   bool // the format was given by a flag or by the file's name
	Extension string
	Name      string         // of the file, among a source's
	IsPart    bool           // it is one of several files
	Keys      []folder.Key   // the columns that the folders above it give
	Schema    []*column.Node // that of the table which it is a part of

	Text  Text
	Roles Roles
	Cells cell.Style

	HasIDs       bool
	HasPositions bool          // the IDs count the rows from 0, whatever the columns
	Numbering    rel.Numbering // of a matrix whose columns have no names
	IsGroup      bool          // the set is the values of several columns
	HasParts     bool          // each element is made of several columns
	IsOneSet     bool          // all rows make one set
	Scattered    bool          // though it is no table, several rows with one ID make a set
	NumberByLine bool          // without IDs, a row goes by its line's number and not by its own
	ColumnIDs    []string      // under ByColumn, those of the columns in use

	Facts []string       // how the file is read, for people
	Notes []message.Text // what a person should be told
	doubt error          // the first
}

// IsLong reports whether the rows with one ID make a set.
func (l *Layout) IsLong() bool { return l.ElementCol != "" || l.Scattered || l.ByColumn }

// Text is the layout of delimited text.
type Text struct {
	Dialect         csv.Dialect
	Start           int      // the offset in the sample of the first row
	Lines           int64    // before that, in the whole file
	Names           []string // the header's
	Whole           bool     // the sample is all of the text
	IsCopy, IsSheet bool     // it comes from PostgreSQL's COPY, from a workbook
	// A table's row has from Least to Width fields, besides empty ones at its end.
	Least, Width int
	// Refusal is the error for any row, if the sample had none and left the table unclear.
	Refusal error
}

// A Column is what is known of a table's column before its rows are read.
type Column struct {
	column.Field       // its name is empty if the table has no header
	Number       int   // among the file's columns, from 0
	IsKey        bool  // it is not in the file, and has one value for all rows
	IsIndex      bool  // of a data frame
	Range        Range // its values, if they are not stored
	Key          folder.Key
	Cells        []string // some of its values, if they are text
}

// IsStored reports whether a column's values are in the file.
func (c Column) IsStored() bool { return c.Number >= 0 }

// holds returns what the file's schema says of a column's values.
func (c Column) holds() rel.Holding {
	if c.Node == nil {
		return rel.Unsaid
	}
	return c.Node.Holds
}

// HasTextIDs reports whether the IDs are text, whatever the rows.
func (l *Layout) HasTextIDs() bool {
	return len(l.Roles.ID) > 1 || l.ByColumn || len(l.Roles.ID) == 1 && l.Roles.Used[l.Roles.ID[0]].holds() == rel.Text
}

// Elements returns what the file's schema says of the elements.
func (l *Layout) Elements() rel.Holding {
	if len(l.Roles.Set) != 1 || l.IsMatrix || l.IsGroup {
		return rel.Unsaid
	}
	if c := l.Roles.Used[l.Roles.Set[0]]; c.IsList || l.IsLong() && l.Sep == "" {
		return c.holds()
	}
	return rel.Unsaid // a cell is text, whatever it lists
}

// Roles say what a table's columns are for, by their positions in Used.
type Roles struct {
	Used                []Column // nil if the file is no table
	Set, ID, Key, Count []int
	Carried             []Carried
}

// Use returns the positions of some columns, which it adds to those in use.
func (r *Roles) Use(columns ...Column) (positions []int) {
	for _, c := range columns {
		positions, r.Used = append(positions, len(r.Used)), append(r.Used, c)
	}
	return positions
}

// Describe adds to the account of how the file is read.
func (l *Layout) Describe(fact string) { l.Facts = AppendNew(l.Facts, fact) }

// Note adds what a person should be told. Its arguments are those of message.Of.
func (l *Layout) Note(format string, args ...any) {
	l.Notes = message.AppendNew(l.Notes, message.Of(format, args...))
}

// WithNotes adds the notes to an error, as they may tell its cause.
func (l *Layout) WithNotes(err error) error {
	const mostShown = 3
	for _, note := range l.Notes[:min(len(l.Notes), mostShown)] {
		err = fail.Errorf("%w\n%s", err, note)
	}
	return err
}

// AppendNew appends the texts that are not empty, and that a list lacks.
func AppendNew(list []string, texts ...string) []string {
	for _, text := range texts {
		if text != "" && !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

// Count returns how many items of a list pass a test.
func Count[T any](list []T, is func(T) bool) (n int) {
	for _, item := range list {
		if is(item) {
			n++
		}
	}
	return n
}

// All reports whether every item does.
func All[T any](list []T, is func(T) bool) bool { return Count(list, is) == len(list) }
