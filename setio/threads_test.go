package setio

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/sets"
)

// A spelling writes rows in one shape of text file.
type spelling struct {
	file, start, between, end string
	opts                      Options
	row                       func(id string, set []string) string
	fault                     string // a row that is refused
}

func csvField(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

func asJSON[T string | []string](value T) string {
	text, _ := json.Marshal(value)
	return string(text)
}

func each(set []string, f func(string) string) (parts []string) {
	for _, element := range set {
		parts = append(parts, f(element))
	}
	return parts
}

func jsonRecord(id string, set []string) string {
	return `{"x": {"y": "]}\\", "z": [[{}]]},` + "\n" + `"tags": ` + asJSON(set) + `, "id": ` + asJSON(id) + "}"
}

var spellings = []spelling{
	{"f.csv", "id,size,tags\r\n", "\r\n", "", Options{Sep: "|", SetCol: "tags"}, func(id string, set []string) string {
		return id + `,5" disk,` + csvField(strings.Join(set, "|"))
	}, "a,b,c,d"},
	{"f.csv", "id,tags\n", "\n", "\n", Options{SetCol: "tags", Sep: "|"},
		func(id string, set []string) string { return id + "," + csvField(asJSON(set)) }, `a,"b"c`},
	{"f.csv", "id,tag\n", "\n", "\n", Options{ElementCol: "tag"}, func(id string, set []string) string {
		return id + "," + strings.Join(each(set, csvField), "\n"+id+",")
	}, ",a"},
	{"f.csv", "", "\n", "\n", Options{Format: Basket, IDCol: "1", Delimiter: ",", NoHeader: true},
		func(id string, set []string) string {
			return strings.Join(append([]string{id}, each(set, csvField)...), ",")
		}, `a,"b"c`},
	{"f.jsonl", "", "\n", "\n", Options{SetCol: "tags"}, jsonRecord, `{"id": 1, "tags": [1 2]}`},
	{"f.jsonl", "", "", "", Options{SetCol: "tags"}, jsonRecord, `{"tags": []}`},
	{"f.json", "[\n", ",", "]", Options{}, jsonRecord, `{"id": 1, "tags": [[]]}`},
	{"f.json", "{", " ,\n", "}\n", Options{}, func(id string, set []string) string { return asJSON(id) + ":" + asJSON(set) },
		`"a": [tru]`},
}

func TestNeitherThreadsNorBlocksMatter(t *testing.T) {
	lower(t, func(*limits) {})
	element := rapid.SampledFrom(
		[]string{"7", "tea", "a\nb", "\"", `x"`, "\\", "a,b", "{[", "]}", "é", "a longer element than most"})
	rapid.Check(t, func(t *rapid.T) {
		s := rapid.SampledFrom(spellings).Draw(t, "spelling")
		var rows, want []string
		for i, set := range rapid.SliceOfN(rapid.SliceOfN(element, 0, 5), 2, 40).Draw(t, "sets") {
			id := fmt.Sprint("r", i)
			set = append([]string{"all"}, set...)
			rows = append(rows, s.row(id, set))
			want = append(want, id+":"+strings.Join(sets.NewDict().Relation([][]string{set}).Elements(0), "|"))
		}
		lowered.Block, s.opts.Threads = rapid.IntRange(1, 300).Draw(t, "block"), rapid.IntRange(1, 4).Draw(t, "threads")
		table, err := read(s.file, s.start+strings.Join(rows, s.between)+s.end, s.opts)
		require.NoError(t, err)
		require.Equal(t, want, dump(table))

		// Of two faults, the first is reported, at its line.
		at := rapid.IntRange(1, len(rows)-1).Draw(t, "fault")
		before := s.start + strings.Join(rows[:at], s.between) + s.between
		_, err = read(s.file, before+s.fault+s.between+strings.Join(rows[at:], s.between)+s.between+s.fault+s.end, s.opts)
		require.Contains(t, fmt.Sprint(err), fmt.Sprintf("%s: line %d: ", s.file, 1+strings.Count(before, "\n")))
	})
}

func TestLongTableInAnyOrder(t *testing.T) {
	lower(t, func(l *limits) { l.Block = 64 })
	rapid.Check(t, func(t *rapid.T) {
		prefix := rapid.SampledFrom([]string{"", "u"}).Draw(t, "prefix")
		text, elements := "id,item\n", map[string][]string{}
		var order []string
		for range rapid.SampledFrom([]int{1, 30, 3000}).Draw(t, "rows") {
			id, element := fmt.Sprint(prefix, rapid.IntRange(0, 2000).Draw(t, "id")), fmt.Sprint("e", len(text)%7)
			if elements[id] == nil {
				order = append(order, id)
			}
			text, elements[id] = text+id+","+element+"\n", append(elements[id], element)
		}
		table, err := read("f.csv", text, Options{ElementCol: "item", Threads: 3})
		require.NoError(t, err)
		require.Equal(t, each(order, func(id string) string {
			return id + ":" + strings.Join(sets.NewDict().Relation([][]string{elements[id]}).Elements(0), "|")
		}), dump(table))
	})
}

// FuzzJSON checks the scanner against the standard library.
func FuzzJSON(f *testing.F) {
	f.Add(`[["a\u00e9",-1.5e3,true,null],[],null]`, 3)
	f.Add("[[01],[1.],\n[\"\t\"]] x", 1)
	f.Fuzz(func(t *testing.T, text string, block int) {
		text = "[[0]," + text
		lower(t, func(l *limits) { l.Block = 1 + block&63 })
		table, err := read("f.json", text, Options{Encoding: "utf-8"})
		var rows [][]json.RawMessage
		switch {
		case json.Unmarshal([]byte(strings.TrimSuffix(text, "\x1a")), &rows) != nil:
			require.Error(t, err)
		case err == nil:
			require.Equal(t, len(rows), table.Relation().Len())
		default:
			require.Regexp(t, "list of lists|objects|map|UTF-8|surrogate|escape|invalid", err)
		}
	})
}
