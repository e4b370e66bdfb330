package cell

import (
	stdjson "encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/file/column"
)

// parseColumn reads cells as one column, and shows the items of each.
func parseColumn(style Style, dialect string, cells ...string) (string, error) {
	style.ChooseDialects(cells, dialect)
	var shown []string
	for _, c := range cells {
		var items column.Vector
		items.AddData([]byte("before" + c))
		isNull, err := style.NewSplitter().Split(&items, column.Span{From: uint32(len("before")), To: uint32(len(items.Data))})
		if err != nil {
			return "", err
		}
		out := map[bool]string{true: "NULL"}[isNull]
		for i := range items.Len {
			out += "<" + map[bool]string{true: "∅"}[items.IsNull(i)] + string(items.Text(nil, i)) + ">"
		}
		shown = append(shown, out)
	}
	return strings.Join(shown, " "), nil
}

func parse(cell string) (string, error) { return parseColumn(Style{}, "", cell) }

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
	`['a', np.str_('b'), np.True_, u'c']`: `<a><b><True><c>`,
	`{'a', True}`:                         `<a><True>`,
	`{"l'eau\xa0vive"}`:                   "<l'eau\u00a0vive>",
	`['a' ;  'b']`:                        `<a><b>`,
	`set(['a'])`:                          `<a>`,
	`[1.0000e+00 2.0005e+03]`:             `<1><2000.5>`,
	`[1.]`:                                `<1>`,
	`array(['a]', 'b'], dtype='<U2')`:     `<a]><b>`,
	`array([1., 2.5])`:                    `<1><2.5>`,
	`array([], dtype=float64)`:            ``,
	`[0:2]={7,1,2}`:                       `<7><1><2>`,
	`{10:30,(none),a=b}`:                  `<10:30><(none)><a=b>`,
	`{age=[20,60),pay=(-Inf,4.5],x}`:      `<age=[20,60)><pay=(-Inf,4.5]><x>`,
	`c("a, b", NA, n = "c\"", 3L)`:        `<a, b><∅><c"><3>`,
	`c(1:3, 7)`:                           `<1><2><3><7>`,
	`character(0)`:                        ``,
	`<c++><sql>`:                          `<c++><sql>`,
	`(tea, rye bread)`:                    `<tea><rye bread>`,
	`WrappedArray(a, null)`:               `<a><∅>`,
}

func TestParse(t *testing.T) {
	for cell, want := range cases {
		got, err := parse(cell)
		require.NoError(t, err, cell)
		assert.Equal(t, want, got, cell)
	}
	for _, cell := range []string{`[[1]]`, `{{1}}`, `[{"a":1}]`, `{"a":1}`, `[1 2 ... 9]`, `['a]`, `[a,,b]`, `["\ud83d"]`,
		`['a'b]`, `{(1, 2), (3, 4)}`, `[(1, 2)]`, `c(1:99999999)`, `<b>x</b>`, `tea`} {
		_, err := parse(cell)
		require.Error(t, err, cell)
	}
}

func TestTheColumnDecides(t *testing.T) {
	for want, cells := range map[string][]string{
		"<None><x> <None>":             {`{None,x}`, `{None}`},
		"<x><∅> <∅>":                   {`{'x', None}`, `{None}`},
		"<10 20><x> <10 20>":           {`[10 20, x]`, `[10 20]`},
		"<a><b> <a> <b c> <2><3> NULL": {`c("a", "b")`, `"a"`, `b c`, `2:3`, `NA`},
		"<a><b> <c>":                   {`(a, b)`, `(c)`},
		"<d><e> <f>":                   {`<d><e>`, `<f>`},
		"<g> <h>":                      {`{g}`, `[h]`},
	} {
		require.True(t, AreLists(cells), cells)
		got, err := parseColumn(Style{}, "", cells...)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	for _, cells := range [][]string{{`(none)`}, {`<a>`, `<b>`}, {`c(x)`, `f(x)`}, {`[a]`, `b`}, {`NA`}, {`Set(2)`}} {
		assert.False(t, AreLists(cells), cells)
	}
}

func TestRivals(t *testing.T) {
	for cell, want := range map[string]string{`{None}`: "postgres", `[10 20]`: "duckdb", `[1, 2]`: "", `['a' 'b']`: "",
		`[1.]`: "", `{a,NULL}`: ""} {
		assert.Equal(t, want, new(Style).ChooseDialects([]string{cell}, ""), cell)
	}
	got, err := parseColumn(Style{}, "postgres", `{None}`)
	require.NoError(t, err)
	assert.Equal(t, "<None>", got)
	_, err = parseColumn(Style{}, "json", `['a']`)
	require.ErrorContains(t, err, "`ListDialect`")
}

func TestMaps(t *testing.T) {
	for _, c := range []struct{ maps, cell, want string }{
		{Keys, `{'a': 1, "b's": {'c': [1, '}']}, 3: None}`, `<a><b's><3>`},
		{Keys, `{a=1, b=2}`, `<a><b>`},
		{Pairs, `{"a":1,"b":"x y","c":null}`, `<a=1><b=x y><∅>`},
		{Pairs, `{a=1, b=2}`, `<a=1><b=2>`},
	} {
		got, err := parseColumn(Style{Maps: c.maps}, "", c.cell)
		require.NoError(t, err)
		assert.Equal(t, c.want, got)
	}
	_, err := parse(`{'a': 1}`)
	require.ErrorContains(t, err, "`Maps` keys")
	_, err = parseColumn(Style{Maps: Pairs}, "", `{'a': [1]}`)
	require.ErrorIs(t, err, errValue)
}

func FuzzParse(f *testing.F) {
	for cell := range cases {
		f.Add(cell, "b")
	}
	f.Fuzz(func(t *testing.T, a, b string) {
		for _, maps := range []string{"", Keys, Pairs} {
			_, err := parseColumn(Style{Maps: maps}, "", a)
			w, _ := unwrap([]byte(a))
			require.True(t, err != nil || w != none || isNull(a))
		}
		if utf8.ValidString(a) && utf8.ValidString(b) {
			cell, _ := stdjson.Marshal([]string{a, b})
			got, err := parse(string(cell))
			require.NoError(t, err)
			require.Equal(t, "<"+a+"><"+b+">", got)
		}
	})
}
