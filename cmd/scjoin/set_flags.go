package main

import (
	"cmp"
	"errors"

	"github.com/spf13/pflag"

	"github.com/scjoin/scjoin/setio"
)

// setFlags say what a question takes for a set.
type setFlags struct {
	on, rOn, sOn                   string
	multiset, byColumn, mergeParts bool
}

func (f *setFlags) declare(flags *pflag.FlagSet, hasSides bool) {
	flags.StringVar(&f.on, "on", "", "compare only rows that agree in `COLUMN`, or in several: a,b")
	if hasSides {
		flags.StringVar(&f.rOn, "r-on", "", "--on for R alone: the key's `COLUMN` there")
		flags.StringVar(&f.sOn, "s-on", "", "--on for S alone: the key's `COLUMN` there")
	}
	flags.BoolVar(&f.multiset, "multiset", false, "count the repeats of an element")
	flags.BoolVar(&f.byColumn, "by-column", false, "take each column of each table as a set, named FILE:COLUMN")
	flags.BoolVar(&f.mergeParts, "merge-parts", false, "with --by-column, take the files of a folder, or of its key=value folders, as one table")
}

func (f *setFlags) apply(r, s *setio.Source, isOneFile bool) error {
	r.On, r.Multiset, r.ByColumn = cmp.Or(f.rOn, f.on), f.multiset, f.byColumn
	s.On, s.Multiset, s.ByColumn = cmp.Or(f.sOn, f.on), f.multiset, f.byColumn
	r.MergeParts, s.MergeParts = f.mergeParts, f.mergeParts
	switch {
	case (r.On == "") != (s.On == ""):
		return errors.New("--r-on and --s-on need each other, or --on")
	case r.On != s.On && (isOneFile || r.Reader != nil && s.Reader != nil):
		return errors.New("one input cannot have two columns of keys; name a file twice, or use --on")
	}
	return cmp.Or(r.Check(), s.Check())
}
