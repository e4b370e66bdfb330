package store

import (
	"bytes"
	"errors"
	"maps"
	"slices"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/digraph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
)

// propagate brings the levels up to date (Algorithm 17). At each, a signature can have
// changed only if its node's edges did, or if the class of that node or of one that it
// points to changed at the level before.
func (e *editor) propagate() error {
	changing := 0.0 // the share of the last level's affected nodes that changed class
	for level := 1; level <= e.Levels; level++ {
		affected := maps.Clone(e.rewired)
		for node := range e.changed {
			affected[node] = true
			err := e.links(node, func(link diskgraph.Row) error {
				if link[2] == node {
					affected[link[0]] = true
				}
				return nil
			}, e.Direction != graph.Forward, e.Direction != graph.Backward)
			if err != nil {
				return err
			}
		}
		// A node that changes class takes two writes, here and mostly at each level above.
		if likely := 2 * changing * float64(len(affected)) * float64(e.Levels-level+1); !e.affords(e.writes+int64(likely), e.reads) {
			return errRebuild
		}
		clear(e.changed)
		for _, node := range slices.Sorted(maps.Keys(affected)) {
			if err := e.reclassify(level, node); err != nil {
				return err
			}
		}
		changing = float64(len(e.changed)) / float64(max(len(affected), 1))
	}
	return nil
}

// links calls yield with what diskgraph.Link makes of the edges out of a node, or into it.
func (e *editor) links(node uint32, yield func(diskgraph.Row) error, out, in bool) error {
	for side, wanted := range map[string]bool{outBucket: out, inBucket: in} {
		c, prefix := e.bucket(side).Cursor(), key(node)
		for k, _ := c.Seek(prefix); wanted && bytes.HasPrefix(k, prefix); k, _ = c.Next() {
			edge := edgeOf(k)
			if side == inBucket {
				edge[0], edge[2] = edge[2], edge[0]
			}
			if err := e.afterWrite(0, diskgraph.Link(e.Direction, edge, yield)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *editor) reclassify(level int, node uint32) error {
	before := e.bucket(levelBucket(level - 1))
	items := []digraph.Edge{digraph.NewEdge(0, number(before.Get(key(node))))}
	err := e.links(node, func(link diskgraph.Row) error {
		if link[0] == node {
			items = append(items, digraph.NewEdge(link[1], number(before.Get(key(link[2])))))
		}
		if 32*int64(len(items)) > max(e.Memory, 1<<20) {
			return errRebuild
		}
		return nil
	}, e.Direction != graph.Backward, e.Direction != graph.Forward)
	if err != nil {
		return err
	}
	e.Signatures++
	class, err := e.classOf(level, 0, digraph.Tidy(items))
	classes := e.bucket(levelBucket(level))
	if err != nil || bytes.Equal(classes.Get(key(node)), key(class)) {
		return err
	}
	e.changed[node] = true
	return e.afterWrite(1, classes.Put(key(node), key(class)))
}

// classOf returns the number of a list of items, cut into chunks as a build would.
func (e *editor) classOf(level, depth int, items []digraph.Edge) (uint32, error) {
	if len(items) <= diskgraph.ChunkItems {
		return e.numberOf(level, diskgraph.AppendChunkKey(nil, depth, true, items))
	}
	var numbers []digraph.Edge
	for chunk := range slices.Chunk(items, diskgraph.ChunkItems) {
		n, err := e.numberOf(level, diskgraph.AppendChunkKey(nil, depth, false, chunk))
		if err != nil {
			return 0, err
		}
		numbers = append(numbers, digraph.NewEdge(0, n))
	}
	return e.classOf(level, depth+1, numbers)
}

// numberOf is the thesis's S.insert.
func (e *editor) numberOf(level int, chunk []byte) (uint32, error) {
	signatures := e.bucket(signaturesBucket(level))
	if value := signatures.Get(chunk); value != nil {
		return number(value), nil
	}
	n := signatures.Sequence()
	if e.Garbage++; n+1 >= diskgraph.Settled {
		return 0, errRebuild
	}
	return uint32(n), e.afterWrite(1, errors.Join(signatures.Put(chunk, key(uint32(n))), signatures.SetSequence(n+1)))
}
