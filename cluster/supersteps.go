package cluster

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/scjoin/scjoin/graph/bsp"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/spill"
)

func init() {
	beam.RegisterDoFn(startParts)
	beam.RegisterDoFn(startHistory)
	beam.RegisterDoFn(&stepFn{})
	beam.RegisterDoFn(&barrierFn{})
	beam.RegisterDoFn(&finishFn{})
	beam.RegisterDoFn(listSteps)
}

// Supersteps runs a registered program on the graph of a source, whose Path is a glob. It returns each
// node's name and last state as a PCollection<KV<string, S>>, and the figures of each superstep, by its
// number, as a PCollection<KV<int, bsp.Step>>.
//
// Beam has no loops, so the pipeline has a stage for each of at most so many supersteps. The job fails if
// the program is not done by then. A partition's nodes and edges must fit in a worker's memory.
func Supersteps[S, M any](
	scope beam.Scope, source graphio.Source, program bsp.Program[S, M], most int, opts Options,
) (states, steps beam.PCollection) {
	scope = scope.Scope("scjoin.Supersteps")
	stretches, past := runSteps(scope, loadGraph(scope, source, opts, false), portable(program), most, opts)
	return beam.ParDo(scope, &stateFn[S]{}, stretches), beam.ParDo(scope, listSteps, past)
}

// A history is what all parts know at a barrier.
type history struct {
	Steps     []bsp.Step
	PartBytes []int64 // that each has taken in
	IsDone    bool
}

// runSteps returns stretches with names and states, and the last history.
func runSteps(
	scope beam.Scope, g loadedGraph, program portableProgram, most int, opts Options,
) (stretches, past beam.PCollection) {
	start := beam.Impulse(scope)
	chunks := beam.ParDo(scope, startParts, start, g.census)
	past = beam.ParDo(scope, startHistory, start, g.census)
	for i := range most {
		scope := scope.Scope(fmt.Sprint("superstep ", i))
		var figures beam.PCollection
		byPart := beam.GroupByKey(scope, chunks)
		before := beam.SideInput{Input: past}
		chunks, figures = beam.ParDo2(scope, &stepFn{program, opts}, byPart, g.census, before, beam.SideInput{Input: g.parts})
		past = beam.ParDo(scope, &barrierFn{program}, beam.Impulse(scope), before, beam.SideInput{Input: figures})
	}
	past = beam.ParDo(scope, &finishFn{}, past)
	return nameStates(scope, g, chunks, past), past
}

// A chunk travels with its kind at its end.
func pack(c superstep.Chunk) []byte {
	return append(append(make([]byte, 0, len(c.Data)+1), c.Data...), byte(c.Kind))
}

func unpack(data []byte) superstep.Chunk {
	return superstep.Chunk{Kind: superstep.Kind(data[len(data)-1]), Data: data[:len(data)-1]}
}

func startParts(_, counts []byte, emit func(int, []byte)) {
	for part := range decode[census](counts).layout().Parts {
		emit(int(part), pack(superstep.Chunk{Kind: superstep.States}))
	}
}

func startHistory(_, counts []byte) []byte {
	return encode(history{PartBytes: make([]int64, decode[census](counts).layout().Parts)})
}

// A report is a part's figures of a superstep.
type report struct {
	superstep.Step
	Part    int
	BytesIn int64
}

type stepFn struct {
	Program portableProgram
	Options Options
}

func (f *stepFn) ProcessElement(
	ctx context.Context, part int, next func(*[]byte) bool, counts, past []byte, parts func(int) func(*[]byte) bool,
	emit func(int, []byte), figures func([]byte),
) error {
	h, layout := decode[history](past), decode[census](counts).layout()
	post := &shufflePost{
		next:  next,
		emit:  emit,
		nodes: layout.Size(uint32(part)),
		edges: func() func(*[]byte) bool { return parts(part) },
	}
	if h.IsDone {
		return post.Receive(func(c superstep.Chunk) error {
			if c.Kind != superstep.States {
				return nil
			}
			return post.Send(uint32(part), c)
		})
	}
	program, err := f.Program.open()
	if err != nil {
		return err
	}
	dir, err := spill.TemporaryDir("")
	if err != nil {
		return err
	}
	defer dir.Close()
	const messagesShare = 2 // the rest is for the part's nodes and edges
	setting := superstep.Setting{
		Layout:        layout,
		Ctx:           ctx,
		Dir:           dir,
		Memory:        f.Options.memory() / messagesShare,
		CombinesEarly: true,
	}
	step, err := program.run(setting, h.Steps, uint32(part), post)
	figures(encode(report{step, part, post.bytesIn}))
	return err
}

// A shufflePost fetches its part's edges only if they are asked for.
type shufflePost struct {
	next    func(*[]byte) bool
	emit    func(int, []byte)
	edges   func() func(*[]byte) bool
	nodes   uint32
	byNode  [][]uint64
	bytesIn int64
}

func (p *shufflePost) Receive(take func(superstep.Chunk) error) error {
	for data := []byte(nil); p.next(&data); {
		p.bytesIn += int64(len(data))
		if err := take(unpack(data)); err != nil {
			return err
		}
	}
	return nil
}

func (p *shufflePost) Send(part uint32, c superstep.Chunk) error {
	p.emit(int(part), pack(c))
	return nil
}

func (p *shufflePost) Node(local uint32) (label uint32, edges []uint64, err error) {
	if p.byNode == nil {
		var size int64
		p.byNode, size = adjacency(p.nodes, p.edges())
		p.bytesIn += size
	}
	return uint32(p.byNode[local][0] >> 32), p.byNode[local][1:], nil
}

type barrierFn struct{ Program portableProgram }

func (f *barrierFn) ProcessElement(_, past []byte, next func(*[]byte) bool) ([]byte, error) {
	h := decode[history](past)
	program, err := f.Program.open()
	if err != nil || h.IsDone {
		return past, err
	}
	var sum superstep.Step
	for data := []byte(nil); next(&data); {
		r := decode[report](data)
		sum.Add(r.Step)
		h.PartBytes[r.Part] += r.BytesIn
	}
	h.Steps = append(h.Steps, bsp.Step(sum))
	h.IsDone = program.Done(h.Steps)
	return encode(h), nil
}

type finishFn struct{}

func (*finishFn) ProcessElement(ctx context.Context, past []byte) ([]byte, error) {
	h := decode[history](past)
	if !h.IsDone {
		return nil, fail.Errorf("the program is not done after %d supersteps", len(h.Steps))
	}
	beam.NewCounter(Namespace, "supersteps").Inc(ctx, int64(len(h.Steps)))
	for _, step := range h.Steps {
		beam.NewCounter(Namespace, "messages").Inc(ctx, step.Messages)
		beam.NewCounter(Namespace, "message_bytes").Inc(ctx, step.Bytes)
	}
	for _, size := range h.PartBytes {
		partitionBytes.Update(ctx, size)
	}
	partitionCount.Inc(ctx, int64(len(h.PartBytes)))
	return past, nil
}

func listSteps(past []byte, emit func(int, bsp.Step)) {
	for i, step := range decode[history](past).Steps {
		emit(i, step)
	}
}
