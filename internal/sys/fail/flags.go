package fail

import (
	"errors"
	"regexp"
	"strings"

	"github.com/scjoin/scjoin/fault"
)

// A message that gives advice is written once, with the command's flags. Where it leaves the
// library, InFields puts the options' fields in their place, and the command undoes that.

// fields has the field of each flag.
var fields = map[string]string{
	"--algo": "Algorithm", "--by": "By", "--preorder": "Preorder", "--by-column": "ByColumn", "--covers": "Covers", "--delimiter": "Delimiter",
	"--direction": "Direction", "--distance": "Distance", "--domain": "Domain", "--edges": "Edges",
	"--element-col": "ElementCol", "--element-order": "ElementOrder", "--elements": "Elements", "--encoding": "Encoding",
	"--enum": "Enumerator", "--format": "Format", "--header": "Header", "--id-col": "IDCol", "--ignore-case": "IgnoreCase",
	"--keep-blank": "KeepBlank", "--label-col": "LabelCol", "--labels": "Labels", "--limit": "Limit",
	"--list-dialect": "ListDialect", "--maps": "Maps", "--memory": "Memory", "--min-containment": "MinContainment",
	"--missing": "Missing", "--multiset": "Multiset", "--no-formula-guard": "NoFormulaGuard", "--no-header": "NoHeader",
	"--no-node-labels": "NoNodeLabels", "--nodes": "Nodes", "--null": "NullWords", "--nulls": "Nulls", "--on": "On", "--op": "Op",
	"--per": "Per", "--planted": "Planted", "--proper": "Proper", "--records": "Records", "--resume": "Resume", "--rows": "Rows",
	"--sep": "Sep", "--set-col": "SetCol", "--sheet": "Sheet", "--signature-bits": "SignatureBits", "--size": "Size",
	"--sizes": "Sizes", "--skew": "Skew", "--skip-lines": "SkipLines", "--sort": "Sort", "--source-col": "SourceCol",
	"--strategy": "Strategy", "--target-col": "TargetCol", "--temp-dir": "TempDir", "--threads": "Threads", "--top": "Top",
	"--type-labels": "TypeLabels", "--structure": "Structure", "--join": "Join", "--shards": "Shards", "--layout": "Layout",
}

// Field returns a flag's field, or the flag itself if it has none.
func Field(flag string) string {
	if field, isKnown := fields[flag]; isKnown {
		return field
	}
	return flag
}

// flagOrQuote matches a flag that is a word of its own, or quoted input, which stays as it is.
var flagOrQuote = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|\B--[a-z]+(?:-[a-z]+)*`)

type inFields struct{ withFlags error }

func (e *inFields) Error() string {
	return flagOrQuote.ReplaceAllStringFunc(e.withFlags.Error(), Field)
}

func (e *inFields) Unwrap() error { return e.withFlags }

// InFields returns an error whose message names fields where that of err names flags.
// An error that names none, such as a caller's own, is returned as it is.
func InFields(err error) error {
	if err == nil {
		return nil
	}
	if reworded := (&inFields{err}); reworded.Error() != err.Error() {
		return reworded
	}
	return err
}

// Reword is InFields for a result. It must be deferred.
func Reword(err *error) { *err = InFields(*err) }

// WithFlags returns an error's message in the terms of the command.
func WithFlags(err error) string {
	var inner error
	switch e := err.(type) { //nolint:errorlint // each error of the chain is looked at in turn
	case nil:
		return ""
	case *inFields:
		return WithFlags(e.withFlags)
	case *fault.OptionError:
		text := WithFlags(e.Err)
		for flag, field := range fields {
			if field == e.Field && !strings.Contains(text, flag) {
				return flag + ": " + text
			}
		}
		return text
	case *marked:
		inner = e.err
	default:
		inner = errors.Unwrap(err)
	}
	if inner == nil {
		return err.Error()
	}
	return strings.Replace(err.Error(), inner.Error(), WithFlags(inner), 1)
}
