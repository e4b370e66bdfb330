package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"slices"
	"strconv"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/engine"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
)

var errEnough = errors.New("no more rows are needed")

func (s *shape) onDisk(ctx context.Context, file *disk.LoadedFile) error {
	if err := s.countSets(ctx, file); err != nil {
		return err
	}
	sys.CollectGarbage()
	if err := s.countElements(ctx, file); err != nil {
		return err
	}
	sys.CollectGarbage()
	err := file.EachPart(func(part *setio.Table) error {
		if err := s.addStart(ctx, part); err != nil || len(s.First) < few {
			return err
		}
		return errEnough
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// countSets sorts the sets, each after its hash, to find the distinct ones.
func (s *shape) countSets(ctx context.Context, file *disk.LoadedFile) error {
	sorter := spill.NewSorter(ctx, file.Space.Dir, file.Space.Working*3/4)
	var record []byte
	err := file.Scan(ctx, file.Space.Dir, func(rows *spill.Rows) error {
		s.addSizes(&rows.Flat)
		for row := range uint32(rows.Len()) {
			switch set := rows.Row(row); {
			case rel.IsNull(set):
			case len(rel.WithoutNulls(set)) < len(set): // it equals no other
				s.DistinctSets++
			default:
				record = append(binary.BigEndian.AppendUint64(record[:0], engine.HashSet(set)), sys.Bytes(set)...)
				if err := sorter.Add(record); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	var last []byte
	return sorter.Each(func(record []byte) error {
		if !bytes.Equal(record, last) {
			last = append(last[:0], record...)
			s.DistinctSets++
		}
		return nil
	})
}

type tally struct{ code, rows uint32 }

// countElements counts in a table with one slot for each code. A count that must make way
// for another goes to a sort, and so do all in the end.
func (s *shape) countElements(ctx context.Context, file *disk.LoadedFile) error {
	const tallySize = 8
	sorter := spill.NewSorter(ctx, file.Space.Dir, file.Space.Working/3)
	tallies := sys.Make[tally](int(min(file.Space.Working/2/tallySize, file.Elements) + 1))
	evict := func(t tally) error {
		if t.rows == 0 {
			return nil
		}
		var record [tallySize]byte
		binary.BigEndian.PutUint64(record[:], uint64(t.code)<<32|uint64(t.rows))
		return sorter.Add(record[:])
	}
	err := file.Scan(ctx, file.Space.Dir, func(rows *spill.Rows) error {
		for _, code := range rows.Elems {
			t := &tallies[uint64(code)%uint64(len(tallies))]
			if t.code != code {
				if err := evict(*t); err != nil {
					return err
				}
				*t = tally{code: code}
			}
			t.rows++
		}
		return nil
	})
	for i := 0; i < len(tallies) && err == nil; i++ {
		err = evict(tallies[i])
	}
	if err != nil {
		return err
	}
	texts, err := file.Lookup()
	if err != nil {
		return err
	}
	var sum tally
	err = sorter.Each(func(record []byte) error {
		if code := binary.BigEndian.Uint32(record); code != sum.code {
			if err := s.addElement(sum, texts); err != nil {
				return err
			}
			sum = tally{code: code}
		}
		sum.rows += binary.BigEndian.Uint32(record[4:])
		return nil
	})
	if err != nil {
		return err
	}
	return s.addElement(sum, texts)
}

func (s *shape) addElement(t tally, texts *spill.Lookup) error {
	if t.rows == 0 || t.code >= rel.NullElement {
		return nil
	}
	element := commonElement{Rows: int64(t.rows)}
	s.Frequencies[element.Rows]++
	if len(s.Commonest) == few && element.Rows < s.Commonest[few-1].Rows {
		return nil
	}
	if rel.IsText(t.code) {
		text, _, err := texts.Entry(t.code)
		if err != nil {
			return err
		}
		element.Text = string(text)
	} else {
		element.Text = strconv.Itoa(int(t.code))
	}
	at, _ := slices.BinarySearchFunc(s.Commonest, element, func(a, b commonElement) int {
		return cmp.Or(cmp.Compare(b.Rows, a.Rows), rel.CompareTexts(a.Text, b.Text))
	})
	s.Commonest = slices.Insert(s.Commonest, at, element)
	s.Commonest = s.Commonest[:min(len(s.Commonest), few)]
	return nil
}
