// Package setio reads set files and writes the results of joins.
//
//	dict := sets.NewDict()
//	baskets, err := setio.Source{Path: "baskets.txt.gz"}.Read(ctx, dict)
//	...
//	n, err := scjoin.Count(ctx, baskets.Relation(), baskets.Relation(), scjoin.Options{})
//
// Errors name the command's flags, such as --id-col. Each is the field of the same
// name in Options.
package setio

import (
	"context"
	"errors"
	"io"

	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/sets"
)

// A Source is a set file and how to read it.
type Source struct {
	// Path is the file to read, or a folder of part files. With a Reader, it is only a
	// name for messages, and its extension a hint of the format.
	Path string
	// Reader, if set, is read in place of the file. It is not closed.
	Reader io.Reader
	Options
}

var errNoDict = errors.New("the dictionary is nil; make one with sets.NewDict")

// Read reads all of the source, coding its elements with dict. An input that is
// damaged or cut short gives an error that names it, never fewer rows.
func (s Source) Read(ctx context.Context, dict *sets.Dict) (*Table, error) {
	l, err := newLoader(s, func() *sets.Dict { return dict }, false)
	if err != nil {
		return nil, err
	}
	all, err := l.readAll(ctx)
	if err != nil {
		return nil, err
	}
	if l.account.isLong {
		all.group(l.Threads)
	} else if l.account.isNamed {
		all.noteRepeatedID()
	}
	return all.table(l.account.report(all.tally, s.Nulls)), nil
}

// Scan reads the source in parts of about a megabyte, and calls yield with each,
// in order, until yield fails. A part is valid until yield returns, so the
// memory does not grow with the file.
//
// Each part's elements are coded with a dictionary from newDict, which may be called
// from several goroutines. Only the last part, which may have no rows, has notes.
// A long table comes as it is in the file: see Table.Ungrouped.
func (s Source) Scan(ctx context.Context, newDict func() *sets.Dict, yield func(part *Table) error) error {
	if newDict == nil || yield == nil {
		return errors.New("a callback is nil")
	}
	l, err := newLoader(s, newDict, true)
	if err != nil {
		return err
	}
	sum, err := l.readInParts(ctx, func(p *piece) error { return yield(p.table(l.account.partReport())) })
	if err != nil {
		return err
	}
	var last piece
	last.reset((*rel.Dict)(newDict()))
	report := l.account.report(sum, s.Nulls)
	report.Ungrouped = l.account.isLong
	return yield(last.table(report))
}

// A Table is a relation with an ID for each row. One from Read never changes.
type Table table.Table

func (t *Table) inner() *table.Table { return (*table.Table)(t) }

// Relation returns the sets, in the order of the file.
func (t *Table) Relation() *sets.Relation { return (*sets.Relation)(t.inner().Relation()) }

// ID returns the value in a row's ID column. Without such a column, it is the
// row's line number in a line format, and otherwise its record number, from 1.
func (t *Table) ID(row int) string { return string(t.inner().IDs().Text(nil, row)) }

// Notes returns what a person should be told about the file, such as how many
// blank lines were skipped. The wording may change.
func (t *Table) Notes() []string { return t.inner().Report().Notes }

// Reading says, for people, how the file was read: its format, its columns and so
// on. The wording may change.
func (t *Table) Reading() string { return t.inner().Report().Reading }

// Ungrouped reports whether t is a part of a long table, from Scan. Rows with the
// same ID, in this part or in any other, then make up one set.
func (t *Table) Ungrouped() bool { return t.inner().Report().Ungrouped }
