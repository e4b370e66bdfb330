// Package datagen makes synthetic relations, as in section 9.4.1 of Luo's thesis.
//
//	rows, err := datagen.Sets(datagen.Spec{Rows: 1000, Size: 16, Domain: 1 << 14})
//	...
//	for set := range rows { ... }
//
// Rows are made one at a time, in constant memory. The same Spec gives the same
// rows on every platform and in every release.
package datagen

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/simd"
)

// A Spec describes a relation.
type Spec struct {
	// The number of sets in each file.
	Rows int `flag:"rows N" default:"1000"`
	// The mean size of a set, or under zipf the largest.
	Size int `flag:"size N" default:"16"`
	// The elements are 0 to N-1.
	Domain int `flag:"domain N" default:"16384"`

	// The law of the sets' sizes.
	//
	// Under Uniform they are Size ± Size/2. Under Poisson one is redrawn if the domain cannot fill it.
	// Under Zipf they are 1 to Size, and the small ones are the commonest.
	Sizes Distribution `flag:"sizes LAW" default:"uniform"`
	// The law of the elements.
	//
	// Poisson has the mean Domain/2, and under Zipf 0 is the commonest. An element that a set already has is redrawn.
	Elements Distribution `flag:"elements LAW" of:"uniform poisson zipf" default:"uniform"`
	// The exponent of Zipf's law.
	//
	// Zero means 1.
	Skew float64 `flag:"skew EXPONENT" default:"1"`

	// The fraction of rows that are a subset of another row.
	//
	// Such a row keeps one element of its parent, and each other one with probability 3/4.
	Planted float64 `flag:"planted FRACTION"`

	// The seed of the random numbers.
	Seed uint64 `flag:"seed SEED" default:"1"`
}

// Sets returns one relation. A planted row is a subset of an earlier row.
// Each set ascends, and is valid until the next.
func Sets(spec Spec) (iter.Seq[[]uint32], error) {
	g, err := newGenerator(spec)
	if err != nil {
		return nil, err
	}
	return g.rows(alone), nil
}

// Pair returns two relations. Only s has planted rows, each a subset of a row of r.
func Pair(spec Spec) (r, s iter.Seq[[]uint32], err error) {
	g, err := newGenerator(spec)
	if err != nil {
		return nil, nil, err
	}
	return g.rows(sideR), g.rows(sideS), nil
}

// The streams of random numbers.
const (
	alone = iota
	sideR
	sideS
)

type generator struct {
	Spec
	sizes, elements *sampler
}

// mostSize keeps one set within 64 MiB.
const mostSize = 1 << 24

func newGenerator(spec Spec) (*generator, error) {
	g := &generator{Spec: spec}
	g.Skew = cmp.Or(g.Skew, 1)
	switch {
	case g.Rows < 0:
		return nil, fail.Option("Rows", "the number of rows is negative: %d", g.Rows)
	case g.Size < 0 || g.Size > mostSize || g.Size == 0 && g.Sizes == Zipf:
		return nil, fail.Option("Size", "the set size %d is out of range", g.Size)
	case g.Domain < 1 || int64(g.Domain) > math.MaxUint32+1:
		return nil, fail.Option("Domain", "the domain must have 1 to 2³² elements, not %d", g.Domain)
	case !(g.Skew > 0 && g.Skew <= 16):
		return nil, fail.Option("Skew", "the skew must be above 0 and at most 16, not %g", g.Skew)
	case !(g.Planted >= 0 && g.Planted <= 1):
		return nil, fail.Option("Planted", "the planted fraction must be from 0 to 1, not %g", g.Planted)
	}
	switch cmp.Or(g.Elements, Uniform) {
	case Uniform:
		g.elements = uniform(0, g.Domain-1)
	case Poisson:
		g.elements = poisson(g.Domain/2, g.Domain-1)
	case Zipf:
		g.elements = zipf(g.Domain, g.Skew)
	default:
		return nil, fail.Option("Elements", "elements cannot have the distribution %q", g.Elements)
	}
	room, largest := g.elements.distinct(), g.Size
	switch cmp.Or(g.Sizes, Uniform) {
	case Uniform:
		largest += g.Size / 2
		g.sizes = uniform(g.Size-g.Size/2, largest)
	case Fixed:
		g.sizes = uniform(g.Size, g.Size)
	case Poisson:
		g.sizes = poisson(g.Size, room)
	case Zipf:
		g.sizes = zipf(g.Size, g.Skew)
	default:
		return nil, fail.Option("Sizes", "sizes cannot have the distribution %q", g.Sizes)
	}
	if largest > room {
		return nil, fail.Option("Size",
			"sets may have %d elements, but this domain and distribution give only %d different ones", largest, room)
	}
	return g, nil
}

func (g *generator) rows(kind uint64) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		m := maker{generator: g}
		for row := range g.Rows {
			if m.make(kind, row); !yield(m.set) {
				return
			}
		}
	}
}

type maker struct {
	*generator
	set    []uint32
	sorter simd.Sorter
}

// make puts a row into m.set.
func (m *maker) make(kind uint64, row int) {
	r := stream(m.Seed, kind, row)
	switch planted := r.unit() < m.Planted; {
	case planted && kind == sideS:
		m.make(sideR, r.below(m.Rows))
		m.thin(&r)
	case planted && kind == alone && row > 0:
		m.make(alone, r.below(row))
		m.thin(&r)
	default:
		m.fill(&r)
	}
}

func (m *maker) thin(r *random) {
	if len(m.set) > 0 {
		kept := m.set[r.below(len(m.set))]
		m.set = slices.DeleteFunc(m.set, func(e uint32) bool { return e != kept && r.below(4) == 0 })
	}
}

func (m *maker) fill(r *random) {
	size := m.sizes.draw(r)
	if m.Sizes == Zipf {
		size++
	}
	// Repeats are dropped, and drawn again.
	for m.set = m.set[:0]; len(m.set) < size; m.set = m.sorter.Set(m.set) {
		for distinct := m.set; len(m.set) < size; {
			e := uint32(m.elements.draw(r))
			if _, repeat := slices.BinarySearch(distinct, e); !repeat {
				m.set = append(m.set, e)
			}
		}
	}
}
