package main

import (
	"context"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// A workload is two relations of small integers, each set in ascending order.
type workload struct{ r, s [][]uint32 }

type recipe struct {
	name string
	spec datagen.Spec
	then func(*workload) // changes what was generated
}

func uniform(rows, size int) datagen.Spec {
	return datagen.Spec{Rows: rows, Size: size, Domain: 1 << 14, Planted: 0.125}
}

func skewed(rows, size, domain int, skew float64) datagen.Spec {
	return datagen.Spec{Rows: rows, Size: size, Domain: domain, Elements: datagen.Zipf, Skew: skew, Planted: 0.125}
}

// The first are shaped like Luo's thesis's data, and the rest look for cliffs.
var recipes = []recipe{
	{"u4", uniform(1<<17, 4), nil},
	{"u16", uniform(1<<19, 16), nil},
	{"u64", uniform(1<<17, 64), nil},
	{"u256", uniform(1<<17, 256), nil},
	{"u1024", uniform(1<<15, 1024), nil},
	{"tags", skewed(1<<21, 6, 600_000, 0.8), nil},
	{"dense", skewed(370_000, 64, 1318, 0.7), nil},
	{"wide", skewed(1<<19, 48, 15_000_000, 0.6), nil},
	{"tiny-r", uniform(1<<19, 16), func(w *workload) { w.r = w.r[:min(len(w.r), 10)] }},
	{"tiny-s", uniform(1<<19, 16), func(w *workload) { w.s = w.s[:min(len(w.s), 10)] }},
	{"tiny-domain", datagen.Spec{Rows: 1 << 18, Size: 8, Domain: 20}, nil},
	{"equal", uniform(1<<18, 16), func(w *workload) { w.r = slices.Repeat(w.r[:1], len(w.r)); w.s = w.r }},
	{"chain", uniform(1<<12, 1), nest},
	{"everywhere", uniform(1<<19, 8), addToAll},
}

// nest makes each set a subset of the next.
func nest(w *workload) {
	var all []uint32
	for i := range w.r {
		all = append(all, uint32(i))
		w.r[i] = all
	}
	w.s = w.r
}

// addToAll gives every set one more element.
func addToAll(w *workload) {
	for _, rows := range [][][]uint32{w.r, w.s} {
		for i := range rows {
			rows[i] = append(rows[i], 1<<14)
		}
	}
}

func workloadNames() (names []string) {
	for _, r := range recipes {
		names = append(names, r.name)
	}
	return names
}

func label(name string) string {
	first, _, _ := strings.Cut(name, ",")
	short, _, _ := strings.Cut(filepath.Base(first), ".")
	return short
}

func (s settings) workload(ctx context.Context, name string) (*workload, error) {
	i := slices.IndexFunc(recipes, func(r recipe) bool { return r.name == name })
	if i < 0 {
		return readWorkload(ctx, strings.Split(name, ","))
	}
	spec := recipes[i].spec
	spec.Rows, spec.Seed = max(1, int(float64(spec.Rows)*s.scale)), s.seed
	r, other, err := datagen.Pair(spec)
	if err != nil {
		return nil, err
	}
	w := &workload{collect(r), collect(other)}
	if then := recipes[i].then; then != nil {
		then(w)
	}
	return w, nil
}

func collect(sets iter.Seq[[]uint32]) (rows [][]uint32) {
	for set := range sets {
		rows = append(rows, slices.Clone(set))
	}
	return rows
}

// readWorkload reads one file or two. Unless the elements are small integers already,
// it numbers them, so that no peer pays for text.
func readWorkload(ctx context.Context, paths []string) (*workload, error) {
	if len(paths) > 2 {
		return nil, fmt.Errorf("%v: a workload is one file or two", paths)
	}
	var (
		dict    = sets.NewDict()
		sides   [][][]uint32
		largest uint32
	)
	for _, path := range paths {
		table, err := setio.Source{Path: path, Options: setio.Options{Nulls: setio.RefuseNulls}}.Read(ctx, dict)
		if err != nil {
			return nil, err
		}
		flat := table.Relation().Flat()
		rows := make([][]uint32, flat.Len())
		for i := range rows {
			if rows[i] = flat.Row(uint32(i)); len(rows[i]) > 0 {
				largest = max(largest, slices.Max(rows[i]))
			}
		}
		sides = append(sides, rows)
	}
	if largest >= 1<<24 {
		renumber(slices.Concat(sides...))
	}
	return &workload{sides[0], sides[len(sides)-1]}, nil
}

func renumber(rows [][]uint32) {
	numbers := map[uint32]uint32{}
	for _, set := range rows {
		for i, e := range set {
			if _, seen := numbers[e]; !seen {
				numbers[e] = uint32(len(numbers))
			}
			set[i] = numbers[e]
		}
		slices.Sort(set)
	}
}
