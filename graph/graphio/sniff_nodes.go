package graphio

import (
	"maps"
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
)

// A nodeSample has the names in the first rows of a graph, against which its table of nodes is held.
type nodeSample struct {
	names     map[string]bool
	isPartial bool
}

const nodeSampleRows = 2000

// add takes in the next rows. It does nothing for a sample that is nil.
func (s *nodeSample) add(b *column.Batch) {
	if s == nil || s.isPartial {
		return
	}
	for row := range min(b.Len, nodeSampleRows) {
		s.names[string(b.Sources.Text(nil, row))] = true
		if !isNode(b, row) {
			s.names[string(b.Targets.Text(nil, row))] = true
		}
	}
	s.isPartial = b.Len > nodeSampleRows || len(s.names) > nodeSampleRows
}

// lack reports whether the graph is known to have no such node.
func (s *nodeSample) lack(name string) bool { return s != nil && !s.isPartial && !s.names[name] }

// noteVariants returns a note if a row of a table of nodes has another spelling of a node in the sample.
func (s *nodeSample) noteVariants(b *column.Batch) []message.Text {
	byForm := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(s.names)) {
		byForm[rel.Normalize(name, rel.Loose)] = name
	}
	for row := range min(b.Len, nodeSampleRows) {
		name := string(b.Sources.Text(nil, row))
		if other, isKnown := byForm[rel.Normalize(name, rel.Loose)]; isKnown && !s.names[name] {
			return []message.Text{message.Of("its node %s is another than the graph's %s, as they differ in their spelling",
				message.Excerpt(name), message.Excerpt(other))}
		}
	}
	return nil
}
