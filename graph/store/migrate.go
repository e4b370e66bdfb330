package store

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"os"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/kv"
)

// A firstVersion is the source that a store of version 1 makes. Its graph has the tables of
// today, and "level N" has each node's class. It has no checksums, but it says nearly everything
// twice: each table of the graph has its inverse, and the levels follow from the graph.
type firstVersion struct {
	disk.Env
	*boltFile
	meta
}

// upgrade builds a file of today from one of version 1, and returns it open.
func upgrade(env disk.Env, from, to string) (*database, error) {
	file, err := os.Open(from)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	old := &firstVersion{Env: env}
	if old.boltFile, err = openBolt(file, info.Size()); err != nil {
		return nil, err
	} else if old.boltFile == nil {
		return nil, kv.ErrForeign
	}
	if err := old.check(); err != nil {
		return nil, err
	}
	m := old.meta
	m.Levels = 0
	d, _, err := build(env, to, old, m, nil)
	if err != nil {
		return nil, err
	}
	if err := old.compareLevels(d); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

var errInconsistent = damaged("its tables do not agree")

func levelBucket(level int) string { return fmt.Sprint("level ", level) }

// entries is boltFile.each for keys and values of some sizes, where 0 is any.
func (v *firstVersion) entries(bucket string, keySize, valueSize int, f func(key, value []byte) error) error {
	var last []byte
	return v.boltFile.each(bucket, func(key, value []byte) error {
		if bytes.Compare(key, last) <= 0 || keySize > 0 && len(key) != keySize || valueSize > 0 && len(value) != valueSize {
			return errInconsistent
		}
		last = key
		if err := v.Ctx.Err(); err != nil {
			return err
		}
		return f(key, value)
	})
}

func (v *firstVersion) each(table string, f func(key, value []byte) error) (err error) {
	switch {
	case table == historiesTable:
		err = v.entries(levelBucket(0), 4, 4, func(node, label []byte) error { return f(node, history{}.with(0, number(label))) })
	case slices.Contains(graphTables, table):
		err = v.entries(table, 0, 0, f)
	}
	return err
}

// A digest stands for a set of entries, in any order.
type digest struct {
	count int64
	sum   uint64
}

func (d *digest) add(parts ...[]byte) error {
	d.count++
	d.sum += xxh3.Hash(slices.Concat(parts...))
	return nil
}

// check reads the description, and compares each table with its inverse.
func (v *firstVersion) check() error {
	err := v.boltFile.each("meta", func(_, text []byte) error {
		if json.Unmarshal(text, &v.meta) != nil {
			return errInconsistent
		}
		return nil
	})
	if err != nil {
		return err
	}
	var names, nodes, numbers, labelled, labels, texts, out, in digest
	for _, table := range []struct {
		name               string
		keySize, valueSize int
		add                func(key, value []byte) error
	}{
		{namesTable, 0, 4, func(name, node []byte) error { return names.add(node, name) }},
		{nodesTable, 4, 0, func(node, name []byte) error {
			v.NextNode = number(node) + 1
			return cmp.Or(nodes.add(node, name), numbers.add(node))
		}},
		{labelsTable, 0, 4, func(text, label []byte) error { return labels.add(label, text) }},
		{labelTextsTable, 4, 0, func(label, text []byte) error {
			v.NextLabel = number(label)
			return texts.add(label, text)
		}},
		{levelBucket(0), 4, 4, func(node, label []byte) error {
			if number(label) > v.NextLabel {
				return errInconsistent
			}
			return labelled.add(node)
		}},
		{outTable, 12, 0, func(edge, _ []byte) error { return out.add(edge) }},
		{inTable, 12, 0, func(edge, _ []byte) error { return in.add(edge[8:], edge[4:8], edge[:4]) }},
	} {
		if err := v.entries(table.name, table.keySize, table.valueSize, table.add); err != nil {
			return err
		}
	}
	v.NextLabel++
	isDescribed := v.Direction != "" && graph.Options{Direction: v.Direction}.Check(v.Depth) == nil &&
		(v.Depth == graph.Full || v.Depth == v.Levels) && v.Nodes == nodes.count && v.Edges == out.count
	if !isDescribed || names != nodes || numbers != labelled || labels != texts || out != in {
		return errInconsistent
	}
	return nil
}

// compareLevels checks that the first and the highest of the stored levels are as d has them.
func (v *firstVersion) compareLevels(d *database) error {
	for _, level := range slices.Compact([]int{min(1, v.Levels), v.Levels}) {
		// Two partitions are equal if each has as many classes as they have together.
		var counts [3]int64
		for i, pick := range []func(stored, computed uint32) disk.Row{
			func(stored, _ uint32) disk.Row { return disk.Row{stored} },
			func(_, computed uint32) disk.Row { return disk.Row{computed} },
			func(stored, computed uint32) disk.Row { return disk.Row{stored, computed} },
		} {
			var err error
			counts[i], err = countDistinct(v.Env, 2, func(yield func(disk.Row) error) error {
				return v.eachClass(d, level, func(stored, computed uint32) error { return yield(pick(stored, computed)) })
			})
			if err != nil {
				return err
			}
		}
		if counts[0] != counts[2] || counts[1] != counts[2] {
			return errInconsistent
		}
	}
	return nil
}

func (v *firstVersion) eachClass(d *database, level int, f func(stored, computed uint32) error) error {
	next, stop := iter.Pull2(d.Table(historiesTable).From(nil))
	defer stop()
	err := v.entries(levelBucket(level), 4, 4, func(node, class []byte) error {
		computed, h, _ := next()
		if !bytes.Equal(computed, node) {
			return errInconsistent
		}
		return f(number(class), history(h).at(level))
	})
	return cmp.Or(d.Err(), err)
}
