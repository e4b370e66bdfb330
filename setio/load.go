package setio

import (
	"cmp"
	"context"
	"sync"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// A loader is one pass over a source.
type loader struct {
	Options
	limits  limits
	source  format.Source
	newDict func() *sets.Dict
	account account

	mu    sync.Mutex // held to report progress
	files int
	done  float64 // files, with the fractions of those under way
}

func newLoader(ctx context.Context, s Source, newDict func() *sets.Dict, frugal bool) (l *loader, err error) {
	if err := cmp.Or(s.Check(), fail.Context(ctx)); err != nil {
		return nil, err
	}
	if newDict() == nil {
		return nil, errNoDict
	}
	s.Multiset = s.Multiset || s.CountCol != ""
	l = &loader{Options: s.Options, newDict: newDict}
	l.limits = cmp.Or(s.limits, defaultLimits())
	l.account.isMultiset = s.Multiset
	l.Threads = sys.Threads(s.Threads)
	l.source = format.Source{
		Path:    s.Path,
		Reader:  s.Reader,
		Formats: format.Sets,
		Flags:   sniff.Flags{Reading: s.Options},
		Limits:  l.limits.Within(s.Memory),
		Threads: l.Threads, TempDir: s.TempDir, Frugal: frugal,
	}
	if s.MaxLine > 0 {
		l.source.Limits.Record = min(l.source.Limits.Record, s.MaxLine)
	}
	l.files, err = l.source.List(ctx)
	l.account.start(l.files)
	return l, err
}

// readAll returns all rows. The parts of a folder are read at the same time, since a
// small or compressed one cannot keep many threads busy.
func (l *loader) readAll(ctx context.Context) (*piece, error) {
	all, delivered := new(piece), 0
	dict := l.newDict()
	all.reset(dict)
	workers := max(1, min(l.Threads, l.files))
	l.source.Threads = sys.ThreadsEach(l.Threads, workers)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	err := sys.Pipeline(workers, func() sys.Stages {
		var (
			file   *format.File
			ofFile piece
			err    error
		)
		return sys.Stages{
			Take: func() error {
				file, err = l.source.Next(ctx)
				if file == nil {
					return cmp.Or(err, sys.ErrDrained)
				}
				return nil
			},
			Process: func() {
				defer file.Close()
				ofFile.reset(dict)
				ofFile.numbered = skippedNumbers(file)
				err = l.scan(file, func(p *piece, fraction float64) error {
					ofFile.extend(p, l.joinsPieces(file), fraction)
					return l.checkRows(file, int64(ofFile.Len()))
				})
			},
			Deliver: func() error {
				if err != nil {
					stop() // the later files no longer matter
					return err
				}
				l.account.addFile(file)
				delivered++
				if delivered == 1 {
					*all, ofFile = ofFile, piece{}
					return nil
				}
				all.extend(&ofFile, l.joinsPieces(file), float64(delivered)/float64(l.files))
				return l.checkRows(file, int64(all.Len()))
			},
		}
	})
	return all, err
}

// readInParts calls yield with the rows of each batch. It returns the sum of their tallies.
func (l *loader) readInParts(ctx context.Context, yield func(*piece) error) (sum tally, err error) {
	var rows, numbered int64
	for {
		file, err := l.source.Next(ctx)
		if file == nil {
			return sum, err
		}
		l.account.addFile(file)
		numbered += skippedNumbers(file)
		err = l.scan(file, func(p *piece, _ float64) error {
			sum.add(&p.tally)
			p.renumber(numbered)
			numbered += p.numbered
			if !file.IsLong() {
				rows += int64(p.Len())
			}
			if err := l.checkRows(file, rows); err != nil || p.Len() == 0 {
				return err
			}
			return yield(p)
		})
		file.Close()
		if err != nil {
			return sum, err
		}
	}
}

// joinsPieces reports whether a set that goes on in the next piece may simply be extended.
func (l *loader) joinsPieces(file *format.File) bool {
	return file.IsLong() && !l.Multiset && !l.hasColumns()
}

// skippedNumbers returns how many lines before a file's first count in its rows' numbers.
func skippedNumbers(file *format.File) int64 {
	if file.NumberByLine {
		return file.Text.Lines
	}
	return 0
}

func (l *loader) checkRows(file *format.File, rows int64) error {
	if rows > l.limits.rows {
		return fail.Limit("%s: there are more than %d rows, which is the limit", file.Path, l.limits.rows)
	}
	return nil
}

// scan builds a piece of each batch of a file, and delivers them in order, each with the
// fraction of the file up to its end.
func (l *loader) scan(file *format.File, deliver func(p *piece, fraction float64) error) error {
	var reported float64
	return file.Scan(func() format.Consumer {
		builder := &builder{loader: l, layout: &file.Layout}
		return format.Consumer{
			Build: builder.build,
			Deliver: func(b *column.Batch) error {
				if builder.Dict() == nil {
					return errNoDict
				}
				l.advance(b.Fraction - reported)
				reported = b.Fraction
				return deliver(&builder.piece, b.Fraction)
			},
		}
	})
}

func (l *loader) advance(files float64) {
	if l.Progress != nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.done += files
		l.Progress(min(1, l.done/float64(l.files)))
	}
}
