package packed

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/graph/internal/k2"
	"github.com/scjoin/scjoin/graph/internal/succinct"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// A collector is the sink that holds an attributed graph in memory.
type collector struct {
	names, values lexicon
	nodeOf        map[uint32]uint32 // by name
	nodeNames     []uint32
	links         [][2]uint32 // by edge
	nodes, edges  draft
	last          *draft // of the item that came last
	lastItem      uint32
	left          int64 // bytes
}

// A lexicon numbers texts as they come, and in the end in their order.
type lexicon struct {
	numbers map[string]uint32
	final   []uint32
}

// A draft is the nodes or the edges, as they came.
type draft struct {
	types      []uint32
	attributes map[uint32][]setting // by name
	final      []uint32             // by item: its number once they are grouped by type
}

type setting struct{ item, value uint32 }

// What an item or a setting, and a text besides its bytes, take until the file is written.
const perItem, perText = 64, 80

func (c *collector) number(l *lexicon, text []byte) uint32 {
	n, isKnown := l.numbers[string(text)]
	if !isKnown {
		n = uint32(len(l.numbers))
		l.numbers[string(text)] = n
		c.left -= int64(perText + 2*len(text))
	}
	return n
}

func (c *collector) spend() error {
	if c.left -= perItem; c.left < 0 {
		return fail.Limit("an attributed graph is packed in memory, and this one does not fit; raise --memory")
	}
	return nil
}

func (c *collector) node(name []byte) uint32 {
	n := c.number(&c.names, name)
	if _, isKnown := c.nodeOf[n]; !isKnown {
		c.nodeOf[n], c.nodeNames = uint32(len(c.nodeNames)), append(c.nodeNames, n)
		c.nodes.types = append(c.nodes.types, noType)
	}
	return c.nodeOf[n]
}

// noType is the number of the empty name.
const noType = 0

func (c *collector) Node(name, label []byte) error {
	c.last, c.lastItem = &c.nodes, c.node(name)
	if own, given := &c.nodes.types[c.lastItem], c.number(&c.names, label); *own == noType {
		*own = given
	} else if given != noType && given != *own {
		return fmt.Errorf("the node %s has two types", message.Excerpt(name))
	}
	return c.spend()
}

func (c *collector) Edge(source, label, target []byte) error {
	c.last, c.lastItem = &c.edges, uint32(len(c.links))
	c.links, c.edges.types = append(c.links, [2]uint32{c.node(source), c.node(target)}), append(c.edges.types, c.number(&c.names, label))
	return c.spend()
}

func (c *collector) Attributes(byName map[string]string) error {
	if c.last == nil {
		return fail.Argument("attributes came before any node or edge")
	}
	for name, value := range byName {
		n := c.number(&c.names, []byte(name))
		c.last.attributes[n] = append(c.last.attributes[n], setting{c.lastItem, c.number(&c.values, []byte(value))})
		c.left -= perItem
	}
	return c.spend()
}

func packAttributed(env diskgraph.Env, w io.Writer, stream graph.Stream) error {
	c := &collector{
		names: lexicon{numbers: map[string]uint32{"": noType}}, values: lexicon{numbers: map[string]uint32{}}, nodeOf: map[uint32]uint32{},
		nodes: draft{attributes: map[uint32][]setting{}}, edges: draft{attributes: map[uint32][]setting{}}, left: max(env.Memory, 1<<20),
	}
	if err := stream.Scan(env.Ctx, c); err != nil {
		return err
	}
	var e succinct.Encoder
	c.names.write(&e)
	c.values.write(&e)
	nodeOrder, edgeOrder := c.nodes.group(c.names.final), c.edges.group(c.names.final)
	nameOf, nodeOf := make([]uint32, len(nodeOrder)), make([]uint32, len(c.names.final))
	for node, name := range c.nodeNames {
		nameOf[c.nodes.final[node]], nodeOf[c.names.final[name]] = c.names.final[name], c.nodes.final[node]+1
	}
	succinct.AddInts(&e, nameOf)
	succinct.AddInts(&e, nodeOf)
	if err := cmp.Or(c.writeItems(&e, &c.nodes, nodeOrder), c.writeItems(&e, &c.edges, edgeOrder), c.writeTopology(&e), env.Ctx.Err()); err != nil {
		return err
	}
	_, err := write(w, WithAttributes, &e)
	return err
}

func (l *lexicon) write(e *succinct.Encoder) {
	texts := slices.Sorted(maps.Keys(l.numbers))
	l.final = make([]uint32, len(texts))
	for i, text := range texts {
		l.final[l.numbers[text]] = uint32(i)
	}
	e.AddTexts(texts)
}

// group numbers the items by type, and returns them in that order.
func (d *draft) group(finalNames []uint32) []uint32 {
	for item, name := range d.types {
		d.types[item] = finalNames[name]
	}
	order := rel.Sequence(len(d.types))
	slices.SortFunc(order, func(a, b uint32) int { return cmp.Or(cmp.Compare(d.types[a], d.types[b]), cmp.Compare(a, b)) })
	d.final = make([]uint32, len(order))
	for i, item := range order {
		d.final[item] = uint32(i)
	}
	return order
}

func (c *collector) writeItems(e *succinct.Encoder, d *draft, order []uint32) error {
	var types, ends []uint32
	for i, item := range order {
		if i+1 == len(order) || d.types[item] != d.types[order[i+1]] {
			types, ends = append(types, d.types[item]), append(ends, uint32(i+1))
		}
	}
	succinct.AddInts(e, types)
	succinct.AddInts(e, ends)
	e.Numbers(uint64(len(d.attributes)))
	dense := denseTable{spec: k2.Spec{Rows: uint32(len(order)), Layers: 1, Memory: c.left + 1<<20}}
	for _, name := range slices.SortedFunc(maps.Keys(d.attributes), func(a, b uint32) int { return cmp.Compare(c.names.final[a], c.names.final[b]) }) {
		settings := d.attributes[name]
		for i, s := range settings {
			settings[i] = setting{d.final[s.item], c.values.final[s.value]}
		}
		if err := writeAttribute(e, c.names.final[name], settings, &dense); err != nil {
			return err
		}
	}
	return k2.Encode(e, dense.spec, k2.Sorted(dense.spec, dense.cells))
}

// A denseTable is the matrix of the dense attributes so far.
type denseTable struct {
	spec  k2.Spec
	cells []k2.Cell
}

// writeAttribute takes an attribute for dense if it has few values, each of many items.
func writeAttribute(e *succinct.Encoder, name uint32, settings []setting, dense *denseTable) error {
	const leastUses, mostValues = 8, 256
	slices.SortFunc(settings, func(a, b setting) int { return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.item, b.item)) })
	settings = slices.Compact(settings)
	var distinct, items []uint32
	for _, s := range settings {
		distinct, items = append(distinct, s.value), append(items, s.item)
	}
	distinct = slices.Compact(distinct)
	first := slices.Min(items)
	values := make([]uint32, slices.Max(items)-first+1)
	for _, s := range settings {
		if values[s.item-first] != 0 {
			return errors.New("a node is given twice, with two values for one attribute")
		}
		values[s.item-first] = s.value + 1
	}
	isDense := len(distinct) <= mostValues && len(settings) >= leastUses*len(distinct)
	if isDense {
		first, values, items = dense.spec.Columns, distinct, nil
		for _, s := range settings {
			column, _ := slices.BinarySearch(distinct, s.value)
			dense.cells = append(dense.cells, k2.Cell{Row: s.item, Column: first + uint32(column)})
		}
		dense.spec.Columns += uint32(len(distinct))
	}
	e.Numbers(uint64(name), uint64(len(settings)), uint64(first), flag(isDense))
	succinct.AddInts(e, values)
	succinct.AddInts(e, items)
	return nil
}

func (c *collector) writeTopology(e *succinct.Encoder) error {
	type placed struct {
		z    uint64
		edge uint32
	}
	all := make([]placed, len(c.links))
	for edge, link := range c.links {
		all[edge] = placed{k2.Z(c.nodes.final[link[0]], c.nodes.final[link[1]]), c.edges.final[edge]}
	}
	slices.SortFunc(all, func(a, b placed) int { return cmp.Or(cmp.Compare(a.z, b.z), cmp.Compare(a.edge, b.edge)) })
	startsCell := func(i int) bool { return i == 0 || i == len(all) || all[i].z != all[i-1].z }
	nodes := uint32(len(c.nodeNames))
	err := k2.Encode(e, k2.Spec{Rows: nodes, Columns: nodes, Layers: 1, IsPlain: true}, func(visit func(uint64, uint32)) error {
		for i, p := range all {
			if startsCell(i) {
				visit(p.z, 0)
			}
		}
		return nil
	})
	var (
		first, next []uint32
		isLast      []bool
	)
	multi, cellOf := e.Stream(), make([]uint32, len(all))
	for i, p := range all {
		switch isFirst, isOnly := startsCell(i), startsCell(i) && startsCell(i+1); {
		case isOnly:
			multi.AppendBit(false)
			first = append(first, p.edge+1)
		case isFirst:
			multi.AppendBit(true)
			first = append(first, uint32(len(next)))
			fallthrough
		default:
			next, isLast = append(next, p.edge+1), append(isLast, startsCell(i+1))
		}
		cellOf[p.edge] = uint32(len(first) - 1)
	}
	succinct.AddInts(e, first)
	succinct.AddInts(e, next)
	lasts := e.Stream()
	for _, is := range isLast {
		lasts.AppendBit(is)
	}
	succinct.AddInts(e, cellOf)
	return err
}
