package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/k2tree"
	"github.com/scjoin/scjoin/internal/bench"
)

// neighbours visits those of random nodes, in each direction.
func neighbours(ctx context.Context, path string, out io.Writer) error {
	const mostNodes = 20_000
	for _, isPlain := range []bool{true, false} {
		file, err := pack(ctx, graphio.Source{Path: path}, k2tree.Options{Structure: k2tree.K2, Plain: isPlain})
		if err != nil {
			return err
		}
		tree := file.Tree()
		nodes := rand.New(rand.NewPCG(1, 1)).Perm(tree.Side())[:min(mostNodes, tree.Side())]
		bitmaps, whole := tree.Bits()
		fmt.Fprintf(out, "%s, plain %t: T and L %d bits, %.2f an edge in all", filepath.Base(path), isPlain, bitmaps, float64(whole)/float64(file.Info().Edges))
		for direction, of := range []func(int) iter.Seq[int]{tree.Row, tree.Column} {
			starts, targets := arrays(tree.Side(), of)
			var fromTree, fromArrays, count int
			inTree := bench.BestTime(func() {
				for _, node := range nodes {
					for next := range of(node) {
						fromTree, count = fromTree+next, count+1
					}
				}
			})
			inArrays := bench.BestTime(func() {
				for _, node := range nodes {
					for _, next := range targets[starts[node]:starts[node+1]] {
						fromArrays += next
					}
				}
			})
			if fromTree != fromArrays {
				return errors.New("the tree and the arrays differ")
			}
			scale := 1e9 * bench.TimedRuns / float64(count)
			fmt.Fprintf(out, "; %s %.0f ns (arrays %.1f)", []string{"direct", "reverse"}[direction], scale*inTree, scale*inArrays)
		}
		fmt.Fprintln(out)
	}
	return nil
}

func arrays(nodes int, of func(int) iter.Seq[int]) (starts, targets []int) {
	for node := range nodes {
		starts = append(starts, len(targets))
		targets = slices.AppendSeq(targets, of(node))
	}
	return append(starts, len(targets)), targets
}
