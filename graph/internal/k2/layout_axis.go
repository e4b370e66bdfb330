package k2

import (
	"math"
	"sort"
)

// An Axis is the rows, or the columns, that a tile has of the whole matrix. Its sections are in order.
type Axis []Section

// A Section is Count rows from Origin on, in runs of Run that start Stride apart. In the tile they follow each other from First.
type Section struct{ First, Count, Origin, Run, Stride uint32 }

// strided returns the axis of all such runs below an end.
func strided(origin, run, stride, end uint32) Axis {
	if origin >= end {
		return nil
	}
	length := end - origin
	return Axis{{0, length/stride*run + min(length%stride, run), origin, run, stride}}
}

func interval(from, to uint32) Axis { return strided(from, 1, 1, to) }

// Len returns the number of rows.
func (a Axis) Len() uint32 {
	if len(a) == 0 {
		return 0
	}
	return a[len(a)-1].First + a[len(a)-1].Count
}

// Local returns a row's number in the tile, if it is there.
func (a Axis) Local(global uint32) (uint32, bool) {
	i := sort.Search(len(a), func(i int) bool { return a[i].Origin > global })
	if i == 0 {
		return 0, false
	}
	s := &a[i-1]
	runs, within := (global-s.Origin)/s.Stride, (global-s.Origin)%s.Stride
	local := runs*s.Run + within
	return s.First + local, within < s.Run && local < s.Count
}

// Global undoes Local.
func (a Axis) Global(local uint32) uint32 {
	s := &a[sort.Search(len(a), func(i int) bool { return a[i].First > local })-1]
	local -= s.First
	return s.Origin + local/s.Run*s.Stride + local%s.Run
}

// Fits reports whether an axis that was read from a file is sound, and within a side.
func (a Axis) Fits(side uint32) bool {
	var first, end uint64
	for _, s := range a {
		if s.Run == 0 || s.Run > s.Stride || s.Count == 0 || uint64(s.First) != first || uint64(s.Origin) < end {
			return false
		}
		last := uint64(s.Count - 1)
		first += uint64(s.Count)
		end = uint64(s.Origin) + last/uint64(s.Run)*uint64(s.Stride) + last%uint64(s.Run) + 1
	}
	return end <= uint64(side) && first <= math.MaxInt32
}

// Below returns the part of an axis that lies before an end.
func (a Axis) Below(end uint32) (part Axis) {
	for _, s := range a {
		s.Count = min(s.Count, strided(s.Origin, s.Run, s.Stride, end).Len())
		if s.Count > 0 {
			part = append(part, s)
		}
	}
	return part
}
