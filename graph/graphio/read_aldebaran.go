package graphio

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// An Aldebaran file is a transition system: a line "des (initial state, transitions,
// states)", and then a line "(state, label, state)" for each transition. States are
// numbered from 0, and each is a node even if it has no transition.

var autHeader = regexp.MustCompile(`^des\s*\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)$`)

func looksAldebaran(_ *sniff.Layout, head sniff.Head) bool {
	return autHeader.Match(head.FirstData()) ||
		bytes.HasPrefix(head.FirstData(), []byte("des")) && autChances.Match(head.FirstData())
}

// mCRL2 writes a distribution over states as "0 1/2 1".
var autChances = regexp.MustCompile(`^(des\s*\()?\s*\d+\s+\d+/\d+\s+\d`)

var errChances = errors.New("not supported: this is a probabilistic transition system")

// A system is what the first line says, and the transitions that have been seen.
type system struct {
	initial, transitions, states int64
	seen                         atomic.Int64
}

func openAldebaran(f *format.File) error {
	head, err := f.Head()
	if err != nil {
		return err
	}
	rest := bytes.TrimLeft(head.Text, " \t\r\n")
	if len(rest) == 0 {
		return errors.New("it has no line \"des (initial state, transitions, states)\"")
	}
	lines := int64(input.CountLines(head.Text[:len(head.Text)-len(rest)]))
	if end := bytes.IndexAny(rest, "\r\n"); end >= 0 {
		rest = rest[:end]
	}
	s := new(system)
	if err := s.parseHeader(bytes.TrimSpace(rest)); err != nil {
		return fail.AtLine(f.Text.Lines+lines+1, err)
	}
	if err := f.SkipOver(int(lines) + 1); err != nil {
		return err
	}
	subjectOf(f).initial = strconv.FormatInt(s.initial, 10)
	f.AddTextPass(format.TextPass{AllowsNUL: true, NewParser: func() func(format.Block, *column.Batch) {
		return func(block format.Block, b *column.Batch) {
			b.Sources.Reset(column.Smalls)
			b.Targets.Reset(column.Smalls)
			format.EachLine(s.addTransition)(block, b)
			s.seen.Add(int64(b.Len))
		}
	}})
	f.AddCountCheck("transition", s.transitions, &s.seen)
	addNumberedNodes(f, 0, s.states)
	return nil
}

// addNumberedNodes adds a pass that gives n nodes, named by the numbers from first on.
func addNumberedNodes(f *format.File, first, n int64) {
	end := first + n
	f.AddSerialPass(func(b *column.Batch) error {
		if first == end {
			return io.EOF
		}
		b.Sources.Reset(column.Smalls)
		for ; first < end && b.Len < f.Limits().Window; first++ {
			b.Sources.AddSmall(uint32(first))
			b.Len++
		}
		return nil
	})
}

func (s *system) addTransition(b *column.Batch, text []byte, span column.Span, number int) error {
	span = input.TrimSpan(text, span)
	line := span.Of(text)
	if len(line) == 0 {
		return nil
	}
	// A label may have commas and quotes of its own.
	first, last := bytes.IndexByte(line, ','), bytes.LastIndexByte(line, ',')
	if first == last || line[0] != '(' || line[len(line)-1] != ')' {
		return errors.New("a transition is written (state, label, state)")
	}
	label := input.TrimSpan(text, column.Span{From: span.From + uint32(first+1), To: span.From + uint32(last)})
	if label.Len() >= 2 && text[label.From] == '"' && text[label.To-1] == '"' {
		label.From, label.To = label.From+1, label.To-1
	}
	if err := s.addState(&b.Sources, line[1:first]); err != nil {
		return err
	}
	if err := s.addState(&b.Targets, line[last+1:len(line)-1]); err != nil {
		return err
	}
	b.Labels.AddSpan(label)
	b.EndRow(number)
	return nil
}

func (s *system) addState(v *column.Vector, text []byte) error {
	n, err := strconv.ParseInt(string(bytes.TrimSpace(text)), 10, 64)
	if err != nil && autChances.Match(text) {
		return errChances
	}
	if err != nil || n < 0 || n >= s.states {
		return fail.Errorf("%s is not one of the %d states", message.Excerpt(text), s.states)
	}
	v.AddSmall(uint32(n))
	return nil
}

func (s *system) parseHeader(line []byte) (err error) {
	parts := autHeader.FindSubmatch(line)
	if autChances.Match(line) {
		return errChances
	}
	if parts == nil {
		return errors.New("the first line must be \"des (initial state, transitions, states)\"")
	}
	for i, number := range []*int64{&s.initial, &s.transitions, &s.states} {
		if *number, err = strconv.ParseInt(string(parts[i+1]), 10, 48); err != nil {
			return fail.Errorf("the number %s is too large", message.Excerpt(parts[i+1]))
		}
	}
	if s.initial >= max(s.states, 1) || s.states > min(rel.MaxRows, 2*s.transitions+format.MostBareRows) {
		return fail.Errorf("%d states cannot have the initial state %d and only %d transitions",
			s.states, s.initial, s.transitions)
	}
	return nil
}
