package literal

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func parse(cell string) (string, error) {
	items, err := new(Parser).Parse([]byte(cell))
	var out strings.Builder
	for _, item := range items {
		if item == nil {
			item = []byte("∅")
		}
		out.WriteString("<" + string(item) + ">")
	}
	return out.String(), err
}

var cases = map[string]string{
	`{}`:                                  ``,
	`{a,"b c","d\"e\\n",NULL,"NULL",""}`:  `<a><b c><d"e\n><∅><NULL><>`,
	`{'tis,o'clock,None}`:                 `<'tis><o'clock><None>`,
	`[whole milk, 'a, b', 'it\'s', NULL]`: `<whole milk><a, b><it's><∅>`,
	`[None, tea]`:                         `<None><tea>`,
	`['a', "b'c", None, '\xe9\n']`:        "<a><b'c><∅><é\n>",
	`{'a', 'b,c'}`:                        `<a><b,c>`,
	`frozenset({1, 2})`:                   `<1><2>`,
	`set()`:                               ``,
	`('a',)`:                              `<a>`,
	"['a' 'b, c'\n 'd']":                  `<a><b, c><d>`,
	`[ 1 22]`:                             `<1><22>`,
	`[np.int64(1), np.str_('a)')]`:        `<1><a)>`,
	`["\ud83d\ude00",1.50,null]`:          `<😀><1.50><∅>`,
}

func TestParse(t *testing.T) {
	for cell, want := range cases {
		got, err := parse(cell)
		require.NoError(t, err, cell)
		assert.Equal(t, want, got, cell)
	}
	for _, cell := range []string{`[[1]]`, `{{1}}`, `[{"a":1}]`, `{"a":1}`, `[1 2 ... 9]`, `['a]`, `[a,,b]`, `["\ud83d"]`, `['a'b]`, `(no genres listed)`} {
		_, err := parse(cell)
		require.Error(t, err, cell)
	}
}

func FuzzParse(f *testing.F) {
	for cell := range cases {
		f.Add(cell, "b")
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		_, err := parse(a)
		require.True(t, err != nil || Is([]byte(a)))
		if utf8.ValidString(a) && utf8.ValidString(b) {
			cell, _ := json.Marshal([]string{a, b})
			got, err := parse(string(cell))
			require.NoError(t, err)
			require.Equal(t, "<"+a+"><"+b+">", got)
		}
	})
}
