package bsp

import (
	"context"
	"math/bits"
	"sync"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/sys"
)

// Run runs a program on threads. It returns each node's last state, and the figures of each superstep.
// Messages that do not fit in opts.Memory are an error.
func Run[S, M any](ctx context.Context, g *graph.Graph, program Program[S, M], opts Options) ([]S, []Step, error) {
	if err := check(ctx, program, opts); err != nil {
		return nil, nil, err
	}
	if g == nil {
		return nil, nil, fail.Nil("graph")
	}
	opts.Threads = sys.Threads(opts.Threads)
	opts.Memory = sys.BudgetOrFree(opts.Memory)
	layout := memoryLayout(g.NumNodes(), opts.Threads)
	m := &inMemory{
		shape: g.Parts().Directed(string(opts.Direction)), layout: layout, room: opts.Memory,
		sent: make([][]superstep.Chunk, layout.Parts), ready: make([][]superstep.Chunk, layout.Parts),
	}
	steps, err := loop(program, superstep.Setting{Layout: layout, Ctx: ctx, Memory: opts.Memory / int64(opts.Threads)}, m, opts)
	if err != nil {
		return nil, nil, err
	}
	states := make([]S, 0, g.NumNodes())
	err = eachState(layout, m, func(part []byte) error {
		states = append(states, sys.Cast[S](part)...)
		return nil
	})
	return states, steps, err
}

// memoryLayout has a part's messages combined within the cache, unless that takes too many buffers for the senders' cache.
func memoryLayout(nodes, threads int) superstep.Layout {
	const cachedShift, mostPartsShift = 15, 8
	shift := min(bits.Len(uint(nodes/(partsForAThread*threads))), cachedShift)
	leastShift := bits.Len(uint(nodes)) - mostPartsShift
	return rangesOf(nodes, max(shift, leastShift))
}

type inMemory struct {
	shape  *digraph.Shape
	layout superstep.Layout

	mu          sync.Mutex
	sent, ready [][]superstep.Chunk     // by part
	spare       [bits.UintSize][][]byte // by the length of their capacity in bits
	room        int64
}

func (m *inMemory) post(_ int, part uint32) superstep.Post { return memoryPost{m, part} }

func (m *inMemory) barrier() { m.sent, m.ready = m.ready, m.sent }

// buffer returns one for some bytes, or nil if there is no room.
func (m *inMemory) buffer(size int) []byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	class := bits.Len(uint(size - 1))
	if last := len(m.spare[class]) - 1; last >= 0 {
		buffer := m.spare[class][last]
		m.spare[class] = m.spare[class][:last]
		return buffer[:size]
	}
	m.room -= 1 << class
	if m.room < 0 {
		return nil
	}
	return make([]byte, size, 1<<class)
}

type memoryPost struct {
	*inMemory
	part uint32
}

func (p memoryPost) Receive(take func(superstep.Chunk) error) error {
	for _, c := range p.ready[p.part] {
		if err := take(c); err != nil {
			return err
		}
		class := bits.Len(uint(cap(c.Data) - 1))
		p.mu.Lock()
		p.spare[class] = append(p.spare[class], c.Data)
		p.mu.Unlock()
	}
	p.ready[p.part] = p.ready[p.part][:0]
	return nil
}

func (p memoryPost) Send(part uint32, c superstep.Chunk) error {
	data := p.buffer(len(c.Data))
	if data == nil {
		return fail.Limit("the messages do not fit in memory; RunOnDisk has room for them")
	}
	copy(data, c.Data)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.sent[part] = append(p.sent[part], superstep.Chunk{Kind: c.Kind, Data: data})
	return nil
}

func (p memoryPost) Node(local uint32) (label uint32, edges []uint64, err error) {
	node := p.layout.Node(p.part, local)
	return p.shape.NodeLabel(node), sys.Cast[uint64](p.shape.Out(node)), nil
}
