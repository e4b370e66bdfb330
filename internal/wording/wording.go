// Package wording puts the library's messages in the terms of a command.
//
// The library knows no flags. Its errors and notes name an option by its field, between backticks:
// "name the file's encoding with `Encoding`". A command's flag is that name in lower case with
// hyphens, unless it is one of a few exceptions.
package wording

import (
	"errors"
	"regexp"
	"strings"

	"github.com/scjoin/scjoin/fault"
)

// irregular has the flags that are not named after their fields. An empty one is no flag.
var irregular = map[string]string{
	"Algorithm":         "--algo",
	"Enumerator":        "--enum",
	"NodeLabels.Header": "--node-header",
	"NullWords":         "--null",

	"Codec": "", "Columns": "", "CountValues": "", "Lists": "", "Length": "", "MaxLine": "", "NewSink": "", "Self": "", "ShowMissing": "", "ShowScore": "", "Terminal": "",
}

var (
	// fieldOrQuote also matches quoted input, so that a field's name within that is left alone.
	fieldOrQuote = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|` + "`[A-Z][A-Za-z.]*`")
	wordStart    = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)
)

// Flag returns the flag of a field, or "" if it has none.
func Flag(field string) string {
	if flag, isIrregular := irregular[field]; isIrregular {
		return flag
	}
	return "--" + strings.ToLower(wordStart.ReplaceAllString(field, "$1$3-$2$4"))
}

// Replace returns a message in which each field has the name that rename gives it.
func Replace(message string, rename func(field string) string) string {
	return fieldOrQuote.ReplaceAllStringFunc(message, func(match string) string {
		if match[0] == '"' {
			return match
		}
		if name := rename(strings.Trim(match, "`")); name != "" {
			return name
		}
		return match
	})
}

// Message returns a message with flags in place of fields.
func Message(message string) string { return Replace(message, Flag) }

// Error is Message for an error.
func Error(err error) string { return Message(Plain(err)) }

// Plain returns an error's message, which does not start with a field that has no flag.
func Plain(err error) string {
	message := err.Error()
	if mistake, ok := errors.AsType[*fault.OptionError](err); ok && Flag(mistake.Field) == "" {
		message = strings.Replace(message, mistake.Error(), mistake.Err.Error(), 1)
	}
	return message
}
