package packed

import (
	"io"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/rdf"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// Options say how to pack.
type Options struct {
	Structure
	Chooses bool // the structure is OneTree if no edge has a label, and otherwise TreePerLabel
	IsPlain bool

	KeepsAttributes bool        // the structure is WithAttributes if the stream says that it has some
	LabelsAreTypes  bool        // a node's label becomes an edge rdf:type
	Shards          []io.Writer // may be nil
	Layout          k2.Way
}

// leastMemory is what a step in memory may take, whatever the budget.
const leastMemory = 1 << 20

// A packer writes the parts of Triples.
type packer struct {
	*disk.Graph
	Options
	e         k2.Encoder
	intake    *intake
	checksums []uint32 // of the shards

	inSection  [sections]rel.Directory // of the imported nodes
	sizes      [sections]uint32
	hasEdge    rel.Directory
	edgeLabels rel.Directory // of the imported labels
	layers     uint32
	isRDF      bool
}

// Pack writes a graph.
func Pack(env disk.Env, w io.Writer, stream graph.Stream, opts Options) (err error) {
	p := &packer{Options: opts, e: k2.Encoder{Dir: env.Dir}, isRDF: true}
	in := &intake{Stream: stream, env: env, Options: opts}
	if p.Graph, err = disk.Import(env, in); err != nil {
		return err
	}
	if in.collector != nil {
		return in.collector.pack(env.Ctx, w)
	}
	p.intake = in
	for _, step := range []func() error{p.sortNodes, p.writeNames, p.writeEdges} {
		if err := step(); err != nil {
			return err
		}
	}
	if p.Shards != nil {
		p.e.Numbers(uint64(p.Structure))
		k2.AddInts(&p.e, p.checksums)
		p.Structure = sharded
	}
	_, err = write(w, p.Structure, &p.e)
	return err
}

func isMarked(d rel.Directory, n uint32) bool {
	_, found := d.Find(n)
	return found == 1
}

// sortNodes puts each node in its section, and numbers the predicates.
func (p *packer) sortNodes() error {
	nodes := int(p.Nodes)
	isSubject, isObject := rel.NewDirectory(nodes), rel.NewDirectory(nodes)
	p.edgeLabels = rel.NewDirectory(int(p.Labels) + 1)
	p.hasEdge = rel.NewDirectory(nodes)
	err := p.Edges(func(e disk.Row) error {
		isSubject.Mark(e[0])
		p.edgeLabels.Mark(e[1])
		isObject.Mark(e[2])
		return nil
	})
	if err != nil {
		return err
	}
	p.layers = uint32(p.edgeLabels.Number())
	hasLabels := p.layers > 1 || p.layers == 1 && !isMarked(p.edgeLabels, 0)
	if p.Chooses && hasLabels {
		p.Structure = TreePerLabel
	}
	for s := range sections {
		p.inSection[s] = rel.NewDirectory(nodes)
	}
	for node := range uint32(nodes) {
		asSubject := isMarked(isSubject, node)
		asObject := isMarked(isObject, node)
		section := subjects
		if p.Structure == OneTree || asSubject && asObject {
			section = shared
		} else if asObject {
			section = objects
		}
		p.inSection[section].Mark(node)
		if asSubject || asObject {
			p.hasEdge.Mark(node)
		}
	}
	for s := range sections {
		p.sizes[s] = uint32(p.inSection[s].Number())
	}
	return nil
}

// place returns an imported node's section, and its row or its column.
func (p *packer) place(node uint32) (section int, number uint32) {
	for section = range sections {
		i, found := p.inSection[section].Find(node)
		if found == 0 {
			continue
		}
		if section == shared {
			return section, i
		}
		return section, p.sizes[shared] + i
	}
	return section, 0
}

func (p *packer) writeNames() error {
	nodeLabels := rel.NewDirectory(int(p.Labels) + 1)
	err := p.NodeLabels(func(label disk.Row) error {
		if label[0] > 0 {
			nodeLabels.Mark(label[0])
		}
		return nil
	})
	if err != nil {
		return err
	}
	var (
		names  [sections]*namesWriter
		labels [sections]k2.IntWriter
	)
	spans, err := p.numberSpans()
	if err != nil {
		return err
	}
	distinctLabels := nodeLabels.Number()
	for s := range sections {
		names[s] = newNamesWriter(&p.e, spans[s])
		labels[s] = p.e.Ints(uint64(distinctLabels))
	}
	initial, err := p.writeNodes(names)
	if err != nil {
		return err
	}
	if distinctLabels > 0 {
		if err := p.writeNodeLabels(labels, nodeLabels); err != nil {
			return err
		}
	}
	p.writeBare()
	if err := p.writeLabels(p.edgeLabels, true); err != nil {
		return err
	}
	if err := p.writeLabels(nodeLabels, false); err != nil {
		return err
	}
	p.e.Numbers(flag(p.isRDF || p.intake.isRDF), initial, flag(p.Structure == TreePerLabel))
	return nil
}

func flag(isSet bool) uint64 {
	if isSet {
		return 1
	}
	return 0
}

// numberSpans describes the names of each section that are numbers.
func (p *packer) numberSpans() (spans [sections]k2.Span, err error) {
	var node uint32
	err = spill.EachRecord(p.Dir, p.NodeKeys, func(key []byte) error {
		if number, isNumber := disk.NumberOf(key); isNumber {
			section, _ := p.place(node)
			spans[section].Add(uint64(number))
		}
		node++
		return nil
	})
	return spans, err
}

// writeNodes returns the term of the initial state plus one, or zero.
func (p *packer) writeNodes(names [sections]*namesWriter) (initial uint64, err error) {
	var (
		node uint32
		name []byte
	)
	err = spill.EachRecord(p.Dir, p.NodeKeys, func(key []byte) error {
		section, term := p.place(node)
		node++
		names[section].Add(key)
		name = disk.AppendName(name[:0], key)
		p.isRDF = p.isRDF && rdf.IsTerm(string(name), rdf.Objects)
		if section == objects {
			term += p.sizes[subjects]
		}
		if p.intake.initial != nil && string(name) == *p.intake.initial {
			initial = uint64(term) + 1
		}
		return nil
	})
	for _, w := range names {
		w.Finish()
	}
	return initial, err
}

func (p *packer) writeNodeLabels(labels [sections]k2.IntWriter, used rel.Directory) error {
	var node uint32
	return p.NodeLabels(func(label disk.Row) error {
		section, _ := p.place(node)
		node++
		position, found := used.Find(label[0])
		labels[section].Add(uint64(found) * uint64(position+1))
		return nil
	})
}

// writeBare marks the nodes without edges, up to the last of them.
func (p *packer) writeBare() {
	bare, term := p.e.Stream(), uint64(0)
	for section := range objects {
		for node := range p.inSection[section].All() {
			if !isMarked(p.hasEdge, node) {
				for bare.Len() < term {
					bare.AppendBit(false)
				}
				bare.AppendBit(true)
			}
			term++
		}
	}
}

func (p *packer) writeLabels(used rel.Directory, arePredicates bool) error {
	texts, label := p.e.Dict(), uint32(0)
	defer texts.Finish()
	add := func(text []byte) error {
		if isMarked(used, label) {
			texts.Add(text)
			p.isRDF = p.isRDF && (!arePredicates || rdf.IsTerm(string(text), rdf.Predicates))
		}
		label++
		return nil
	}
	_ = add(nil) // it never fails
	return spill.EachRecord(p.Dir, p.LabelTexts, add)
}
