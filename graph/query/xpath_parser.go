package query

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/graph/internal/paths"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// An xpathParser keeps its first error, after which it has no more input.
type xpathParser struct {
	text         string
	at           int
	depth, steps int
	err          error
}

const mostSteps = 10_000

var errManySteps = fail.Limit("the query has more than %d steps", mostSteps)

func (p *xpathParser) rest() string { return p.text[p.at:] }

// pass goes over some bytes, and the white space after them.
func (p *xpathParser) pass(size int) {
	p.at = len(p.text) - len(strings.TrimLeft(p.rest()[min(size, len(p.rest())):], " \t\r\n"))
}

func (p *xpathParser) mark(text string) bool {
	isNext := strings.HasPrefix(p.rest(), text)
	if isNext {
		p.pass(len(text))
	}
	return isNext
}

func (p *xpathParser) need(text string) {
	if !p.mark(text) {
		p.expected(`"` + text + `"`)
	}
}

const xmlName = `[\pL_][\pL\pN\pM_.·-]*`

var (
	nextName   = regexp.MustCompile(`^` + xmlName + `(:` + xmlName + `)?`)
	nextAxis   = regexp.MustCompile(`^(` + xmlName + `)\s*::`)
	nextCall   = regexp.MustCompile(`^(` + xmlName + `)\s*\(`)
	nextNumber = regexp.MustCompile(`^\.?\d`)
)

func (p *xpathParser) keyword(word string) bool {
	return nextName.FindString(p.rest()) == word && p.mark(word)
}

func (p *xpathParser) refuse(err error) {
	if p.err == nil {
		p.err = fail.InQuery(p.text, p.at, err)
	}
	p.at = len(p.text)
}

func (p *xpathParser) unsupported(what string) { p.refuse(errors.New("not supported: " + what)) }

// otherFeatures are the rest of XPath, by how each starts.
var otherFeatures = []struct {
	start *regexp.Regexp
	name  string
}{
	{regexp.MustCompile(`^@`), "attributes (@)"},
	{regexp.MustCompile(`^\$`), "variables ($)"},
	{regexp.MustCompile(`^["']`), "strings"},
	{nextNumber, "numbers, and positions such as [1]"},
	{regexp.MustCompile(`^(!?=|[<>])`), "comparisons"},
	{regexp.MustCompile(`^([-+*]|div\b|mod\b)`), "arithmetic"},
	{regexp.MustCompile(`^:`), "a wildcard for a prefix or after one"},
	{regexp.MustCompile(`^(and|or)\b`), `"and" and "or" outside a predicate`},
}

// expected fails, and says what came if XPath has it, or else what should have come.
func (p *xpathParser) expected(what string) {
	for _, feature := range otherFeatures {
		if feature.start.MatchString(p.rest()) {
			p.unsupported(feature.name)
		}
	}
	p.refuse(errors.New("expected " + what))
}

// bracketed reads a condition, and the mark that ends it.
func (p *xpathParser) bracketed(end string) *paths.Expr {
	if p.depth == mostDepth {
		p.refuse(errTooDeep)
		return &paths.Expr{Op: paths.Path}
	}
	p.depth++
	e := p.joined(paths.Or, func() *paths.Expr { return p.joined(paths.And, p.union) })
	p.depth--
	p.need(end)
	return e
}

func (p *xpathParser) joined(op paths.Op, operand func() *paths.Expr) *paths.Expr {
	parts := []*paths.Expr{operand()}
	for p.keyword(string(op)) {
		parts = append(parts, operand())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return &paths.Expr{Op: op, Parts: parts}
}

// pathsOf returns the paths of a union, and refuses what is only true or false.
func (p *xpathParser) pathsOf(e *paths.Expr) []*paths.Expr {
	switch e.Op {
	case paths.Path:
		return []*paths.Expr{e}
	case paths.Union:
		return e.Parts
	}
	p.unsupported(`"` + string(e.Op) + `" where elements are needed, as outside a predicate`)
	return nil
}

func (p *xpathParser) union() *paths.Expr {
	first := p.operand()
	if !strings.HasPrefix(p.rest(), "|") {
		return first
	}
	all := &paths.Expr{Op: paths.Union, Parts: p.pathsOf(first)}
	for p.mark("|") {
		all.Parts = append(all.Parts, p.pathsOf(p.operand())...)
	}
	return all
}

func (p *xpathParser) operand() *paths.Expr {
	if call := nextCall.FindStringSubmatch(p.rest()); call != nil && call[1] == "not" {
		p.pass(len(call[0]))
		return &paths.Expr{Op: paths.Not, Parts: []*paths.Expr{p.bracketed(")")}}
	}
	if p.mark("(") {
		return p.group()
	}
	if !strings.HasPrefix(p.rest(), "/") {
		return &paths.Expr{Op: paths.Path, Steps: p.furtherSteps(p.step(false))}
	}
	if after := strings.TrimSpace(p.rest()[1:]); after == "" || strings.IndexByte("|])", after[0]) >= 0 { // the document
		p.pass(1)
		return &paths.Expr{Op: paths.Path, IsAbsolute: true}
	}
	return &paths.Expr{Op: paths.Path, IsAbsolute: true, Steps: p.furtherSteps()}
}

// group reads what is in parentheses. Predicates and steps that follow go to each of its paths.
func (p *xpathParser) group() *paths.Expr {
	e := p.bracketed(")")
	var steps []paths.Step
	if predicates := p.predicates(); predicates != nil {
		steps = append(steps, paths.Step{Axis: paths.Self, Name: paths.AnyNode, Predicates: predicates})
	}
	steps = p.furtherSteps(steps...)
	if steps == nil {
		return e
	}
	for _, path := range p.pathsOf(e) {
		p.count(len(steps))
		if p.err == nil {
			path.Steps = append(path.Steps, steps...)
		}
	}
	return e
}

func (p *xpathParser) count(steps int) {
	p.steps += steps
	if p.steps > mostSteps {
		p.refuse(errManySteps)
	}
}

func (p *xpathParser) furtherSteps(steps ...paths.Step) []paths.Step {
	for {
		isDeep := p.mark("//")
		if !isDeep && !p.mark("/") {
			return steps
		}
		steps = append(steps, p.step(isDeep))
	}
}

var (
	axes = []paths.Axis{paths.Child, paths.Descendant, paths.DescendantOrSelf, paths.Self, paths.Parent,
		paths.Ancestor, paths.AncestorOrSelf}
	otherAxes = []string{"attribute", "namespace", "following", "following-sibling", "preceding", "preceding-sibling"}
	// deepAxes are what the axes come to after //, as no predicate counts positions.
	deepAxes = map[paths.Axis]paths.Axis{
		paths.Child: paths.Descendant, paths.Descendant: paths.Descendant,
		paths.Self: paths.DescendantOrSelf, paths.DescendantOrSelf: paths.DescendantOrSelf,
	}
)

func (p *xpathParser) step(isDeep bool) (step paths.Step) {
	p.count(1)
	start := p.at
	switch {
	case nextNumber.MatchString(p.rest()):
		p.expected("a step")
	case p.mark(".."):
		step = paths.Step{Axis: paths.Parent, Name: paths.AnyNode}
	case p.mark("."):
		step = paths.Step{Axis: paths.Self, Name: paths.AnyNode}
	default:
		step.Axis = p.axis()
		step.Name = p.name()
	}
	if isDeep && p.err == nil {
		step.Axis = deepAxes[step.Axis]
		if step.Axis == "" || step.Name == paths.AnyNode {
			p.at = start
			p.unsupported(`"." or a step upwards after //, which would take in text; write //* before it`)
		}
	}
	step.Predicates = p.predicates()
	return step
}

func (p *xpathParser) axis() paths.Axis {
	match := nextAxis.FindStringSubmatch(p.rest())
	switch {
	case match == nil:
		return paths.Child
	case slices.Contains(otherAxes, match[1]):
		p.unsupported("the axis " + match[1])
	case !slices.Contains(axes, paths.Axis(match[1])):
		p.refuse(errors.New("unknown axis " + message.Excerpt(match[1])))
	}
	p.pass(len(match[0]))
	return paths.Axis(match[1])
}

func (p *xpathParser) name() string {
	if p.mark("*") {
		return paths.AnyElement
	}
	name := nextName.FindString(p.rest())
	if name == "" {
		p.expected("a name or *")
	} else if nextCall.MatchString(p.rest()) {
		p.unsupported(name + "()")
	}
	p.pass(len(name))
	return name
}

func (p *xpathParser) predicates() (all []*paths.Expr) {
	for p.mark("[") {
		all = append(all, p.bracketed("]"))
	}
	return all
}
