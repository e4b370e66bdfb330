package query

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/file/rdf"
	"github.com/scjoin/scjoin/internal/sys/fail"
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

type parser struct {
	*rdf.Lexer
	Query
	variables []string // in the order in which they come
	hidden    int
	depth     int
}

// SPARQL parses SELECT, DISTINCT, ASK and LIMIT over basic graph patterns and property paths. Whatever
// else SPARQL has is refused by name, in a fault.InputError.
func SPARQL(text string) (*Query, error) { return parse(text, (*parser).query) }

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

func (p *parser) query() {
	p.RefuseKeywords("CONSTRUCT", "DESCRIBE", "INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "WITH")
	isAll := false
	if p.isAsk = p.Keyword("ask"); !p.isAsk {
		isAll = p.selection()
	}
	p.RefuseKeywords("FROM")
	p.Keyword("where")
	p.group()
	if isAll {
		p.columns = p.variables
	}
	p.RefuseKeywords("GROUP BY", "HAVING", "ORDER BY", "OFFSET")
	if p.Keyword("limit") {
		var err error
		if p.limit, err = strconv.ParseInt(p.Digits(), 10, 64); errors.Is(err, strconv.ErrSyntax) {
			p.Expected("a number of rows")
		}
	}
	p.RefuseKeywords("OFFSET", "VALUES")
	if p.isAsk && p.limit != 0 {
		p.limit = 1
	}
}

// selection reports whether all variables are selected.
func (p *parser) selection() bool {
	if !p.Keyword("select") {
		p.Expected("SELECT or ASK")
	}
	p.RefuseKeywords("REDUCED")
	p.isDistinct = p.Keyword("distinct")
	if p.Mark("*") {
		return true
	}
	for p.HasVariable() {
		if name := p.Variable(); !slices.Contains(p.columns, name) {
			p.columns = append(p.columns, name)
		}
	}
	if p.Has("(") {
		p.unsupported("expressions and aggregates, such as COUNT, in SELECT")
	} else if p.columns == nil {
		p.Expected("variables or *")
	}
	return false
}

func (p *parser) refuseOtherPatterns() {
	p.RefuseKeywords("OPTIONAL", "FILTER", "UNION", "MINUS", "GRAPH", "SERVICE", "BIND", "VALUES", "SELECT within a query")
	if p.Has("{") {
		p.unsupported("a group within a group, as for UNION")
	}
}

func (p *parser) group() {
	p.Need("{")
	for more := true; more; more = p.Mark(".") {
		p.refuseOtherPatterns()
		if p.Has("}") {
			break
		}
		before, isNested := len(p.patterns), p.Has("[(")
		if subject := p.node(); !isNested || len(p.patterns) == before || !p.Has(".}") {
			p.properties(subject)
		}
		p.refuseOtherPatterns()
	}
	p.Need("}")
}

func (p *parser) properties(subject string) {
	for more := true; more; {
		predicate, path := p.variable(), (*expr)(nil)
		if predicate == "" {
			path = p.path()
		}
		for more = true; more; more = p.Mark(",") {
			if object := p.node(); path == nil {
				p.add(pattern{terms: [3]string{subject, predicate, object}})
			} else {
				p.addPath(subject, path, object)
			}
		}
		for p.Mark(";") {
			p.refuseOtherPatterns()
			more = !p.Has(".]}")
		}
	}
}

func (p *parser) add(next pattern) {
	if len(p.patterns) == mostPatterns {
		p.Refuse(errManyPatterns)
		return
	}
	p.patterns = append(p.patterns, next)
}

// addPath makes plain patterns of as much of a path as it can, as SPARQL's own translation does.
func (p *parser) addPath(subject string, path *expr, object string) {
	switch path.op {
	case label:
		p.add(pattern{terms: [3]string{subject, path.term, object}})
	case converse:
		p.addPath(object, path.parts[0], subject)
	case compose:
		for _, part := range path.parts[:len(path.parts)-1] {
			between := p.newVariable()
			p.addPath(subject, part, between)
			subject = between
		}
		p.addPath(subject, path.parts[len(path.parts)-1], object)
	default:
		p.add(pattern{[3]string{subject, "", object}, path})
	}
}

func (p *parser) variable() string {
	name := p.Variable()
	if name != "" && !slices.Contains(p.variables, name) {
		p.variables = append(p.variables, name)
	}
	return name
}

func (p *parser) newVariable() string {
	p.hidden++
	return fmt.Sprint("_:#", p.hidden) // no label has that sign
}

func isVariable(term string) bool {
	return strings.HasPrefix(term, "?") || strings.HasPrefix(term, "_:")
}

// deepen goes one level deeper.
func (p *parser) deepen() {
	if p.depth++; p.depth > mostDepth {
		p.Refuse(errTooDeep)
	}
}

// within runs a step one level deeper.
func (p *parser) within(step func()) {
	p.deepen()
	step()
	p.depth--
}

func (p *parser) node() (term string) {
	switch {
	case p.HasVariable():
		return p.variable()
	case p.Mark("["):
		term = p.newVariable()
		if !p.Has("]") {
			p.within(func() { p.properties(term) })
		}
		p.Need("]")
	case p.Mark("("):
		p.within(func() { term = p.collection() })
	default:
		term = p.Term("a term or a variable")
	}
	return term
}

func (p *parser) collection() string {
	const end = rdf.Namespace + "nil>"
	var items []string
	for len(p.Rest()) > 0 && !p.Has(")") {
		items = append(items, p.node())
	}
	p.Need(")")
	head := end
	for _, item := range slices.Backward(items) {
		cell := p.newVariable()
		p.add(pattern{terms: [3]string{cell, rdf.Namespace + "first>", item}})
		p.add(pattern{terms: [3]string{cell, rdf.Namespace + "rest>", head}})
		head = cell
	}
	return head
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

func (p *parser) path() *expr {
	return p.list(union, "|", func() *expr { return p.list(compose, "/", p.pathElement) })
}

func (p *parser) pathElement() *expr {
	isConverse, e := p.Mark("^"), &expr{op: label}
	switch {
	case p.Has("!"):
		p.unsupported("negated property sets (!)")
	case p.Mark("("):
		p.within(func() { e = p.path() })
		p.Need(")")
	case p.Keyword("a"):
		e.term = rdf.Type
	default:
		e.term = p.IRI("a predicate")
	}
	rest := p.Rest()
	isSign := len(rest) > 1 && strings.IndexByte("0123456789.", rest[1]) >= 0
	switch {
	case p.Has("{"):
		p.unsupported("counted paths ({n,m})")
	case p.Mark("*"):
		e = unary(star, e)
	case !isSign && p.Mark("+"):
		e = unary(plus, e)
	case !p.HasVariable() && p.Mark("?"):
		e = unary(optional, e)
	}
	if isConverse {
		return unary(converse, e)
	}
	return e
}
