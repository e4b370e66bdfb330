package ask

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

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
	Overlap        []word   `json:"overlap"`
	Jaccard        []word   `json:"jaccard"`
	Count          bool     `json:"count"`
	Missing        *int     `json:"missing"`
	MinContainment *float64 `json:"min_containment"`
	MinShared      *int     `json:"min_shared"`
	MinSimilarity  *float64 `json:"min_similarity"`
	Top            *int     `json:"top"`

	Add    []word `json:"add"`
	ID     *word  `json:"id"`
	Remove *word  `json:"remove"`
	Save   bool   `json:"save"`
	SaveAs string `json:"save_as"`
	Get    *word  `json:"get"`
	List   bool   `json:"list"`

	// The rest is for the Python package.
	Packed   bool    `json:"packed"`   // the set and the IDs may follow the object, each after a NUL
	Describe bool    `json:"describe"` // asks for the metadata
	Metadata *string `json:"metadata"` // to be saved
	Echo     string  `json:"echo"`     // comes back, so that a client that has lost its place can find it
}

func (r *request) isQuery() bool {
	return r.Subsets != nil || r.Supersets != nil || r.Equals != nil || r.isOverlap()
}

func (r *request) isOverlap() bool { return r.Overlap != nil || r.Jaccard != nil }

func (r *request) isNear() bool {
	return r.isOverlap() || r.Missing != nil || r.MinContainment != nil || r.MinShared != nil ||
		r.MinSimilarity != nil || r.Top != nil
}

// A parser is one thread's means to read requests. Packed ones tend to start alike, so it remembers the last start.
type parser struct {
	head    []byte
	request request
}

func (p *parser) parse(e *exchange) {
	head, packed, _ := bytes.Cut(bytes.TrimSuffix(e.line, []byte("\n")), []byte{0})
	if e.err == nil && (len(head) == 0 || !bytes.Equal(head, p.head)) {
		p.head, p.request = p.head[:0], request{}
		e.err = p.request.read(head)
		if e.err == nil && p.request.Packed {
			p.head = append(p.head, head...)
		}
	}
	r := &e.request
	*r, e.set = p.request, e.set[:0]
	for _, w := range slices.Concat(r.Subsets, r.Supersets, r.Equals, r.Overlap, r.Jaccard, r.Add) {
		e.set = append(e.set, string(w))
	}
	switch {
	case e.err != nil:
		*r = request{}
	case packed != nil && (!r.Packed || !r.isQuery()):
		e.err = errors.New("a NUL follows the request")
	case packed != nil:
		e.set = slices.AppendSeq(e.set, strings.SplitSeq(string(packed), "\x00"))
	}
}

func (r *request) read(text []byte) error {
	err := json.Unmarshal(text, r, json.RejectUnknownMembers(true))
	if bad, ok := errors.AsType[*json.SemanticError](err); ok {
		cause := cmp.Or(bad.Err, errors.New("a value of the wrong type"))
		return fail.Errorf("in the request at %q: %w", bad.JSONPointer, cause)
	}
	return cmp.Or(err, r.check())
}

func (r *request) check() error {
	verbs := []bool{r.Subsets != nil, r.Supersets != nil, r.Equals != nil, r.Add != nil, r.Remove != nil, r.Save, r.SaveAs != "",
		r.Overlap != nil, r.Jaccard != nil, r.Get != nil, r.List, r.Describe, r.Echo != ""}
	switch first := slices.Index(verbs, true); {
	case first < 0 || slices.Contains(verbs[first+1:], true):
		return errors.New("a request has one of subsets, supersets, equals, overlap, jaccard, " +
			"add, remove, get, list, save and save_as")
	case (r.Add != nil) != (r.ID != nil):
		return errors.New("add and id need each other")
	case (r.Missing != nil || r.MinContainment != nil) && r.Subsets == nil && r.Supersets == nil:
		return errors.New("missing and min_containment are for subsets and supersets")
	case r.MinSimilarity != nil && r.Jaccard == nil:
		return errors.New("min_similarity is for jaccard")
	case r.isNear() && (!r.isQuery() || r.Equals != nil):
		return errors.New("min_shared and top are for subsets, supersets, overlap and jaccard")
	case r.Count && !r.isQuery():
		return errors.New("count is for subsets, supersets, equals, overlap and jaccard")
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
		MinShared:      *cmp.Or(r.MinShared, new(0)),
		MinSimilarity:  *cmp.Or(r.MinSimilarity, new(0.0)),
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
