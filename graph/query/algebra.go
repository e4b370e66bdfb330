package query

// Algebra parses an expression of Tarski's relation algebra. Its value is a set of pairs of nodes, in the
// columns source and target. Here, a node is the source or the target of some edge.
//
//	<label>         the edges with that label
//	id, di, empty   each node with itself; with each other node; no pair
//	p1(E), p2(E)    each source of E with itself; each target
//	cp1(E), cp2(E)  each node that is no source of E with itself; no target
//	E+, E*, E?      one or more steps; any number; at most one
//	^E              the converse
//	E/F             composition
//	E&F             intersection
//	E|F, E-F        union and difference, from left to right
//
// The operators that come first here bind most tightly.
func Algebra(text string) (*Query, error) {
	return parse(text, func(p *parser) {
		p.columns = []string{"?source", "?target"}
		p.add(pattern{[3]string{"?source", "", "?target"}, unary(asSet, p.sum())})
	})
}

func (p *parser) sum() *expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	e := p.product()
	for p.Has("|-") {
		next := &expr{op: op(p.Rest()[:1]), parts: []*expr{e}}
		for p.Mark(string(next.op)) {
			next.parts = append(next.parts, p.product())
		}
		e = next
		p.deepen()
	}
	return e
}

func (p *parser) product() *expr {
	return p.list(intersection, "&", func() *expr { return p.list(compose, "/", p.factor) })
}

func (p *parser) factor() *expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.deepen()
	if p.Mark("^") {
		return unary(converse, p.factor())
	}
	e := p.atom()
	for p.Has("+*?") {
		e = unary(op(p.Rest()[:1]), e)
		p.Mark(string(e.op))
		p.deepen()
	}
	return e
}

func (p *parser) atom() *expr {
	for _, constant := range []op{identity, diversity, empty} {
		if p.Mark(string(constant)) {
			return &expr{op: constant}
		}
	}
	for _, projection := range []op{sources, targets, noSources, noTargets} {
		if p.Mark(string(projection)) {
			return unary(projection, p.parenthesized())
		}
	}
	switch {
	case p.Has("("):
		return p.parenthesized()
	case p.Has("!"):
		p.unsupported("complements (!); write (id|di)-E")
	case !p.Has("<"):
		p.Expected("a <label>, id, di, empty, p1, p2, cp1 or cp2")
	}
	return &expr{op: label, term: p.IRI("a label")}
}

func (p *parser) parenthesized() *expr {
	p.Need("(")
	e := p.sum()
	p.Need(")")
	return e
}
