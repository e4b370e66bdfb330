package cluster

import (
	"cmp"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/programs"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

func init() {
	beam.RegisterDoFn(&translateFn{})
	beam.RegisterDoFn(buildPart)
	beam.RegisterDoFn(&checkFn{})
}

// A loadedGraph has its nodes numbered as package graph does.
type loadedGraph struct {
	census beam.SideInput
	names  beam.PCollection // KV<int, []byte>: stretches, by range
	parts  beam.PCollection // KV<int, []byte>: adjacency, by part
}

func loadGraph(scope beam.Scope, source graphio.Source, opts Options, splitsHubs bool) loadedGraph {
	scope = scope.Scope("load")
	start := beam.ParDo(scope, &checkFn{opts}, beam.Impulse(scope))
	blocks := beam.Reshuffle(scope, readGraph(scope, source, opts))
	samples := beam.Flatten(scope, beam.ParDo(scope, sampleNames, blocks), beam.ParDo(scope, emptySample, start))
	sample := beam.Combine(scope, mergeSamples, samples)
	questions := beam.GroupByKey(scope, beam.ParDo(scope, &askFn{opts.partitions()}, blocks, beam.SideInput{Input: sample}))
	counts := beam.ParDo(scope, &countNamesFn{naming{splitsHubs, opts.sizes()}}, questions)
	census := beam.SideInput{Input: beam.ParDo(scope, &censusFn{opts}, start, beam.SideInput{Input: counts})}
	answers, names, toHelpers := beam.ParDo3(scope, &answerFn{naming{splitsHubs, opts.sizes()}}, questions, census)
	links := beam.ParDo(scope, &translateFn{opts.Direction}, beam.CoGroupByKey(scope, blocks, answers), census)
	byPart := beam.GroupByKey(scope, beam.Flatten(scope, links, toHelpers))
	return loadedGraph{census, names, beam.ParDo(scope, buildPart, byPart, census)}
}

type checkFn struct{ Options Options }

func (f *checkFn) ProcessElement(start []byte) ([]byte, error) { return start, f.Options.Check() }

// A linkRouter has the links of each part, with their sources' numbers there.
type linkRouter struct {
	layout superstep.Layout
	byPart [][]link
}

func newLinkRouter(layout superstep.Layout) linkRouter {
	return linkRouter{layout, make([][]link, layout.Parts)}
}

func (r linkRouter) add(l link) {
	part, local := r.layout.Place(l.source)
	r.byPart[part] = append(r.byPart[part], link{local, l.label, l.target})
}

func (r linkRouter) flush(emit func(int, []byte)) {
	for part, links := range r.byPart {
		if links != nil {
			emit(part, sys.Cast[byte](links))
		}
	}
}

type translateFn struct{ Direction graph.Direction }

func (f *translateFn) ProcessElement(_ string, nextBlock, nextAnswer func(*[]byte) bool, counts []byte, emit func(int, []byte)) {
	var data []byte
	nextBlock(&data)
	block := decode[edgeBlock](data)
	entries := make([]entry, len(block.Keys))
	for nextAnswer(&data) {
		a := decode[answer](data)
		for i, e := range sys.Cast[entry](a.Entries) {
			entries[a.Positions[i]] = e
		}
	}
	router := newLinkRouter(decode[census](counts).layout())
	for _, l := range sys.Cast[link](block.Links) {
		router.add(f.translate(l, entries))
	}
	router.flush(emit)
}

func (f *translateFn) translate(l link, entries []entry) link {
	source := entries[l.source]
	translated := link{source.number, entries[l.label/2].number, noTarget}
	if l.target == noTarget {
		return translated
	}
	if f.Direction == graph.Both {
		translated.label = 2*translated.label + l.label%2
	}
	translated.target = entries[l.target].number
	if entries[l.target].isHub {
		translated.label |= programs.ToHub
	}
	if source.helpers > 0 {
		translated.source = source.firstHelper + uint32(xxh3.Hash(sys.BytesOf(&translated))%uint64(source.helpers))
	}
	return translated
}

// buildPart gives a part's adjacency in chunks of words. The first is the number of the chunk's first node.
// Each node is then a word with its label and its degree, and its edges.
func buildPart(part int, next func(*[]byte) bool, counts []byte, emit func(int, []byte)) error {
	layout := decode[census](counts).layout()
	var links []link
	for data := []byte(nil); next(&data); {
		links = append(links, sys.Cast[link](data)...)
	}
	slices.SortFunc(links, func(a, b link) int {
		return cmp.Or(cmp.Compare(a.source, b.source), cmp.Compare(a.label, b.label), cmp.Compare(a.target, b.target))
	})
	links = slices.Compact(links)
	words := []uint64{0}
	for local := range layout.Size(uint32(part)) {
		head := len(words)
		words = append(words, 0)
		for ; len(links) > 0 && links[0].source == local; links = links[1:] {
			switch l := links[0]; {
			case l.target != noTarget:
				words = append(words, uint64(l.label)<<32|uint64(l.target))
				words[head]++
			case words[head]>>32 != 0:
				return fail.Errorf("a node has two labels: the one at place %d in the order of the names",
					layout.Node(uint32(part), local)+1)
			default:
				words[head] |= uint64(l.label) << 32
			}
		}
		if len(sys.Cast[byte](words)) >= blockBytes {
			emit(part, sys.Cast[byte](words))
			words = []uint64{uint64(local) + 1}
		}
	}
	emit(part, sys.Cast[byte](words))
	return nil
}

// adjacency returns the words of each of a part's nodes, and the size of all. A part without links has none.
func adjacency(nodes uint32, next func(*[]byte) bool) (byNode [][]uint64, size int64) {
	byNode = slices.Repeat([][]uint64{{0}}, int(nodes))
	for data := []byte(nil); next(&data); {
		words := sys.Cast[uint64](data)
		local := words[0]
		words = words[1:]
		for ; len(words) > 0; local++ {
			end := 1 + uint32(words[0])
			byNode[local], words = words[:end], words[end:]
		}
		size += int64(len(data))
	}
	return byNode, size
}
