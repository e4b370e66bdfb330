package sniff

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/question"
)

func sniffed(text string) (*Layout, error) {
	l := &Layout{Flags: Flags{Reading: question.Reading{Format: CSV}}, IsNamed: true, Extension: ".csv"}
	l.Begin()
	return l, l.Delimited(Head{[]byte(text), true})
}

func TestTheDelimiterAndTheHeaderAreFound(t *testing.T) {
	for text, delimiter := range map[string]string{
		"id,tags\n1,\"a;b\"\n2,\"c;d\"\n": ",",
		"id;tags\n1;a,b\n2;c,d,e\n":       ";",
		"sep=|\nid|tags\n1|a,b\n2|c\n":    "|",
	} {
		l, err := sniffed(text)
		require.NoError(t, err, text)
		assert.Equal(t, delimiter, l.Text.Dialect.Delimiter)
		assert.Equal(t, []string{"id", "tags"}, l.Text.Names)
	}
}
