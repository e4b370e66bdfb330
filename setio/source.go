// Package setio reads set files and writes the results of joins.
//
//	dict := sets.NewDict()
//	baskets, err := setio.Source{Path: "baskets.txt.gz"}.Read(ctx, dict)
//	...
//	n, err := scjoin.Count(ctx, baskets.Relation(), baskets.Relation(), scjoin.Options{})
//
// Errors are of the kinds in package fault. They and the notes name fields of Options.
package setio

import (
	"context"
	"io"

	"github.com/scjoin/scjoin/internal/fail"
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

	limits limits // the defaults, if they are zero
}

var errNoDict = fail.Argument("the dictionary is nil; make one with sets.NewDict")

// Read reads all of the source, coding its elements with dict. An input that is
// damaged or cut short gives an error that names it, never fewer rows.
func (s Source) Read(ctx context.Context, dict *sets.Dict) (*Table, error) {
	l, err := newLoader(ctx, s, func() *sets.Dict { return dict }, false)
	if err != nil {
		return nil, err
	}
	all, err := l.readAll(ctx)
	if err != nil {
		return nil, err
	}
	whole, err := all.table(l.account.report(all.tally, s.Nulls)).Settle(l.Threads)
	if err != nil {
		return nil, fail.InFile(s.Path, err)
	}
	return whole, nil
}

// Scan reads the source in parts of about a megabyte, and calls yield with each,
// in order, until yield fails. A part is valid until yield returns, so the
// memory does not grow with the file.
//
// Each part's elements are coded with a dictionary from newDict, which may be called
// from several goroutines. Only the last part, which may have no rows, has notes.
// A long table comes as it is in the file: rows with one ID, in any parts, make up one set.
func (s Source) Scan(ctx context.Context, newDict func() *sets.Dict, yield func(part *Table) error) error {
	if newDict == nil || yield == nil {
		return fail.Argument("a callback is nil")
	}
	l, err := newLoader(ctx, s, newDict, true)
	if err != nil {
		return err
	}
	sum, err := l.readInParts(ctx, func(p *piece) error { return yield(p.table(l.account.partReport())) })
	if err != nil {
		return err
	}
	var last piece
	last.reset(newDict())
	return yield(last.table(l.account.report(sum, s.Nulls)))
}
