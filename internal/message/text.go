// Package message words errors and notes. A message holds the options that it names as data, so
// that each front end can give them in its own terms: --id-col 1, id_col=1 or `IDCol` 1.
package message

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A Text is a message.
type Text []Part

// A Part is either words or advice.
type Part struct {
	Words  string `json:"words,omitempty"`
	Advice Advice `json:"advice,omitempty"`
}

// Advice is one or more options that are to be given together.
type Advice []Setting

// A Setting is an option, by its Go field. With neither a value nor IsSwitch, it only names the option.
type Setting struct {
	Field    string  `json:"field"`
	Value    *string `json:"value,omitempty"`
	IsSwitch bool    `json:"switch,omitempty"`
	Side     string  `json:"side,omitempty"` // "r" or "s", if it is for one of two inputs
}

// Name returns the advice that names an option.
func Name(field string) Advice { return Advice{{Field: field}} }

// Advise is Of for a message that is only advice. All of its options are to be given together.
func Advise(format string, args ...any) (advice Advice) {
	for _, part := range Of(format, args...) {
		advice = append(advice, part.Advice...)
	}
	return advice
}

// For returns the same advice for one of two inputs.
func (a Advice) For(side string) Advice {
	sided := slices.Clone(a)
	for i := range sided {
		sided[i].Side = side
	}
	return sided
}

// String gives the advice in Go's terms.
func (a Advice) String() string {
	var words []string
	for _, s := range a {
		words = append(words, "`"+s.Field+"`")
		if s.Value != nil {
			words = append(words, ShellWord(*s.Value))
		}
	}
	return strings.Join(words, " ")
}

// In returns the message, with its advice as a front end words it.
func (t Text) In(wording func(Advice) string) string {
	var b strings.Builder
	for _, part := range t {
		b.WriteString(part.Words)
		if part.Advice != nil {
			b.WriteString(wording(part.Advice))
		}
	}
	return b.String()
}

// String returns the message in Go's terms.
func (t Text) String() string { return t.In(Advice.String) }

// Fields returns those of the options that the message names.
func (t Text) Fields() (fields []string) {
	for _, part := range t {
		for _, s := range part.Advice {
			fields = append(fields, s.Field)
		}
	}
	return fields
}

// UnmarshalJSON also takes plain words, as resume folders up to version 3 have their notes.
func (t *Text) UnmarshalJSON(text []byte) error {
	var words string
	if json.Unmarshal(text, &words) == nil {
		*t = Text{{Words: words}}
		return nil
	}
	return json.Unmarshal(text, (*[]Part)(t))
}

// Join returns some messages as one, with words between them.
func Join(texts []Text, between string) (all Text) {
	for i, text := range texts {
		if i > 0 {
			all = append(all, Part{Words: between})
		}
		all = append(all, text...)
	}
	return all
}

// AppendNew appends the messages that a list lacks.
func AppendNew(list []Text, texts ...Text) []Text {
	for _, text := range texts {
		if !slices.ContainsFunc(list, func(other Text) bool { return reflect.DeepEqual(other, text) }) {
			list = append(list, text)
		}
	}
	return list
}

// OfError returns the message of an error. An error that can name options has a method Message.
func OfError(err error) Text {
	if worded, ok := err.(interface{ Message() Text }); ok {
		return worded.Message()
	}
	if cause := errors.Unwrap(err); cause != nil && cause.Error() == err.Error() {
		return OfError(cause)
	}
	return Text{{Words: err.Error()}}
}

// Of is fmt.Sprintf for a message. Besides verbs, the format may have options in braces:
//
//	{Memory}                        names an option
//	{Format=basket IDCol=%s}        gives values to two
//	{NoHeader=true}                 turns a switch on
//
// An argument that is a Text, Advice or an error keeps its options. Any other is words, whatever it
// holds, so a user's text is never taken for an option. For that reason, the format must be a constant.
func Of(format string, args ...any) Text {
	if false {
		_ = fmt.Errorf(format, args...) // has go vet check the verbs of each call
	}
	return fill(template{format, args})
}

func fill(t template) (text Text) {
	for t.rest != "" {
		switch {
		case t.rest[0] == '%':
			text = append(text, t.verb()...)
		case startsWithAdvice(t.rest):
			text = append(text, Part{Advice: t.advice()})
		default:
			text = append(text, Part{Words: t.words()})
		}
	}
	return text
}

// Declared is Of for a format that stands in a table of the program, and has no verbs.
func Declared(format string) Text { return fill(template{rest: format}) }

// A template is what remains of a format and its arguments.
type template struct {
	rest string
	args []any
}

func startsWithAdvice(format string) bool {
	return len(format) > 1 && format[0] == '{' && 'A' <= format[1] && format[1] <= 'Z'
}

// take removes the first n bytes of the format, and returns them.
func (t *template) take(n int) string {
	taken := t.rest[:n]
	t.rest = t.rest[n:]
	return taken
}

func (t *template) nextArgument() any {
	arg := t.args[0]
	t.args = t.args[1:]
	return arg
}

func (t *template) words() string {
	if next := strings.IndexAny(t.rest[1:], "%{"); next >= 0 {
		return t.take(1 + next)
	}
	return t.take(len(t.rest))
}

func (t *template) verb() Text {
	afterFlags := strings.TrimLeft(t.rest[1:], "+-#.0123456789")
	verb := t.take(len(t.rest) - len(afterFlags) + 1)
	if verb == "%%" {
		return Text{{Words: "%"}}
	}
	switch arg := t.nextArgument().(type) {
	case Text:
		return arg
	case Advice:
		return Text{{Advice: arg}}
	case error:
		return OfError(arg)
	default:
		return Text{{Words: fmt.Sprintf(verb, arg)}}
	}
}

func (t *template) advice() (advice Advice) {
	inBraces := strings.Trim(t.take(strings.IndexByte(t.rest, '}')+1), "{}")
	for setting := range strings.FieldsSeq(inBraces) {
		switch field, value, hasValue := strings.Cut(setting, "="); {
		case !hasValue:
			advice = append(advice, Setting{Field: field})
		case value == "true":
			advice = append(advice, Setting{Field: field, IsSwitch: true})
		case strings.HasPrefix(value, "%"):
			advice = append(advice, Setting{Field: field, Value: new(fmt.Sprintf(value, t.nextArgument()))})
		default:
			advice = append(advice, Setting{Field: field, Value: &value})
		}
	}
	return advice
}
