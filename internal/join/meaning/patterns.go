package meaning

import (
	"index/suffixarray"
	"slices"
	"sort"
	"strings"
)

// A lexicon finds the texts that a pattern matches. It tries those that start as the pattern does. Once that has
// taken as long as indexing them would, it looks up the pattern's rarest literal part instead.
type lexicon struct {
	sorted []string
	tried  int

	index  *suffixarray.Index // of the texts, with a NUL before and after each
	starts []int              // of each text's first NUL
}

func (l *lexicon) eachMatch(pattern string, found func(text string)) {
	const triesForEach, few = 32, 8
	pieces := strings.Split(pattern, "*")
	from, _ := slices.BinarySearch(l.sorted, pieces[0])
	rest := l.sorted[from:]
	candidates := rest[:sort.Search(len(rest), func(i int) bool { return !strings.HasPrefix(rest[i], pieces[0]) })]
	if len(candidates) > few && l.tried > triesForEach*len(l.sorted) {
		candidates = l.narrow(candidates, pieces[1:])
	}
	l.tried += len(candidates)
	for _, text := range candidates {
		if rest, hasStart := strings.CutPrefix(text, pieces[0]); hasStart && hasInOrder(rest, pieces[1:]) {
			found(text)
		}
	}
}

// narrow returns the texts that have the rarest of some pieces, if those are fewer than the candidates.
func (l *lexicon) narrow(candidates, pieces []string) []string {
	if l.index == nil {
		joined := []byte{0}
		for _, text := range l.sorted {
			l.starts = append(l.starts, len(joined)-1)
			joined = append(append(joined, text...), 0)
		}
		l.index = suffixarray.New(joined)
	}
	for most := 2; most < len(candidates); most *= 4 {
		for i, piece := range pieces {
			if piece == "" {
				continue
			}
			if i == len(pieces)-1 {
				piece += "\x00"
			}
			if offsets := l.index.Lookup([]byte(piece), most); len(offsets) < most {
				return l.textsAt(offsets)
			}
		}
	}
	return candidates
}

func (l *lexicon) textsAt(offsets []int) (texts []string) {
	slices.Sort(offsets)
	for _, offset := range offsets {
		texts = append(texts, l.sorted[sort.SearchInts(l.starts, offset+1)-1])
	}
	return slices.Compact(texts)
}

// hasInOrder reports whether a text has some pieces, and ends with the last. The earliest place is
// always the best for a piece, so it never needs to go back.
func hasInOrder(text string, pieces []string) bool {
	last := len(pieces) - 1
	for _, piece := range pieces[:last] {
		var isThere bool
		if _, text, isThere = strings.Cut(text, piece); !isThere {
			return false
		}
	}
	return strings.HasSuffix(text, pieces[last])
}

// LooksLikePattern reports whether an element is likely to have been meant as one.
func LooksLikePattern(element string) bool {
	if !strings.Contains(element, "*") {
		return false
	}
	return strings.HasSuffix(element, "*") ||
		slices.ContainsFunc([]string{"*:", "*.", "*/"}, func(s string) bool { return strings.Contains(element, s) })
}
