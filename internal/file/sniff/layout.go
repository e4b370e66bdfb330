// Package sniff is the second step of a file's way in. From a sample and the user's flags
// it works out a Layout, and does nothing else: it reads no file, and the scanner that
// takes the layout guesses nothing.
//
// For delimited text the steps are: the preamble, the dialect, the header, the roles of
// the columns, and the style of their cells. Other tables start at the roles.
package sniff

import (
	"slices"

	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/delimited"
)

// A Content is what a file is read or written for. Several make a set of them.
type Content uint8

// The contents.
const (
	Sets Content = 1 << iota
	Edges
	Nodes
	Results
)

// Flags are what the user has said of a file. Their meanings are those of setio.Options
// and graphio.Source.
type Flags struct {
	Content Content
	Format  string

	Delimiter        string
	Header, NoHeader bool
	SkipLines        int
	Encoding         string
	Records          string

	IDCol, SetCol, ElementCol string
	Sep, ListDialect, Maps    string
	Nulls                     []string
	KeepBlank                 bool

	SourceCol, LabelCol, TargetCol string
}

// WantsTable reports whether a flag names a column of sets or of elements.
func (f Flags) WantsTable() bool { return f.SetCol != "" || f.ElementCol != "" }

// IsLong reports whether a row has one element, and the rows with one ID make a set.
func (f Flags) IsLong() bool { return f.ElementCol != "" }

// The formats that this package tells apart by their shape alone.
const (
	Lines    = "lines"
	Basket   = "basket"
	CSV      = "csv"
	TSV      = "tsv"
	EdgeList = "edges"
)

// A Layout says how to read one file.
type Layout struct {
	// Flags have what was detected filled in, so they read a folder's other parts alike.
	Flags
	IsNamed bool // the format was given by a flag or by the file's name

	Text  Text
	Roles Roles
	Cells cell.Style

	HasIDs       bool
	NumberByLine bool   // without IDs, a row goes by its line's number and not by its own
	Initial      string // the node at which a transition system starts

	Facts  []string // how the file is read, for people
	Doubts []string // what a person should be told
}

// Text is the layout of delimited text.
type Text struct {
	Dialect delimited.Dialect
	Start   int      // the offset in the sample of the first row
	Lines   int64    // before that, in the whole file
	Names   []string // the header's
	// A table's row has from Least to Width fields, besides empty ones at its end.
	Least, Width int
	// Refusal is the error for any row, if the sample had none and left the table unclear.
	Refusal error
}

// A Column is what is known of a table's column before its rows are read.
type Column struct {
	column.Field          // its name is empty if the table has no header
	Number       int      // among the file's columns, from 0
	Cells        []string // some of its values, if they are text
}

// Roles say what a table's columns are for, by their positions in Used.
type Roles struct {
	Used                  []Column // nil if the file is no table
	Set, ID               []int
	Source, Label, Target []int // each has at most one
}

// use returns the positions of some columns, which it adds to those in use.
func (r *Roles) use(columns ...Column) (positions []int) {
	for _, c := range columns {
		positions, r.Used = append(positions, len(r.Used)), append(r.Used, c)
	}
	return positions
}

// Describe adds to the account of how the file is read.
func (l *Layout) Describe(fact string) { l.Facts = AppendNew(l.Facts, fact) }

// Doubt adds what a person should be told.
func (l *Layout) Doubt(note string) { l.Doubts = AppendNew(l.Doubts, note) }

// AppendNew appends the texts that are not empty, and that a list lacks.
func AppendNew(list []string, texts ...string) []string {
	for _, text := range texts {
		if text != "" && !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

func count[T any](list []T, is func(T) bool) (n int) {
	for _, item := range list {
		if is(item) {
			n++
		}
	}
	return n
}

func all[T any](list []T, is func(T) bool) bool { return count(list, is) == len(list) }
