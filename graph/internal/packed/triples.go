package packed

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/succinct"
	"github.com/scjoin/scjoin/internal/file/rdf"
	"github.com/scjoin/scjoin/internal/join/rel"
)

// The sections of the nodes' names, in the order of their terms.
const (
	shared   = iota // both subjects and objects
	subjects        // the other subjects, and the nodes without edges
	objects         // the other objects, whose columns count on from the shared ones
	sections
)

// Triples is Álvarez García's K²-triples: a matrix of subjects by objects for each predicate.
type Triples struct {
	Forest *k2.Forest
	// Shards, unless it is nil, have the cells in its place.
	Shards []Shard
	// Eager makes an interleaved tree find free predicates so, even for one row or column.
	Eager bool

	names      [sections]succinct.Dict
	nodeLabels [sections]succinct.Ints // 0 for none, or else a position in labelTexts plus one
	bare       succinct.Bits           // by term: it has no edge
	predicates succinct.Dict
	labelTexts succinct.Dict
	extents    succinct.Ints     // three for each predicate
	lists      []*predicateLists // SP and OP, if it has them
	isRDF      bool
	initial    uint64 // plus one

	starts [sections + 1]uint32
	terms  func() predicateTerms
}

// predicateLists are the predicates of each row or each column, as ranks in a vocabulary of lists.
type predicateLists struct {
	ends, items succinct.Ints
	ranks       succinct.DAC
}

// predicateTerms number each predicate as the node that it also is, or else after the nodes.
type predicateTerms struct {
	byLayer []uint32
	layers  map[uint32]uint32
	all     Extent
}

func decodeTriples(d *succinct.Decoder) *Triples {
	t, total := new(Triples), uint64(0)
	for s := range sections {
		t.names[s], t.nodeLabels[s] = d.Dict(), d.Ints()
		total += t.names[s].Len()
		t.starts[s+1] = uint32(total)
	}
	t.bare, t.predicates, t.labelTexts = d.Bits(), d.Dict(), d.Dict()
	head := d.Numbers(3)
	t.isRDF, t.initial = head[0] == 1, head[1]
	t.Forest, t.extents = k2.Decode(d), d.Ints()
	for range 2 * min(head[2], 1) {
		t.lists = append(t.lists, &predicateLists{d.Ints(), d.Ints(), d.DAC()})
	}
	f := t.Forest
	d.Need(total+t.predicates.Len() < Free/2 && uint64(f.Layers) == t.predicates.Len())
	d.Need(f.Rows == t.starts[objects] && f.Columns == t.starts[sections]-uint32(t.names[subjects].Len()))
	t.terms = sync.OnceValue(t.numberPredicates)
	return t
}

func (t *Triples) numberPredicates() predicateTerms {
	p := predicateTerms{layers: map[uint32]uint32{}, all: Extent{0, int64(t.Forest.Rows), int64(t.Forest.Columns)}}
	var text []byte
	for layer := range t.Forest.Layers {
		text = t.predicates.Append(text[:0], uint64(layer))
		term, isNode := t.Node(text)
		if !isNode {
			term = t.Nodes() + layer
		}
		p.byLayer, p.layers[term] = append(p.byLayer, term), layer
		p.all.Triples += int64(t.extents.At(3 * uint64(layer)))
	}
	return p
}

// Nodes returns their number. They are the first terms.
func (t *Triples) Nodes() uint32 { return t.starts[sections] }

// Node returns the term of a node's name.
func (t *Triples) Node(name []byte) (uint32, bool) {
	key := diskgraph.AppendKey(make([]byte, 0, 64), name)
	for s := range sections {
		if i, isFound := t.names[s].Find(key); isFound {
			return t.starts[s] + uint32(i), true
		}
	}
	return 0, false
}

func (t *Triples) place(node uint32) (section int, i uint64) {
	for section < objects && node >= t.starts[section+1] {
		section++
	}
	return section, uint64(node - t.starts[section])
}

// AppendName appends the name of a node, or the text of a predicate.
func (t *Triples) AppendName(dst []byte, term uint32) []byte {
	if term >= t.Nodes() {
		return t.predicates.Append(dst, uint64(term-t.Nodes()))
	}
	section, i := t.place(term)
	start := len(dst)
	dst = t.names[section].Append(dst, i)
	if key := dst[start:]; len(key) > 0 && (!diskgraph.IsNumber(key) || len(key) == diskgraph.NumberKeySize) {
		return diskgraph.AppendName(dst[:start], key)
	}
	return dst
}

// FindName returns the term of a node or a predicate.
func (t *Triples) FindName(name []byte) (uint32, bool) {
	if layer, isFound := t.predicates.Find(name); isFound {
		return t.terms().byLayer[layer], true
	}
	return t.Node(name)
}

// Terms implements Store.
func (t *Triples) Terms() uint32 { return t.Nodes() + t.Forest.Layers }

// AppendTerm implements Store.
func (t *Triples) AppendTerm(dst []byte, term uint32) []byte {
	if t.isRDF {
		return t.AppendName(dst, term)
	}
	return rdf.AppendAsIRI(dst, t.AppendName(make([]byte, 0, 64), term))
}

// Find implements Store.
func (t *Triples) Find(term string) (uint32, bool) {
	if !t.isRDF {
		var isIRI bool
		if term, isIRI = rdf.NameOf(term); !isIRI {
			return 0, false
		}
	}
	return t.FindName([]byte(term))
}

// IsNode implements Store.
func (t *Triples) IsNode(term uint32) bool { return term < t.Nodes() && !t.bare.At(uint64(term)) }

// Extent implements Store.
func (t *Triples) Extent(predicate uint32) Extent {
	if predicate == Free {
		return t.terms().all
	}
	layer, isPredicate := t.terms().layers[predicate]
	if !isPredicate {
		return Extent{}
	}
	at := 3 * uint64(layer)
	return Extent{int64(t.extents.At(at)), int64(t.extents.At(at + 1)), int64(t.extents.At(at + 2))}
}

// Sizes implements Store.
func (t *Triples) Sizes() Sizes {
	s := Sizes{int64(t.Nodes()), t.Extent(Free).Triples, t.Forest.Size(), t.predicates.Size() + t.labelTexts.Size() + t.bare.Size()}
	for section := range sections {
		s.NameBits += t.names[section].Size() + t.nodeLabels[section].Size()
	}
	for _, shard := range t.Shards {
		s.StructureBits += shard.Size()
	}
	for _, l := range t.lists {
		s.StructureBits += l.ends.Size() + l.items.Size() + l.ranks.Size()
	}
	return s
}

// side returns where the cells of a pattern lie. It has no layers if there can be none.
func (t *Triples) side(pattern Triple, layers []uint32) k2.Side {
	s := k2.Side{Window: k2.All}
	if row := pattern[0]; row != Free {
		s.Window.Top, s.Window.Bottom = row, row
	}
	if column := pattern[2]; column != Free {
		if column >= t.starts[objects] {
			column -= t.starts[objects] - t.starts[subjects]
		} else if column >= t.starts[subjects] {
			return s
		}
		s.Window.Left, s.Window.Right = column, column
	}
	if pattern[1] != Free {
		if layer, isPredicate := t.terms().layers[pattern[1]]; isPredicate {
			layers = append(layers, layer)
			s.Layers = layers
		}
		return s
	}
	switch {
	case t.lists == nil || pattern[0] == Free && pattern[2] == Free:
		s.Layers = rel.Sequence(int(t.Forest.Layers))
	case pattern[2] == Free:
		s.Layers = t.lists[0].appendTo(layers, s.Window.Top)
	case pattern[0] == Free:
		s.Layers = t.lists[1].appendTo(layers, s.Window.Left)
	default:
		ofObject := t.lists[1].appendTo(make([]uint32, 0, 32), s.Window.Left)
		s.Layers = slices.DeleteFunc(t.lists[0].appendTo(layers, s.Window.Top), func(layer uint32) bool {
			_, isShared := slices.BinarySearch(ofObject, layer)
			return !isShared
		})
	}
	s.Layers = slices.DeleteFunc(s.Layers, func(layer uint32) bool { return layer >= t.Forest.Layers })
	return s
}

func (l *predicateLists) appendTo(dst []uint32, of uint32) []uint32 {
	if uint64(of) >= l.ranks.Len() {
		return dst
	}
	list := l.ranks.At(uint64(of))
	for i, end := l.ends.At(list-1), min(l.ends.At(list), l.items.Len()); i < end; i++ {
		dst = append(dst, uint32(l.items.At(i)))
	}
	return dst
}

func (t *Triples) tripleOf(c k2.Cell, predicates []uint32) Triple {
	if c.Column >= t.starts[subjects] {
		c.Column += t.starts[objects] - t.starts[subjects]
	}
	return Triple{c.Row, predicates[c.Layer], c.Column}
}

// Match implements Store.
func (t *Triples) Match(pattern Triple, visit func(Triple) bool) bool {
	if t.Shards != nil {
		return t.matchIn(t.Shards, pattern, nil, visit)
	}
	side, predicates := t.side(pattern, make([]uint32, 0, 16)), t.terms().byLayer
	visitCell := func(row, layer, column uint32) bool {
		return visit(t.tripleOf(k2.Cell{Row: row, Layer: layer, Column: column}, predicates))
	}
	if t.Forest.IsInterleaved && len(side.Layers) > 1 {
		if t.Eager || side.Window == k2.All {
			return t.Forest.Eager(side.Window, visitCell)
		}
		return t.Forest.Lazy(side.Window, visitCell)
	}
	for _, layer := range side.Layers {
		if !t.Forest.Window(layer, side.Window, visitCell) {
			return false
		}
	}
	return true
}

// MatchEdges implements Store.
func (t *Triples) MatchEdges(pattern Triple, visit func(Triple) bool) bool {
	return t.Match(pattern, visit)
}

// Join is the interactive join of two patterns. Each has the variable at a position, 0 or 2.
func (t *Triples) Join(patterns [2]Triple, positions [2]int, visit func(first, second Triple) bool) bool {
	var sides [2]k2.Side
	for i, pattern := range patterns {
		sides[i] = t.side(pattern, nil)
		sides[i].ByColumn = positions[i] == 2
	}
	bound, predicates := uint32(Free), t.terms().byLayer
	if positions[0] != positions[1] { // only the shared terms have one number as a row and as a column
		bound = t.starts[subjects]
	}
	return t.Forest.Interactive(sides, bound, func(firsts, seconds []k2.Cell) bool {
		for _, first := range firsts {
			for _, second := range seconds {
				if !visit(t.tripleOf(first, predicates), t.tripleOf(second, predicates)) {
					return false
				}
			}
		}
		return true
	})
}

// Scan implements graph.Stream.
func (t *Triples) Scan(ctx context.Context, sink graph.Sink) (err error) {
	if system, ok := sink.(interface{ SetInitial(string) }); ok && t.initial > 0 {
		system.SetInitial(string(t.AppendName(nil, uint32(t.initial-1))))
	}
	var names [3][]byte
	for node := uint32(0); node < t.Nodes() && err == nil; node++ {
		section, i := t.place(node)
		if label := t.nodeLabels[section].At(i); label > 0 || !t.IsNode(node) {
			names[0], names[1] = t.AppendName(names[0][:0], node), t.labelTexts.Append(names[1][:0], label-1)
			err = cmp.Or(ctx.Err(), sink.Node(names[0], names[1]))
		}
	}
	if err != nil {
		return err
	}
	last := Triple{Free, Free, Free}
	t.Match(last, func(triple Triple) bool {
		for i, term := range triple {
			if term != last[i] {
				names[i] = t.AppendName(names[i][:0], term)
			}
		}
		if last, err = triple, ctx.Err(); err == nil {
			err = sink.Edge(names[0], names[1], names[2])
		}
		return err == nil
	})
	return err
}
