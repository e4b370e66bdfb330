package disk

import (
	"cmp"
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/spill"
)

// A firstNamer is the grouping that names each class after its first node.
type firstNamer struct {
	refiner *Refiner
	byNode  *RowSorter
	first   uint32
	isAlone bool
}

func (*firstNamer) part([]byte, uint32) error { return nil }

func (n *firstNamer) member(node uint32, isFirst bool) error {
	n.isAlone = isFirst
	if isFirst {
		n.first = node
		return nil
	}
	return n.byNode.Add(Row{node, n.first})
}

func (n *firstNamer) end([]byte) error {
	if !n.isAlone {
		return n.byNode.Add(Row{n.first, n.first})
	}
	n.refiner.settled++
	return n.byNode.Add(Row{n.first, n.first + Settled})
}

// A Keeper is told what a round changes. In such a round, the largest part of each class keeps
// its number, so that over all rounds a node moves a logarithmic number of times.
type Keeper interface {
	// Numbered takes the number of a chunk. That of a whole list is a new class.
	Numbered(chunk []byte, number uint32) error
	// Kept takes the list of the nodes that stay in a class. The classes ascend.
	Kept(class uint32, list []byte) error
	// Moved takes a node and its new class.
	Moved(node, class uint32) error
}

// A groupLister is the grouping that notes each group's size and members.
type groupLister struct {
	keep    Keeper
	members *TableWriter  // a node, and its group
	groups  *spill.Sorter // of: the class before, the complement of the size, the group, its list
	group   uint32
	size    uint32
	record  []byte
}

func (l *groupLister) part(chunk []byte, number uint32) error { return l.keep.Numbered(chunk, number) }

func (l *groupLister) member(node uint32, _ bool) error {
	l.size++
	return l.members.Add(Row{node, l.group})
}

func (l *groupLister) end(list []byte) error {
	l.record = binary.BigEndian.AppendUint32(l.record[:0], ownClass(list))
	l.record = binary.BigEndian.AppendUint32(l.record, ^l.size)
	l.record = binary.BigEndian.AppendUint32(l.record, l.group)
	l.record = append(l.record, list...)
	l.group, l.size = l.group+1, 0
	return l.groups.Add(l.record)
}

var errTooManyClasses = fail.Limit("the graph has too many classes")

// classifyStably gives byNode each node with its class, and returns the number of classes.
func (r *Refiner) classifyStably(chunks *chunker, keep Keeper, byNode *RowSorter) (int64, error) {
	members, err := r.NewTable("members", 2)
	if err != nil {
		return 0, err
	}
	defer members.Abandon()
	lister := &groupLister{keep: keep, members: members, groups: spill.NewSorter(r.Ctx, r.Dir, r.Memory/3)}
	count, err := classify(r.Env, chunks, lister)
	if err != nil {
		return 0, err
	}
	listed, err := members.Finish()
	if err != nil {
		return 0, err
	}
	defer r.Dir.Remove(listed.File)
	byGroup, err := r.nameGroups(lister.groups, keep)
	if err != nil {
		return 0, err
	}

	nodes, left := r.OpenTable(listed), listed.Rows
	member := nodes.Next()
	err = byGroup.Each(func(row Row) error {
		group, class, isNew := row[0], row[1], row[2] == 1
		for ; left > 0 && member[1] == group; member, left = nodes.Next(), left-1 {
			if isNew {
				if err := keep.Moved(member[0], class); err != nil {
					return err
				}
			}
			if err := byNode.Add(Row{member[0], class}); err != nil {
				return err
			}
		}
		return nil
	})
	return count, cmp.Or(nodes.Close(), err)
}

// nameGroups returns a sorter of each group, its class, and 1 if that is new.
func (r *Refiner) nameGroups(groups *spill.Sorter, keep Keeper) (*RowSorter, error) {
	byGroup, last := r.NewRowSorter(3, 3), uint32(Settled)
	return byGroup, groups.Each(func(record []byte) error {
		before, group, list := binary.BigEndian.Uint32(record), binary.BigEndian.Uint32(record[8:]), record[12:]
		if before != last {
			last = before
			if err := keep.Kept(before, list); err != nil {
				return err
			}
			return byGroup.Add(Row{group, before, 0})
		}
		if r.NextClass >= Settled {
			return errTooManyClasses
		}
		r.NextClass++
		if err := keep.Numbered(list, r.NextClass-1); err != nil {
			return err
		}
		return byGroup.Add(Row{group, r.NextClass - 1, 1})
	})
}
