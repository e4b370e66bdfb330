package sniff

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/question"
)

func sniffed(content Content, text string) (*Layout, error) {
	l := &Layout{Flags: Flags{Content: content, Reading: question.Reading{Format: CSV}}, IsNamed: true, Extension: ".csv"}
	l.Begin()
	return l, l.Delimited(Head{[]byte(text), true})
}

func TestTheDelimiterAndTheHeaderAreFound(t *testing.T) {
	for text, delimiter := range map[string]string{
		"id,tags\n1,\"a;b\"\n2,\"c;d\"\n": ",",
		"id;tags\n1;a,b\n2;c,d,e\n":       ";",
		"sep=|\nid|tags\n1|a,b\n2|c\n":    "|",
	} {
		l, err := sniffed(Sets, text)
		require.NoError(t, err, text)
		assert.Equal(t, delimiter, l.Text.Dialect.Delimiter)
		assert.Equal(t, []string{"id", "tags"}, l.Text.Names)
	}
}

func TestWhatIsInDoubtIsSaid(t *testing.T) {
	for text, doubt := range map[string]string{
		"#go,a,b\nann,knows,bob\n":  "as a comment",
		"##x,a,b\nann,knows,bob\n":  "as a comment",
		"%go,a,b\nann,knows,bob\n":  "as a comment",
		"ann,bob,1.5\nbob,cy,2.5\n": "a weight",
	} {
		l, err := sniffed(Edges, text)
		require.NoError(t, err, text)
		assert.Contains(t, fmt.Sprint(l.Doubts), doubt)
	}
	l, err := sniffed(Edges, "# made by hand, in a hurry, today\nsource,label,target\nann,knows,bob\n")
	require.NoError(t, err)
	assert.Empty(t, l.Doubts)
}
