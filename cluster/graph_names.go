package cluster

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/graph/bsp/programs"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// Names are numbered in their order, in ranges that a sample of them gives. Each block asks each range
// about its own distinct names, so a node with many edges is no more work than any other.

func init() {
	beam.RegisterDoFn(sampleNames)
	beam.RegisterDoFn(mergeSamples)
	beam.RegisterDoFn(emptySample)
	beam.RegisterDoFn(&askFn{})
	beam.RegisterDoFn(&countNamesFn{})
	beam.RegisterDoFn(&censusFn{})
	beam.RegisterDoFn(&answerFn{})
}

// sampleSize gives a thousand ranges within about a quarter of their mean.
const sampleSize = 1 << 14

// sampled returns the distinct keys that have the least hashes.
func sampled(keys []string) []byte {
	type hashed struct {
		hash uint64
		key  string
	}
	all := make([]hashed, len(keys))
	for i, key := range keys {
		all[i] = hashed{xxh3.HashString(key), key}
	}
	slices.SortFunc(all, func(a, b hashed) int {
		if a.hash != b.hash {
			return cmp.Compare(a.hash, b.hash)
		}
		return cmp.Compare(a.key, b.key)
	})
	all = slices.Compact(all)
	sample := make([]string, min(len(all), sampleSize))
	for i := range sample {
		sample[i] = all[i].key
	}
	return encode(sample)
}

func sampleNames(_ string, block []byte) []byte { return sampled(decode[edgeBlock](block).Keys) }

func emptySample([]byte) []byte { return sampled(nil) }

func mergeSamples(a, b []byte) []byte {
	return sampled(append(decode[[]string](a), decode[[]string](b)...))
}

// An inquiry is what a block has of a range's names.
type inquiry struct {
	Block              string
	Keys               []string
	Positions, Out, In []uint32
}

type askFn struct{ Ranges int }

func (f *askFn) ProcessElement(name string, data, sample []byte, emit func(int, []byte)) {
	block := decode[edgeBlock](data)
	bounds := slices.Sorted(slices.Values(decode[[]string](sample)))
	out := make([]uint32, len(block.Keys))
	in := make([]uint32, len(block.Keys))
	for _, l := range sys.Cast[link](block.Links) {
		if l.target != noTarget {
			out[l.source]++
			in[l.target]++
		}
	}
	questions := make([]inquiry, f.Ranges)
	for position, key := range block.Keys {
		q := &questions[sort.SearchStrings(bounds, key)*f.Ranges/(len(bounds)+1)]
		q.Keys = append(q.Keys, key)
		q.Positions = append(q.Positions, uint32(position))
		q.Out = append(q.Out, out[position])
		q.In = append(q.In, in[position])
	}
	for i, q := range questions {
		q.Block = name
		if q.Keys != nil {
			emit(i, encode(q))
		}
	}
}

// An entry is what is known of a name. A label has only a number, which for the empty one is 0.
type entry struct {
	number               uint32
	firstHelper, helpers uint32
	isHub                bool
}

// totals count the names of a range, or of those before it.
type totals struct{ Nodes, Labels, Helpers int64 }

// A nameRange has all questions about its names.
type nameRange struct {
	questions []inquiry
	keys      []string // in order
	entries   map[string]entry
}

// A naming is what the numbers of the nodes depend on.
type naming struct {
	SplitsHubs bool
	Sizes      tuning
}

// numberNames counts on from some totals. Helpers are numbered after all nodes, and only if hubs are split.
func numberNames(next func(*[]byte) bool, count *totals, n naming) nameRange {
	r := nameRange{entries: map[string]entry{}}
	degrees := map[string][2]uint64{}
	for data := []byte(nil); next(&data); {
		q := decode[inquiry](data)
		for i, key := range q.Keys {
			sum := degrees[key]
			degrees[key] = [2]uint64{sum[0] + uint64(q.Out[i]), sum[1] + uint64(q.In[i])}
		}
		r.questions = append(r.questions, q)
	}
	r.keys = slices.Sorted(maps.Keys(degrees))
	for _, key := range r.keys {
		var e entry
		out, in := degrees[key][0], degrees[key][1]
		switch {
		case key[0] != labelTag:
			e = entry{
				number:      uint32(count.Nodes),
				firstHelper: uint32(count.Helpers),
				isHub:       n.SplitsHubs && in > uint64(n.Sizes.HubDegree),
			}
			if n.SplitsHubs && out > n.Sizes.HelperEdges {
				e.helpers = uint32(out/n.Sizes.HelperEdges + 1)
			}
			count.Nodes++
			count.Helpers += int64(e.helpers)
		case len(key) > 1:
			count.Labels++
			e.number = uint32(count.Labels)
		}
		r.entries[key] = e
	}
	return r
}

type countNamesFn struct{ Naming naming }

func (f *countNamesFn) ProcessElement(i int, next func(*[]byte) bool) (int, []byte) {
	var count totals
	numberNames(next, &count, f.Naming)
	return i, encode(count)
}

// A census has the totals before each range, and then of all.
type census []totals

func (c census) all() totals { return c[len(c)-1] }

// layout deals the nodes out one by one, as those that are near each other tend to be alike in weight.
func (c census) layout() superstep.Layout {
	return superstep.Layout{Nodes: uint32(c.all().Nodes + c.all().Helpers), Parts: uint32(len(c) - 1)}
}

type censusFn struct{ Options Options }

func (f *censusFn) ProcessElement(_ []byte, next func(*int, *[]byte) bool) ([]byte, error) {
	c := make(census, f.Options.partitions()+1)
	var (
		i    int
		data []byte
	)
	for next(&i, &data) {
		c[i+1] = decode[totals](data)
	}
	for i, next := range c[1:] {
		c[i+1] = totals{c[i].Nodes + next.Nodes, c[i].Labels + next.Labels, c[i].Helpers + next.Helpers}
	}
	const codesOfALabel = 4 // it has a bit for a reverse, and one for an edge to a hub
	if all := c.all(); max(all.Nodes+all.Helpers, codesOfALabel*all.Labels) >= rel.MaxRows {
		return nil, fail.Limit("the graph has over %d nodes, or a quarter as many labels", rel.MaxRows)
	}
	return encode(c), nil
}

// An answer has the entries for a question.
type answer struct {
	Positions []uint32
	Entries   []byte
}

// A stretch is consecutive nodes, with their names, their states or both.
type stretch struct {
	First  uint32
	Names  []string
	States []byte
}

type answerFn struct{ Naming naming }

// ProcessElement also gives the names of the range's nodes, and an edge from each node to each of its helpers.
func (f *answerFn) ProcessElement(
	i int, next func(*[]byte) bool, counts []byte, answers func(string, []byte), names, links func(int, []byte),
) {
	c := decode[census](counts)
	count := c[i]
	count.Helpers += c.all().Nodes
	r := numberNames(next, &count, f.Naming)
	for _, q := range r.questions {
		entries := make([]entry, len(q.Keys))
		for k, key := range q.Keys {
			entries[k] = r.entries[key]
		}
		answers(q.Block, encode(answer{q.Positions, sys.Cast[byte](entries)}))
	}
	router, first := newLinkRouter(c.layout()), uint32(c[i].Nodes)
	for keys := range slices.Chunk(r.keys[:count.Nodes-c[i].Nodes], f.Naming.Sizes.StretchNodes) {
		current := stretch{First: first}
		for _, key := range keys {
			e := r.entries[key]
			for helper := e.firstHelper; helper < e.firstHelper+e.helpers; helper++ {
				router.add(link{e.number, programs.Helper, helper})
				router.add(link{helper, programs.Helper, noTarget})
			}
			current.Names = append(current.Names, nameOf(key))
		}
		names(i, encode(current))
		first += uint32(len(keys))
	}
	router.flush(links)
}
