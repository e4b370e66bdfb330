package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/scjoin/scjoin/graph/extract"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/graph/pathindex"
	"github.com/scjoin/scjoin/internal/bench"
)

// bibliography has articles as the example's are, by one to five authors of whom some write much.
func bibliography(articles int) []byte {
	random, text := rand.New(rand.NewPCG(1, 1)), []byte("<bibliography>\n")
	skewed := func(n int) int { return int(float64(n) * math.Pow(random.Float64(), 2)) }
	for i := range articles {
		text = fmt.Appendf(text, "  <article key=\"paper%d\" year=\"%d\">\n", i, 1980+random.IntN(45))
		for range 1 + random.IntN(5) {
			text = fmt.Appendf(text, "    <author>Author %d</author>\n", skewed(articles))
		}
		text = append(text, "    <title>On"...)
		for range 3 + random.IntN(6) {
			text = fmt.Appendf(text, " word%d", skewed(10_000))
		}
		text = append(text, "</title>\n  </article>\n"...)
	}
	return append(text, "</bibliography>\n"...)
}

func (t trial) extract(ctx context.Context) error {
	text, err := os.ReadFile(t.file)
	document, path := bibliography(t.size), filepath.Join(t.folder, "rules.yaml")
	if err := cmp.Or(err, os.WriteFile(path, text, 0o600),
		os.WriteFile(filepath.Join(t.folder, "papers.xml"), document, 0o600)); err != nil {
		return err
	}
	rules, err := extract.Open(ctx, path)
	if err != nil {
		return err
	}
	fmt.Fprintf(t.out, "%d articles, %d bytes\n", t.size, len(document))
	for _, step := range []struct {
		name string
		run  func(out io.Writer) error
	}{
		{"only the elements", func(io.Writer) error {
			_, err := pathindex.ReadXML(ctx, bytes.NewReader(document), "")
			return err
		}},
		{"tables", func(out io.Writer) error { return rules.WriteTables(ctx, out, out, graphio.CSV) }},
		{"GraphML", func(out io.Writer) error { return rules.WriteGraphML(ctx, out) }},
		{".k2", func(out io.Writer) error {
			return k2tree.Pack(ctx, out, rules, k2tree.Options{Structure: k2tree.Attributed})
		}},
	} {
		seconds := bench.BestTime(func() {
			out, failure := os.Create(filepath.Join(t.folder, "out"))
			err = cmp.Or(err, failure, step.run(out), out.Close())
		})
		if err != nil {
			return err
		}
		fmt.Fprintf(t.out, "%s\t%.3f s\n", step.name, seconds)
	}
	return nil
}
