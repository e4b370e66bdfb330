package packed

import (
	"context"
	"sync"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/rdf"
)

// The sections of the nodes' names, in the order of their terms.
const (
	shared   = iota // both subjects and objects
	subjects        // the other subjects, and the nodes without edges
	objects         // the other objects, whose columns count on from the shared ones
	sections
)

// extentFields are those of an Extent, in their order.
const extentFields = 3

// Triples is Álvarez García's K²-triples: a matrix of subjects by objects for each predicate.
type Triples struct {
	Forest *k2.Forest
	// Shards, unless it is nil, have the cells in its place.
	Shards []Shard
	// Eager makes an interleaved tree find free predicates so, even for one row or column.
	Eager bool

	names      [sections]nodeNames
	nodeLabels [sections]k2.Ints // 0 for none, or else a position in labelTexts plus one
	bare       k2.Bits           // by term: it has no edge
	predicates k2.Dict
	labelTexts k2.Dict
	extents    k2.Ints           // extentFields for each predicate
	lists      []*predicateLists // SP and OP, if it has them
	isRDF      bool
	initial    uint64 // plus one

	starts [sections + 1]uint32
	terms  func() predicateTerms
}

// predicateLists are the predicates of each row or each column, as ranks in a vocabulary of lists.
type predicateLists struct {
	ends, items k2.Ints
	ranks       k2.DAC
}

// predicateTerms number each predicate as the node that it also is, or else after the nodes.
type predicateTerms struct {
	byLayer []uint32
	layers  map[uint32]uint32
	all     Extent
}

func decodeTriples(d *k2.Decoder, version uint64) *Triples {
	t, total := new(Triples), uint64(0)
	for s := range sections {
		t.names[s], t.nodeLabels[s] = decodeNames(d, version), d.Ints()
		total += t.names[s].Len()
		t.starts[s+1] = uint32(total)
	}
	t.bare = d.Bits()
	t.predicates = d.Dict()
	t.labelTexts = d.Dict()
	head := d.Numbers(3)
	t.isRDF, t.initial = head[0] == 1, head[1]
	t.Forest, t.extents = k2.Decode(d), d.Ints()
	if hasLists := head[2] != 0; hasLists {
		t.lists = []*predicateLists{decodeLists(d), decodeLists(d)}
	}
	f := t.Forest
	d.Need(total+t.predicates.Len() < Free/2 && uint64(f.Layers) == t.predicates.Len())
	d.Need(f.Rows == t.starts[objects] && f.Columns == t.starts[sections]-uint32(t.names[subjects].Len()))
	t.terms = sync.OnceValue(t.numberPredicates)
	return t
}

func decodeLists(d *k2.Decoder) *predicateLists {
	return &predicateLists{ends: d.Ints(), items: d.Ints(), ranks: d.DAC()}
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
		p.byLayer = append(p.byLayer, term)
		p.layers[term] = layer
		p.all.Triples += int64(t.extents.At(extentFields * uint64(layer)))
	}
	return p
}

// Nodes returns their number. They are the first terms.
func (t *Triples) Nodes() uint32 { return t.starts[sections] }

// Node returns the term of a node's name.
func (t *Triples) Node(name []byte) (uint32, bool) {
	key := disk.AppendKey(make([]byte, 0, 64), name)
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
	return t.names[section].Append(dst, i)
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
		term, isIRI = rdf.NameOf(term)
		if !isIRI {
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
	at := extentFields * uint64(layer)
	return Extent{int64(t.extents.At(at)), int64(t.extents.At(at + 1)), int64(t.extents.At(at + 2))}
}

// Sizes implements Store.
func (t *Triples) Sizes() Sizes {
	s := Sizes{
		int64(t.Nodes()), t.Extent(Free).Triples, t.Forest.Size(), t.predicates.Size() + t.labelTexts.Size() + t.bare.Size(),
	}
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

// Scan implements graph.Stream.
func (t *Triples) Scan(ctx context.Context, sink graph.Sink) error {
	if system, ok := sink.(digraph.System); ok && t.initial > 0 {
		system.SetInitial(string(t.AppendName(nil, uint32(t.initial-1))))
	}
	if err := t.scanNodes(ctx, sink); err != nil {
		return err
	}
	return t.scanEdges(ctx, sink)
}

// scanNodes gives a sink those that have a label, or no edge.
func (t *Triples) scanNodes(ctx context.Context, sink graph.Sink) error {
	var name, text []byte
	for node := range t.Nodes() {
		section, i := t.place(node)
		label := t.nodeLabels[section].At(i)
		if label == 0 && t.IsNode(node) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		name = t.AppendName(name[:0], node)
		text = t.labelTexts.Append(text[:0], label-1)
		if err := sink.Node(name, text); err != nil {
			return err
		}
	}
	return nil
}

func (t *Triples) scanEdges(ctx context.Context, sink graph.Sink) (err error) {
	var names [3][]byte
	last := Triple{Free, Free, Free}
	t.Match(last, func(triple Triple) bool {
		for i, term := range triple {
			if term != last[i] {
				names[i] = t.AppendName(names[i][:0], term)
			}
		}
		last = triple
		err = ctx.Err()
		if err == nil {
			err = sink.Edge(names[0], names[1], names[2])
		}
		return err == nil
	})
	return err
}
