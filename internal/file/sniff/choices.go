package sniff

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
)

// A Choice is a way to read a file that is unclear, with options that work as given.
type Choice struct {
	meaning string
	advice  message.Advice
}

// Way returns a reading, whose options are given as to message.Advise.
func Way(meaning, options string, args ...any) Choice {
	return Choice{meaning, message.Advise(options, args...)}
}

func (r Choice) options() map[string]string {
	options := map[string]string{}
	for _, s := range r.advice {
		options[s.Field] = *cmp.Or(s.Value, new("true"))
	}
	return options
}

// appliedTo returns some flags with the reading's options.
func (r Choice) appliedTo(f Flags) Flags {
	f = f.Copy()
	f.NullWords = slices.Clip(f.NullWords)
	for _, s := range r.advice {
		option.SetField(&f, s.Field, *cmp.Or(s.Value, new("true")))
	}
	return f
}

// AsItIs is the last reading of any doubt.
var AsItIs = Way("as it is", "{AsIs=true}")

// choices is the wording of an AmbiguousError.
type choices struct {
	problem  message.Text
	readings []Choice
}

func (c *choices) Error() string { return c.Message().String() }

func (c *choices) Message() message.Text {
	const gap = 2
	text, width := c.problem, 0
	for _, r := range c.readings {
		width = max(width, len(r.meaning)+gap)
	}
	for _, r := range c.readings {
		text = message.Of("%v\n%s:%s%v", text, r.meaning, strings.Repeat(" ", width-len(r.meaning)), r.advice)
	}
	return text
}

// Unclear returns the error that lists some readings below a problem.
func Unclear(problem message.Text, readings ...Choice) error {
	if len(readings) == 0 {
		return fail.Errorf("%v", problem)
	}
	e := &fault.AmbiguousError{Err: &choices{problem, readings}}
	for _, r := range readings {
		e.Readings = append(e.Readings, fault.Reading{Meaning: r.meaning, Options: r.options()})
	}
	return e
}

// Doubt says that there is evidence against the reading, and offers likelier ones. The file is then refused,
// unless the user has asked for it as it is.
func (l *Layout) Doubt(problem message.Text, readings ...Choice) {
	l.doubt = cmp.Or(l.doubt, l.Refusal(problem, readings...))
}

// Refusal returns the error for a doubt, or nil if the user has asked for the file as it is.
func (f Flags) Refusal(problem message.Text, readings ...Choice) error {
	if f.AsIs {
		return nil
	}
	return Unclear(problem, append(readings, AsItIs)...)
}

// Doubted returns the error for a reading that is in doubt, or nil.
func (l *Layout) Doubted() error { return l.doubt }

// Vet returns an error with only a few of its readings, which have been tried. Those that only lead
// to a further question are kept if none works at once.
func Vet(err error, given Flags, try func(Flags) error) error {
	const mostShown, mostTried = 5, 20
	offered, isUnclear := errors.AsType[*choices](err)
	if !isUnclear {
		return err
	}
	var working, leadingOn, last []Choice
	for _, r := range offered.readings[:min(len(offered.readings), mostTried)] {
		flags := r.appliedTo(given)
		if flags.Check() != nil {
			continue
		}
		outcome := try(flags)
		switch _, isNextQuestion := errors.AsType[*choices](outcome); {
		case outcome != nil && !isNextQuestion:
		case r.meaning == AsItIs.meaning:
			last = append(last, r)
		case isNextQuestion:
			leadingOn = append(leadingOn, r)
		default:
			working = append(working, r)
		}
	}
	kept := slices.Concat(working, leadingOn)
	return Unclear(offered.problem, append(kept[:min(len(kept), mostShown)], last...)...)
}
