package compare

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// A Formula is one of Hennessy and Milner's logic. Equal parts are one value, so it stays small
// where its text would not.
type Formula struct {
	Kind     Kind
	Label    string // of the node under Has, and of the edge under Can
	Backward bool   // the edge is one into the node
	Parts    []*Formula
}

// A Kind says when a formula holds at a node.
type Kind int

// The kinds, each with its notation.
const (
	Has Kind = iota // [x]: the node has the label
	Can             // <a>(f && g): an edge with the label leads to a node at which all parts hold
	Not             // !f: the only part does not hold
)

// A Step is an edge of a trace, with the label of the node that it leads to.
type Step struct {
	Label     string
	Backward  bool
	NodeLabel string
}

// String returns the trace, such as "<coin><tea>", or the formula.
func (w *Witness) String() string {
	if w.Formula != nil {
		return w.Formula.String()
	}
	var b strings.Builder
	for i, step := range w.Trace {
		if i > 0 {
			b.WriteString(modality(step.Label, step.Backward))
		}
		if step.NodeLabel != "" || len(w.Trace) == 1 {
			b.WriteString("[" + spell(step.NodeLabel) + "]")
		}
	}
	return b.String()
}

// spell quotes a label unless it is a plain word.
func spell(label string) string {
	needsQuotes := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }
	if label == "" || strings.ContainsFunc(label, needsQuotes) {
		return strconv.Quote(label)
	}
	return label
}

func modality(label string, isBackward bool) string {
	if isBackward {
		return "<^" + spell(label) + ">"
	}
	return "<" + spell(label) + ">"
}

// String returns the formula on one line, and below it each part that is used more than once,
// as "where F1 = …".
func (f *Formula) String() string {
	p := printer{uses: map[*Formula]int{}, names: map[*Formula]int{}}
	p.count(f)
	p.write(f)
	for i := 0; i < len(p.named); i++ { //nolint:intrange // the list grows
		fmt.Fprintf(&p, "\nwhere F%d = ", i+1)
		p.write(p.named[i])
	}
	return p.String()
}

type printer struct {
	strings.Builder
	uses, names map[*Formula]int
	named       []*Formula
}

func (p *printer) count(f *Formula) {
	p.uses[f]++
	if p.uses[f] == 1 {
		for _, part := range f.Parts {
			p.count(part)
		}
	}
}

func (p *printer) write(f *Formula) {
	switch f.Kind {
	case Has:
		p.WriteString("[" + spell(f.Label) + "]")
		return
	case Not:
		p.WriteString("!")
	case Can:
		p.WriteString(modality(f.Label, f.Backward))
	}
	switch len(f.Parts) {
	case 0:
		p.WriteString("true")
	case 1:
		p.writePart(f.Parts[0])
	default:
		separator := "("
		for _, part := range f.Parts {
			p.WriteString(separator)
			p.writePart(part)
			separator = " && "
		}
		p.WriteString(")")
	}
}

func (p *printer) writePart(f *Formula) {
	if p.uses[f] == 1 || len(f.Parts) == 0 {
		p.write(f)
		return
	}
	if p.names[f] == 0 {
		p.named = append(p.named, f)
		p.names[f] = len(p.named)
	}
	fmt.Fprintf(p, "F%d", p.names[f])
}
