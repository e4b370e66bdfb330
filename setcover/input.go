package setcover

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/join/cells"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/sys/fail"
)

// An input is the rows and the sets to cover, in codes from 0.
type input struct {
	rows, wanted *rel.Flat
	holders      rel.Flat // by element: the rows that cover it
	costs        costs
	textOf       func(wanted uint32, i int) string // of a set's element; nil unless covers are explained
}

func newInput(ctx context.Context, r, s *rel.Relation, opts Options, threads int) (*input, error) {
	if opts.Meaning != nil && opts.Meaning.AnyOf != "" {
		return nil, fail.Option("AnyOf", "not supported: a cover with `AnyOf`")
	}
	costs, err := newCosts(opts.Costs, r.Flat().Len())
	if err != nil {
		return nil, err
	}
	dict, err := rel.CommonDict(r, s)
	if err != nil {
		return nil, err
	}
	rows, rErr := plainSets(r)
	written, sErr := plainSets(s)
	if err := cmp.Or(rErr, sErr); err != nil {
		return nil, err
	}
	m, err := meaning.NewRules(opts.Meaning).Meet(ctx, dict, threads, rows, written)
	if err != nil {
		return nil, err
	}
	pair, err := rel.Align(rel.New(*m.AllMet(), nil), rel.New(*m.Asked[0], nil), threads)
	if err != nil {
		return nil, err
	}
	in := &input{rows: pair.R, wanted: pair.S, holders: pair.R.Invert(pair.Domain), costs: costs}
	if opts.Explain {
		texts, codeOf := dict.Texts(), map[uint32]uint32{}
		for _, code := range written.Elems {
			codeOf[m.Target(code)] = code
		}
		in.textOf = func(wanted uint32, i int) string { return texts.Text(codeOf[m.Asked[0].Row(wanted)[i]]) }
	}
	return in, nil
}

// plainSets returns a relation's sets without other columns and without NULLs.
func plainSets(r *rel.Relation) (*rel.Flat, error) {
	if slices.ContainsFunc(r.Dict().Entries().Roles, func(role rel.Role) bool { return role != rel.Plain && !role.IsCarried() }) {
		return nil, fail.Argument("not supported: a cover of sets with keys or repeats")
	}
	split, err := cells.Split(r)
	if err != nil {
		return nil, err
	}
	all := split.Sets.Flat()
	plain := &rel.Flat{Elems: make([]uint32, 0, len(all.Elems))}
	for row := range uint32(all.Len()) {
		plain.Append(rel.WithoutNulls(all.Row(row)))
	}
	return plain, nil
}

// costs are whole numbers of some unit, so that sums are exact and a bound can be rounded up.
type costs struct {
	byRow          []int64
	unit, perWhole float64
}

func (c costs) value(units int64) float64 { return float64(units) * c.unit / c.perWhole }

func newCosts(given []float64, rows int) (costs, error) {
	if given == nil {
		return costs{slices.Repeat([]int64{1}, rows), 1, 1}, nil
	}
	if len(given) != rows {
		return costs{}, fail.Option("Costs", "there are %d costs for %d rows", len(given), rows)
	}
	places := 0
	for row, cost := range given {
		if !(cost >= 0) || math.IsInf(cost, 0) {
			return costs{}, fail.Option("Costs", "row %d has the cost %v", row, cost)
		}
		_, fraction, _ := strings.Cut(strconv.FormatFloat(cost, 'f', -1, 64), ".")
		places = max(places, len(fraction))
	}
	const mostExact = 1 << 50
	c, unit, sum := costs{byRow: make([]int64, rows), perWhole: math.Pow10(places)}, int64(0), 0.0
	for row, cost := range given {
		if sum += cost * c.perWhole; !(sum < mostExact) {
			return costs{}, fail.Limit("the costs have too many digits to be added exactly; round them")
		}
		c.byRow[row] = int64(math.Round(cost * c.perWhole))
		for rest := c.byRow[row]; rest != 0; {
			unit, rest = rest, unit%rest
		}
	}
	unit = max(unit, 1)
	for row := range c.byRow {
		c.byRow[row] /= unit
	}
	c.unit = float64(unit)
	return c, nil
}

// A worker is one thread's means to cover sets.
type worker struct {
	*input
	solver
	placeOf []uint32 // by row: its place in the problem that is being made, plus one
}

func (in *input) newWorker(s solver) *worker { return &worker{in, s, make([]uint32, in.rows.Len())} }

func (w *worker) cover(wanted uint32) Cover {
	p, positions := w.problemOf(w.wanted.Row(wanted))
	ids := p.ids
	p.ids = rel.Sequence(len(ids))
	chosen, bound := w.solve(p)
	chosen = p.withoutNeedless(chosen)
	slices.SortFunc(chosen, func(a, b uint32) int { return cmp.Compare(ids[a], ids[b]) })
	cost := p.costOf(chosen)
	c := Cover{Cost: w.costs.value(cost), LowerBound: w.costs.value(bound), Optimal: cost == bound}
	c.Uncovered = w.wanted.Size(wanted) - p.elements
	for _, row := range chosen {
		c.Rows = append(c.Rows, int(ids[row]))
	}
	if w.textOf == nil {
		return c
	}
	times := p.timesCovered(chosen)
	for _, row := range chosen {
		var alone []string
		for _, e := range p.sets.Row(row) {
			if times[e] == 1 {
				alone = append(alone, w.textOf(wanted, positions[e]))
			}
		}
		slices.SortFunc(alone, rel.CompareTexts)
		c.Alone = append(c.Alone, alone)
	}
	return c
}

// problemOf returns the rows that have any of a set, cut down to its elements. It also returns the
// position in the set of each element that some row has.
func (w *worker) problemOf(set []uint32) (p *problem, positions []int) {
	size := 0
	for _, e := range set {
		size += w.holders.Size(e)
	}
	p = new(problem)
	byElement := rel.Flat{Offsets: make([]int, 1, len(set)+1), Elems: make([]uint32, 0, size)}
	for i, e := range set {
		for _, row := range w.holders.Row(e) {
			if w.placeOf[row] == 0 {
				p.ids, p.costs = append(p.ids, row), append(p.costs, w.costs.byRow[row])
				w.placeOf[row] = uint32(len(p.ids))
			}
			byElement.Elems = append(byElement.Elems, w.placeOf[row]-1)
		}
		if w.holders.Size(e) > 0 {
			byElement.EndRow()
			positions = append(positions, i)
		}
	}
	for _, row := range p.ids {
		w.placeOf[row] = 0
	}
	p.sets, p.elements = byElement.Invert(len(p.ids)), byElement.Len()
	return p, positions
}
