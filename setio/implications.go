package setio

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/sets"
)

// Implications reads a table of two columns, for sets.Meaning. In delimited text, every row is data.
// Of the options, only those for the format, the encoding and the limits apply, and AsIs.
func (s Source) Implications(ctx context.Context) (pairs [][2]string, err error) {
	isTakenAsItIs := s.AsIs
	s.Options = Options{
		Format: s.Format, Encoding: s.Encoding, Delimiter: s.Delimiter, MaxLine: s.MaxLine, Memory: s.Memory,
		Threads: s.Threads, TempDir: s.TempDir, ByColumn: true, NoHeader: true, AsIs: true,
	}
	l, err := newLoader(ctx, s, sets.NewDict, false)
	if err != nil {
		return nil, err
	}
	const shareOfMemory, perPair = 5, 160 // bytes besides its texts, once it is indexed
	budget := sys.BudgetOrFree(s.Memory)
	room := budget / shareOfMemory
	for {
		file, err := l.source.Next(ctx)
		if file == nil {
			return pairs, err
		}
		err = file.Scan(func() format.Consumer {
			return format.Consumer{Build: checkImplications, Deliver: func(b *column.Batch) error {
				if !isTakenAsItIs {
					refuseLists(b)
				}
				for row := range b.Len {
					pair := [2]string{string(b.Columns[0].Text(nil, row)), string(b.Columns[1].Text(nil, row))}
					pairs, room = append(pairs, pair), room-perPair-int64(len(pair[0])+len(pair[1]))
				}
				if room < 0 {
					return fail.Limit("implications are held in memory, and these take over a fifth of %s; "+
						"give a larger {Memory}",
						sys.FormatSize(budget))
				}
				return nil
			}}
		})
		file.Close()
		if err != nil {
			return nil, err
		}
	}
}

func checkImplications(b *column.Batch) {
	if len(b.Columns) != 2 {
		b.Fail(0, fail.Errorf("it has %s, but a table of implications has two", message.Count(len(b.Columns), "column")))
		return
	}
	for i := range b.Columns {
		b.Fail(slices.Index(b.Columns[i].Nulls, true), errors.New("an implication needs two elements"))
	}
}

// refuseLists fails a batch in which a cell looks like several elements.
func refuseLists(b *column.Batch) {
	for i := range b.Columns {
		if row := b.Columns[i].Find(func(text []byte) bool { return bytes.ContainsAny(text, "|;") }); row >= 0 {
			b.Fail(row, fail.Errorf("%s looks like a list; give each implication a row, or use {AsIs=true} if it is one element",
				message.Excerpt(b.Columns[i].Text(nil, row))))
		}
	}
}
