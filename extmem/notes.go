package extmem

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/join/rel"
	"github.com/scjoin/scjoin/internal/report/message"
)

// note passes on the notes about one of the sources.
func (c *call) note(source int, notes []string) {
	for _, note := range notes {
		if c.Note != nil {
			c.Note(c.job.Names[source] + ": " + note)
		}
	}
}

func (c *call) noteIfDisjoint(r, s *rel.Relation) {
	if c.Note == nil || r == s || !rel.Disjoint(r, s) {
		return
	}
	c.Note(fmt.Sprintf("R and S have no element in common; check how each is read with 'scjoin stats'\n%s has %s\n%s has %s",
		c.job.Names[0], someElements(r), c.job.Names[1], someElements(s)))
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
	if c.Note == nil || c.Join.Meaning != nil && c.Join.Meaning.Wildcards || !c.job.Question.IsContainment() || c.sources[0].ByColumn {
		return
	}
	entries := dict.Entries()
	for i, text := range entries.Texts {
		if meaning.LooksLikePattern(text) && entries.Role(rel.FirstText+uint32(i)) == rel.Plain {
			c.Note(message.Excerpt(text) + " is an element like any other; with `Wildcards`, * stands for any text")
			return
		}
	}
}
