package disk

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/join/meaning"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

// Variants, such as Go and go, are different elements, and so find nothing. This file takes a sample of what the
// contained side asks for, and sees how much more of that the other side would meet if variants were one.

// mostFound bounds the elements that are taken from the dictionary for a sample.
const mostFound = 4 * sampleSize

// A request is some texts that the contained side asks for, and those that the other side may answer with.
type request struct {
	what        string
	asked, held []string
	meaning     *sets.Meaning
}

func (w *weighing) weighVariants() error {
	if w.IsSpellingGiven {
		return nil
	}
	requests, err := w.requests()
	if err != nil {
		return err
	}
	for _, r := range requests {
		if err := w.weighRequest(r); err != nil {
			return err
		}
	}
	return nil
}

func loose(text string) string { return rel.Normalize(text, rel.Loose) }

// requests returns those for elements, for excluded elements and for keys, or none if there can be no variants.
func (w *weighing) requests() (_ []request, err error) {
	var excluded []string
	if w.Excludes != "" {
		if excluded, err = w.firstListed(w.Contained(), w.Excludes); err != nil {
			return nil, err
		}
	}
	for i, text := range excluded {
		excluded[i] = rel.Normalize(text, w.Folding)
	}
	slices.Sort(excluded)
	odd, err := w.find(1, isOdd)
	if err != nil || odd == nil && !slices.ContainsFunc(w.withImplications(excluded), isOdd) {
		return nil, err
	}
	asked, err := w.first(w.Contained(), math.MaxInt)
	if err != nil {
		return nil, err
	}
	elements, keys := textsOf(asked, rel.Plain), textsOf(asked, rel.Key)
	held, err := w.heldAlike(w.withImplications(slices.Concat(elements, keys, excluded)))
	if held == nil {
		return nil, err
	}
	return []request{
		{"elements", elements, textsOf(held, rel.Plain), w.Meaning},
		{"excluded elements", excluded, textsOf(held, rel.Plain), w.Meaning},
		{"keys", keys, textsOf(held, rel.Key), nil},
	}, err
}

func isOdd(text string) bool { return loose(text) != text }

// withImplications adds to some texts the first of those that imply or are implied.
func (w *weighing) withImplications(texts []string) []string {
	if w.Meaning == nil {
		return texts
	}
	texts = slices.Clip(texts)
	for _, pair := range w.Meaning.Implies[:min(len(w.Meaning.Implies), sampleSize)] {
		texts = append(texts, rel.Normalize(pair[0], w.Folding), rel.Normalize(pair[1], w.Folding))
	}
	return texts
}

// heldAlike returns what the containing side has of some texts and of their variants, and its patterns.
// It returns nothing if none of the texts has a variant.
func (w *weighing) heldAlike(texts []string) ([]element, error) {
	hasPatterns := w.Meaning != nil && w.Meaning.Wildcards
	hasVariants := false
	spellings := make(map[string]string, len(texts)) // one of each loose form
	var alike []element
	rules := meaning.NewRules(w.Meaning)
	for _, whole := range texts {
		for _, text := range rules.Alternatives(whole, w.Folding) {
			form := loose(text)
			other, isKnown := spellings[form]
			hasVariants = hasVariants || isKnown && other != text
			spellings[form] = text
			if code, isNumber := rel.Number(form); isNumber {
				alike = append(alike, element{code: code, text: form})
				hasVariants = hasVariants || form != text
			}
		}
	}
	found, err := w.find(mostFound, func(text string) bool {
		other, isKnown := spellings[loose(text)]
		isPattern := hasPatterns && strings.Contains(text, "*")
		hasVariants = hasVariants || isPattern || isKnown && other != text
		return isKnown || isPattern
	})
	if err != nil || !hasVariants {
		return nil, err
	}
	alike = append(alike, found...)
	return w.among(w.Contained().Other(), alike, len(alike))
}

// weighRequest raises the doubt if most of what is not met has a variant that is. Otherwise it notes any variants.
func (w *weighing) weighRequest(r request) error {
	unmet, err := r.unmet(r.asked, w.Folding)
	if err != nil {
		return err
	}
	stillUnmet, err := r.unmet(unmet, rel.Loose)
	if err != nil {
		return err
	}
	example := r.example(unmet, stillUnmet)
	switch {
	case 2*len(stillUnmet) < len(unmet) && w.raisesDoubts():
		return sniff.Unclear(
			message.Of("most of the %s that the other side lacks are there in another spelling: %s", r.what, example),
			sniff.Way("they are the same", "{Spelling=loose}"), sniff.Way("they differ", "{Spelling=exact}"))
	case example != "":
		w.note("some %s differ only in their spelling: %s; {Spelling=loose} would make them one", r.what, example)
	}
	return nil
}

// unmet returns those of some texts that the held ones do not meet.
func (r request) unmet(texts []string, folding rel.Folding) (unmet []string, err error) {
	if len(texts) == 0 {
		return nil, nil
	}
	dict := rel.NewDict(folding)
	held, asked := dict.Relation([][]string{r.held}), dict.Relation([][]string{texts})
	meeting, err := meaning.NewRules(r.meaning).Meet(context.Background(), dict, 1, held.Flat(), asked.Flat())
	if err != nil {
		return nil, err
	}
	lacking := meeting.AppendLacking(nil, 0, asked.Flat().Row(0))
	for _, text := range texts {
		if _, lacks := slices.BinarySearch(lacking, dict.Code(text)); lacks {
			unmet = append(unmet, text)
		}
	}
	return unmet, nil
}

// example names two variants, by choice such as keep a text from being met. It is empty if there are none.
func (r request) example(unmet, stillUnmet []string) string {
	at := 0 // the first that is met once variants are one
	for at < len(stillUnmet) && unmet[at] == stillUnmet[at] {
		at++
	}
	texts := slices.Concat(r.asked, r.held)
	if at < len(unmet) {
		texts = slices.DeleteFunc(texts, func(text string) bool { return loose(text) != loose(unmet[at]) })
	}
	if a, b, found := rel.FindVariants(texts); found && len(r.asked) > 0 {
		return message.Excerpt(a) + " and " + message.Excerpt(b)
	}
	if at < len(unmet) { // as a pattern or an implication has the variant
		return message.Excerpt(unmet[at])
	}
	return ""
}
