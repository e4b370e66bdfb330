package setio

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/sets"
)

const (
	surveyText = "Who,Q1,Q2_1,Q2_2\nWho?,Age,Saw,Drill\n{a},{b},{c},{d}\nann,30,1,1\nbob,41,,1\n"
	rolesText  = `[{"id":"e","rules":[{"on":["p","j"],"do":["get","put"]},{"on":[],"do":["x"]},{"on":["q"],"do":["del"]}]},
		{"id":"n","rules":[]},{"id":"v","rules":[{"do":["get"],"on":["p"]}]}]`
)

func TestSeveralColumns(t *testing.T) {
	const drinks = "drink,glass,p1,p2,p3\nfizz,tall,dry gin,,soda\nneat,short,rum\n"
	for _, c := range []textCase{
		{"f.csv", drinks, Options{IDCol: "drink", SetCol: "p*"}, "fizz:dry gin|soda neat:rum"},
		{"f.csv", drinks, Options{IDCol: "1", SetCol: "3-5", Header: true}, "fizz:dry gin|soda neat:rum"},
		{"f.csv", drinks, Options{IDCol: "drink", SetCol: "glass,p1"}, "fizz:dry gin|tall neat:rum|short"},
		{"f.csv", drinks, Options{IDCol: "drink", SetCol: "*"}, "fizz:dry gin|soda|tall neat:rum|short"},
		{"f.csv", "id,a,b,\"a,b\"\n1,x,y,z\n", Options{SetCol: "a,b"}, "1:z"},
		{"f.csv", "id,a,b\n1,x;y,z\n", Options{SetCol: "a,b", Sep: ";"}, "1:x|y|z"},
		{"f.csv", "id,a,b,c\n1,yes,no,7\n2,yes,yes,8\n", Options{SetCol: "a,b"}, "1:a 2:a|b"},
		{"f.csv", surveyText, Options{IDCol: "Who", SetCol: "Q2_*", HeaderRows: 3}, "ann:Q2_1|Q2_2 bob:Q2_2"},
		{"f.json", `[{"a":true,"b":false},{"b":1}]`, Options{SetCol: "a,b"}, "1:a 2:b"},
		{"f.json", `[{"a":["x","y"],"b":"z z","c":null},{"b":7}]`, Options{SetCol: "a,b,c"}, "1:x|y|z z 2:7"},

		{"f.csv", "u,o,v\nx,a,b\nx,\"a,\",\ny,,\n", Options{IDCol: "u", ElementCol: "o,v"}, `x:"a,",|a,b y:`},
		{"f.csv", "u,o,v\nx,a;b,c;d\n", Options{IDCol: "u", ElementCol: "o,v", Sep: ";"}, "x:a,c|a,d|b,c|b,d"},
		{"f.json", rolesText, Options{ElementCol: "rules.on,rules.do"}, "e:j,get|j,put|p,get|p,put|q,del n: v:p,get"},
		{"f.json", `[{"id":1,"k":"z","l":[{"a":1,"b":2},{"a":3,"b":4}]}]`, Options{ElementCol: "k,l.a,l.b"}, "1:z,1,2|z,3,4"},
		{"f.csv", "plane\njet\ncub\n", Options{ElementCol: "plane"}, "1:cub|jet"},
		{"f.csv", "plane\n", Options{ElementCol: "plane"}, "1:"},
	} {
		if table, err := read(c.file, c.text, c.opts); assert.NoError(t, err, "%q", c.text) {
			assert.Equal(t, c.want, dumpNulls(table), "%q", c.text)
		}
	}
}

func TestKeysOfSeveralColumns(t *testing.T) {
	table, err := read("f.csv", "a,b,s\n1,23,x|y\n12,3,x\n1,23,x\n1,24,x\n", Options{On: "a,b"})
	require.NoError(t, err)
	n, err := scjoin.Count(t.Context(), table.Relation(), table.Relation(), scjoin.Options{Self: true})
	require.NoError(t, err)
	assert.EqualValues(t, 1, n)
}

var furtherFormats = []textCase{
	{"f.csv", "Fault,Sign_1,Sign_2\nrust,spots,wilt\nscab,spots,\n", Options{IDCol: "1"}, "rust:spots|wilt scab:spots"},
	{"f.csv", "e1,e2,e3\ne4\n", Options{}, "1:e1|e2|e3 2:e4"},
	{"f.csv", "n,parts,min\nloaf,\"rye, salt\",45\n", Options{IDCol: "n", SetCol: "parts", Sep: ","}, "loaf:rye|salt"},
	{"f.csv", "a,b\nc,d\n", Options{NoHeader: true, Sep: ","}, "1:a|b 2:c|d"},
	{"f.txt", "1010\n0001\n", Options{Format: Matrix}, "1:1|3 2:4"},
	{"f.txt", "x 10\ny 01\n", Options{Format: Matrix, IDCol: "1"}, "x:1 y:2"},
	{"f.txt", "[[true,false,true],[0,1,0]]", Options{Format: Matrix}, "1:1|3 2:2"},
	{"f.txt", "c note\np cnf 3 2\n1 -2\n3 0 -1\nc more\n0\n%\n0\n", Options{}, "1:1|3|-2 2:-1"},
	{"f.json", `[{"p":[{"do":["a"]}]},{"P":[{"Do":["b"]}]},{"p":[{"Do":["c"],"do":["d"]}]}]`,
		Options{SetCol: "p.do"}, "1:a 2:b 3:d"},
	{"f.json", `[{"p":[{"i":"dry gin"},{"i":"a,b"}]}]`, Options{SetCol: "p.i"}, "1:a,b|dry gin"},
	{"f.yaml", "---\nid: a\ns: [1.10, 007, no, '', ~]\n---\n# none\n---\nid: b\ns:\n- x y\n", Options{}, "a:|007|1.10|no b:x y"},
	{"f.yml", "- &one {id: a, s: &s [x]}\n- {<<: *one, id: b}\n- {id: c, s: *s}\n", Options{}, "a:x b:x c:x"},
	{"f.yml", "a: [x]\nb: !!set {y, z}\n", Options{}, "a:x b:y|z"},
	{"f.toml", "z = [1.10, 1_000, 2024-01-01]\na = ['x']\n", Options{}, "z:1.10|1_000|2024-01-01 a:x"},
	{
		"f.lock",
		"v = 4\n[[p]]\nid = 'a'\nd.x = ['b']\n[[p]]\nid = 'b'\n[p.d]\nx = []\n",
		Options{Records: "p", SetCol: "d.x"},
		"a:b b:",
	},
	{"f.lock", "a:\n  - x\n", Options{}, "a:x"},
}

func TestFurtherFormats(t *testing.T) {
	for _, c := range furtherFormats {
		if table, err := read(c.file, c.text, c.opts); assert.NoError(t, err, "%q", c.text) {
			assert.Equal(t, c.want, dumpNulls(table), "%q", c.text)
		}
	}
}

func TestWhatIsSaidOfTables(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x]\n" + repeated(12, func(i int) string {
		return fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 8))
	})
	for _, c := range []textCase{
		{"f.txt", "Gene Tag\nA s1\nB s1\n", Options{}, "`Delimiter` ' ' `IDCol` Gene `ElementCol` Tag"},
		{"f.csv", "Handle,Title,Kind,Value,Code\nmug,Mug,Title,red,1\nmug,,,blue,2\nmug,,,grey,\n", Options{}, "`ElementCol`"},
		{"f.csv", "drink,glass,p1,p2\na b,c,d,e\nf,g,h,i\n", Options{Header: true}, "`SetCol` 'p*'"},
		{"f.txt", "1010\n0001\n", Options{}, "`Format` matrix"},
		{"f.json", "[[true,false,true]]", Options{}, "`Format` matrix"},
		{"f.json", `[{"s":["a"],"p":[{"do":["b"]}]}]`, Options{}, "`SetCol` p.do"},
		{"f.csv", "cand_id,s\nx,a|b\n", Options{}, "`IDCol` cand_id"},
		{"f.csv", surveyText, Options{IDCol: "Who", SetCol: "Q2_*"}, "`HeaderRows` 3"},
		{"f.txt", "a:\n  - x\n", Options{}, "`Format` yaml"},
		{"f.lock", "GEM\n  specs\n", Options{}, "a lock file"},
		{"f.txt", "1010\n001\n", Options{Format: Matrix}, "line 2: it has 3 columns"},
		{"f.cnf", "p cnf 2 2\n1 0\n", Options{}, "promises 2 clauses"},
		{"f.cnf", "p cnf 2 1\n1 0 2\n", Options{}, "does not end with 0"},
		{"f.txt", "p wcnf 2 1\n3 1 0\n", Options{}, "weights"},
		{"f.yaml", laughs, Options{}, "aliases"},
		{"f.yaml", "a: &a [*a]\n", Options{}, "own anchor"},
		{"f.yaml", "a: [x]\na: [y]\n", Options{}, "line 2: invalid YAML"},
		{"f.yaml", "id: a\ns: [x]\n---\nid: b\n\ns: [[x]]\n", Options{}, "line 6: not supported: a list of lists"},
		{"f.toml", "a = [1]\na = [2]\n", Options{}, "line 2: invalid TOML"},
		{
			"f.json",
			`[{"id":1,"a":[{"x":1,"y":2}],"b":[{"x":1,"y":2}]}]`,
			Options{ElementCol: "a.x,a.y,b.x,b.y"},
			"more than one list",
		},
	} {
		table, err := read(c.file, c.text, c.opts)
		assert.Contains(t, fmt.Sprint(err, table.Notes()), c.want, "%q", c.text)
	}
}

func TestARefusalIsShort(t *testing.T) {
	record := repeated(250, func(i int) string { return fmt.Sprintf(`"list%d":[1],`, i) })
	_, err := read("f.jsonl", "{"+record+`"id":1}`, Options{})
	require.Error(t, err)
	assert.Less(t, strings.Count(err.Error(), "\n"), 10)
}

func TestColumnsFromOutsideTheFile(t *testing.T) {
	const log = "_delta_log/0000000000000000000"
	lake := map[string]string{
		"k=1/part-new.jsonl": `{"id":"new","s":["a"]}`,
		"k=1/part-old.jsonl": `{"id":"old","s":["a"]}`, "x/part-2.jsonl": `{"id":"two","s":["b"]}`,
		log + "0.json": `{"add":{"path":"k=1/part-old.jsonl","partitionValues":{"k":"1"}}}{"add":{"path":"x/part-2.jsonl",` +
			`"partitionValues":{"k":"2"}}}`,
		log + "1.json": `{"remove":{"path":"k=1/part-old.jsonl"}}{"add":{"path":"k=1/part-new.jsonl",` +
			`"partitionValues":{"k":"1"}}}` +
			`{"metaData":{"schemaString":"{\"fields\":[{\"name\":\"late\",\"type\":{\"elementType\":\"string\"}}]}"}}`,
	}
	stream := map[string]string{
		"part-a.jsonl": `{"id":"a","s":[]}`, "part-b.jsonl": `{"id":"b","s":[]}`, "part-failed.jsonl": `{"id":"c","s":[]}`,
		"_spark_metadata/9.compact": "v1\n" + `{"path":"file:///gone/part-a.jsonl"}`,
		"_spark_metadata/10":        "v1\n" + `{"path":"file:///gone/part-b.jsonl"}`,
	}
	documents := map[string]string{"x/a.json": `{"s":["r"],"more":{"n":1}}`, "b.json": `{"s":["w"]}`}
	for _, c := range []struct {
		files map[string]string
		path  string
		opts  Options
		want  string
	}{
		{lake, "k=1", Options{SetCol: "s"}, "new:a"},
		{lake, "**/*.jsonl", Options{IDCol: "k", SetCol: "s"}, "1:a 2:b"},
		{lake, "", Options{SetCol: "late"}, "new:NULL two:NULL"},
		{map[string]string{log + "0.json": `{"protocol":{"minReaderVersion":4}}`}, "", Options{}, "reader version 4"},
		{map[string]string{log + "0.json": `{"add":{"path":"gone.parquet"}}`}, "", Options{}, "gone.parquet"},
		{stream, "", Options{}, "a: b:"},
		{stream, "part-*", Options{}, "a: b:"},
		{documents, "", Options{IDCol: "filename"}, "b.json:w x/a.json:r"},
		{map[string]string{"a.csv": "filename,s\nown,x|y\n"}, "", Options{IDCol: "filename"}, "own:x|y"},
		{map[string]string{"id=5/a.csv": "n,s\n1,x|y\n"}, "id=5", Options{}, "1:x|y"},
		{map[string]string{"id=5/a.csv": "n,s\n1,x|y\n"}, "id=5/a.csv", Options{IDCol: "id"}, "5:x|y"},
		{map[string]string{"1.csv": "user,item\nu,a\n", "2.csv": "item,user\nb,v\n"}, "",
			Options{IDCol: "1", ElementCol: "2"}, "u:a v:b"},
	} {
		table, err := Source{Path: filepath.Join(writeFolder(t, c.files), c.path), Options: c.opts}.Read(t.Context(),
			sets.NewDict())
		if err != nil {
			assert.ErrorContains(t, err, c.want)
		} else {
			assert.Equal(t, c.want, dumpNulls(table))
		}
	}
}

func FuzzFurtherFormats(f *testing.F) {
	formats := []Format{CNF, YAML, TOML, Matrix}
	for _, c := range furtherFormats {
		for i := range formats {
			f.Add(c.text, uint(i))
		}
	}
	f.Fuzz(func(t *testing.T, text string, format uint) {
		if table, err := read("f", text, Options{Format: formats[format%uint(len(formats))]}); err == nil {
			assert.True(t, utf8.ValidString(dumpNulls(table)))
		}
	})
}

func TestAFirstRowOfOneElementIsNoHeader(t *testing.T) {
	for text, want := range map[string]string{
		"ana,go\nben,go|sql\n":       "ana:go ben:go|sql",
		"who,needs\nben,go|sql\n":    "ben:go|sql",
		"who,role\nben,role|admin\n": "ben:admin|role",
	} {
		table, err := read("f.csv", text, Options{IDCol: "1"})
		require.NoError(t, err)
		assert.Equal(t, want, dumpNulls(table))
	}
}

func TestTheHeaderOfAMatrixKeepsItsPlace(t *testing.T) {
	for _, text := range []string{",go,sql,\nann,x,,x\nbob,,x,\n", "name,go,sql,\nann,x,,x\nbob,,x,\n"} {
		table, err := read("f.csv", text, Options{Format: Matrix})
		require.NoError(t, err)
		assert.Equal(t, "ann:3|go bob:sql", dumpNulls(table))
	}
	table, err := read("f.csv", "Skills\n\nname,go,sql,css\nana,1,1,0\nben,1,0,0\n", Options{})
	require.NoError(t, err)
	assert.Equal(t, "ana:go|sql ben:go", dumpNulls(table))
}

func TestARowAboveTheHeaderIsNoTitle(t *testing.T) {
	const text = "cho,css|sql\nid,skills\nana,go|sql\n"
	_, err := read("f.csv", text, Options{SetCol: "skills"})
	require.ErrorContains(t, err, "`SkipLines` 1")
	table, err := read("f.csv", text, Options{SetCol: "skills", SkipLines: 1})
	require.NoError(t, err)
	assert.Equal(t, "ana:go|sql", dumpNulls(table))
}
