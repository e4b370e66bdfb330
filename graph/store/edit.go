package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/scjoin/scjoin/graph"
	"github.com/scjoin/scjoin/graph/internal/diskgraph"
	"github.com/scjoin/scjoin/internal/sys/extsort"
	"github.com/scjoin/scjoin/internal/sys/scratch"
)

// A change is read only once, so it is recorded. An edit is a byte for its kind, and a
// source, a label and a target, each after its length.
const (
	removeEdge = iota
	removeNode
	addEdge
	addNode
	ignored
)

// A recorder is the graph.Sink that records edges and nodes as edits of two kinds.
type recorder struct {
	edge, node byte
	yield      func([]byte) error
	record     []byte
	count      int64
}

func (r *recorder) add(kind byte, fields ...[]byte) error {
	if kind == ignored {
		return nil
	}
	r.record, r.count = append(r.record[:0], kind), r.count+1
	for _, field := range fields {
		r.record = extsort.AppendRecord(r.record, field)
	}
	return r.yield(r.record)
}

func (r *recorder) Edge(source, label, target []byte) error {
	if r.node == removeNode {
		return errors.New("the nodes to remove have an edge among them")
	}
	return r.add(r.edge, source, label, target)
}

func (r *recorder) Node(name, label []byte) error { return r.add(r.node, name, label, nil) }

func recordEdits(env diskgraph.Env, c Change) (scratch.File, int64, error) {
	r := new(recorder)
	file, err := env.WriteRecords("edits", func(yield func([]byte) error) (err error) {
		for i, stream := range []graph.Stream{c.Remove, c.RemoveNodes, c.Add} {
			r.edge, r.node, r.yield = []byte{removeEdge, ignored, addEdge}[i], []byte{ignored, removeNode, addNode}[i], yield
			if stream != nil && err == nil {
				err = stream.Scan(env.Ctx, r)
			}
		}
		return err
	})
	return file, r.count, err
}

// An editor changes the graph, and notes which nodes that affects.
type editor struct {
	*database
	Report
	inParts bool // commit whenever memory is short, and note nothing

	rewired map[uint32]bool // the nodes whose edges changed
	changed map[uint32]bool // the nodes whose class changed at the last level done
	writes  int64
}

func newEditor(d *database) *editor {
	return &editor{database: d, rewired: map[uint32]bool{}, changed: map[uint32]bool{}}
}

// The costs are in units of what one entry takes in a build, where keys come in order.
const (
	writeCost   = 12
	readCost    = 1
	writeMemory = 16 << 10 // a write at random holds a page, in parsed form
)

// leastCost is what any build takes. Tests change it.
var leastCost int64 = 20_000

func (d *database) buildCost() int64 { return leastCost + 2*d.Edges + 2*d.Nodes*int64(d.Levels+1) }

// affords reports whether so many writes and reads are better than a build.
func (e *editor) affords(writes, reads int64) bool {
	return writeCost*writes+readCost*reads <= e.buildCost() && min(writes*writeMemory, 4*e.tx.Size()) <= max(e.Memory/2, 4<<20)
}

// afterWrite accounts for so many writes.
func (e *editor) afterWrite(n int64, err error) error {
	switch e.writes += n; {
	case err != nil:
		return err
	case e.inParts && e.writes*writeMemory > e.Memory/2:
		e.writes = 0
		return e.commit()
	case !e.inParts && !e.affords(e.writes, e.reads):
		return errRebuild
	}
	return e.afterRead()
}

func (e *editor) apply(edits scratch.File) error {
	return extsort.Each(e.Dir, edits, func(record []byte) error {
		var fields [3][]byte
		kind, rest := record[0], record[1:]
		for i := range fields {
			size, n := binary.Uvarint(rest)
			fields[i], rest = rest[n:][:size], rest[n+int(size):]
		}
		source, label, target := diskgraph.AppendKey(nil, fields[0]), fields[1], diskgraph.AppendKey(nil, fields[2])
		switch kind {
		case removeEdge:
			return e.removeNamedEdge(source, label, target)
		case removeNode:
			return e.removeNode(source)
		case addEdge:
			return e.addEdge(source, label, target)
		default:
			return e.addNode(source, label)
		}
	})
}

func (e *editor) note(set map[uint32]bool, node uint32) {
	if !e.inParts {
		set[node] = true
	}
}

// intern returns the number of a name, and gives it one if it is new.
func (e *editor) intern(name []byte, byName, byNumber string) (n uint32, isNew bool, err error) {
	if value := e.bucket(byName).Get(name); value != nil {
		return number(value), false, nil
	}
	numbers := e.bucket(byNumber)
	n, e.Garbage = uint32(numbers.Sequence()), e.Garbage+1
	err = errors.Join(e.bucket(byName).Put(name, key(n)), numbers.Put(key(n), bytes.Clone(name)), numbers.SetSequence(uint64(n)+1))
	return n, true, e.afterWrite(2, tooLong(err, name))
}

func (e *editor) label(text []byte) (n uint32, err error) {
	if len(text) > 0 {
		n, _, err = e.intern(text, labelsBucket, labelTextsBucket)
	}
	return n, err
}

func (e *editor) node(name []byte) (uint32, error) {
	node, isNew, err := e.intern(name, namesBucket, nodesBucket)
	if err != nil || !isNew {
		return node, err
	}
	e.Nodes, e.NodesAdded = e.Nodes+1, e.NodesAdded+1
	e.note(e.rewired, node) // it needs a class at every level
	return node, e.setLabel(node, 0)
}

func (e *editor) setLabel(node, label uint32) error {
	e.note(e.changed, node)
	return e.afterWrite(1, e.bucket(levelBucket(0)).Put(key(node), key(label)))
}

func (e *editor) addNode(name, text []byte) error {
	node, err := e.node(name)
	if err != nil || len(text) == 0 {
		return err
	}
	label, err := e.label(text)
	if err != nil {
		return err
	}
	return e.setLabel(node, label)
}

func has(b *bolt.Bucket, k []byte) bool {
	found, _ := b.Cursor().Seek(k)
	return bytes.Equal(found, k)
}

// rewire notes the nodes whose signatures have an edge.
func (e *editor) rewire(edge diskgraph.Row) {
	_ = diskgraph.Link(e.Direction, edge, func(link diskgraph.Row) error { e.note(e.rewired, link[0]); return nil })
}

func (e *editor) addEdge(source, label, target []byte) (err error) {
	var edge diskgraph.Row
	if edge[0], err = e.node(source); err == nil {
		if edge[1], err = e.label(label); err == nil {
			edge[2], err = e.node(target)
		}
	}
	if err != nil || has(e.bucket(outBucket), key(edge[:]...)) {
		return err
	}
	e.Edges, e.EdgesAdded = e.Edges+1, e.EdgesAdded+1
	e.rewire(edge)
	return e.afterWrite(2, errors.Join(e.bucket(outBucket).Put(key(edge[:]...), []byte{}), e.bucket(inBucket).Put(key(edge[2], edge[1], edge[0]), []byte{})))
}

func (e *editor) removeEdge(edge diskgraph.Row) error {
	e.Edges, e.EdgesRemoved = e.Edges-1, e.EdgesRemoved+1
	e.rewire(edge)
	return e.afterWrite(2, errors.Join(e.bucket(outBucket).Delete(key(edge[:]...)), e.bucket(inBucket).Delete(key(edge[2], edge[1], edge[0]))))
}

func (e *editor) removeNamedEdge(source, label, target []byte) error {
	names, labelNumber := e.bucket(namesBucket), key(0)
	if len(label) > 0 {
		labelNumber = e.bucket(labelsBucket).Get(label)
	}
	if k := slices.Concat(names.Get(source), labelNumber, names.Get(target)); len(k) == 12 && has(e.bucket(outBucket), k) {
		return e.removeEdge(edgeOf(k))
	}
	e.Absent++
	return e.afterRead()
}

func (e *editor) removeNode(name []byte) error {
	node := bytes.Clone(e.bucket(namesBucket).Get(name))
	if node == nil {
		e.Absent++
		return e.afterRead()
	}
	for _, side := range []string{outBucket, inBucket} {
		// Each edge is sought anew, as removing the one before may have ended the transaction.
		for k, _ := e.bucket(side).Cursor().Seek(node); bytes.HasPrefix(k, node); k, _ = e.bucket(side).Cursor().Seek(k) {
			k = bytes.Clone(k)
			edge := edgeOf(k)
			if side == inBucket {
				edge[0], edge[2] = edge[2], edge[0]
			}
			if err := e.removeEdge(edge); err != nil {
				return err
			}
		}
	}
	err := errors.Join(e.bucket(namesBucket).Delete(name), e.bucket(nodesBucket).Delete(node))
	for level := range e.Levels + 1 {
		err = errors.Join(err, e.bucket(levelBucket(level)).Delete(node))
	}
	e.Nodes, e.NodesRemoved = e.Nodes-1, e.NodesRemoved+1
	delete(e.rewired, number(node))
	return e.afterWrite(int64(3+e.Levels), err)
}
