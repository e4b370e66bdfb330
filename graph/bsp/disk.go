package bsp

import (
	"cmp"
	"context"
	"math/bits"
	"unsafe"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// RunOnDisk runs a program within opts.Memory, and then gives yield each node's name and last state,
// in order, until that fails. Only one node's edges, and the messages for one unit, must fit in memory.
//
// A superstep sorts its messages by writing them out by range of nodes. The next reads each range's
// beside a scan of its states and edges.
func RunOnDisk[S, M any](
	ctx context.Context, stream graph.Stream, program Program[S, M], opts Options, yield func(name string, state S) error,
) (_ []Step, err error) {
	if yield == nil {
		return nil, fail.Nil("callback")
	}
	if err := check(ctx, program, opts); err != nil {
		return nil, err
	}
	env, err := disk.NewEnv(ctx, opts.Memory, opts.TempDir, opts.tuning)
	if err != nil {
		return nil, err
	}
	defer env.Dir.Close()
	const leastForAThread = 8 << 20
	opts.Threads = min(sys.Threads(opts.Threads), max(1, int(env.Memory/leastForAThread)))
	env.Threads = opts.Threads
	g, err := disk.Import(env, stream)
	if err != nil {
		return nil, err
	}
	setting := superstep.Setting{Ctx: env.Ctx, Dir: env.Dir, Memory: env.Memory / int64(opts.Threads)}
	setting.Layout = diskLayout[S, M](g.Nodes, setting.Memory, opts.Threads)
	d := &onDisk{layout: setting.Layout, workers: make([]diskPost, opts.Threads), memory: setting.Memory}
	defer d.close()
	if err := d.open(g, opts.Direction); err != nil {
		return nil, err
	}
	steps, err := loop(program, setting, d, opts)
	if err != nil {
		return nil, err
	}
	const bufferSize = 64 << 10
	names, err := spill.OpenRun(env.Dir, g.NodeKeys, bufferSize)
	if err != nil {
		return nil, err
	}
	err = eachState(d.layout, d, func(states []byte) error {
		for _, state := range sys.Cast[S](states) {
			if !names.Next() {
				return nil // Close says why
			}
			if err := yield(string(disk.AppendName(nil, names.Record)), state); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
	return steps, cmp.Or(err, names.Close())
}

// diskLayout makes the parts as large as a worker's memory allows, so that chunks are few and long.
func diskLayout[S, M any](nodes, memory int64, threads int) superstep.Layout {
	var (
		state   S
		message M
	)
	const share, perNode, cachedShift, fewParts = 4, 24, 16, 64
	size := 2*int64(unsafe.Sizeof(state)+unsafe.Sizeof(message)) + perNode
	fitting := bits.Len64(uint64(memory/share/size|1)) - 1
	enough := max(min(bits.Len64(uint64(nodes)/uint64(partsForAThread*threads)), cachedShift), bits.Len64(uint64(nodes/fewParts)))
	return rangesOf(int(nodes), min(fitting, enough))
}

// An onDisk has a file of edges, and two of chunks that change places.
type onDisk struct {
	layout             superstep.Layout
	memory             int64 // of a worker
	edges, sent, ready *chunkFile
	workers            []diskPost
}

func (d *onDisk) open(g *disk.Graph, direction graph.Direction) (err error) {
	for _, file := range []**chunkFile{&d.edges, &d.sent, &d.ready} {
		if *file, err = newChunkFile(g.Dir, d.layout.Parts); err != nil {
			return err
		}
	}
	defer g.Discard()
	return d.writeEdges(g, direction)
}

func (d *onDisk) close() {
	for _, file := range []*chunkFile{d.edges, d.sent, d.ready} {
		if file != nil {
			file.pieces.Remove()
		}
	}
}

func (d *onDisk) barrier() {
	d.sent, d.ready = d.ready, d.sent
	d.sent.reset()
}

func (d *onDisk) post(worker int, part uint32) superstep.Post {
	p := &d.workers[worker]
	*p = diskPost{onDisk: d, part: part, buffer: p.buffer, left: d.edges.places[part]}
	return p
}

type diskPost struct {
	*onDisk
	part   uint32
	buffer []byte

	left  []place  // of the part's edges
	words []uint64 // from the current node on
	local uint32   // the current node
}

func (p *diskPost) Receive(take func(superstep.Chunk) error) (err error) {
	for _, at := range p.ready.places[p.part] {
		if p.buffer, err = p.ready.read(p.buffer, at); err != nil {
			return err
		}
		if err := take(superstep.Chunk{Kind: at.kind, Data: p.buffer}); err != nil {
			return err
		}
	}
	return nil
}

func (p *diskPost) Send(part uint32, c superstep.Chunk) error { return p.sent.add(part, c) }

func (p *diskPost) Node(local uint32) (label uint32, edges []uint64, err error) {
	for {
		if len(p.words) == 0 {
			if p.buffer, err = p.edges.read(p.buffer, p.left[0]); err != nil {
				return 0, nil, err
			}
			p.words, p.left = sys.Cast[uint64](p.buffer), p.left[1:]
		}
		end := 1 + uint32(p.words[0])
		if p.local == local {
			return uint32(p.words[0] >> 32), p.words[1:end], nil
		}
		p.words = p.words[end:]
		p.local++
	}
}
