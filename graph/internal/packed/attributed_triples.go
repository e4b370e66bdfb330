package packed

import (
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/rdf"
)

// An attributed graph is these triples:
//
//	<node> <edge's type> <node>
//	<node> a <type>, unless that is empty
//	<node> <attribute> "value"
//
// If any edge has an attribute, each edge is also a blank node _:eN, with its attributes, and with
// rdf:subject, rdf:predicate and rdf:object. The terms are the names, the values, the edges, and
// then these predicates.
var rdfTerms = []string{rdf.Type, rdf.Namespace + "subject>", rdf.Namespace + "predicate>", rdf.Namespace + "object>"}

// The positions in rdfTerms of the predicates of an edge's parts.
const subjectPart, predicatePart, objectPart = 1, 2, 3

const edgePrefix = "_:e"

func (a *Attributed) firstValue() uint32 { return uint32(a.Names.Len()) }
func (a *Attributed) firstEdge() uint32  { return a.firstValue() + uint32(a.Values.Len()) }

func (a *Attributed) typeTerm() uint32 {
	if len(a.Edges.Attributes) == 0 {
		return a.firstEdge()
	}
	return a.firstEdge() + a.Edges.Len()
}

// Terms implements Store.
func (a *Attributed) Terms() uint32 { return a.typeTerm() + uint32(len(rdfTerms)) }

// AppendTerm implements Store.
func (a *Attributed) AppendTerm(dst []byte, term uint32) []byte {
	switch {
	case term < a.firstValue():
		return rdf.AppendAsIRI(dst, a.Names.Append(nil, uint64(term)))
	case term < a.firstEdge():
		return rdf.AppendAsLiteral(dst, a.Values.Append(nil, uint64(term-a.firstValue())))
	case term < a.typeTerm():
		return strconv.AppendUint(append(dst, edgePrefix...), uint64(term-a.firstEdge()+1), 10)
	}
	return append(dst, rdfTerms[int(term-a.typeTerm())%len(rdfTerms)]...)
}

// Find implements Store.
func (a *Attributed) Find(term string) (uint32, bool) {
	if i := slices.Index(rdfTerms, term); i >= 0 {
		return a.typeTerm() + uint32(i), true
	}
	if name, isIRI := rdf.NameOf(term); isIRI {
		return a.FindName([]byte(name))
	}
	for _, text := range spellingsOf(term) {
		if i, isFound := a.Values.Find([]byte(text)); isFound {
			return a.firstValue() + uint32(i), true
		}
	}
	return 0, false
}

// spellingsOf returns the values that a literal may stand for. Values have no types, so a number
// stands for its digits, and a boolean also for its word as Python writes it.
func spellingsOf(term string) []string {
	if text, isPlain := rdf.TextOf(term); isPlain {
		return []string{text}
	}
	switch text, kind := rdf.TypedTextOf(term); {
	case kind == "integer" || kind == "decimal" || kind == "double":
		return []string{text}
	case kind == "boolean" && text == "true":
		return []string{text, "True"}
	case kind == "boolean" && text == "false":
		return []string{text, "False"}
	}
	return nil
}

// AppendName implements Store.
func (a *Attributed) AppendName(dst []byte, term uint32) []byte {
	return a.Names.Append(dst, uint64(term))
}

// FindName implements Store.
func (a *Attributed) FindName(name []byte) (uint32, bool) {
	i, isFound := a.Names.Find(name)
	return uint32(i), isFound
}

// MatchEdges implements Store.
func (a *Attributed) MatchEdges(pattern Triple, visit func(Triple) bool) bool {
	return matching{a, pattern, visit}.topology()
}

// IsNode implements Store.
func (a *Attributed) IsNode(term uint32) bool {
	stop := func(Triple) bool { return false }
	return !a.Match(Triple{term, Free, Free}, stop) || !a.Match(Triple{Free, Free, term}, stop)
}

// Extent implements Store.
func (a *Attributed) Extent(predicate uint32) Extent {
	nodes, edges := int64(a.Nodes.Len()), int64(a.Edges.Len())
	from, to := a.Edges.OfType(predicate)
	triples := int64(to - min(from, to))
	for _, attribute := range slices.Concat(a.Nodes.Attributes, a.Edges.Attributes) {
		if attribute.Name == predicate || predicate == Free {
			triples += int64(attribute.Count)
		}
	}
	switch {
	case predicate == a.typeTerm():
		return Extent{nodes, nodes, int64(a.Nodes.typeNames.Len())}
	case predicate == Free:
		triples += nodes + edges
	case predicate > a.typeTerm():
		return Extent{edges, edges, nodes}
	}
	return Extent{triples, min(triples, nodes), min(triples, nodes)}
}

// A matching is one call of Match.
type matching struct {
	*Attributed
	pattern Triple
	visit   func(Triple) bool
}

// Match implements Store.
func (a *Attributed) Match(pattern Triple, visit func(Triple) bool) bool {
	m := matching{a, pattern, visit}
	edgeTerm := func(edge uint32) uint32 { return a.firstEdge() + edge }
	return m.topology() &&
		m.types() &&
		m.attributes(&a.Nodes, m.nodes(0), a.NameOf) &&
		m.attributes(&a.Edges, m.edges(), edgeTerm) &&
		m.edgeParts()
}

func (m matching) allows(position int, term uint32) bool {
	return m.pattern[position] == Free || m.pattern[position] == term
}

func (m matching) offer(t Triple) bool {
	fits := max(t[0], t[1], t[2]) < m.Terms() && m.allows(0, t[0]) && m.allows(1, t[1]) && m.allows(2, t[2])
	return !fits || m.visit(t)
}

// A run is the items from one to before another.
type run struct{ from, to uint32 }

// nodes returns those that a position of the pattern allows.
func (m matching) nodes(position int) run {
	if m.pattern[position] == Free {
		return run{0, m.Nodes.Len()}
	}
	if node, isNode := m.NodeOf(m.pattern[position]); isNode {
		return run{node, node + 1}
	}
	return run{}
}

// edges returns those that may be the pattern's subject.
func (m matching) edges() run {
	count, edge := m.typeTerm()-m.firstEdge(), m.pattern[0]-m.firstEdge()
	if m.pattern[0] == Free {
		return run{0, count}
	} else if edge < count {
		return run{edge, edge + 1}
	}
	return run{}
}

func (m matching) topology() bool {
	sources, targets := m.nodes(0), m.nodes(2)
	if sources.to == 0 || targets.to == 0 {
		return true
	}
	if from, to := m.Edges.OfType(m.pattern[1]); from == to && m.pattern[1] != Free {
		return true
	}
	last := Triple{Free}
	w := k2.Window{Top: sources.from, Bottom: sources.to - 1, Left: targets.from, Right: targets.to - 1}
	return m.EachEdge(w, func(source, edge, target uint32) bool {
		t := Triple{m.NameOf(source), m.Edges.TypeOf(edge), m.NameOf(target)}
		isRepeat := t == last
		last = t
		return isRepeat || m.offer(t)
	})
}

func (m matching) types() bool {
	nodes := m.nodes(0)
	if m.pattern[2] != Free {
		from, to := m.Nodes.OfType(m.pattern[2])
		nodes = run{max(nodes.from, from), min(nodes.to, to)}
	}
	if empty, hasEmpty := m.Names.Find(nil); hasEmpty { // which sorts first
		_, to := m.Nodes.OfType(uint32(empty))
		nodes.from = max(nodes.from, to)
	}
	for node := nodes.from; node < nodes.to && m.allows(1, m.typeTerm()); node++ {
		if !m.offer(Triple{m.NameOf(node), m.typeTerm(), m.Nodes.TypeOf(node)}) {
			return false
		}
	}
	return true
}

func (m matching) attributes(it *Items, items run, termOf func(item uint32) uint32) bool {
	value := uint32(Free)
	if m.pattern[2] != Free {
		value = m.pattern[2] - m.firstValue()
		if value >= uint32(m.Values.Len()) {
			return true
		}
	}
	for _, a := range it.Attributes {
		offer := func(item, value uint32) bool { return m.offer(Triple{termOf(item), a.Name, m.firstValue() + value}) }
		if m.allows(1, a.Name) && !it.Each(a, items.from, items.to, value, offer) {
			return false
		}
	}
	return true
}

func (m matching) offerPart(edge, part, object uint32) bool {
	return m.offer(Triple{m.firstEdge() + edge, m.typeTerm() + part, object})
}

func (m matching) edgeParts() bool {
	edges := m.edges()
	if edges.to == 0 || m.pattern[1] <= m.typeTerm() {
		return true
	}
	if m.pattern[0] == Free && m.pattern[2] != Free {
		return m.edgesAtObject() && m.edgesOfObjectType()
	}
	for edge := edges.from; edge < edges.to; edge++ {
		source, target := m.Ends(edge)
		goesOn := m.offerPart(edge, subjectPart, m.NameOf(source)) &&
			m.offerPart(edge, predicatePart, m.Edges.TypeOf(edge)) &&
			m.offerPart(edge, objectPart, m.NameOf(target))
		if !goesOn {
			return false
		}
	}
	return true
}

// edgesAtObject has the tree find the edges from and to the pattern's object.
func (m matching) edgesAtObject() bool {
	object := m.pattern[2]
	node, isNode := m.NodeOf(object)
	if !isNode {
		return true
	}
	row, column := k2.All, k2.All
	row.Top, row.Bottom = node, node
	column.Left, column.Right = node, node
	return m.EachEdge(row, func(_, edge, _ uint32) bool { return m.offerPart(edge, subjectPart, object) }) &&
		m.EachEdge(column, func(_, edge, _ uint32) bool { return m.offerPart(edge, objectPart, object) })
}

func (m matching) edgesOfObjectType() bool {
	from, to := m.Edges.OfType(m.pattern[2])
	for edge := from; edge < to; edge++ {
		if !m.offerPart(edge, predicatePart, m.pattern[2]) {
			return false
		}
	}
	return true
}
