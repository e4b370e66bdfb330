package setio

import (
	"bytes"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/file/textio"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
	"github.com/scjoin/scjoin/internal/sys/simd"
)

// readLines reads the lines format: one set a line, with white space between the
// elements, and with the ID as the first word if IDCol is "1". It also reads SPMF,
// which is that with some words and lines to skip.
func (l *loader) readLines() error {
	if l.namedRows = l.IDCol != ""; l.namedRows && l.IDCol != "1" || l.wantsTable() {
		return fmt.Errorf("the %s format has no columns, but for --id-col 1; a table needs --format csv", l.Format)
	}
	if l.namedRows {
		l.describe("IDs from the first word")
	}
	blocks := textio.Blocks{Source: l.in, Size: l.block, MaxLine: l.line}
	lines, before := l.skipped, l.records // lines delivered from this file, and from earlier ones
	var readErr error
	err := par.Ordered(par.Threads(l.Threads), func() par.Stages {
		p := &lineParser{l: l}
		return par.Stages{
			Take: func() error {
				if p.text, readErr = blocks.Next(p.text); readErr != nil {
					return par.ErrDrained
				}
				return nil
			},
			Process: p.parse,
			Deliver: func() error {
				if p.err != nil {
					return textio.AtLine(lines+p.lines, p.err)
				}
				if !l.namedRows {
					p.ids.Shift(before + lines)
				}
				lines, l.blank = lines+p.lines, l.blank+p.blank
				l.records = before + lines
				return l.addPiece(&p.piece, len(p.text))
			},
		}
	})
	if err == nil && readErr != io.EOF {
		err = fmt.Errorf("after line %d: %w", lines, readErr)
	}
	return err
}

// A lineParser is one thread's state for parsing blocks of lines.
type lineParser struct {
	l *loader
	piece
	text         []byte
	values, ends []uint32
	edges        simd.EdgeBuffer
	lines, blank int64 // in this block
	err          error
}

func (p *lineParser) parse() {
	p.lines, p.blank, p.err = 0, 0, p.l.start(&p.piece)
	textio.FixLineEnds(p.text)
	p.values, p.ends = mem.Resize(p.values, len(p.text)/2+simd.Slack), mem.Resize(p.ends, 4096)
	for text := p.text; len(text) > 0 && p.err == nil; {
		lines, size := simd.ParseLines(text, p.values, p.ends)
		if lines == 0 {
			size = bytes.IndexByte(text, '\n') + 1
			p.err = p.addWords(text[:size])
		}
		from := uint32(0)
		for _, to := range p.ends[:lines] {
			p.addNumbers(p.values[from:to])
			from = to
		}
		text = text[size:]
	}
}

// addNumbers adds a line that the fast path has parsed.
func (p *lineParser) addNumbers(numbers []uint32) {
	switch p.lines++; {
	case len(numbers) == 0:
		p.addBlank()
		return
	case p.l.namedRows:
		p.ids.AppendInt(int64(numbers[0]))
		numbers = numbers[1:]
	default:
		p.ids.AppendInt(p.lines)
	}
	p.Elems = append(p.Elems, numbers...)
	p.EndSet()
}

func (p *lineParser) addBlank() {
	switch {
	case !p.l.KeepBlank:
		p.blank++
		return
	case p.l.namedRows:
		p.ids.AppendText(nil)
	default:
		p.ids.AppendInt(p.lines)
	}
	p.EndSet()
}

// addWords adds any line.
func (p *lineParser) addWords(line []byte) error {
	p.lines++
	if _, err := textio.Check(line); err != nil {
		return err
	}
	if p.l.Format == SPMF {
		return p.addSPMF(line)
	}
	switch word, rest := nextWord(line); {
	case len(word) == 0:
		p.addBlank()
		return nil
	case len(word) > p.l.element:
		return textio.TooLong("element", p.l.element)
	case p.l.namedRows:
		p.ids.Append(word)
		line = line[len(line)-len(rest):]
	default:
		p.ids.AppendInt(p.lines)
	}
	for all := false; !all; {
		var edges []uint32
		edges, all = simd.WordEdges(&p.edges, line)
		for i := 0; i < len(edges); i += 2 {
			if err := p.addNew(line[edges[i]:edges[i+1]]); err != nil {
				return err
			}
		}
		if !all {
			line = line[edges[len(edges)-1]:]
		}
	}
	p.EndSet()
	return nil
}

// addNew adds a word, or several if white space beyond ASCII's lies between them.
func (p *lineParser) addNew(text []byte) error {
	for word, rest := nextWord(text); len(word) > 0; word, rest = nextWord(rest) {
		if len(word) > p.l.element {
			return textio.TooLong("element", p.l.element)
		}
		p.Add(word)
	}
	return nil
}

// nextWord returns the first run of valid UTF-8 text that is not white space.
func nextWord(text []byte) (word, rest []byte) {
	start := 0
	for i := 0; i < len(text); {
		if c := text[i]; c > ' ' && c < utf8.RuneSelf {
			i++
			continue
		}
		r, size := rune(text[i]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRune(text[i:])
		}
		// A byte-order mark inside a file is where two files were joined.
		if r == ' ' || unicode.IsSpace(r) || r == '\uFEFF' {
			if i > start {
				return text[start:i], text[i+size:]
			}
			start = i + size
		}
		i += size
	}
	return text[start:], nil
}
