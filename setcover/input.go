package setcover

import (
	"cmp"
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/rel"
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
		return nil, fail.Option("AnyOf", "not supported: a cover with {AnyOf}")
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
