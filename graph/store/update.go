package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/internal/sys/scratch"
)

// A Change is made in the order of its fields. Any may be nil.
type Change struct {
	// Remove has edges to remove. Their nodes stay.
	Remove graph.Stream
	// RemoveNodes has nodes to remove, with all their edges.
	RemoveNodes graph.Stream
	// Add has edges and nodes to add. A node with a label gets that label.
	Add graph.Stream
	// Depth is the new k, which may be graph.Full.
	Depth *int
}

// A Report says what an update did.
type Report struct {
	EdgesAdded, EdgesRemoved int64
	NodesAdded, NodesRemoved int64
	Absent                   int64 // the edges and nodes to remove that were not there
	Signatures               int64 // how many were computed again, unless the store was rebuilt
	Rebuilt                  bool
}

// errRebuild says that building the store again is the cheaper way, or the only one
// that fits in memory.
var errRebuild = errors.New("the store should be rebuilt")

// Update changes a store. It computes only the signatures that the change may affect
// (Algorithms 16 and 17), unless building the store again would be cheaper.
func Update(ctx context.Context, dir string, change Change, opts Options) (report Report, err error) {
	k := 0
	if change.Depth != nil {
		k = *change.Depth
	}
	err = call(ctx, dir, k, opts, func(env diskgraph.Env) (bool, error) {
		f, err := lockFolder(dir, false)
		if err != nil {
			return false, err
		}
		defer f.unlock()
		u := &update{folder: f, env: env, depth: change.Depth, progress: opts.Progress}
		if u.edits, u.size, err = recordEdits(env, change); err != nil {
			return false, err
		}
		if report, err = u.inPlace(); errors.Is(err, errRebuild) {
			report, err = u.rebuild()
		}
		return false, err
	})
	if err != nil {
		return Report{}, err
	}
	return report, nil
}

type update struct {
	folder
	env      diskgraph.Env
	edits    scratch.File
	size     int64 // how many
	depth    *int
	progress func(int)
}

// inPlace makes the change in one transaction.
func (u *update) inPlace() (Report, error) {
	d, err := openDatabase(u.env, u.path(databaseName), true)
	if err != nil {
		return Report{}, err
	}
	defer d.close()
	if u.depth != nil {
		d.Depth = *u.depth
	}
	e := newEditor(d)
	deeper := d.Depth > d.Levels
	// Each edit costs at least two writes at each level.
	if u.size > 0 && (deeper || !e.affords(2*u.size*int64(d.Levels+1), 0) || d.Garbage > d.buildCost()) {
		return Report{}, errRebuild
	}
	for ; d.Depth != graph.Full && d.Levels > d.Depth; d.Levels-- {
		if err := errors.Join(d.drop(levelBucket(d.Levels)), d.drop(signaturesBucket(d.Levels))); err != nil {
			return Report{}, err
		}
	}
	if err := e.apply(u.edits); err != nil {
		return Report{}, err
	}
	if err := e.propagate(); err != nil {
		return Report{}, err
	}
	if d.Depth == graph.Full {
		stable, err := d.isStable()
		if deeper = !stable; err != nil || deeper && u.size > 0 {
			return Report{}, cmp.Or(err, errRebuild)
		}
	}
	if deeper {
		if err := d.deepen(u.progress); err != nil {
			return Report{}, err
		}
	}
	return e.Report, d.finish()
}

// isStable reports whether the two highest levels have as many classes as each other.
func (d *database) isStable() (bool, error) {
	if d.Levels == 0 {
		return false, nil
	}
	var counts [2]int
	for i := range counts {
		sorter := d.NewRowSorter(1, 2)
		err := d.each(levelBucket(d.Levels-i), func(_, class []byte) error { return sorter.Add(diskgraph.Row{number(class)}) })
		if err = cmp.Or(err, sorter.Each(func(diskgraph.Row) error { counts[i]++; return nil })); err != nil {
			return false, err
		}
	}
	return counts[0] == counts[1], nil
}

// rebuild edits the graph in a copy of the file, in as many transactions as it takes,
// and builds a new store from that.
func (u *update) rebuild() (Report, error) {
	if err := copyFile(u.env.Ctx, u.path(copyName), u.path(databaseName)); err != nil {
		return Report{}, err
	}
	d, err := openDatabase(u.env, u.path(copyName), true)
	if err != nil {
		return Report{}, err
	}
	defer d.close()
	if d.db.NoSync = true; u.depth != nil {
		d.Depth = *u.depth
	}
	e := newEditor(d)
	e.inParts, e.Rebuilt, d.Levels = true, true, 0
	if err := e.apply(u.edits); err != nil {
		return Report{}, err
	}
	if err := d.commit(); err != nil {
		return Report{}, err
	}
	_, err = u.build(u.env, d, d.meta, u.progress, func() {
		d.close()
		_ = os.Remove(u.path(copyName))
	})
	return e.Report, err
}

func copyFile(ctx context.Context, to, from string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	for err == nil {
		if _, err = io.CopyN(out, in, 32<<20); err == nil {
			err = ctx.Err()
		}
	}
	if err == io.EOF {
		err = nil
	}
	if err = errors.Join(err, out.Close()); err != nil {
		return fmt.Errorf("making a copy to rebuild from: %w", err)
	}
	return nil
}
