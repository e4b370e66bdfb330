package store

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/scjoin/scjoin/graph/internal/disk"
	"github.com/scjoin/scjoin/graph/internal/kv"
	"github.com/scjoin/scjoin/internal/sys"
)

// openToRead opens a store, or for one of an earlier format an upgraded copy.
func openToRead(env disk.Env, dir string) (*database, error) {
	path := filepath.Join(dir, databaseName)
	d, err := openDatabase(env, path, os.O_RDONLY)
	if errors.Is(err, kv.ErrForeign) {
		return upgrade(env, path, filepath.Join(env.Dir.Path, copyName))
	}
	return d, err
}

// read copies a level out, in the order of the nodes' names.
func (d *database) read(level int) (*disk.Result, error) {
	parts := disk.ResultParts{Env: d.Env, Nodes: d.Nodes, Edges: d.Edges, Numeric: true}
	var err error
	parts.NodeKeys, err = d.WriteRecords("nodes", func(yield func([]byte) error) error {
		return d.each(namesTable, func(key, _ []byte) error {
			_, parts.Numeric = disk.NumberOf(key)
			return yield(key)
		})
	})
	if err != nil {
		return nil, err
	}
	classOf := func(node []byte) uint32 { return history(d.Table(historiesTable).Get(node)).at(level) }
	if 4*int64(d.NextNode) <= d.Memory/3 { // one scan is faster than a search for each
		all := sys.Make[uint32](int(d.NextNode))
		classOf = func(node []byte) uint32 { return all[number(node)] }
		err = d.each(historiesTable, func(node, h []byte) error {
			all[number(node)] = history(h).at(level)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return disk.NewResult(parts, func(yield func(disk.Row) error) error {
		return d.each(namesTable, func(_, node []byte) error {
			class := classOf(node)
			if err := d.Err(); err != nil {
				return err
			}
			return yield(disk.Row{class})
		})
	})
}

// verify reads every table, and counts the nodes and the edges.
func (d *database) verify() error {
	wanted := map[string]int64{
		namesTable:     d.Nodes,
		nodesTable:     d.Nodes,
		historiesTable: d.Nodes,
		outTable:       d.Edges,
		inTable:        d.Edges,
	}
	for _, table := range slices.Concat(graphTables, []string{historiesTable, keptTable, splitsTable}) {
		var count int64
		err := d.each(table, func(_, _ []byte) error {
			count++
			return nil
		})
		if err != nil {
			return err
		}
		if want, isKnown := wanted[table]; isKnown && count != want {
			return errInconsistent
		}
	}
	d.CheckHeader()
	return d.Err()
}
