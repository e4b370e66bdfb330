package disk

import (
	"math"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
)

// An Inquiry is what the elements of a census are held against.
type Inquiry struct {
	question.Question
	Sources         []setio.Source // one, if it is both sides
	IsSpellingGiven bool
}

// A weighing collects what there is to say of the elements.
type weighing struct {
	Census
	Inquiry
	notes []message.Text
}

// Weigh returns what is worth knowing of the elements. Its error is a doubt about them, unless it is one of reading.
func (c Census) Weigh(inquiry Inquiry) ([]message.Text, error) {
	w := &weighing{Census: c, Inquiry: inquiry}
	for _, weigh := range []func() error{w.weighVariants, w.weighAlternatives, w.weighPatterns, w.weighOverlap} {
		if err := weigh(); err != nil {
			return nil, err
		}
	}
	return w.notes, nil
}

func (w *weighing) note(format string, args ...any) {
	w.notes = append(w.notes, message.Of(format, args...))
}

func (w *weighing) isSelfJoin() bool { return len(w.Sources) == 1 }

func (w *weighing) raisesDoubts() bool {
	return !w.Sources[0].AsIs && !w.Sources[len(w.Sources)-1].AsIs
}

// weighOverlap points out that the sides have no element in common.
func (w *weighing) weighOverlap() error {
	const fewRows, shown = 16, 4
	if w.isSelfJoin() || w.Meaning != nil {
		return nil
	}
	var ofS []element
	for _, rows := range []int{fewRows, math.MaxInt} { // nearly always, the first rows settle it
		sample, err := w.first(question.S, rows)
		if err != nil {
			return err
		}
		ofS = slices.DeleteFunc(sample, func(e element) bool { return e.role != rel.Plain })
		if shared, err := w.among(question.R, ofS, 1); err != nil || shared != nil {
			return err
		}
	}
	ofR, err := w.first(question.R, sampleSize)
	if len(ofR) > 0 && len(ofS) > 0 {
		some := func(elements []element) string {
			return strings.Join(message.Excerpts(textsOf(elements, rel.Plain), shown), " ")
		}
		w.note("R and S seem to have no element in common; check how each is read with 'scjoin stats'\n%s has %s\n%s has %s",
			NameOf(w.Sources[0]), some(ofR), NameOf(w.Sources[1]), some(ofS))
	}
	return err
}

// weighPatterns points out an element that looks like a pattern, but is taken as it is.
func (w *weighing) weighPatterns() error {
	if w.Meaning != nil && w.Meaning.Wildcards || w.IsSymmetric() || w.Sources[0].ByColumn {
		return nil
	}
	found, err := w.find(sampleSize, meaning.LooksLikePattern)
	if patterns := textsOf(found, rel.Plain); patterns != nil {
		w.note("%s is an element like any other; with {Wildcards}, * stands for any text", message.Excerpt(patterns[0]))
	}
	return err
}

// weighAlternatives looks for an element of the containing side that has the separator of alternatives. That is
// likely to be one word, such as CI/CD. It is a doubt if the other side has the very same.
func (w *weighing) weighAlternatives() error {
	if w.isSelfJoin() || w.Meaning == nil || w.Meaning.AnyOf == "" {
		return nil
	}
	split, err := w.find(mostFound, func(text string) bool { return strings.Contains(text, w.Meaning.AnyOf) })
	if err != nil {
		return err
	}
	held, err := w.among(w.Contained().Other(), split, len(split))
	if err != nil || textsOf(held, rel.Plain) == nil {
		return err
	}
	asked, err := w.among(w.Contained(), held, len(held))
	if both := textsOf(asked, rel.Plain); both != nil && w.raisesDoubts() {
		return sniff.Unclear(message.Of("both sides have %s, which {AnyOf} would split; choose a separator that no element has",
			message.Excerpt(both[0])), sniff.Way("it is alternatives", "{AsIs=true}"))
	}
	w.note("%s cannot be asked for, as {AnyOf} would split it; choose a separator that no element has",
		message.Excerpt(textsOf(held, rel.Plain)[0]))
	return err
}
