package sniff

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/message"
)

// A reading is a way to read a file that is unclear, with options that work as given.
type reading struct {
	meaning string
	words   []string // each field in its backticks, and its value unless it is a switch
}

func way(meaning string, words ...string) reading { return reading{meaning, words} }

func isField(word string) bool { return strings.HasPrefix(word, "`") && strings.HasSuffix(word, "`") }

func (r reading) options() map[string]string {
	options := map[string]string{}
	for words := r.words; len(words) > 0; words = words[1:] {
		field, value := strings.Trim(words[0], "`"), "true"
		if !strings.HasSuffix(field, "Header") {
			words, value = words[1:], words[1]
		}
		options[field] = value
	}
	return options
}

func (r reading) String() string {
	words := slices.Clone(r.words)
	for i, word := range words {
		if !isField(word) {
			words[i] = message.ShellWord(word)
		}
	}
	return strings.Join(words, " ")
}

// appliedTo returns some flags with the reading's options.
func (r reading) appliedTo(f Flags) Flags {
	texts := map[string]*string{
		"Format": &f.Format, "Delimiter": &f.Delimiter, "Records": &f.Records, "Maps": &f.Maps, "Sep": &f.Sep,
		"IDCol": &f.IDCol, "SetCol": &f.SetCol, "ElementCol": &f.ElementCol,
		"SourceCol": &f.SourceCol, "LabelCol": &f.LabelCol, "TargetCol": &f.TargetCol,
	}
	numbers := map[string]*int{"SkipLines": &f.SkipLines, "HeaderRows": &f.HeaderRows}
	switches := map[string]*bool{"Header": &f.Header, "NoHeader": &f.NoHeader}
	for field, value := range r.options() {
		switch {
		case texts[field] != nil:
			*texts[field] = value
		case numbers[field] != nil:
			*numbers[field], _ = strconv.Atoi(value)
		default:
			*switches[field] = true
		}
	}
	return f
}

// choices is the wording of an AmbiguousError.
type choices struct {
	problem  string
	readings []reading
}

func (c *choices) Error() string {
	const gap = 3 // a colon, and two spaces
	text, width := c.problem, 0
	for _, r := range c.readings {
		width = max(width, len(r.meaning)+gap)
	}
	for _, r := range c.readings {
		text += fmt.Sprintf("\n%-*s%s", width, r.meaning+":", r)
	}
	return text
}

// unclear returns the error that lists some readings below a problem.
func unclear(problem string, readings ...reading) error {
	if len(readings) == 0 {
		return errors.New(problem)
	}
	e := &fault.AmbiguousError{Err: &choices{problem, readings}}
	for _, r := range readings {
		e.Readings = append(e.Readings, fault.Reading{Meaning: r.meaning, Options: r.options()})
	}
	return e
}

// Vet returns an error with only a few of its readings, which have been tried. Those that only lead
// to a further question are kept if none works at once.
func Vet(err error, given Flags, try func(Flags) error) error {
	const mostShown, mostTried = 5, 20
	offered, isUnclear := errors.AsType[*choices](err)
	if !isUnclear {
		return err
	}
	var working, leadingOn []reading
	for _, r := range offered.readings[:min(len(offered.readings), mostTried)] {
		flags := r.appliedTo(given)
		if flags.Check() != nil {
			continue
		}
		outcome := try(flags)
		if _, isNextQuestion := errors.AsType[*choices](outcome); isNextQuestion {
			leadingOn = append(leadingOn, r)
		} else if outcome == nil {
			working = append(working, r)
		}
	}
	kept := slices.Concat(working, leadingOn)
	return unclear(offered.problem, kept[:min(len(kept), mostShown)]...)
}
