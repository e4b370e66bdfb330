package store

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/internal/file/message"
	"github.com/scjoin/scjoin/internal/sys/extsort"
	"github.com/scjoin/scjoin/internal/sys/scratch"
)

// build writes a new file from a stream, and puts it in the place of the store's. It
// calls imported once the stream is no longer needed.
func (f folder) build(env diskgraph.Env, stream graph.Stream, m meta, progress func(int), imported func()) ([]graph.Round, error) {
	g, err := env.Import(stream)
	if imported(); err != nil {
		return nil, err
	}
	d, err := open(env, f.path(newName), bolt.Options{NoSync: true, NoGrowSync: true})
	if err != nil {
		return nil, err
	}
	defer d.close()
	r, err := env.NewRefiner(g.Nodes, g.Edges, m.Direction, g.NodeLabels)
	if err != nil {
		return nil, err
	}
	d.meta, d.filling = meta{Depth: m.Depth, Direction: m.Direction, Nodes: g.Nodes, Edges: r.Edges}, true
	for _, step := range []func() error{
		func() error { return d.reset(metaBucket) },
		func() error { return d.fillNames(g.NodeKeys, 0, namesBucket, nodesBucket) },
		func() error { return d.fillNames(g.LabelTexts, 1, labelsBucket, labelTextsBucket) },
		func() error { return d.fillEdges(g, outBucket) },
		func() error { return d.fillEdges(g, inBucket) },
		func() error { g.Discard(); return d.fillLevel(r, 0) },
		func() error { return d.addLevels(r, progress) },
		d.finish,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	d.close()
	return r.Rounds, f.install()
}

// filler returns the function that adds entries to a new bucket, in ascending order. It
// commits as often as the memory needs.
func (d *database) filler(name string) (put func(key, value []byte) error, err error) {
	var (
		bucket *bolt.Bucket
		of     *bolt.Tx
	)
	return func(key, value []byte) error {
		if of != d.tx {
			bucket, of = d.bucket(name), d.tx
		}
		if err := bucket.Put(key, value); err != nil {
			return tooLong(err, key)
		}
		if d.pending += 250 + 2*int64(len(key)+len(value)); d.pending > min(d.Memory/8, 8<<20) {
			return d.commit()
		}
		return nil
	}, d.reset(name)
}

func tooLong(err error, key []byte) error {
	if errors.Is(err, bolterrors.ErrKeyTooLarge) {
		return fmt.Errorf("a name or a label in a store may have %d bytes, but %s is longer", bolt.MaxKeySize-1, message.Excerpt(key[1:]))
	}
	return err
}

// fillNames numbers sorted names from first on, in both directions.
func (d *database) fillNames(names scratch.File, first uint32, byName, byNumber string) error {
	putName, err := d.filler(byName)
	putNumber, otherErr := d.filler(byNumber)
	if err = cmp.Or(err, otherErr); err == nil {
		err = extsort.Each(d.Dir, names, func(name []byte) error {
			first++
			if err := putName(name, key(first-1)); err != nil {
				return err
			}
			return putNumber(key(first-1), bytes.Clone(name))
		})
	}
	if err != nil {
		return err
	}
	return d.bucket(byNumber).SetSequence(uint64(first))
}

func (d *database) fillEdges(g *diskgraph.Graph, name string) error {
	sorter := d.NewRowSorter(3, 2)
	put, err := d.filler(name)
	if err == nil {
		err = g.Edges(func(e diskgraph.Row) error {
			if name == inBucket {
				e[0], e[2] = e[2], e[0]
			}
			return sorter.Add(e)
		})
	}
	if err != nil {
		return err
	}
	return sorter.Each(func(e diskgraph.Row) error { return put(key(e[:]...), []byte{}) })
}

// fillLevel stores the refiner's classes. A settled node is one that has been removed.
func (d *database) fillLevel(r *diskgraph.Refiner, level int) error {
	put, err := d.filler(levelBucket(level))
	if err != nil {
		return err
	}
	node := uint32(0)
	return r.Classes(func(class diskgraph.Row) error {
		if node++; class[0] >= diskgraph.Settled {
			return nil
		}
		return put(key(node-1), key(class[0]))
	})
}

// addLevels refines and stores until the depth is reached. The levels count only once
// finish has run.
func (d *database) addLevels(r *diskgraph.Refiner, progress func(int)) error {
	for d.Levels < d.Depth || d.Depth == graph.Full && !r.Stable() {
		d.Levels++
		put, err := d.filler(signaturesBucket(d.Levels))
		next := uint32(r.Nodes)
		if err == nil {
			err = r.Round(func(chunk []byte, n uint32) error { next = max(next, n+1); return put(chunk, key(n)) })
		}
		if err == nil {
			err = d.bucket(signaturesBucket(d.Levels)).SetSequence(uint64(next))
		}
		if err == nil {
			err = d.fillLevel(r, d.Levels)
		}
		if err != nil {
			return err
		}
		if progress != nil {
			progress(d.Levels)
		}
	}
	return nil
}

// deepen adds levels to a store, from its edges and its highest level.
func (d *database) deepen(progress func(int)) error {
	nodes := uint32(d.bucket(nodesBucket).Sequence())
	edges := func(yield func(diskgraph.Row) error) error {
		return d.each(outBucket, func(k, _ []byte) error { return yield(edgeOf(k)) })
	}
	// The numbers of removed nodes get classes that no other node has.
	top := d.bucket(levelBucket(d.Levels))
	classes := func(yield func(diskgraph.Row) error) (err error) {
		for node := uint32(0); node < nodes && err == nil; node++ {
			class := uint32(diskgraph.Settled)
			if value := top.Get(key(node)); value != nil {
				class = number(value)
			}
			err = cmp.Or(yield(diskgraph.Row{class}), d.afterRead())
		}
		return err
	}
	r, err := d.NewRefiner(int64(nodes), edges, d.Direction, classes)
	if d.filling = true; err != nil {
		return err
	}
	return d.addLevels(r, progress)
}

// Scan makes a database the graph.Stream of its graph.
func (d *database) Scan(_ context.Context, sink graph.Sink) error {
	nodes, texts, labels := d.bucket(nodesBucket), d.bucket(labelTextsBucket), d.bucket(levelBucket(0))
	var source, target []byte
	err := d.each(nodesBucket, func(node, name []byte) error {
		source = diskgraph.AppendName(source[:0], name)
		return sink.Node(source, texts.Get(labels.Get(node)))
	})
	if err != nil {
		return err
	}
	var last []byte
	return d.each(outBucket, func(edge, _ []byte) error {
		if !bytes.Equal(edge[:4], last) {
			last, source = edge[:4], diskgraph.AppendName(source[:0], nodes.Get(edge[:4]))
		}
		target = diskgraph.AppendName(target[:0], nodes.Get(edge[8:]))
		return sink.Edge(source, texts.Get(edge[4:8]), target)
	})
}
