package question

import (
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
)

// A Spelling says what variants are: spellings that differ only in letter case, width, invisible
// characters, spacing or the form of a number. Without one they differ, and many of them are a doubt.
type Spelling string

// The spellings.
const (
	LooseSpelling Spelling = "loose" // they are one element, key or ID
	ExactSpelling Spelling = "exact" // they differ
)

// Folding returns the spellings that are one, under this rule and that for letter case.
func (s Spelling) Folding(ignoreCase bool) (rel.Folding, error) {
	switch {
	case s == LooseSpelling:
		return rel.Loose, nil
	case s != ExactSpelling && s != "":
		return 0, fail.Option("Spelling", "{Spelling} is %q; it must be loose or exact", s)
	case ignoreCase:
		return rel.AnyCase, nil
	}
	return rel.AsWritten, nil
}
