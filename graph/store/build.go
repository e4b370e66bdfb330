package store

import (
	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/kv"
	"github.com/scjoin/scjoin/internal/spill"
)

// A source is what a file is built from: a graph, and its first levels.
type source interface {
	// each calls f with a table's entries in order, until f fails.
	each(table string, f func(key, value []byte) error) error
}

// build writes a new file. It copies the source's graph and the levels that m has, and
// computes those that m's depth needs besides. The file is left open.
func build(env disk.Env, path string, from source, m meta, progress func(int)) (_ *database, rounds []graph.Round, err error) {
	file, err := kv.Create(path, fileMemory(env)/8) // it is only read in order
	if err != nil {
		return nil, nil, err
	}
	d := newDatabase(env, file)
	d.meta = m
	if rounds, err = d.fill(from, progress); err != nil {
		d.Close()
		return nil, nil, err
	}
	return d, rounds, nil
}

func (d *database) fill(from source, progress func(int)) (rounds []graph.Round, err error) {
	counts := map[string]int64{}
	for _, table := range graphTables {
		var count int64
		err := d.Table(table).Fill(func(add func(key, value []byte) error) error {
			return from.each(table, func(key, value []byte) error {
				count++
				return add(key, value)
			})
		})
		if err != nil {
			return nil, err
		}
		counts[table] = count
	}
	d.Nodes, d.Edges = counts[nodesTable], counts[outTable]
	if d.Levels == 0 {
		d.Next = d.NextLabel
	}
	log, err := newLevelLog(d.Env)
	if err != nil {
		return nil, err
	}
	defer log.out.Abandon()
	if err := log.copyLevels(from, d.Levels); err != nil {
		return nil, err
	}
	if d.Depth == graph.Full || d.Depth > d.Levels || d.Levels == 0 {
		if rounds, err = d.addLevels(from, log, progress); err != nil {
			return nil, err
		}
	}
	if err := log.writeTables(d); err != nil {
		return nil, err
	}
	d.BuiltSize = d.Size()
	return rounds, d.commit()
}

// addLevels refines until the depth is reached.
func (d *database) addLevels(from source, log *levelLog, progress func(int)) ([]graph.Round, error) {
	edges := func(yield func(disk.Row) error) error {
		return d.each(outTable, func(edge, _ []byte) error { return yield(edgeOf(edge)) })
	}
	r, err := disk.NewRefiner(d.Env, int64(d.NextNode), edges, d.Direction, classes(from, d.NextNode, d.Levels))
	if err != nil {
		return nil, err
	}
	r.NextClass = d.Next
	for d.Levels != d.Depth {
		if d.mayEndEarly() && r.Stable() {
			break
		}
		d.Levels++
		if err := log.round(r, d.Levels); err != nil {
			return nil, err
		}
		if progress != nil {
			progress(d.Levels)
		}
	}
	d.Next = max(r.NextClass, log.nextChunk)
	return r.Rounds, nil
}

// An imported is the source that a stream makes.
type imported struct{ *disk.Graph }

func (g imported) each(table string, f func(key, value []byte) error) error {
	swapped := func(name, n []byte) error { return f(n, name) }
	switch table {
	case namesTable:
		return g.numbered(g.NodeKeys, 0, f)
	case nodesTable:
		return g.numbered(g.NodeKeys, 0, swapped)
	case labelsTable:
		return g.numbered(g.LabelTexts, 1, f)
	case labelTextsTable:
		return g.numbered(g.LabelTexts, 1, swapped)
	case outTable, inTable:
		return g.sortedEdges(table == inTable, f)
	case historiesTable:
		var (
			node uint32
			k    []byte
			h    history
		)
		return g.NodeLabels(func(label disk.Row) error {
			k, h = appendKey(k[:0], node), h[:0].with(0, label[0])
			node++
			return f(k, h)
		})
	}
	return nil
}

// numbered calls f with each of some sorted names and its number.
func (g imported) numbered(names spill.File, next uint32, f func(name, number []byte) error) error {
	var k []byte
	return spill.EachRecord(g.Dir, names, func(name []byte) error {
		k = appendKey(k[:0], next)
		next++
		return f(name, k)
	})
}

func (g imported) sortedEdges(areReversed bool, f func(key, value []byte) error) error {
	sorter := g.NewRowSorter(3, 2)
	err := g.Edges(func(edge disk.Row) error {
		if areReversed {
			edge = reversed(edge)
		}
		return sorter.Add(edge)
	})
	if err != nil {
		return err
	}
	var k []byte
	return sorter.Each(func(edge disk.Row) error {
		k = appendKey(k[:0], edge[:]...)
		return f(k, nil)
	})
}
