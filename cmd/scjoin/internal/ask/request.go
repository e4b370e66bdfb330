package ask

import (
	"cmp"
	"errors"
	"math"
	"slices"

	json "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/fail"
)

// A word is text, or a number in its own spelling.
type word string

func (w *word) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	token, err := d.ReadToken()
	if err == nil && token.Kind() != '"' && token.Kind() != '0' {
		return errors.New("an element or an ID must be text or a number")
	}
	if err == nil {
		*w = word(token.String())
	}
	return err
}

type request struct {
	Subsets        []word   `json:"subsets"`
	Supersets      []word   `json:"supersets"`
	Equals         []word   `json:"equals"`
	Count          bool     `json:"count"`
	Missing        *int     `json:"missing"`
	MinContainment *float64 `json:"min_containment"`
	Top            *int     `json:"top"`

	Add    []word `json:"add"`
	ID     *word  `json:"id"`
	Remove *word  `json:"remove"`
	Save   bool   `json:"save"`
	SaveAs string `json:"save_as"`
}

func (r *request) isQuery() bool { return r.Subsets != nil || r.Supersets != nil || r.Equals != nil }

func (r *request) isNear() bool { return r.Missing != nil || r.MinContainment != nil || r.Top != nil }

func (e *exchange) parse() {
	e.request = request{}
	if e.err == nil {
		e.err = json.Unmarshal(e.line, &e.request, json.RejectUnknownMembers(true))
	}
	if bad, ok := errors.AsType[*json.SemanticError](e.err); ok {
		cause := cmp.Or(bad.Err, errors.New("a value of the wrong type"))
		e.err = fail.Errorf("in the request at %q: %w", bad.JSONPointer, cause)
	}
	if e.err == nil {
		e.err = e.request.check()
	}
}

func (r *request) check() error {
	verbs := []bool{r.Subsets != nil, r.Supersets != nil, r.Equals != nil, r.Add != nil, r.Remove != nil, r.Save, r.SaveAs != ""}
	switch first := slices.Index(verbs, true); {
	case first < 0 || slices.Contains(verbs[first+1:], true):
		return errors.New("a request has one of subsets, supersets, equals, add, remove, save and save_as")
	case (r.Add != nil) != (r.ID != nil):
		return errors.New("add and id need each other")
	case r.isNear() && r.Subsets == nil && r.Supersets == nil:
		return errors.New("missing, min_containment and top are for subsets and supersets")
	case r.Count && !r.isQuery():
		return errors.New("count is for subsets, supersets and equals")
	case r.Top != nil && *r.Top < 1:
		return errors.New("top must be at least 1")
	}
	return nil
}

// tolerance says in the library's terms what a value of 0 means, as there it is no rule at all.
func (r *request) tolerance() scjoin.Tolerance {
	t := scjoin.Tolerance{
		Missing:        *cmp.Or(r.Missing, new(0)),
		MinContainment: *cmp.Or(r.MinContainment, new(0.0)),
		Top:            *cmp.Or(r.Top, new(0)),
	}
	switch {
	case r.MinContainment == nil || t.MinContainment < 0 || t.MinContainment > 1:
	case r.Missing != nil && t.Missing == 0:
		t.MinContainment = 1
	case r.Missing == nil && t.MinContainment == 0:
		t.Missing = math.MaxInt32
	}
	return t
}

func textsOf(lists ...[]word) (texts []string) {
	for _, w := range slices.Concat(lists...) {
		texts = append(texts, string(w))
	}
	return texts
}
