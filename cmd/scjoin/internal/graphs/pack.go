package graphs

import (
	"cmp"
	"context"
	"io"

	"github.com/scjoin/scjoin/cmd/scjoin/internal/cli"
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/internal/sys"
)

var packCommand = cli.Command{
	Name:     "pack",
	Operands: "GRAPH OUT.k2",
	Summary:  "keep a graph in a few bits an edge, as K²-trees",
	About: `Writes GRAPH as one small file, which 'scjoin query' answers from without unpacking it, and
which every command for graphs reads. It prints the bits an edge, for structure and names apart.`,
	Examples: `scjoin pack dump.nt.gz dump.k2
scjoin pack --structure attributed --node-labels people.csv links.csv social.k2
scjoin convert dump.k2 dump.nt   # and back`,
	Heading:     "Structure",
	FirstOutput: 2,
	Reads:       formats,
	Choices:     map[string][]string{"layout": k2tree.Layouts()},
	New:         cli.Of[packFlags],
}

// packing is how to make a packed graph of a file.
type packing struct {
	Options k2tree.Options
	Input   graphInput
}

// open returns a graph file, ready for queries.
func (p *packing) open(ctx context.Context, app *cli.App, path string) (*k2tree.File, error) {
	source, err := p.Input.graph(app, []string{path})
	if err != nil {
		return nil, err
	}
	return k2tree.From(ctx, source, p.Options)
}

type packFlags struct {
	packing

	// Share the edges among N further files, OUT.k2.000-of-N and so on.
	Shards int `flag:"shards N"`

	// The way to share them, if not latin-square.
	Layout string `flag:"layout WAY"`

	JSON   bool   `like:"main.statsFlags.JSON"`
	Output string `like:"cli.OutputFlags.Path"`
}

func (p *packFlags) Run(ctx context.Context, app *cli.App, files []string) error {
	if p.Output != "" {
		files = append(files, p.Output)
	}
	if len(files) != 2 || cli.IsStandard(files[1]) || cli.SameFile(files[0], files[1]) {
		return cli.Usagef("a graph and another file to write are needed")
	}
	source, err := p.Input.graph(app, files[:1])
	if err != nil {
		return err
	}
	if p.Shards > 0 || p.Layout != "" {
		return p.packShards(ctx, app, source, files[1])
	}
	p.Options.Structure = cmp.Or(p.Options.Structure, k2tree.Auto)
	out, err := app.Create(files[1])
	if err != nil {
		return err
	}
	counted := &countingWriter{Writer: out}
	file, err := p.pack(ctx, app, source, counted)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := out.Finish(); err != nil {
		return err
	}
	return app.Print(p.describe(file.Info(), counted.bytes))
}

// pack writes a graph to out, and to a temporary file, which it opens.
func (p *packFlags) pack(ctx context.Context, app *cli.App, stream graph.Stream, out io.Writer) (*k2tree.File, error) {
	temporary, err := sys.CreateTemp(p.Options.TempDir, 0o600)
	if err != nil {
		return nil, err
	}
	app.AtExit(temporary.Remove)
	if err := k2tree.Pack(ctx, io.MultiWriter(temporary, out), stream, p.Options); err != nil {
		return nil, err
	}
	return k2tree.Open(temporary.Name())
}

// usualLayout did best in the thesis.
const usualLayout = "latin-square"

func (p *packFlags) packShards(ctx context.Context, app *cli.App, source graph.Stream, path string) error {
	const mostShards = 256
	if p.Shards == 0 || p.Shards > mostShards {
		return cli.Usagef("{Shards} must be from 1 to %d", mostShards)
	}
	var (
		outputs []*cli.Output
		writers []io.Writer
		counted = make([]countingWriter, p.Shards+1)
	)
	for i := range counted {
		name := path
		if i < p.Shards {
			name = k2tree.ShardPath(path, i, p.Shards)
		}
		out, err := app.Create(name)
		if err != nil {
			return err
		}
		counted[i].Writer = out
		outputs = append(outputs, out)
		writers = append(writers, &counted[i])
	}
	err := k2tree.PackShards(ctx, writers[p.Shards], writers[:p.Shards], cmp.Or(p.Layout, usualLayout), source, p.Options)
	if err != nil {
		return err
	}
	var bytes int64
	for i, out := range outputs {
		bytes += counted[i].bytes
		if err := out.Finish(); err != nil {
			return err
		}
	}
	if err := app.Commit(); err != nil { // the shards are found by their names
		return err
	}
	file, err := k2tree.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return app.Print(p.describe(file.Info(), bytes))
}

func (p *packFlags) describe(info k2tree.Info, bytes int64) string {
	f := cli.Figures{IsJSON: p.JSON}
	edges := float64(max(info.Edges, 1))
	f.Word("structure", string(info.Structure))
	f.Count("nodes", info.Nodes)
	f.Count("edges", info.Edges)
	f.Count("bytes", bytes)
	f.Real("structure_bits", float64(info.StructureBits)/edges)
	f.Real("name_bits", float64(info.NameBits)/edges)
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
