package xml

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/file/input"
)

// scan shows a document's elements and text.
func scan(text string) (string, error) {
	var shown strings.Builder
	in, err := input.NewInput(context.Background(), strings.NewReader(text), input.MostHistory)
	if err != nil {
		return "", err
	}
	s := NewScanner(in, 1<<16)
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
				fmt.Fprintf(&shown, " %s=%s", Prefixed(a.Name), a.Value)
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
	"<?xml version='1.0' encoding='ISO-8859-1'?><a>\xe9</a>": "(a|é)",
	`<?xml version="1.0"?><!-- <b> --><a x = '1>"' p:y="&lt;&#xe9;"><é >ü&uuml;&#65;</é ` +
		`><![CDATA[<&]]></a>`: `(a x=1>" p:y=<é|(é|üüA)<&)`,
	"<a x='1\r\n2\t&#10;'>1\r\n2\r3</a>\n": "(a x=1 2 \n|1\n2\n3)\n",
	`<!DOCTYPE a SYSTEM "a>.dtd" [<!-- it's <!ENTITY e "no"> --><!ENTITY e "&#49;st"><!ELEMENT a ANY>]><a>&e;</a>`: "(a|1st)",
}

func TestDocumentsAtEveryCut(t *testing.T) {
	for text, want := range documents {
		got, err := scan(text)
		require.NoError(t, err)
		assert.Equal(t, want, got)
		for size := range strings.LastIndex(text, ">") {
			_, err := scan(text[:size])
			require.Error(t, err, text[:size])
		}
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"<a>\n\n</b>":                      `line 3: the end of "b" has no start`,
		"<a/>\n<a/>":                       "line 2: a second element",
		"<a>\nR & D</a>":                   "entity",
		"<a>&#1;</a>":                      "U+0001",
		"<a>\n\x01</a>":                    "line 2: invalid XML: illegal character code U+0001",
		"<a>\n\xe9 </a>":                   "line 2: ",
		"<a b=c/>":                         "unquoted",
		`<a b="1><c d="2"/>`:               "unescaped <",
		"<a>1 <2</a>":                      "name",
		"a,b\n":                            "is not XML",
		"<a>" + strings.Repeat("x", 1<<19): "longer",
		`<!DOCTYPE a [<!ENTITY e SYSTEM "e.xml">]><a>&e;</a>`: "entity &e;",
	} {
		_, err := scan(text)
		require.ErrorContains(t, err, want)
	}
}

// The tokens, as they are written, make up the document.
func FuzzScanner(f *testing.F) {
	for text := range documents {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var written []byte
		s := NewFragment([]byte(text))
		err := s.Next()
		for ; err == nil; err = s.Next() {
			written = append(written, s.Raw...)
		}
		if err == io.EOF {
			require.Equal(t, text, string(written))
		}
	})
}
