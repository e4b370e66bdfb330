package rdf

import (
	"fmt"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestAnyNameComesBackFromItsTerm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringMatching(`([a"<> \\\n\té]|\\u0020|\\n)*`).Draw(t, "name")
		require.Equal(t, name, Plain(string(AppendAsIRI(nil, []byte(name)))))
		literal := string(AppendAsLiteral(nil, []byte(name)))
		require.True(t, IsTerm(literal, Objects), literal)
		require.Equal(t, name, Plain(literal+"@en"))
	})
}

func TestEqualTermsAreSpelledAlike(t *testing.T) {
	for line, want := range map[string]string{
		`<x:a> <x:p> "\u0041" .`: `"A"`,
		`<x:a> <x:p> "A"^^<http://www.w3.org/2001/XMLSchema#string> .`: `"A"`,
		`<x:a> <x:p> "A"@EN-gb . # a comment`:                          `"A"@en-gb`,
		`<x:a> <x:p> <x:\u0041>.`:                                      `<x:A>`,
	} {
		var triple Triple
		_, err := triple.ParseLine([]byte(line), nil)
		require.NoError(t, err)
		assert.Equal(t, want, string(triple.Object))
	}
}

// Whatever Turtle gives is N-Triples, which gives the same again.
func FuzzTurtle(f *testing.F) {
	f.Add("@prefix : <x:> . @base <http://b/c/> .\n:a a <../d>, [ :p ( 1 -2.5 3e1 true ) ] ; " +
		":q \"\"\"l\n\\u00e9\"\"\"@en, 'x'^^:t, _:anon1 .\n")
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			return
		}
		_, _ = NewTurtle("file:///f", 1).Parse([]byte(text+"\n"), true, func(first *Triple) {
			line := fmt.Sprintf("%s %s %s .", first.Subject, first.Predicate, first.Object)
			var again Triple
			_, err := again.ParseLine([]byte(line), nil)
			require.NoError(t, err, line)
			require.Equal(t, *first, again, line)
		})
	})
}
