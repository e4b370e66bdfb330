package format

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
)

// DIMACS CNF is a line "p cnf VARIABLES CLAUSES" and then clauses, each of which is some literals
// and a 0, on any number of lines. A line that starts with c is a comment, and % ends the data.

var cnfStart = regexp.MustCompile(`\A(?:[ \t]*(?:c[^\r\n]*)?[\r\n])*[ \t]*p[ \t]+w?cnf[ \t]+[0-9]+[ \t]+[0-9]`)

func isCNF(head sniff.Head) bool {
	start := bytes.TrimLeft(head.Text, " \t\r\n")
	return len(start) > 0 && (start[0] == 'c' || start[0] == 'p') && cnfStart.Match(start)
}

func openCNF(f *File) error {
	var promised int64
	err := f.readPreamble(func(line []byte) (more bool, err error) {
		words := strings.Fields(string(line))
		switch {
		case len(words) == 0 || words[0][0] == 'c':
			return true, nil
		case len(words) > 1 && words[1] == "wcnf":
			return false, errors.New("not supported: clauses with weights")
		case len(words) != 4 || words[0] != "p" || words[1] != "cnf":
			return false, fail.Errorf(`%s is not "p cnf VARIABLES CLAUSES"`, message.Excerpt(line))
		}
		if promised, err = strconv.ParseInt(words[3], 10, 64); err != nil {
			return false, fail.Errorf("%s is no number of clauses", message.Excerpt(words[3]))
		}
		return false, nil
	})
	if err != nil {
		return err
	}
	c := new(clauses)
	f.AddTextPass(TextPass{InOrder: true, NewParser: func() func(Block, *column.Batch) { return eachLineOfWords(c.addLine) }})
	f.AddSerialPass(func(*column.Batch) error {
		if len(c.open) > 0 {
			return fail.Damage("its last clause does not end with 0; it may be truncated")
		}
		return io.EOF
	})
	f.AddCountCheck("clause", promised, &c.seen)
	return f.checkNoColumns()
}

// clauses is how far the scan has come.
type clauses struct {
	open     []int64 // the literals of the clause that has not ended
	hasEnded bool
	seen     atomic.Int64
}

func (c *clauses) addLine(b *column.Batch, text []byte, words []column.Span, number int) error {
	if c.hasEnded || len(words) == 0 || text[words[0].From] == 'c' {
		return nil
	}
	if c.hasEnded = text[words[0].From] == '%'; c.hasEnded {
		return nil
	}
	for _, word := range words {
		literal, err := strconv.ParseInt(string(word.Of(text)), 10, 64)
		switch {
		case err != nil:
			return fail.Errorf("%s is not a literal", message.Excerpt(word.Of(text)))
		case literal != 0:
			c.open = append(c.open, literal)
		default:
			c.endClause(b, number)
		}
	}
	return nil
}

func (c *clauses) endClause(b *column.Batch, line int) {
	if b.Len == 0 {
		b.Sets.ResetLists(column.Ints)
	}
	copy(b.Sets.Items.GrowInts(len(c.open)), c.open)
	b.Sets.EndList()
	b.EndRow(line)
	c.open = c.open[:0]
	c.seen.Add(1)
}
