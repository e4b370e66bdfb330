package message

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Excerpt quotes the start of some input for a message.
func Excerpt[T string | []byte](text T) string {
	const most = 40
	if len(text) <= most {
		return fmt.Sprintf("%q", text)
	}
	end := most
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return fmt.Sprintf("%q…", text[:end])
}

// Excerpts quotes the first few of some texts.
func Excerpts(texts []string, most int) (quoted []string) {
	for _, text := range texts[:min(len(texts), most)] {
		quoted = append(quoted, Excerpt(text))
	}
	if len(texts) > most {
		quoted = append(quoted, "…")
	}
	return quoted
}

// Count returns a number with its noun, which takes an s in the plural.
func Count[T int | int64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if stem, found := strings.CutSuffix(noun, "ry"); found {
		noun = stem + "rie"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// ShellWord returns text as it is typed into a shell.
func ShellWord(text string) string {
	if text == "" || strings.ContainsAny(text, " \t'\"()[]{}|&;<>*?$#\\`!~") {
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return text
}

// OneOf lists some words as choices: "a, b or c".
func OneOf(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

// Suggest returns "; did you mean …?" with the choice that is nearest to a word, or "" if none is near.
func Suggest(word string, choices []string) string {
	const lettersPerSlip, longest = 3, 100
	best, least := "", len(word)/lettersPerSlip+2
	for _, choice := range choices {
		if choice == "" || max(len(word), len(choice)) > longest {
			continue
		}
		if n := slips(strings.ToLower(word), strings.ToLower(choice)); n < least && n < len(choice) {
			best, least = choice, n
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + ShellWord(best) + "?"
}

// slips returns how many bytes must be added, dropped, changed or swapped to turn a into b.
func slips(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for k := range d[i] {
			switch {
			case i == 0 || k == 0:
				d[i][k] = i + k
			case a[i-1] == b[k-1]:
				d[i][k] = d[i-1][k-1]
			case i > 1 && k > 1 && a[i-1] == b[k-2] && a[i-2] == b[k-1]:
				d[i][k] = 1 + min(d[i-2][k-2], d[i-1][k], d[i][k-1])
			default:
				d[i][k] = 1 + min(d[i-1][k-1], d[i-1][k], d[i][k-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
