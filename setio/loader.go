package setio

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/textio"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/sets"
)

// A loader is one pass over a source. A format's reader adds rows to it.
//
// What is detected in a file is written into Options, so that the other files of
// a folder are read in the same way.
type loader struct {
	ctx context.Context
	Options
	limits
	newDict func() *sets.Dict
	emit    func(*piece) error // takes each piece under Scan; nil under Read

	piece          // all rows so far, or under Scan those not yet emitted
	work       int // since the last check of the context
	emitted    int64
	records    int64 // read so far, to number rows without IDs
	namedRows  bool  // IDs come from the file
	long, open bool  // rows with one ID are one set; the last row may yet grow
	openID     []byte

	in       *textio.Input
	skipped  int64          // lines before what is left of in
	fraction func() float64 // of the source that has been read

	reading, notes                []string
	blank, nullElements, nullSets int64
}

// A piece is some consecutive rows of a source.
type piece struct {
	rel.Builder
	ids table.IDs
}

func newLoader(ctx context.Context, opts Options, newDict func() *sets.Dict) *loader {
	opts.Sep, opts.Delimiter = unescape(opts.Sep), unescape(opts.Delimiter)
	l := &loader{ctx: ctx, Options: opts, limits: defaultLimits, newDict: newDict}
	if opts.MaxLine > 0 {
		l.line = min(l.line, opts.MaxLine)
	}
	return l
}

// start empties p for the next rows.
func (l *loader) start(p *piece) error {
	dict := l.newDict()
	if dict == nil {
		return errNoDict
	}
	p.Reset()
	p.Bounds = rel.Bounds{}
	p.ids.Reset()
	p.UseDict((*rel.Dict)(dict))
	return nil
}

// table returns p's rows, which are valid until p is started again.
func (l *loader) table(p *piece, report table.Report) *Table {
	l.emitted += int64(p.Len())
	return (*Table)(table.New(p.View(), p.ids, report))
}

func (l *loader) addElement(text []byte) error {
	if len(text) > l.element {
		return textio.TooLong("element", l.element)
	}
	l.Add(text)
	l.work += len(text) / 8
	return nil
}

func (l *loader) addNullElement() error {
	switch l.nullElements++; l.Nulls {
	case RefuseNulls:
		return errors.New("an element is NULL, which --nulls error refuses")
	case NeverMatch:
		l.Elems = append(l.Elems, rel.NullElement)
	}
	return nil
}

// addNullSet makes the current row NULL. In a long table it just adds nothing.
func (l *loader) addNullSet() error {
	if l.Nulls == RefuseNulls {
		return errors.New("the set is NULL, which --nulls error refuses")
	}
	if !l.long {
		l.nullSets++
		l.Elems = append(l.Elems, rel.NullSet)
	}
	return nil
}

// An idType says how a file types its IDs.
type idType int

const (
	unnamed idType = iota // there are none
	untyped               // an integer if it looks like one
	textual
)

// beginRow starts a record. In a long table, one with the last one's ID joins its row.
func (l *loader) beginRow(id []byte, typ idType) error {
	switch l.records++; {
	case len(id) > l.element:
		return textio.TooLong("ID", l.element)
	case l.long && len(id) == 0:
		return errors.New("the ID is empty, and a long table needs one in every row")
	case l.long && l.open && string(id) == string(l.openID) && len(l.Pending()) < l.part:
		return nil
	}
	if err := l.endRow(); err != nil {
		return err
	}
	switch typ {
	case unnamed:
		l.ids.AppendInt(l.records)
	case untyped:
		l.ids.Append(id)
	case textual:
		l.ids.AppendText(id)
	}
	if l.open, l.work = true, l.work+len(id)/8; l.long {
		l.openID = append(l.openID[:0], id...)
	}
	return nil
}

// endRow ends the open row, if there is one.
func (l *loader) endRow() error {
	if !l.open {
		return nil
	}
	l.open, l.work = false, l.work+4+len(l.Pending())
	if l.EndSet(); l.work < l.part {
		return nil
	}
	if l.emit == nil { // grows in large steps, where append would take small ones
		l.Offsets, l.Elems = mem.Grow(l.Offsets, l.part/4), mem.Grow(l.Elems, 2*l.part)
	}
	return l.checkpoint(&l.piece)
}

// addPiece adds rows that another goroutine has parsed from so many bytes.
func (l *loader) addPiece(p *piece, size int) error {
	if l.emit != nil {
		return l.checkpoint(p)
	}
	l.reserve(len(p.Offsets), len(p.Elems), float64(size)/float64(l.in.PlainSize()))
	l.Merge(&p.Builder)
	l.ids.Extend(&p.ids)
	return l.checkpoint(&l.piece)
}

// reserve makes room for a whole file, going by a first share of it. That saves
// copying, and pages that stay untouched cost no memory.
func (l *loader) reserve(rows, elements int, share float64) {
	const mostGuess = 1 << 31 // the start of a file may be unlike the rest
	if l.Len() == 0 && share > 0 && share < 1 {
		l.Offsets = mem.Grow(l.Offsets, int(min(1.25*float64(rows)/share, mostGuess/8)))
		l.Elems = mem.Grow(l.Elems, int(min(1.25*float64(elements)/share, mostGuess/2)))
	}
}

// checkpoint does what is due between pieces.
func (l *loader) checkpoint(p *piece) error {
	if l.work = 0; l.emitted+int64(p.Len()) > l.rows && (l.emit == nil || !l.long) {
		return fmt.Errorf("there are more than %d rows, which is the limit", l.rows)
	}
	if l.Progress != nil {
		l.Progress(l.fraction())
	}
	if err := l.ctx.Err(); err != nil || l.emit == nil || p.Len() == 0 {
		return err
	}
	if err := l.emit(p); err != nil {
		return err
	}
	return l.start(p)
}

func appendNew(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

// describe adds to the account of how the file is read.
func (l *loader) describe(text string) { l.reading = appendNew(l.reading, text) }

func (l *loader) note(text string) { l.notes = appendNew(l.notes, text) }

func (l *loader) report() table.Report {
	if l.blank > 0 && l.long {
		l.note("skipped " + textio.Count(l.blank, "blank line"))
	} else if l.blank > 0 {
		l.note("skipped " + textio.Count(l.blank, "blank line") + "; --keep-blank makes each an empty set")
	}
	var nulls []string
	if l.nullElements > 0 && l.Nulls != NeverMatch {
		nulls = append(nulls, "ignored "+textio.Count(l.nullElements, "NULL element"))
	}
	if l.nullSets > 0 {
		nulls = append(nulls, textio.Count(l.nullSets, "NULL set")+" will match nothing")
	}
	if len(nulls) > 0 {
		l.note(strings.Join(nulls, ", and ") + "; see --nulls")
	}
	return table.Report{Reading: strings.Join(l.reading, ", "), Notes: l.notes}
}
