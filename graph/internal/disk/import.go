package disk

import (
	"cmp"
	"encoding/binary"
	"math"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// This file reads a graph of any size into working files, and numbers its nodes and labels.

// A Graph is a stream that has been read, with numbers in place of its names.
type Graph struct {
	Env
	Nodes, Labels int64
	Numeric       bool       // every node's name is a number
	NodeKeys      spill.File // records, in the order of the nodes
	LabelTexts    spill.File // records, in the order of the labels, from 1; label 0 is the empty one

	// The stream is kept with provisional codes. Small numbers are their own, and are
	// numbered by a directory. Other names have codes that hold within a part of the
	// stream, and the table of numbers has each part's in turn.
	raw, numbers Table
	parts        []streamPart
	small        rel.Directory
	hasLabels    bool // on nodes
}

type streamPart struct {
	rows  int64
	codes int
}

// noTarget marks a row of the stream that is a node and its label.
const noTarget = math.MaxUint32

// An importer is the graph.Sink that reads a stream.
type importer struct {
	*Graph
	out      *TableWriter
	smallest uint32 // the least number that is not small
	dict     *rel.Dict
	part     streamPart
	weight   int64          // of the part's dictionary
	keys     *spill.Lexicon // has a generation for each part
	key      []byte
}

// Import reads a stream.
func Import(e Env, stream graph.Stream) (*Graph, error) {
	if stream == nil {
		return nil, fail.Nil("stream")
	}
	out, err := e.NewTable("stream", 3)
	if err != nil {
		return nil, err
	}
	defer out.Abandon()
	im := &importer{
		Graph:    &Graph{Env: e},
		out:      out,
		smallest: uint32(min(e.Memory/2, rel.FirstText)),
		keys:     spill.NewLexicon(e.Ctx, e.Dir, e.Memory/4),
	}
	im.dict = rel.NewVerbatimDict()
	if err = e.Limit(stream).Scan(e.Ctx, im); err == nil {
		err = im.endPart()
	}
	if err == nil {
		im.raw, err = out.Finish()
	}
	if err == nil {
		err = im.number()
	}
	return im.Graph, err
}

func (im *importer) code(key []byte) uint32 {
	const perKey = 100 // bytes in the dictionary, beside the text
	im.key = key
	code := im.dict.CodeBytes(key)
	if int(code-rel.FirstText) == im.part.codes {
		im.part.codes++
		im.weight += perKey + int64(len(key))
	}
	return code
}

func (im *importer) node(name []byte) uint32 {
	n, ok := rel.Number(name)
	if !ok || n >= im.smallest {
		return im.code(AppendKey(im.key[:0], name))
	}
	if missing := int(n/32) + 1 - len(im.small); missing > 0 {
		im.small = append(im.small, make(rel.Directory, missing)...)
	}
	im.small.Mark(n)
	return n
}

func (im *importer) label(text []byte) uint32 {
	return im.code(append(append(im.key[:0], labelTag), text...))
}

func (im *importer) Edge(source, label, target []byte) error {
	return im.add(Row{im.node(source), im.label(label), im.node(target)})
}

func (im *importer) Node(name, label []byte) error {
	im.hasLabels = im.hasLabels || len(label) > 0
	return im.add(Row{im.node(name), im.label(label), noTarget})
}

func (im *importer) add(row Row) error {
	err := im.out.Add(row)
	im.part.rows++
	if err == nil && im.weight > im.Memory/4 {
		return im.endPart()
	}
	return err
}

func (im *importer) endPart() error {
	keys := im.dict.Texts()
	im.parts = append(im.parts, im.part)
	im.part, im.weight = streamPart{}, 0
	im.dict = rel.NewVerbatimDict()
	return im.keys.Retire(len(keys), func(dst []byte, code int) []byte { return append(dst, keys[code]...) })
}

// number numbers the nodes and the labels in the order of their keys.
func (im *importer) number() (err error) {
	im.Nodes, im.Numeric = int64(im.small.Number()), true
	im.NodeKeys, err = im.WriteRecords("nodes", func(addNode func([]byte) error) (err error) {
		for n := range im.small.All() {
			im.key = binary.BigEndian.AppendUint32(append(im.key[:0], numberTag), n)
			if err := addNode(im.key); err != nil {
				return err
			}
		}
		im.LabelTexts, err = im.WriteRecords("labels", func(addLabel func([]byte) error) error {
			return im.numberKeys(addNode, addLabel)
		})
		return err
	})
	if err == nil && max(im.Nodes, 2*im.Labels) >= rel.MaxRows {
		err = fail.Limit("the graph has over %d nodes, or half as many labels", rel.MaxRows)
	}
	if err == nil {
		im.numbers, err = im.WriteTable(im.numbersByCode, "numbers", 1)
	}
	return err
}

// numberKeys passes each distinct key to addNode or addLabel, and gives it its number.
func (im *importer) numberKeys(addNode, addLabel func([]byte) error) error {
	return im.keys.Number(im.Memory/4, func(key []byte) (uint32, error) {
		switch {
		case key[0] != labelTag:
			im.Nodes++
			im.Numeric = key[0] == numberTag
			return uint32(im.Nodes - 1), addNode(key)
		case len(key) > 1:
			im.Labels++
			return uint32(im.Labels), addLabel(key[1:])
		}
		return 0, nil
	})
}

// numbersByCode yields the number of each code of each part.
func (im *importer) numbersByCode(yield func(Row) error) error {
	return im.keys.Tables(func(_ int, numbers []uint32) (err error) {
		for i := 0; i < len(numbers) && err == nil; i++ {
			err = yield(Row{numbers[i]})
		}
		return err
	})
}

// rows yields the stream with its final numbers.
func (g *Graph) rows(yield func(Row) error) error {
	numbers := g.OpenTable(g.numbers)
	var (
		byCode []uint32
		left   int64
	)
	parts := g.parts
	number := func(code uint32) uint32 {
		if code < rel.FirstText {
			code, _ = g.small.Find(code)
		} else if code != noTarget {
			code = byCode[code-rel.FirstText]
		}
		return code
	}
	err := g.ScanTable(g.raw, nil)(func(row Row) error {
		for ; left == 0; left, parts = parts[0].rows, parts[1:] {
			byCode = byCode[:0]
			for range parts[0].codes {
				byCode = append(byCode, numbers.Next()[0])
			}
		}
		left--
		return yield(Row{number(row[0]), number(row[1]), number(row[2])})
	})
	return cmp.Or(numbers.Close(), err)
}

// Edges yields each edge as its source, label and target. Some may repeat.
func (g *Graph) Edges(yield func(Row) error) error {
	return g.rows(func(row Row) error {
		if row[2] == noTarget {
			return nil
		}
		return yield(row)
	})
}

// NodeLabels yields each node's label, in the order of the nodes.
func (g *Graph) NodeLabels(yield func(Row) error) error {
	labelled := g.NewRowSorter(2, 4)
	var err error
	if g.hasLabels {
		err = g.rows(func(row Row) error {
			if row[2] != noTarget || row[1] == 0 {
				return nil
			}
			return labelled.Add(row)
		})
	}
	next := int64(0)
	fill := func(to int64) (err error) {
		for ; next < to && err == nil; next++ {
			err = yield(Row{})
		}
		return err
	}
	if err == nil {
		err = labelled.Each(func(row Row) error {
			if int64(row[0]) < next {
				return g.twoLabels(row[0])
			}
			if err := fill(int64(row[0])); err != nil {
				return err
			}
			next++
			return yield(Row{row[1]})
		})
	}
	if err != nil {
		return err
	}
	return fill(g.Nodes)
}

func (g *Graph) twoLabels(node uint32) error {
	return spill.EachRecord(g.Dir, g.NodeKeys, func(key []byte) error {
		node--
		if node == math.MaxUint32 {
			return fail.Errorf("the node %q has two labels", AppendName(nil, key))
		}
		return nil
	})
}

// Discard removes the stream. Only the names are left.
func (g *Graph) Discard() {
	g.Dir.Remove(g.raw.File, g.numbers.File)
	g.small, g.parts = nil, nil
}
