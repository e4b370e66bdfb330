package setio

import (
	"fmt"

	"github.com/scjoin/scjoin/internal/file/textio"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/sys/mem"
	"github.com/scjoin/scjoin/internal/sys/par"
)

// group merges the rows of a long table that have the same ID. The sets come in the
// order in which their IDs first appear.
func (l *loader) group() {
	labels, firsts := l.ids.Classes()
	if len(firsts) == len(labels) {
		return
	}
	starts, order := par.Bucket(par.Threads(l.Threads), labels, len(firsts)), mem.Make[uint32](len(labels))
	for row, place := range labels {
		order[place] = uint32(row)
	}
	fragments, ids := l.Flat, l.ids
	l.Flat, l.ids = rel.Flat{Elems: mem.Make[uint32](len(fragments.Elems))[:0]}, table.IDs{}
	for class, first := range firsts {
		for _, row := range order[starts[class]:starts[class+1]] {
			l.Elems = append(l.Elems, fragments.Row(row)...)
		}
		l.EndSet()
		l.ids.AppendFrom(&ids, int(first))
	}
}

func (l *loader) noteRepeatedID() {
	labels, firsts := l.ids.Classes()
	for row, class := range labels {
		if int(firsts[class]) != row {
			l.note(fmt.Sprintf("%s an earlier ID, such as %s; each stays a set of its own, unless --element-col reads a long table",
				textio.Count(len(labels)-len(firsts), "row")+" with", textio.Excerpt(l.ids.Text(nil, row))))
			return
		}
	}
}
