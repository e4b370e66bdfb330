package xmlio

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// scan shows a document's elements and text.
func scan(text string, block int) (string, error) {
	var shown strings.Builder
	s := NewScanner(strings.NewReader(text), 1<<16)
	s.blockSize = block
	for {
		if err := s.Next(); err == io.EOF {
			return shown.String(), nil
		} else if err != nil {
			return "", fmt.Errorf("line %d: %w", s.Line(), err)
		}
		switch s.Kind {
		case Start:
			fmt.Fprintf(&shown, "(%s", s.Name)
			for _, a := range s.Attributes {
				fmt.Fprintf(&shown, " %s=%s", a.Name, a.Value)
			}
			shown.WriteString("|")
		case End:
			shown.WriteString(")")
		case Text:
			shown.Write(s.Text)
		}
	}
}

var documents = map[string]string{
	`<a/>`: "(a|)",
	`<?xml version="1.0"?><!-- <b> --><a x = '1>"' p:y="&lt;&#xe9;"><é >ü&uuml;&#65;</é ><![CDATA[<&]]></a>`: `(a x=1>" p:y=<é|(é|üüA)<&)`,
	"<a x='1\r\n2\t&#10;'>1\r\n2\r3</a>\n": "(a x=1 2 \n|1\n2\n3)\n",
	`<!DOCTYPE a SYSTEM "a>.dtd" [<!-- it's <!ENTITY e "no"> --><!ENTITY e "&#49;st"><?pi it's?><!ELEMENT a ANY>]><a>&e;</a>`: "(a|1st)",
}

func TestDocumentsAtEveryCut(t *testing.T) {
	for text, want := range documents {
		for block := 1; block <= len(text); block++ {
			got, err := scan(text, block)
			require.NoError(t, err)
			assert.Equal(t, want, got)
		}
		for size := range strings.LastIndex(text, ">") {
			_, err := scan(text[:size], 7)
			require.Error(t, err, text[:size])
		}
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"<a>\n\n</b>":                      `line 3: the end of "b" has no start`,
		"<a/>\n<a/>":                       "line 2: a second element",
		"<a>\nR & D</a>":                   "written &amp;",
		"<a>&#1;</a>":                      "is no character",
		"<a>\n\x01</a>":                    "line 2: invalid XML: it has the control character U+0001",
		"<a>\n\xe9 </a>":                   "line 2: ",
		"<a b=c/>":                         "in quotes",
		`<a b="1><c d="2"/>`:               "its quote is not closed",
		"<a>1 <2</a>":                      "a name should come",
		"a,b\n":                            "is not XML",
		"<a>" + strings.Repeat("x", 1<<19): "longer",
		`<!DOCTYPE a [<!ENTITY e SYSTEM "e.xml">]><a>&e;</a>`: "external",
	} {
		_, err := scan(text, 5)
		require.ErrorContains(t, err, want)
	}
}

// shownByLibrary is scan by encoding/xml.
func shownByLibrary(text string) (shown string, isGood bool) {
	d := xml.NewDecoder(strings.NewReader(text))
	full := func(name xml.Name) string {
		if name.Space == "" {
			return name.Local
		}
		return name.Space + ":" + name.Local
	}
	for {
		token, err := d.RawToken()
		switch token := token.(type) {
		case nil:
			return shown, err == io.EOF
		case xml.StartElement:
			shown += "(" + full(token.Name)
			for _, a := range token.Attr {
				shown += " " + full(a.Name) + "=" + a.Value
			}
			shown += "|"
		case xml.EndElement:
			shown += ")"
		case xml.CharData:
			shown += string(token)
		case xml.Directive: // it takes a quote or a bracket at the start of one for a letter
			if !strings.HasPrefix(string(token), "DOCTYPE") {
				return "", false
			}
		}
	}
}

func FuzzScanner(f *testing.F) {
	for text := range documents {
		f.Add(text, uint8(3))
	}
	spaces := strings.NewReplacer("\n", " ", "\t", " ") // which the library keeps in attributes
	f.Fuzz(func(t *testing.T, text string, block uint8) {
		got, err := scan(text, 1+int(block))
		whole, wholeErr := scan(text, 1<<10)
		require.Equal(t, wholeErr == nil, err == nil)
		require.Equal(t, whole, got)
		if want, isGood := shownByLibrary(text); isGood && err == nil {
			require.Equal(t, spaces.Replace(want), spaces.Replace(got))
		}
	})
}
