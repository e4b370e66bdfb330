package engine

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/sys"
)

// This file finds equal sets by hashing.

// Classes is the rows of a relation, with equal sets merged. Classes are numbered
// in the order of their first rows.
type Classes struct {
	sets   *rel.Flat
	table  []slot
	firsts []uint32 // by class
	starts []uint32 // by class, into rows
	rows   []uint32
}

type slot struct {
	tag   uint32 // a part of the hash, which spares most comparisons
	class uint32 // plus one; zero if the slot is free
}

var seed = maphash.MakeSeed()

// HashSet returns a hash of a list that holds within this process.
func HashSet(set []uint32) uint64 {
	return maphash.Bytes(seed, sys.Bytes(set))
}

// label finds the classes, and returns each row's. It does not gather their rows.
func label(sets *rel.Flat, threads int) (*Classes, []uint32) {
	n := sets.Len()
	c := &Classes{sets: sets, table: sys.Make[slot](n + n/2 + 1), firsts: sys.Make[uint32](n)[:0]}
	hashes, parts := sys.Make[uint64](n), min(threads, 1+len(sets.Elems)>>16)
	sys.Parallel(parts, func(part int) {
		for row, end := sets.Span(parts, part); row < end; row++ {
			hashes[row] = HashSet(sets.Row(row))
		}
	})
	labels := sys.Make[uint32](n)
	for row, hash := range hashes {
		s := c.find(sets.Row(uint32(row)), hash)
		if s.class == 0 {
			c.firsts = append(c.firsts, uint32(row))
			*s = slot{uint32(hash), uint32(len(c.firsts))}
		}
		labels[row] = s.class - 1
	}
	return c, labels
}

// Firsts returns, in order, the rows whose set no earlier row has. A set with a
// NULL equals no other.
func Firsts(sets *rel.Flat, threads int) []uint32 {
	c, labels := label(sets, threads)
	firsts := labels[:0]
	for row, class := range labels {
		if set := c.Set(class); c.firsts[class] == uint32(row) || len(rel.WithoutNulls(set)) < len(set) {
			firsts = append(firsts, uint32(row))
		}
	}
	return firsts
}

// Labels returns a number for each row, such that a row of R and a row of S have
// the same number if their sets are equal.
func Labels(p rel.Pair, threads int) (r, s []uint32) {
	c, s := label(p.S, threads)
	if p.R == p.S {
		return s, s
	}
	r = sys.Make[uint32](p.R.Len())
	sys.Parallel(threads, func(part int) {
		for row, end := p.R.Span(threads, part); row < end; row++ {
			r[row] = c.find(p.R.Row(row), HashSet(p.R.Row(row))).class - 1
		}
	})
	return r, s
}

// LabelsOf returns a number for each row, which is the same for equal sets.
func LabelsOf(sets *rel.Flat) []uint32 {
	_, labels := label(sets, 1)
	return labels
}

// MergeEqual groups the rows of sets.
func MergeEqual(sets *rel.Flat, threads int) *Classes {
	c, labels := label(sets, threads)
	c.starts, c.rows = sys.Bucket(threads, labels, len(c.firsts)), sys.Make[uint32](len(labels))
	for row, place := range labels {
		c.rows[place] = uint32(row)
	}
	return c
}

func (c *Classes) find(set []uint32, hash uint64) *slot {
	for i, _ := bits.Mul64(hash, uint64(len(c.table))); ; i++ {
		if i == uint64(len(c.table)) {
			i = 0
		}
		if s := &c.table[i]; s.class == 0 || s.tag == uint32(hash) && slices.Equal(set, c.Set(s.class-1)) {
			return s
		}
	}
}

// Len returns the number of classes.
func (c *Classes) Len() int { return len(c.firsts) }

// Rows returns the rows of a class, in ascending order.
func (c *Classes) Rows(class uint32) []uint32 { return c.rows[c.starts[class]:c.starts[class+1]] }

// AllRows returns the rows of one class after another.
func (c *Classes) AllRows() []uint32 { return c.rows }

// Span returns where a class is among those.
func (c *Classes) Span(class uint32) (from, to uint32) { return c.starts[class], c.starts[class+1] }

// Set returns the set of a class.
func (c *Classes) Set(class uint32) []uint32 { return c.sets.Row(c.firsts[class]) }

// MergeBoth merges both relations of a run.
func MergeBoth(run *Run) (r, s *Classes) {
	r = MergeEqual(run.R, run.Threads)
	if run.R == run.S {
		return r, r
	}
	return r, MergeEqual(run.S, run.Threads)
}

// EqualJoin delivers every pair of rows with r = s.
func EqualJoin(run *Run) {
	r, s := MergeBoth(run)
	run.Rows(r.Len(), 1, func(worker int, class uint32) {
		if found := s.find(r.Set(class), HashSet(r.Set(class))); found.class != 0 {
			run.Emit(worker, r.Rows(class), s.Rows(found.class-1))
		}
	})
}
