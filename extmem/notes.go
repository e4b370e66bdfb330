package extmem

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
)

// passOnNotes gives those about one of the sources.
func (c *call) passOnNotes(source int, notes []message.Text) {
	for _, note := range notes {
		if c.Note != nil {
			c.Note(fault.Note{Path: c.job.Names[source], Text: note})
		}
	}
}

// note gives one about the join.
func (c *call) note(format string, args ...any) {
	c.Note(fault.Note{Text: message.Of(format, args...)})
}

func (c *call) noteIfDisjoint(r, s *rel.Relation) {
	if c.Note == nil || r == s || !rel.Disjoint(r, s) {
		return
	}
	c.note("R and S have no element in common; check how each is read with 'scjoin stats'\n%s has %s\n%s has %s",
		c.job.Names[0], someElements(r), c.job.Names[1], someElements(s))
}

func someElements(r *rel.Relation) string {
	const few, mostRows = 4, 10_000
	var some []string
	entries := r.Dict().Entries()
	for row := 0; row < min(r.Flat().Len(), mostRows) && len(some) <= few; row++ {
		some = append(some, entries.Plain(r.Flat().Row(uint32(row)))...)
		slices.Sort(some)
		some = slices.Compact(some)
	}
	return strings.Join(message.Excerpts(some, few), " ")
}

// notePatterns points out an element that looks like a pattern, but is taken as it is.
func (c *call) notePatterns(dict *rel.Dict) {
	if c.Note == nil || c.Join.Meaning != nil && c.Join.Meaning.Wildcards ||
		!c.job.Question.IsContainment() || c.sources[0].ByColumn {
		return
	}
	entries := dict.Entries()
	for i, text := range entries.Texts {
		if meaning.LooksLikePattern(text) && entries.Role(rel.FirstText+uint32(i)) == rel.Plain {
			c.note("%s is an element like any other; with {Wildcards}, * stands for any text", message.Excerpt(text))
			return
		}
	}
}

// noteSplitElements points out an element of the containing side that has the separator of alternatives.
// It is likely to be one word, which the other side then cannot ask for.
func (c *call) noteSplitElements(r, s *rel.Relation) {
	if c.Note == nil || r == s || c.Join.Meaning == nil || c.Join.Meaning.AnyOf == "" {
		return
	}
	containers := question.Pick(c.job.Question.Contained().Other(), r, s)
	entries := containers.Dict().Entries()
	hasSeparator := make([]bool, len(entries.Texts))
	for i, text := range entries.Texts {
		hasSeparator[i] = strings.Contains(text, c.Join.Meaning.AnyOf) && entries.Role(rel.FirstText+uint32(i)) == rel.Plain
	}
	for _, code := range containers.Flat().Elems {
		if i := int(code - rel.FirstText); i < len(hasSeparator) && hasSeparator[i] {
			c.note("%s cannot be asked for, as {AnyOf} would split it; choose a separator that no element has",
				message.Excerpt(entries.Texts[i]))
			return
		}
	}
}
