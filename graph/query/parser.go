package query

import (
	"errors"

	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/fail"
)

// The limits on a query are far above real use.
const (
	mostLength   = 1 << 18 // bytes
	mostDepth    = 200     // of brackets, and of operators on operators
	mostPatterns = 1000
)

var (
	errTooLong      = fail.Limit("the query is longer than %d bytes", mostLength)
	errTooDeep      = fail.Limit("the query nests more than %d deep", mostDepth)
	errManyPatterns = fail.Limit("the query has more than %d patterns", mostPatterns)
)

// A parser reads SPARQL or the algebra.
type parser struct {
	*rdf.Lexer
	Query
	variables []string // in the order in which they come
	hidden    int
	depth     int
}

func parse(text string, whole func(*parser)) (*Query, error) {
	if len(text) > mostLength {
		return nil, errTooLong
	}
	p := &parser{Lexer: rdf.NewLexer(text), Query: Query{limit: -1}}
	p.Prologue()
	whole(p)
	if len(p.Rest()) > 0 {
		p.Expected("the end of the query")
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	return &p.Query, nil
}

func (p *parser) unsupported(what string) { p.Refuse(errors.New("not supported: " + what)) }

func (p *parser) add(next pattern) {
	if len(p.patterns) == mostPatterns {
		p.Refuse(errManyPatterns)
		return
	}
	p.patterns = append(p.patterns, next)
}

// deepen goes one level deeper.
func (p *parser) deepen() {
	p.depth++
	if p.depth > mostDepth {
		p.Refuse(errTooDeep)
	}
}

// within runs a step one level deeper.
func (p *parser) within(step func()) {
	p.deepen()
	step()
	p.depth--
}

// list reads operands with a mark between them.
func (p *parser) list(op op, mark string, operand func() *expr) *expr {
	parts := []*expr{operand()}
	for p.Mark(mark) {
		parts = append(parts, operand())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return &expr{op: op, parts: parts}
}
