package cluster

import (
	"context"
	"fmt"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/programs"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/records"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

func init() {
	Register(programs.Bisimulation{})
	beam.RegisterDoFn(leastNodes)
	beam.RegisterDoFn(firstNode)
	beam.RegisterDoFn(&classesFn{})
	beam.RegisterDoFn(&levelsFn{})
}

// WriteClasses writes each node of a source, whose Path is a glob, with its class under k-bisimulation, as
// package bisim numbers them. The files are named as by WritePairs, and in their order have the nodes in
// theirs. PREFIX.levels has the number of classes at each level; if the last two are equal, the classes
// are stable. PREFIX.count, which comes last, has the final number. k must not be negative.
func WriteClasses(scope beam.Scope, prefix string, source graphio.Source, k int, opts Options) {
	scope = scope.Scope("scjoin.WriteClasses")
	program := programs.Bisimulation{K: k, HasHubs: true, HubDegree: opts.sizes().HubDegree}
	out := opts.output(prefix)
	switch opts.Direction { // a node hears from where its edges lead
	case "", graph.Forward:
		opts.Direction = graph.Backward
	case graph.Backward:
		opts.Direction = graph.Forward
	}
	g := loadGraph(scope, source, opts, true)
	stretches, past := runSteps(scope, g, portable(program), program.Steps(), opts)
	claim := out.claim(scope)
	firsts := beam.SideInput{Input: beam.ParDo(scope, leastNodes, stretches)}
	shards := beam.ParDo(scope, &classesFn{Output: out}, stretches, firsts, claim)
	due := beam.SideInput{Input: beam.ParDo(scope, firstNode, g.names)}
	levels := beam.ParDo(scope, &levelsFn{out, program}, past, claim)
	beam.ParDo0(scope, &publishFn{Output: out}, levels, beam.SideInput{Input: shards}, due)
}

// firstNode returns that of a stretch, which numbers its shards.
func firstNode(_ int, data []byte) int { return int(decode[stretch](data).First) }

// A bitmap marks nodes from First on.
type bitmap struct {
	First uint32
	Nodes []byte
}

// leastNodes marks those of a stretch that are the least of their class.
func leastNodes(data []byte) []byte {
	s := decode[stretch](data)
	marks := bitmap{s.First, make([]byte, len(s.Names)/8+1)}
	for i, least := range sys.Cast[uint32](s.States) {
		if least == s.First+uint32(i) {
			marks.Nodes[i/8] |= 1 << (i % 8)
		}
	}
	return encode(marks)
}

type classesFn struct {
	Output output
	least  rel.Directory // numbers the classes
}

func (f *classesFn) numberClasses(next func(*[]byte) bool) {
	for data := []byte(nil); next(&data); {
		marks := decode[bitmap](data)
		end := int(marks.First) + 8*len(marks.Nodes)
		f.least = append(f.least, make(rel.Directory, max(0, end/32+1-len(f.least)))...)
		for i := range uint32(8 * len(marks.Nodes)) {
			if marks.Nodes[i/8]>>(i%8)&1 != 0 {
				f.least.Mark(marks.First + i)
			}
		}
	}
	f.least.Number()
}

func (f *classesFn) ProcessElement(ctx context.Context, data []byte, next func(*[]byte) bool, _ bool, emit func(shard)) error {
	if f.least == nil {
		f.numberClasses(next)
	}
	s := decode[stretch](data)
	columns := []records.Column{{Name: "node", Kind: records.Text}, {Name: "class", Kind: records.Int}}
	return f.Output.shards(ctx, int(s.First), emit, func(w io.Writer) (classes int64, err error) {
		err = format.Write(w, format.WriteOptions{}, columns, func(e records.Encoder) error {
			for i, least := range sys.Cast[uint32](s.States) {
				class, _ := f.least.Find(least)
				if least == s.First+uint32(i) {
					classes++
				}
				e.Text([]byte(s.Names[i]))
				e.Int(int64(class))
				if err := e.End(); err != nil {
					return err
				}
			}
			return nil
		})
		return classes, err
	})
}

type levelsFn struct {
	Output  output
	Program programs.Bisimulation
}

func (f *levelsFn) ProcessElement(ctx context.Context, past []byte, _ bool) ([]byte, error) {
	var text []byte
	for level, classes := range f.Program.Classes(decode[history](past).Steps) {
		text = fmt.Appendf(text, "%d\t%d\n", level, classes)
	}
	return past, f.Output.with(ctx, func(fs filesystem.Interface) error {
		return f.Output.put(ctx, fs, f.Output.Prefix+".levels", text)
	})
}
