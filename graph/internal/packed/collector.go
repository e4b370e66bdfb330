package packed

import (
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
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
	c.left -= perItem
	if c.left < 0 {
		return fail.Limit("an attributed graph is packed in memory, and this one does not fit; raise {Memory}")
	}
	return nil
}

func (c *collector) node(name []byte) uint32 {
	n := c.number(&c.names, name)
	if _, isKnown := c.nodeOf[n]; !isKnown {
		c.nodeOf[n] = uint32(len(c.nodeNames))
		c.nodeNames = append(c.nodeNames, n)
		c.nodes.types = append(c.nodes.types, noType)
	}
	return c.nodeOf[n]
}

// noType is the number of the empty name.
const noType = 0

func (c *collector) Node(name, label []byte) error {
	c.last, c.lastItem = &c.nodes, c.node(name)
	itemType := &c.nodes.types[c.lastItem]
	given := c.number(&c.names, label)
	if *itemType == noType {
		*itemType = given
	} else if given != noType && given != *itemType {
		return fail.Errorf("the node %s has two types", message.Excerpt(name))
	}
	return c.spend()
}

func (c *collector) Edge(source, label, target []byte) error {
	c.last, c.lastItem = &c.edges, uint32(len(c.links))
	c.links = append(c.links, [2]uint32{c.node(source), c.node(target)})
	c.edges.types = append(c.edges.types, c.number(&c.names, label))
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

func newCollector(memory int64) *collector {
	return &collector{
		names:  lexicon{numbers: map[string]uint32{"": noType}},
		values: lexicon{numbers: map[string]uint32{}},
		nodeOf: map[uint32]uint32{},
		nodes:  draft{attributes: map[uint32][]setting{}},
		edges:  draft{attributes: map[uint32][]setting{}},
		left:   max(memory, leastMemory),
	}
}
