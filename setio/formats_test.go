package setio

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/sets"
)

type textCase struct {
	file, text string
	opts       Options
	want       string // the rows, joined by spaces; or a part of the error
}

var readable = []textCase{
	{"f.csv", "whole milk,rolls/buns\n\n yogurt \n", Options{}, "1:rolls/buns|whole milk 2:yogurt"},
	{"f.csv", "a;b;\r\n;;\r\n\"c;d\";;\r\n", Options{}, "1:a|b 2:c;d"},
	{"f.csv", "sep=;\na,b;c\nd\n", Options{}, "1:a,b|c 2:d"},
	{"f.csv", "a,b,c\n", Options{}, "1:a|b|c"},
	{"f.csv", "x,a,b\ry,c\r", Options{IDCol: "1"}, "x:a|b y:c"},
	{"f.csv", "a,b\nc,d\n", Options{Format: Basket}, "1:a|b 2:c|d"},
	{"f.csv", "Item 1,Item 2,Item 3\na,b,c\nd,,\n", Options{Format: Basket, Header: true}, "1:a|b|c 2:d"},
	{"f.txt", "a,b\nc\n", Options{}, "1:a|b 2:c"},
	{"f.txt", "whole milk\ttea\tjam\ntea\n", Options{}, "1:jam|tea|whole milk 2:tea"},
	{"f.txt", "x\ta b\ny\tc\n", Options{IDCol: "1"}, "x:a|b y:c"},
	{"f.txt", "1\t2 3\n4\t5\n", Options{}, "1:1|2|3 2:4|5"},
	{"f.txt", "a,b c\n", Options{Format: Lines}, "1:a,b|c"},
	{"f.txt", "notes\n1 2\n", Options{SkipLines: 1}, "2:1|2"},

	{"f.txt", "@CONVERTED_FROM_TEXT\n@ITEM=1=tea\n1 -1 2 3 -1 -2\n", Options{}, "3:1|2|3"},
	{"f", "% note\n1 2 #SUP: 3\n", Options{Format: SPMF}, "2:1|2"},

	{"f.csv", "movieId,title,genres\n1,\"A, The\",Drama|War\n2,B,\n", Options{IDCol: "Movie ID"}, "1:Drama|War 2:"},
	{"f.csv", "id,tags\n7,\"a, b\"\n8,c\n", Options{}, "7:a|b 8:c"},
	{"f.csv", "ID ; Tags\n7 ; a,b,c\n8; c,d,e\n", Options{}, "7:a|b|c 8:c|d|e"},
	{"f.csv", "Export of May\n\nid,tags\n7,a|b\n8,c\nid,tags\n9,d,,\n", Options{}, "7:a|b 8:c 9:d"},
	{"f.csv", "Report,May,\nwho,what,n\nx,a b,1\n", Options{IDCol: "who", SetCol: "what", Sep: " "}, "x:a|b"},
	{"f.csv", "1,Toy Story,Adventure|Comedy\n", Options{IDCol: "1", SetCol: "3", Sep: "|"}, "1:Adventure|Comedy"},
	{"f.csv", "id,s\n1,\"{a,\"\"b c\"\",NULL}\"\n2,{}\n3,\n", Options{}, "1:a|b c 2: 3:NULL"},
	{"f.csv", ",s\n0,\"['a', 'b']\"\n1,[]\n", Options{}, "1:a|b 2:"},
	{"f.txt", "1\t{a,b}\n2\t\\N\n3\t{c,d}\n", Options{IDCol: "1"}, "1:a|b 2:NULL 3:c|d"},
	{"f.txt", "{1,2}\n{3}\n", Options{}, "1:1|2 2:3"},
	{"f.csv", "id,set\n", Options{}, ""},

	{"f.csv", "user,item\nb,x\na,y\nb,z\nb,x\nc,\n", Options{IDCol: "user", ElementCol: "item"}, "b:x|z a:y c:"},
	{"f.csv", "userId,movieId\n2,5\n1,6\n2,7\n", Options{IDCol: "1", ElementCol: "2"}, "2:5|7 1:6"},
	{"f.tsv", "2\t5\n1\t6\n", Options{IDCol: "2", ElementCol: "1"}, "5:2 6:1"},

	{"f.json", `[[1,"1",1.0,12345678901234567890123],[],null,[null,"\u00e9"]]`, Options{},
		"1:1|1.0|12345678901234567890123 2: 3:NULL 4:é"},
	{"f.json", `[]`, Options{}, ""},
	{"f.json", `["a","b"]`, Options{}, "1:a|b"},
	{"f.json", `{"x":["a"],"y":[],"z":null}`, Options{}, "x:a y: z:NULL"},
	{"f.json", `{"id":5,"tags":["a"]}`, Options{}, "5:a"},
	{"f.json", `[{"tags":["a"],"ID":"07"},{"ID":8}]`, Options{}, "07:a 8:NULL"},
	{"f.json", `[{"u":1,"e":"a"},{"u":2,"e":3},{"u":1,"e":"b"}]`, Options{IDCol: "u", ElementCol: "e"}, "1:a|b 2:3"},
	{"f.json", `[{"t":"a|b"}]`, Options{SetCol: "t"}, "1:a|b"},
	{"f.jsonl", `[{"a":[1]},{"a":[2]}]`, Options{}, "1:1 2:2"},
	{"f.jsonl", "[]\n", Options{}, "1:"},
	{"f", "[]\n\n[1]\n", Options{}, "1: 2:1"},
	{"f", "[2]\n\n[1]\n", Options{KeepBlank: true}, "1:2 2: 3:1"},
	{"f", "{\"a\":[1],\"b\":[2]}\n{\"a\":[3],\"b\":[4]}\n", Options{SetCol: "b"}, "1:2 2:4"},
}

var refused = []textCase{
	{"f.csv", "userId,movieId\n1,2\n1,3\n", Options{}, "`IDCol` userId `ElementCol` movieId"},
	{"f.csv", "a,b\nc,d\n", Options{}, "`Format` basket"},
	{"f.csv", "Item 1,Item 2,Item 3\na,b,c\nd,e,f\n", Options{}, "`Format` basket `Header`"},
	{"f.csv", "1 2 3\n4 5\n", Options{}, "`SetCol` 1"},
	{"f.csv", "id,a,b\n1,[1],[2]\n", Options{}, "`SetCol` b"},
	{"f.csv", "id,t\n1,a|b\n2,\"c,d\"\n", Options{}, "`Sep`"},
	{"f.csv", "id,t\n1,a b\n", Options{SetCol: "t"}, "`Sep` ' '"},
	{"f.csv", "id,t\n1,a\n", Options{SetCol: "tags"}, "`SetCol` tags names no column. The columns are: 1 \"id\", 2 \"t\""},
	{"f.csv", "ann,tea\nbob,jam\n", Options{IDCol: "1", ElementCol: "2"}, "`Header` or `NoHeader`"},
	{"f.csv", "u,e\n1,2\n", Options{ElementCol: "e"}, "needs `IDCol`"},
	{"f.csv", "u,e\n1,2\n,3\n", Options{IDCol: "u", ElementCol: "e"}, "line 3: the ID is empty"},
	{"f.csv", "id,t\n1,a|b\n2,c,d\n", Options{SetCol: "t"}, "line 3: it has 3 fields"},
	{"f.csv", "id,t\n1,a|b\n2\n", Options{SetCol: "t"}, "line 3: it has 1 field"},
	{"f.csv", "a,b\nc\n\"d\n", Options{}, "line 3: a quote is never closed"},
	{"f.csv", "1,[a,b]\n2,[c,d,e]\n", Options{}, "without quotes"},
	{"f.csv", "id,s\n1,\"[[1],[2]]\"\n", Options{}, "line 2: cannot read \"[[1],[2]]\": it is a list of lists"},
	{"f.csv", "id,s\n1,\"[1, NULL]\"\n", Options{Nulls: RefuseNulls}, "line 2: an element is NULL"},
	{"f.csv", "a,b\ncaf\xe9\n", Options{}, "line 2: byte 0xE9"},
	{"f.txt", "x\ta b\ny\tc\n", Options{}, "`Format` lines `IDCol` 1"},
	{"f.spmf", "1 2:30:10 20\n", Options{}, "line 1: \"2:30:10\" is not an item"},
	{"f.json", "[[1],\n[[2]]]", Options{}, "line 2: not supported: a list of lists"},
	{"f.json", "[[1],\n[2]", Options{}, "line 2: the JSON is truncated"},
	{"f.json", "[[1],\n[2,\n]]", Options{}, "line 3: invalid JSON"},
	{"f.json", "[[\"caf\xe9\"]]", Options{}, "`Encoding`"},
	{"f.json", `[{"id":1,"a":[],"a":[2]}]`, Options{}, "duplicate"},
	{"f.json", `[{"id":1,"a":[]},{"a":[]}]`, Options{}, "no ID"},
	{"f.json", `[{"a":[]},[1]]`, Options{}, "is not a row"},
	{"f.csv", "id,title,genres\n1,Up,a|b\n2,Good, Bad,c\n3,It,a|c\n", Options{}, "line 3: it has 4 fields"},
	{"f.csv", "id,tags\n1,{a,b}\n2,{a}\n", Options{}, "it is not clear where the sets are"},
	{"f.csv", "id,s1,s2,s3\nann,go,sql,\nbob,go,,\n", Options{}, "`Format` basket `Header` `IDCol` 1"},
	{"f.txt", "ann go sql\nbob go\n", Options{IDCol: "name"}, "use `IDCol` 1"},
	{"f.txt", "id skills\nann go sql\n", Options{IDCol: "1", Header: true}, "`SkipLines` 1"},
	{"f.csv", "id,t,pay\nA,x|y,1\nTotal,,1\n", Options{}, "line 3: it would be a set, but looks like a row of totals"},
	{"f.csv", "```csv\nx,y\nx\n```\n", Options{}, "Markdown fence"},
	{"f.csv", "id,t\nA,\"[a, b, ...]\"\n", Options{}, "left elements out"},
	{"f.csv", "id,t,n\nA,x,1.5\n", Options{ElementCol: "t", CountCol: "n"}, `line 2: "1.5" is no count`},
	{"f.csv", "id,t\nA,[{'n': 1}]\n", Options{SetCol: "t.m"}, `have no key "m"`},
	{"f.csv", "id,t\nA,110\nB,10\n", Options{Format: Matrix, SetCol: "t"}, "line 3: it has 2 columns"},
	{"f.csv", "id,a,b\nA,1,2\nB,2,2\n", Options{Format: Matrix}, "every row would have every element"},
	{"f.json", `{"data":[{"a":[1]}],"more":[{}]}`, Options{}, "`Records`"},
	{"f.json", strings.Repeat("[", 20_000), Options{}, "depth"},
	{"f.jsonl", "[1]\n7\n", Options{}, "line 2: \"7\" is not a row"},
	{"f.txt", "PK\x03\x04rest", Options{}, ".xlsx"},
	{"f.xlsx", "a b", Options{}, "should be xlsx"},
	{"f.parquet", "", Options{}, "should be parquet"},
}

// dumpNulls is dump, with NULL for a NULL set.
func dumpNulls(t *Table) string {
	rows := dump(t)
	for i := range rows {
		if t.Relation().IsNull(i) {
			rows[i] += "NULL"
		}
	}
	return strings.Join(rows, " ")
}

func TestReadable(t *testing.T) {
	for _, c := range readable {
		if table, err := read(c.file, c.text, c.opts); assert.NoError(t, err, "%q", c.text) {
			assert.Equal(t, c.want, dumpNulls(table), "%q", c.text)
		}
	}
}

func TestRefused(t *testing.T) {
	for _, c := range refused {
		t.Run("", func(t *testing.T) {
			_, err := read(c.file, c.text, c.opts)
			require.Contains(t, fmt.Sprint(err), c.want, "%q", c.text)
			require.Contains(t, fmt.Sprint(err), c.file+": ")
		})
	}
}

func TestNotes(t *testing.T) {
	for _, c := range []textCase{
		{"f.txt", "a,b\nc\n", Options{}, "read as delimited text"},
		{"f.txt", "x 1\ny 2\nx 3\n", Options{IDCol: "1"}, `the same ID, such as "x"`},
		{"f.json", `[[null,1,null],null]`, Options{}, "ignored 2 NULL elements, and 1 NULL set will match nothing"},
		{"f.csv", "a,b\n,\nc,\n", Options{}, "skipped 1 blank line"},
		{"f.csv", "who,what\nAna,x\nana,y\n", Options{IDCol: "who", ElementCol: "what"}, `the IDs "Ana" and "ana"`},
	} {
		table, err := read(c.file, c.text, c.opts)
		require.NoError(t, err)
		require.Len(t, table.Notes(), 1)
		assert.Contains(t, table.Notes()[0].String(), c.want)
	}
}

func TestLimits(t *testing.T) {
	lower(t, func(l *limits) { l.element, l.Record, l.Block, l.rows = 10, 5000, 8, 30 })
	for _, c := range []textCase{
		{"f.csv", "a,b\nmuch too long\n", Options{}, "line 2: the element is longer"},
		{"f.csv", "a,b\nc\n\"" + strings.Repeat("x\n", 3000), Options{}, "line 3: the record is longer"},
		{"f.jsonl", "[" + strings.Repeat("7,", 9000) + "1]", Options{}, "the record is longer"},
		{"f.jsonl", strings.Repeat("[1]\n", 31), Options{}, "more than 30 rows"},
		{"f.txt", strings.Repeat("1\n", 31), Options{}, "more than 30 rows"},
	} {
		_, err := read(c.file, c.text, c.opts)
		require.Contains(t, fmt.Sprint(err), c.want)
	}
}

func TestFolder(t *testing.T) {
	write := func(files map[string]string) Source { return Source{Path: writeFolder(t, files)} }
	// The later parts could not be told on their own.
	table, err := write(map[string]string{
		"part-2.csv": "a,b\nc\n", "part-10.csv": "d,e\nf,g\n", "part-3.csv": "", "x=1/p.csv": "h i\n",
		"_SUCCESS": "", ".part-2.csv.crc": "x",
	}).Read(t.Context(), sets.NewDict())
	require.NoError(t, err)
	assert.Equal(t, "1:a|b 2:c 3:d|e 4:f|g 5:h i", dumpNulls(table))

	table, err = write(map[string]string{"0": "1\n2\n", "1": "3\n"}).Read(t.Context(), sets.NewDict())
	require.NoError(t, err)
	assert.Equal(t, "1:1 2:2 3:3", dumpNulls(table))

	_, err = write(map[string]string{"README.md": "hello", "a.csv": "a"}).Read(t.Context(), sets.NewDict())
	require.ErrorContains(t, err, "different kinds")
	_, err = write(map[string]string{"a.jsonl": "[1]", "b.jsonl": "[1"}).Read(t.Context(), sets.NewDict())
	require.ErrorContains(t, err, "b.jsonl: line 1")
}

// scanned returns what dump would, from Scan.
func scanned(source Source) (rows []string, long bool, err error) {
	source.limits = lowered
	rows = []string{}
	err = source.Scan(context.Background(), sets.NewDict, func(part *Table) error {
		rows, long = append(rows, dump(part)...), part.Report().Ungrouped
		return nil
	})
	return rows, long, err
}

// FuzzText checks that no text makes a reader panic, and that the way in which it is
// cut into blocks and parts changes nothing.
func FuzzText(f *testing.F) {
	for _, c := range append(readable, refused...) {
		f.Add(c.file, c.text[:min(len(c.text), 500)], c.opts.IDCol, c.opts.SetCol, c.opts.ElementCol, c.opts.Sep)
	}
	f.Fuzz(func(t *testing.T, name, text, id, set, element, sep string) {
		opts := Options{IDCol: id, SetCol: set, ElementCol: element, Sep: sep, Threads: 1}
		table, err := read(name, text, opts)
		lower(t, func(l *limits) { l.Block = 3 })
		rows, long, scanErr := scanned(Source{Path: name, Reader: strings.NewReader(text), Options: opts})
		require.Equal(t, err == nil, scanErr == nil, "%v, but scanning: %v", err, scanErr)
		if err == nil && !long {
			require.Equal(t, dump(table), rows)
		}
	})
}
