package cluster

import (
	"sort"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/internal/sys"
)

func init() {
	beam.RegisterDoFn(spreadStates)
	beam.RegisterDoFn(joinStates)
}

// nameStates brings the last states to the ranges of their names, once the history says that they are the last.
func nameStates(scope beam.Scope, g loadedGraph, chunks, past beam.PCollection) beam.PCollection {
	states := beam.ParDo(scope, spreadStates, chunks, g.census, beam.SideInput{Input: past})
	return beam.Reshuffle(scope, beam.ParDo(scope, joinStates, beam.CoGroupByKey(scope, g.names, states), g.census))
}

// someStates are those of some nodes of a range.
type someStates struct {
	Nodes  []uint32
	States []byte
}

func spreadStates(part int, data, counts []byte, nextHistory func(*[]byte) bool, emit func(int, []byte)) {
	// Prism may start this stage though the one before has failed. An error here would hide that one's.
	var past []byte
	if !nextHistory(&past) {
		return
	}
	chunk, c := unpack(data), decode[census](counts)
	if chunk.Kind != superstep.States || len(chunk.Data) == 0 {
		return
	}
	layout := c.layout()
	byRange := make([]someStates, len(c))
	size := len(chunk.Data) / int(layout.Size(uint32(part)))
	for local := range layout.Size(uint32(part)) {
		node := layout.Node(uint32(part), local)
		states := &byRange[sort.Search(len(c), func(i int) bool { return c[i].Nodes > int64(node) })-1]
		states.Nodes = append(states.Nodes, node)
		states.States = append(states.States, chunk.Data[int(local)*size:][:size]...)
	}
	for i, states := range byRange[:len(c)-1] { // the last has the helpers
		if states.Nodes != nil {
			emit(i, encode(states))
		}
	}
}

func joinStates(i int, nextNames, nextStates func(*[]byte) bool, counts []byte, emit func([]byte)) {
	var (
		c      = decode[census](counts)
		states []byte
		size   int64
	)
	for data := []byte(nil); nextStates(&data); {
		some := decode[someStates](data)
		size = int64(len(some.States) / len(some.Nodes))
		if states == nil {
			states = make([]byte, size*(c[i+1].Nodes-c[i].Nodes))
		}
		for k, node := range some.Nodes {
			copy(states[size*(int64(node)-c[i].Nodes):], some.States[size*int64(k):][:size])
		}
	}
	for data := []byte(nil); nextNames(&data); {
		s := decode[stretch](data)
		s.States = states[size*(int64(s.First)-c[i].Nodes):][:size*int64(len(s.Names))]
		emit(encode(s))
	}
}

type stateFn[S any] struct{}

func (*stateFn[S]) ProcessElement(data []byte, emit func(string, S)) {
	s := decode[stretch](data)
	for i, state := range sys.Cast[S](s.States) {
		emit(s.Names[i], state)
	}
}
