package extract

import (
	"bytes"
	"strings"

	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/question"
)

// A kind is a way to take a value apart, by its key in a rule.
type kind string

const (
	whole     kind = ""
	tag       kind = "tag"
	attribute kind = "attribute"
	between   kind = "between"
	split     kind = "split"
	words     kind = "words"
	field     kind = "field"
	rows      kind = "rows"
	column    kind = "column"
)

type extractor struct {
	kind           kind
	tag, attribute string
	keepsTag       bool
	marks          []string // the two of between, or the one of split
	path           []string // into JSON
	column         string
	delimiter      string
	hasHeader      bool
}

func readExtractor(f *fields) extractor {
	x := extractor{
		tag: f.text("tag"), attribute: f.text("attribute"), keepsTag: f.flag("keep-tag"), column: f.text("column"),
		marks: append(f.texts("between"), f.texts("split")...), path: f.texts("field"),
		delimiter: sniff.Unescape(f.text("delimiter")), hasHeader: !f.has("header") || f.flag("header"),
	}
	for _, k := range []kind{tag, attribute, between, split, words, field, rows, column} {
		isFlag := k == words || k == rows
		if !f.has(string(k)) || isFlag && !f.flag(string(k)) {
			continue
		}
		if x.kind != whole && k != attribute {
			f.fail(f.values[string(k)].Line, "a rule cannot have both %s and %s", x.kind, k)
		}
		x.kind = k
	}
	switch {
	case x.kind == between && len(x.marks) != 2:
		f.fail(f.line, "between needs a list of two texts: what comes before a value, and what after")
	case x.kind == split && len(x.marks) != 1:
		f.fail(f.line, "split needs one text, in quotes")
	case x.kind != tag && f.has("keep-tag"):
		f.fail(f.line, "keep-tag is only for a rule with a tag and no attribute")
	case x.kind != rows && (f.has("header") || f.has("delimiter")):
		f.fail(f.line, "header and delimiter are only for a rule with rows: true")
	case question.Reading{Delimiter: x.delimiter}.Check() != nil:
		f.fail(f.line, "the delimiter must be text without a quote or a line end")
	case x.kind == field && len(x.path) == 1 && f.values["field"].Tag != "!!seq":
		x.path = strings.FieldsFunc(x.path[0], func(c rune) bool { return c == '.' })
	}
	return x
}

// shrinks reports whether each part is smaller than what it came from.
func (x *extractor) shrinks() bool {
	switch x.kind {
	case tag:
		return !x.keepsTag
	case field:
		return len(x.path) > 0
	}
	return x.kind == attribute || x.kind == between
}

// A value is what a node holds. It is valid only while the node is visited.
type value struct {
	text []byte
	// isRecord is set for a row, a JSON object, and an element with others in it.
	isRecord bool

	excerpt  *excerpt // if it is an element
	element  int
	keepsTag bool
	row      *row
}

// A visitor takes the parts of something, in order.
type visitor func(value) error

// takeText gives it a text without the space around that, unless nothing is left.
func (visit visitor) takeText(text []byte) error {
	text = bytes.TrimSpace(text)
	if len(text) == 0 {
		return nil
	}
	return visit(value{text: text})
}

// parts visits those of a node's value.
func (x *extractor) parts(v *value, visit visitor) error {
	switch x.kind {
	case tag, attribute:
		return x.inMarkup(v, visit)
	case field:
		return x.inJSON(bytes.NewBuffer(v.text), visit)
	case column:
		return v.row.cell(x.column, visit)
	}
	return x.inText(v.text, visit)
}
