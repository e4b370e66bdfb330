package graphio

import (
	"bytes"
	"net/url"
	"path/filepath"
	"regexp"

	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// A statement of Turtle depends on the prefixes before it, so one thread at a time parses.

var turtleStart = regexp.MustCompile(`^(@prefix|@base|(?i:prefix|base))\s+(\S*:\s*)?<`)

func looksTurtle(_ *sniff.Layout, head sniff.Head) bool { return turtleStart.Match(head.FirstData()) }

func openTurtle(f *format.File) error {
	parser := rdf.NewTurtle("file:///"+url.PathEscape(filepath.Base(f.Path)), f.Number())
	var (
		waiting []byte // the start of a statement that a later block ends
		tried   int    // its length when it was last parsed
	)
	parse := func(block format.Block, b *column.Batch) {
		b.Reset() // it borrows nothing, as terms are spelled anew
		b.Extent = int64(bytes.Count(block.Text, []byte("\n")))
		earlier := bytes.Count(waiting, []byte("\n"))
		waiting = append(waiting, block.Text...)
		// Trying again only at twice the length keeps a long statement linear.
		if len(waiting) < 2*tried && !block.IsLast {
			return
		}
		done, err := parser.Parse(waiting, block.IsLast, func(t *rdf.Triple) { addEdge(b, t.Subject, t.Predicate, t.Object, 1) })
		if err == nil && len(waiting)-done > f.Limits().Record {
			err = input.TooLong("record", f.Limits().Record)
		}
		if err != nil {
			b.FailAt(1+bytes.Count(waiting[:done], []byte("\n"))-earlier, err)
		}
		waiting = waiting[:copy(waiting, waiting[done:])]
		tried = len(waiting)
	}
	f.AddTextPass(format.TextPass{
		Cut:       beforeLastLine,
		AllowsNUL: true,
		InOrder:   true,
		NewParser: func() func(format.Block, *column.Batch) { return parse },
	})
	return nil
}

// beforeLastLine cuts after a line, but leaves a byte, so that the last block is known as that.
func beforeLastLine(text []byte) int {
	return input.LastLineEnd(bytes.TrimRight(text, "\r\n\x1a"))
}
