package store

import (
	"context"
	"errors"
	"os"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/kv"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Change is made in the order of its fields. Any may be nil.
type Change struct {
	// Remove has edges to remove. Their nodes stay. A graphio.Source with TypeLabels takes types from their labels.
	Remove graph.Stream
	// RemoveNodes has nodes to remove, with all their edges.
	RemoveNodes graph.Stream
	// Add has edges and nodes to add. A node with a label gets that label. A graphio.Source with
	// TypeLabels adds to the types that a node has, and the anonymous nodes of its Turtle are new.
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

// Update changes a store. It computes only the signatures that the change may affect
// (Algorithms 16 and 17), unless building the store again would be cheaper. It brings a
// store of an earlier format up to date.
func Update(ctx context.Context, dir string, change Change, opts Options) (report Report, err error) {
	return tuning{}.update(ctx, dir, change, opts)
}

func (t tuning) update(ctx context.Context, dir string, change Change, opts Options) (report Report, err error) {
	k := 0
	if change.Depth != nil {
		k = *change.Depth
	}
	err = t.call(ctx, dir, k, opts, func(env disk.Env) (bool, error) {
		f, err := lockFolder(dir, false)
		if err != nil {
			return false, err
		}
		defer f.unlock()
		report, err = f.update(env, change, opts.Progress)
		return false, err
	})
	if err != nil {
		return Report{}, err
	}
	return report, nil
}

func (f folder) update(env disk.Env, change Change, progress func(int)) (Report, error) {
	path := f.path(databaseName)
	d, err := openDatabase(env, path, os.O_RDWR)
	if errors.Is(err, kv.ErrForeign) {
		path = f.path(copyName)
		d, err = upgrade(env, f.path(databaseName), path)
	}
	if err != nil {
		return Report{}, err
	}
	defer d.Close()

	d.IsAsBuilt = false
	change.Add, change.Remove = d.readAlike(change.Add), d.readAlike(change.Remove)
	stored := d.Levels
	if change.Depth != nil {
		d.Depth = *change.Depth
	}
	if d.Depth != graph.Full {
		d.Levels = min(d.Levels, d.Depth)
	}
	e := newEditor(d)
	e.Rebuilt = d.hasMuchGarbage()
	if err := e.apply(change); err != nil {
		return Report{}, err
	}
	if err := e.propagate(); err != nil {
		return Report{}, err
	}
	report := e.Report
	if report.Rebuilt {
		d.Levels, report.Signatures = 0, 0
	}
	isComplete, err := d.hasAllLevels()
	if err != nil {
		return Report{}, err
	}
	if isComplete && d.Levels == stored && !report.Rebuilt {
		err = d.commit()
	} else {
		path = f.path(newName)
		err = d.rewrite(path, progress)
	}
	d.Close()
	if err != nil || path == f.path(databaseName) {
		return report, err
	}
	return report, f.install(path)
}

// readAlike has a file read as the store's first was.
func (m *meta) readAlike(stream graph.Stream) graph.Stream {
	source, isFile := stream.(graphio.Source)
	if !isFile {
		return stream
	}
	source.Undirected = source.Undirected || m.Undirected
	source.TypeLabels = source.TypeLabels || m.TypeLabels
	return source
}

// hasMuchGarbage reports whether updates have added more to the file than a build would write.
func (d *database) hasMuchGarbage() bool {
	const least = 1 << 20
	return d.Size() > 2*d.BuiltSize+least
}

// hasAllLevels reports whether the depth is reached. At the fixed point, the two highest levels
// have as many classes as each other.
func (d *database) hasAllLevels() (bool, error) {
	if d.Levels == d.Depth || d.Levels == 0 || !d.mayEndEarly() {
		return d.Levels == d.Depth, nil
	}
	highest, err := countDistinct(d.Env, 1, classes(d, d.NextNode, d.Levels))
	if err != nil {
		return false, err
	}
	below, err := countDistinct(d.Env, 1, classes(d, d.NextNode, d.Levels-1))
	return highest == below, err
}

// rewrite builds a file from d with its changes, which d itself never commits.
func (d *database) rewrite(path string, progress func(int)) error {
	sys.CollectGarbage()
	built, _, err := build(d.Env, path, d, d.meta, progress)
	if err == nil {
		built.Close()
	}
	return err
}
