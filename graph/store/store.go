// Package store keeps a graph on disk with its k-bisimulation at every level, and
// keeps that up to date as the graph changes (section 3.6 of Luo's thesis).
//
//	_, err := store.Create(ctx, "people.store", graphio.Source{Path: "people.tsv"}, 5, store.Options{})
//	report, err := store.Update(ctx, "people.store", store.Change{Add: graphio.Source{Path: "new.tsv"}}, store.Options{})
//	result, err := store.Read(ctx, "people.store", 3, store.Options{})
//
// Every change is atomic: after a crash or a full disk, the store holds the old state or
// the new. One call may write at a time, and a second is refused. All that is read is checked,
// and damage is an error that wraps fault.ErrDamaged. The format is in docs/stored-files.md.
package store

import (
	"cmp"
	"context"
	"errors"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/extbisim"
	"github.com/scjoin/scjoin/graph/graphio"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/internal/fail"
)

// Options are those of the computation on disk. A store keeps the Direction that it was
// created with.
type Options = extbisim.Options

// ErrBusy is the error, wrapped, for a store that another call is writing.
var ErrBusy = errors.New("another writer is using it")

// tuning is how the calls work. Its zero value is for real use, and tests have others.
type tuning struct{ sizes *disk.Tuning }

// call runs f with a place to work, and names the store in its error.
func (t tuning) call(ctx context.Context, dir string, k int, opts Options, f func(disk.Env) (keep bool, err error)) (err error) {
	if err := opts.Check(k); err != nil {
		return err
	}
	env, err := disk.NewEnv(ctx, opts.Memory, opts.TempDir, t.sizes)
	if err != nil {
		return err
	}
	keep := false
	defer func() {
		if !keep || err != nil {
			env.Dir.Close()
		}
	}()
	if keep, err = f(env); err != nil {
		return fail.Errorf("the store %s: %w", dir, err)
	}
	return nil
}

// Create stores a graph and its levels from 0 to k, or with graph.Full to the one after
// which nothing changes. The folder must be new, empty, or a store, which is replaced.
func Create(ctx context.Context, dir string, stream graph.Stream, k int, opts Options) (rounds []graph.Round, err error) {
	return tuning{}.create(ctx, dir, stream, k, opts)
}

func (t tuning) create(
	ctx context.Context, dir string, stream graph.Stream, k int, opts Options,
) (rounds []graph.Round, err error) {
	err = t.call(ctx, dir, k, opts, func(env disk.Env) (bool, error) {
		f, err := lockFolder(dir, true)
		if err != nil {
			return false, err
		}
		defer f.unlock()
		g, err := disk.Import(env, stream)
		if err != nil {
			return false, err
		}
		m := meta{
			Depth:     k,
			Direction: cmp.Or(opts.Direction, graph.Forward),
			NextNode:  uint32(g.Nodes),
			NextLabel: uint32(g.Labels) + 1,
			IsAsBuilt: true,
		}
		if read, ok := stream.(interface{ Source() graphio.Source }); ok {
			stream = read.Source()
		}
		if source, ok := stream.(graphio.Source); ok {
			m.Undirected, m.TypeLabels = source.Undirected, source.TypeLabels
		}
		var d *database
		if d, rounds, err = build(env, f.path(newName), imported{g}, m, opts.Progress); err != nil {
			return false, err
		}
		d.Close()
		return false, f.install(f.path(newName))
	})
	return rounds, err
}

// Read returns the partition at level k, or with graph.Full at the highest level.
// It does not see an update that is under way, and the result does not hold the store.
func Read(ctx context.Context, dir string, k int, opts Options) (result *extbisim.Result, err error) {
	return tuning{}.read(ctx, dir, k, opts)
}

func (t tuning) read(ctx context.Context, dir string, k int, opts Options) (result *extbisim.Result, err error) {
	err = t.call(ctx, dir, k, opts, func(env disk.Env) (bool, error) {
		d, err := openToRead(env, dir)
		if err != nil {
			return false, err
		}
		defer d.Close()
		switch {
		case opts.Direction != "" && opts.Direction != d.Direction:
			return false, fail.Option("Direction", "its direction is %s", d.Direction)
		case k > d.Depth && d.Depth != graph.Full:
			return false, fail.Argument("it has the levels 0 to %d; 'scjoin update %s -k %d' adds more", d.Depth, dir, k)
		case k > d.Levels || k == graph.Full:
			k = d.Levels
		}
		inner, err := d.read(k)
		result = (*extbisim.Result)(inner)
		return true, err
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

// MayHaveUpdates reports whether a folder has a store that may hold more than its first graph, so that
// replacing it would lose work. An earlier release did not record that it has none.
func MayHaveUpdates(ctx context.Context, dir string, opts Options) (may bool) {
	_ = tuning{}.call(ctx, dir, 0, opts, func(env disk.Env) (bool, error) { // a damaged store has nothing to keep
		d, err := openToRead(env, dir)
		if err == nil {
			may = !d.IsAsBuilt
			d.Close()
		}
		return false, err
	})
	return may
}

// Verify reads all of a store. If it returns nil, no other call will find damage.
func Verify(ctx context.Context, dir string, opts Options) error {
	return tuning{}.verify(ctx, dir, opts)
}

func (t tuning) verify(ctx context.Context, dir string, opts Options) error {
	return t.call(ctx, dir, 0, opts, func(env disk.Env) (bool, error) {
		d, err := openToRead(env, dir)
		if err != nil {
			return false, err
		}
		defer d.Close()
		return false, d.verify()
	})
}
