package main

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/internal/sys"
)

var packCommand = command{
	name:     "pack",
	operands: "GRAPH OUT.k2",
	summary:  "keep a graph in a few bits an edge, as K²-trees",
	about: `Writes GRAPH as one small file, which 'scjoin query' answers from without unpacking it, and
which every command for graphs reads. It prints the bits an edge, for structure and names apart.`,
	examples: `scjoin pack dump.nt.gz dump.k2
scjoin pack --structure attributed --node-labels people.csv links.csv social.k2
scjoin convert dump.k2 dump.nt   # and back`,
	ownFlags: "Structure",
	setup: func(flags *pflag.FlagSet) action {
		p := new(packFlags)
		flags.Var(oneOf(&p.opts.Structure, k2tree.K2, k2tree.Triples, k2tree.Interleaved, k2tree.Attributed), "structure",
			"the `KIND`: k2, which drops edge labels, triples, interleaved or attributed (default: attributed for GraphML and attributed files, k2 without labels, and else triples)")
		flags.BoolVar(&p.opts.Plain, "plain", false, "use K = 2 at every level, and plain leaves")
		flags.Var((*natural)(&p.shards), "shards", "share the edges among `N` further files, OUT.k2.000-of-N and so on")
		flags.Var(oneOf(&p.layout, k2tree.Layouts()...), "layout", "the `WAY` to share them: "+strings.Join(k2tree.Layouts(), ", ")+" (default "+usualLayout+")")
		flags.BoolVar(&p.asJSON, "json", false, "print one JSON object")
		declareOutput(flags, &p.output)
		p.declare(flags)
		return p.run
	},
}

// packing is how to make a packed graph of a file.
type packing struct {
	opts  k2tree.Options
	input graphInput
}

func (p *packing) declare(flags *pflag.FlagSet) {
	p.input.declare(flags, &p.opts.Threads)
	declareThreads(flags, &p.opts.Threads)
	declareMemory(flags, &p.opts.Memory)
}

// open returns a graph file, ready for queries.
func (p *packing) open(ctx context.Context, app *app, path string) (*k2tree.File, error) {
	source, err := p.input.graph(app, []string{path})
	if err != nil {
		return nil, err
	}
	p.opts.TempDir = source.TempDir
	return k2tree.From(ctx, source, p.opts)
}

type packFlags struct {
	packing
	output, layout string
	shards         int
	asJSON         bool
}

func (p *packFlags) run(ctx context.Context, app *app, files []string) error {
	if p.output != "" {
		files = append(files, p.output)
	}
	if len(files) != 2 || isStandard(files[1]) || sameFile(files[0], files[1]) {
		return usagef("a graph and another file to write are needed")
	}
	source, err := p.input.graph(app, files[:1])
	if err != nil {
		return err
	}
	if err := app.enforce(p.opts.Memory); err != nil {
		return err
	}
	p.opts.TempDir = source.TempDir
	if p.shards > 0 || p.layout != "" {
		return p.packShards(ctx, app, source, files[1])
	}
	p.opts.Structure = cmp.Or(p.opts.Structure, k2tree.Auto)
	out, err := app.create(files[1])
	if err != nil {
		return err
	}
	counted := &countingWriter{Writer: out}
	file, err := p.pack(ctx, app, source, counted)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := out.finish(); err != nil {
		return err
	}
	return app.print(p.describe(file.Info(), counted.bytes))
}

// pack writes a graph to out, and to a temporary file, which it opens.
func (p *packFlags) pack(ctx context.Context, app *app, stream graph.Stream, out io.Writer) (*k2tree.File, error) {
	own, err := sys.CreateTemp(p.opts.TempDir, 0o600)
	if err != nil {
		return nil, err
	}
	app.atExit(own.Remove)
	if err := k2tree.Pack(ctx, io.MultiWriter(own, out), stream, p.opts); err != nil {
		return nil, err
	}
	return k2tree.Open(own.Name())
}

// usualLayout did best in the thesis.
const usualLayout = "latin-square"

func (p *packFlags) packShards(ctx context.Context, app *app, source graph.Stream, path string) error {
	const mostShards = 256
	if p.shards == 0 || p.shards > mostShards {
		return usagef("--shards must be from 1 to %d", mostShards)
	}
	var (
		outputs []*output
		writers []io.Writer
		counted = make([]countingWriter, p.shards+1)
	)
	for i := range counted {
		own := path
		if i < p.shards {
			own = k2tree.ShardPath(path, i, p.shards)
		}
		out, err := app.create(own)
		if err != nil {
			return err
		}
		counted[i].Writer = out
		outputs = append(outputs, out)
		writers = append(writers, &counted[i])
	}
	err := k2tree.PackShards(ctx, writers[p.shards], writers[:p.shards], cmp.Or(p.layout, usualLayout), source, p.opts)
	if err != nil {
		return err
	}
	var bytes int64
	for i, out := range outputs {
		bytes += counted[i].bytes
		if err := out.finish(); err != nil {
			return err
		}
	}
	if err := app.commit(); err != nil { // the shards are found by their names
		return err
	}
	file, err := k2tree.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return app.print(p.describe(file.Info(), bytes))
}

func (p *packFlags) describe(info k2tree.Info, bytes int64) string {
	var f figures
	if p.asJSON {
		f.style = "json"
	}
	edges := float64(max(info.Edges, 1))
	f.word("structure", string(info.Structure))
	f.count("nodes", info.Nodes)
	f.count("edges", info.Edges)
	f.count("bytes", bytes)
	f.real("structure_bits", float64(info.StructureBits)/edges)
	f.real("name_bits", float64(info.NameBits)/edges)
	return f.String()
}

type countingWriter struct {
	io.Writer
	bytes int64
}

func (w *countingWriter) Write(p []byte) (int, error) {
	w.bytes += int64(len(p))
	return w.Writer.Write(p)
}
