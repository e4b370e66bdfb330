package rdf

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// This file goes between terms and the plain names and texts that they stand for.

// AppendAsIRI appends a name that is no term as <name>, with escapes for what an IRI may not have.
func AppendAsIRI(dst, name []byte) []byte {
	dst = append(dst, '<')
	for _, c := range name {
		if notInIRI[c] {
			dst = fmt.Appendf(dst, `\u%04X`, c)
		} else {
			dst = append(dst, c)
		}
	}
	return append(dst, '>')
}

// AppendAsLiteral appends a text as a plain literal.
func AppendAsLiteral(dst, text []byte) []byte {
	dst = append(dst, '"')
	for _, c := range text {
		if i := strings.IndexByte("\t\n\r\"\\", c); i >= 0 {
			dst = append(dst, '\\', `tnr"\`[i])
		} else {
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}

var (
	iriEscape       = regexp.MustCompile(`\\u00[0-7][0-9A-F]`)
	literalUnescape = strings.NewReplacer(`\t`, "\t", `\n`, "\n", `\r`, "\r", `\"`, `"`, `\\`, `\`)
)

// NameOf undoes AppendAsIRI, if a term is an IRI.
func NameOf(term string) (name string, isIRI bool) {
	if len(term) < 2 || term[0] != '<' {
		return "", false
	}
	name = term[1 : len(term)-1]
	if !strings.Contains(name, `\`) {
		return name, true
	}
	return iriEscape.ReplaceAllStringFunc(name, func(escape string) string {
		c, _ := strconv.ParseUint(escape[2:], 16, 8)
		return string(rune(c))
	}), true
}

// TextOf undoes AppendAsLiteral, if a term is a plain literal.
func TextOf(term string) (text string, isPlain bool) {
	if len(term) < 2 || term[0] != '"' || term[len(term)-1] != '"' {
		return "", false
	}
	return literalUnescape.Replace(term[1 : len(term)-1]), true
}

// TypedTextOf returns the text of a literal, and its type if that is one of XML Schema's.
func TypedTextOf(term string) (text, kind string) {
	quoted, kind, _ := strings.Cut(term, xsdPrefix)
	text, _ = TextOf(quoted)
	return text, strings.TrimSuffix(kind, ">")
}

// Plain returns a term without what marks its kind: an IRI without brackets, and a literal without
// quotes, type or language.
func Plain(term string) string {
	if name, isIRI := NameOf(term); isIRI {
		return name
	}
	if text, isLiteral := TextOf(term[:strings.LastIndexByte(term, '"')+1]); isLiteral {
		return text
	}
	return term
}
