package setcover

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/rel"
)

// An input is the rows and the sets to cover, in codes from 0.
type input struct {
	Options
	rows, wanted *rel.Flat
	holders      rel.Flat // by element: the rows that cover it
	ranks        []uint32 // by element: its place in an order that does not depend on the codes
	costs        costs
	slack        near.Slack // how many elements of a set may stay uncovered

	// These have the sets as they were given.
	dict                       *rel.Dict
	writtenRows, writtenWanted *rel.Flat
	rules                      *meaning.Rules
	meeting                    *meaning.Meeting
	codes                      func() map[uint32]uint32 // by target of that
}

func newInput(ctx context.Context, r, s *rel.Relation, opts Options, threads int) (in *input, err error) {
	in = &input{Options: opts, rules: meaning.NewRules(opts.Meaning), slack: near.NewSlack(0, opts.MinContainment)}
	if in.costs, err = newCosts(opts.Costs, r.Flat().Len()); err != nil {
		return nil, err
	}
	if in.dict, err = rel.CommonDict(r, s); err != nil {
		return nil, err
	}
	if in.writtenRows, err = plainSets(r); err != nil {
		return nil, err
	}
	if in.writtenWanted, err = plainSets(s); err != nil {
		return nil, err
	}
	asked := []*rel.Flat{in.writtenWanted}
	if opts.LeastExcess && in.rules != nil { // so that all that a row meets counts
		asked = append(asked, in.writtenRows)
	}
	if in.meeting, err = in.rules.Meet(ctx, in.dict, threads, in.writtenRows, asked...); err != nil {
		return nil, err
	}
	met := in.meeting.AllMet(func(a, b uint32) int { return cmp.Compare(in.costs.byRow[a], in.costs.byRow[b]) })
	pair, err := rel.Align(rel.New(*met, nil), rel.New(*in.meeting.Asked[0], nil), threads)
	if err != nil {
		return nil, err
	}
	in.rows, in.wanted, in.holders = pair.R, pair.S, pair.R.Invert(pair.Domain)
	in.rankElements()
	in.codes = sync.OnceValue(func() map[uint32]uint32 {
		codes := map[uint32]uint32{}
		for _, code := range in.writtenWanted.Elems {
			codes[in.meeting.Target(code)] = code
		}
		return codes
	})
	return in, nil
}

// rankElements goes by their rows. Codes may differ from run to run, and ties must not follow them.
func (in *input) rankElements() {
	inOrder := rel.Sequence(in.holders.Len())
	slices.SortFunc(inOrder, func(a, b uint32) int { return slices.Compare(in.holders.Row(a), in.holders.Row(b)) })
	in.ranks = make([]uint32, len(inOrder))
	for rank, e := range inOrder {
		in.ranks[e] = uint32(rank)
	}
}

// textOf returns that of the element at some position in a set to cover.
func (in *input) textOf(wanted uint32, i int) string {
	return in.dict.Texts().Text(in.codes()[in.meeting.Asked[0].Row(wanted)[i]])
}

// extraOf returns the elements of a row that a set does not have.
func (in *input) extraOf(row, wanted uint32) (extra []string) {
	texts := in.dict.Texts()
	for _, code := range in.rules.AppendExtra(nil, in.dict, in.writtenRows.Row(row), in.writtenWanted.Row(wanted)) {
		extra = append(extra, texts.Text(code))
	}
	slices.SortFunc(extra, rel.CompareTexts)
	return extra
}

// spareOf returns how many of a set's elements that some row has may stay uncovered. If that is negative, it has no cover.
func (in *input) spareOf(size, uncoverable int) int {
	if in.SkipUncoverable {
		return in.slack.Of(size - uncoverable)
	}
	return in.slack.Of(size) - uncoverable
}

func (in *input) checkCoverable() error {
	for row := range uint32(in.wanted.Len()) {
		var positions []int
		for i, e := range in.wanted.Row(row) {
			if in.holders.Size(e) == 0 {
				positions = append(positions, i)
			}
		}
		if in.spareOf(in.wanted.Size(row), len(positions)) >= 0 {
			continue
		}
		var texts []string
		for _, i := range positions {
			texts = append(texts, in.textOf(row, i))
		}
		return &UncoverableError{Row: int(row), Element: slices.MinFunc(texts, rel.CompareTexts)}
	}
	return nil
}

// plainSets returns a relation's sets without NULLs.
func plainSets(r *rel.Relation) (*rel.Flat, error) {
	if slices.ContainsFunc(r.Dict().Entries().Roles, func(role rel.Role) bool { return role != rel.Plain }) {
		return nil, fail.Argument("not supported: a cover of sets with keys or repeats")
	}
	all := r.Flat()
	plain := &rel.Flat{Elems: make([]uint32, 0, len(all.Elems))}
	for row := range uint32(all.Len()) {
		plain.Append(rel.WithoutNulls(all.Row(row)))
	}
	return plain, nil
}
