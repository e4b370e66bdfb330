package query

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/graph/internal/rdf"
)

// SPARQL parses SELECT, DISTINCT, ASK and LIMIT over basic graph patterns and property paths. Whatever
// else SPARQL has is refused by name, in a fault.InputError.
func SPARQL(text string) (*Query, error) { return parse(text, (*parser).query) }

func (p *parser) query() {
	p.RefuseKeywords("CONSTRUCT", "DESCRIBE", "INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "WITH")
	isAll := false
	p.isAsk = p.Keyword("ask")
	if !p.isAsk {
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
		p.limit, err = strconv.ParseInt(p.Digits(), 10, 64)
		if errors.Is(err, strconv.ErrSyntax) {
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
		before := len(p.patterns)
		isNested := p.Has("[(")
		subject := p.node()
		standsAlone := isNested && len(p.patterns) > before && p.Has(".}")
		if !standsAlone {
			p.properties(subject)
		}
		p.refuseOtherPatterns()
	}
	p.Need("}")
}

func (p *parser) properties(subject string) {
	for more := true; more; {
		p.property(subject)
		more = false
		for p.Mark(";") {
			p.refuseOtherPatterns()
			more = !p.Has(".]}")
		}
	}
}

// property reads a predicate or a path, and its objects.
func (p *parser) property(subject string) {
	var path *expr
	predicate := p.variable()
	if predicate == "" {
		path = p.path()
	}
	for more := true; more; more = p.Mark(",") {
		object := p.node()
		if path == nil {
			p.add(pattern{terms: [3]string{subject, predicate, object}})
		} else {
			p.addPath(subject, path, object)
		}
	}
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

func (p *parser) path() *expr {
	return p.list(union, "|", func() *expr { return p.list(compose, "/", p.pathElement) })
}

func (p *parser) pathElement() *expr {
	isConverse := p.Mark("^")
	e := &expr{op: label}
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
