package setio

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/scjoin/scjoin/sets"
)

const weka = "% a shop\n@RELATION shop\n@attribute 'rye bread' {t}\n@attribute nuts {no, yes}\n@attribute n numeric\n" +
	"@attribute size {'extra large', small}\n@data\n"

// published are files in the layouts of their fields.
var published = []textCase{
	{"f.csv", "name,rye,oat,fig\nann,1,0,1\nbo,0,0,0\n", Options{}, "ann:fig|rye bo:"},
	{"f.csv", ",rye,oat,fig\n0,TRUE,false,True\n1,False,False,False\n", Options{}, "0:fig|rye 1:"},
	{"f.csv", "rye;oat;fig\nx;;X\n;x;\n", Options{}, "1:fig|rye 2:oat"},
	{"f.csv", ",id,rye,oat\n0,a,1,0\n1,b,0,2.5\n", Options{Format: Matrix}, "a:rye b:oat"},
	{"f.csv", "1,0,1\n0,1,1\n", Options{}, "1:1|3 2:2|3"},
	{"f.csv", "0,1,2\n1,0,1\n0,1,1\n", Options{Format: Matrix}, "1:0|2 2:1|2"},
	{"f.txt", "\"rye\" \"oat\"\n\"ann\" 1 0\n\"bo\" 1 1\n", Options{Format: Matrix}, "ann:rye bo:oat|rye"},
	{"f.txt", "7 1 0\n8 0 1\n9 1 1\n", Options{Format: Matrix}, "7:1 8:2 9:1|2"},
	{"f.csv", "id,title,rye,oat\n1,Pie,1,0\n2,Bun,0,1\n", Options{Format: Matrix}, "1:rye 2:oat"},
	{"f.jsonl", `{"id":"a","rye":true,"oat":0}` + "\n" + `{"id":"b","oat":1}`, Options{Format: Matrix}, "a:rye b:oat"},

	{"f.gmt", "P1\tna\tTP53\tEGFR\t\nP2\t\tMYC,1.0\r\nP3\tnone\n", Options{}, "P1:EGFR|TP53 P2:MYC P3:"},
	{"f.csv", weka + "t,yes,0,small\n?,no,2.0,'extra large' % why\n?,?,?,?,{2}\n", Options{},
		"1:nuts|rye bread|size=small 2:n|size=extra large 3:"},
	{"f.arff", weka + "{0 ?,1 yes}\n{2 3,3 small}\n", Options{}, "1:nuts|size=extra large 2:n|rye bread|size=small"},
	{"f.arff", weka + "{0 t}\n{}\n", Options{}, "1:rye bread|size=extra large 2:size=extra large"},
	{"f.arff", "@relation r\n@attribute ID string\n@attribute cap {x,y}\n@data\n'a b',x\n", Options{}, "a b:cap=x"},
	{"f.txt", "#FPS1\n#num_bits=12\n0108\tm 1\textra\n0000\tm2\n", Options{}, "m 1:0|11 m2:"},
	{"f.txt", "+1 qid:3 2:1 7:0 9:.5 # doc\n-1 4:1e-3\n1,2 2:1\n", Options{}, "1:2|9 2:4 3:2"},
	{"f.svm", "2 9 3\n0 2:1\n 4:1\n", Options{}, "2:2 3:4"},
	{"f.mtx", "%%MatrixMarket matrix coordinate real general\n% c\n3 4 3\n3 4 1.5\n1 2 0\n3 1 -2\n", Options{}, "1: 2: 3:1|4"},
	{"f", "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", Options{}, "1:2 2:1|2"},
	{"f.mtx", "%%MatrixMarket matrix array integer general\n2 3\n1\n0\n0\n0\n1\n1\n", Options{}, "1:1|3 2:3"},
	{"f.mtx", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n2\n", Options{}, "1:2 2:1|3 3:2"},
	{"f.cxt", "B\r\nponds\r\n2\r\n3\r\n\r\nfrog\r\nreed\r\nmoves\r\nis green\r\nwet\r\nXx.\r\n.XX\r\n", Options{},
		"frog:is green|moves reed:is green|wet"},

	{"f.csv", "id,s\n1,\"c(\"\"a\"\", \"\"b\"\")\"\n2,a\n3,character(0)\n4,NA\n", Options{}, "1:a|b 2:a 3: 4:NULL"},
	{"f.csv", "id,s\n1,[a;b]\n", Options{Sep: ";"}, "1:a|b"},
	{"f.tsv", "id\ts\nx\\\\y\t{\"a\\\\\"b\",\"c\\\\\\\\d\",\"e\\tf\"}\n2\t\\N\n\\.\n", Options{}, "x\\y:a\"b|c\\d|e\tf 2:NULL"},
	{"f.tsv", "id\ts\n1\t{\"a\\\"b\",\"c\\\\d\"}\n", Options{}, `1:a"b|c\d`},
	{"f.csv", "id,s\n1,a|NA\n2,NA\n3,\n", Options{NullWords: []string{"NA", ""}}, "1:a 2:NULL 3:NULL"},
	{"f.txt", "1 0 2\n", Options{NullWords: []string{"0"}}, "1:1|2"},
	{"f.dat", "1::Up: it::a|b\n2::x::c\n", Options{Delimiter: "::", IDCol: "1"}, "1:a|b 2:c"},
	{"f.csv", "u,day,e\n\"a,b\",c,1\na,\"b,c\",2\na,\"b,c\",3\n", Options{IDCol: "u,day", ElementCol: "e"},
		`"a,b",c:1 a,"b,c":2|3`},
	{"f.csv", "\"u,day\",e\n1,2\n", Options{IDCol: "u,day", ElementCol: "e"}, "1:2"},

	{
		"f.json",
		`[{"id":1,"l":[{"n":"a"},{"m":1},{"n":"b"}]},{"id":2,"l":[]},{"id":3}]`,
		Options{SetCol: "l.n"},
		"1:a|b 2: 3:NULL",
	},
	{"f.jsonl", `{"m":{"k":"x"},"o":[{"i":["a"]},{"i":["b"]}]}`, Options{IDCol: "m.k", SetCol: "o.i"}, "x:a|b"},
	{"f.json", `{"n":2,"d":{"rows":[{"id":"a","p":["r"]},{"id":"b","p":[]}]},"z":[1]}`, Options{Records: "d.rows"}, "a:r b:"},
	{"f", "id\na b\nid\n", Options{Format: Matrix}, "a b: id:"},
	{"f.cxt", "B\r\r1\r2\r\rduck\rflies\rbarks\rX.\r", Options{}, "duck:flies"},
	{"f.json", `{"v":1,"roles":{"a":["r"],"b":["w"]}}`, Options{Records: "roles"}, "a:r b:w"},
	{"f.jsonl", `{"id":1,"m":{"a":1,"b":{"c":2}}}`, Options{Maps: MapKeys}, "1:a|b"},
	{"f.jsonl", `{"id":1,"m":{"a":1,"b":"x","c":null}}`, Options{Maps: MapPairs}, "1:a=1|b=x"},
}

var misshapen = []textCase{
	{"f.csv", "a,b,c\n1,0,1\n0,1,1\n1,1,0\n1,maybe,1\n", Options{Format: Matrix}, `line 5: "maybe" in the column b`},
	{"f.gmt", "P1 na A B\n", Options{}, "line 1: a gene set is"},
	{"f.arff", weka + "t,yes,0\n", Options{}, "line 8: the row is incomplete"},
	{"f.arff", weka + "t,sure,0,small\n", Options{}, `"sure" is no value of the attribute "nuts"`},
	{"f.arff", weka + "{9 t}\n", Options{}, "beyond the 4 attributes"},
	{"f.arff", "@relation r\n@attribute bag relational\n", Options{}, "line 2: not supported"},
	{"f.fps", "#FPS1\n#num_bits=12\n01\tm\n", Options{}, "line 3: the fingerprint does not have 12 bits"},
	{"f.svm", "1 2:x\n", Options{}, "is not index:value"},
	{"f.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 1\n", Options{}, "promises 2 entries, but it has 1"},
	{"f.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 1\n", Options{}, "line 3: the entry is not within"},
	{"f.mtx", "%%MatrixMarket matrix coordinate pattern general\n2000000000 2 1\n1 1\n", Options{}, "too many"},
	{"f.cxt", "B\n\n2\n1\n\na\nb\nc\nX\n", Options{}, "promises 2 objects, but it has 1"},
	{"f.csv", "rules,n\n\"{a,b} => {c}\",1\n", Options{}, "it is a rule"},
	{"f.csv", "id,s\n1,\"{'a': 1}\"\n", Options{}, "`Maps` keys"},
	{"f.json", `[{"id":1,"l":[{"n":"a"}]}]`, Options{}, "`SetCol` l.n"},
	{"f.json", `{"a":[]}`, Options{Records: "b"}, "`Records` b leads to no"},
	{"f.csv", "a,b\n", Options{Records: "b"}, "`Records` is for JSON"},
	{"f.csv", "k,kind,name,genres\ns1,Film,\"A, B\",\"War, Epic\"\ns2,Film,C,War\n", Options{},
		"`IDCol` k `SetCol` genres `Sep` ,"},
	{"f.json", `[{"a":"p","b":"q","c":["r"]}]`, Options{Format: Matrix}, "it is no matrix"},
	{"f.yml", "a:\n  - b\n - c\n", Options{}, "invalid YAML"},
}

func init() { readable, refused = append(readable, published...), append(refused, misshapen...) }

func repeated(n int, line func(i int) string) (text string) {
	for i := range n {
		text += line(i) + "\n"
	}
	return text
}

func writeFolder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	return dir
}

func TestFoldersAndGlobs(t *testing.T) {
	shops := map[string]string{
		"shop=a%2Fb/p.csv": "order,item\n1,x\n",
		"shop=c/p.csv":     "order,item\n1,y\n",
		"shop=c/_SUCCESS":  "",
	}
	const log, rows = "_delta_log/0000000000000000000", `{"id":1,"s":["old"]}`
	for _, c := range []struct {
		files map[string]string
		glob  string
		opts  Options
		want  string // the rows, or a part of the error
	}{
		{shops, "", Options{IDCol: "shop,order", ElementCol: "item"}, "a/b,1:x c,1:y"},
		{shops, "**", Options{IDCol: "shop", ElementCol: "item"}, "a/b:x c:y"},
		{shops, "*=c/*", Options{IDCol: "order", ElementCol: "shop"}, "1:c"},
		{shops, "*.tsv", Options{}, "no file has this name"},
		{map[string]string{"a.admin": "{\n\"name\":\"a\",\"p\":[\"r\"]}", "b.none": `{"name":"b"}`,
			"c": `{"p":["w"],"name":"c"}`}, "", Options{IDCol: "name"}, "a:r b:NULL c:w"},
		{map[string]string{
			"a b.jsonl": `{"id":2,"s":["new"]}`, "old.jsonl": rows,
			log + "0.json": `{"add":{"path":"old.jsonl"}}`,
			log + "1.json": `{"add":{"path":"a%20b.jsonl"}}` + "\n" + `{"remove":{"path":"old.jsonl"}}`,
		}, "", Options{}, "2:new"},
		{map[string]string{"old.jsonl": rows, log + "0.json": `{"add":{"path":"old.jsonl","deletionVector":{}}}`}, "", Options{},
			"Delta table with deletion vectors"},
		{map[string]string{"old.jsonl": rows, log + "7.json": `{}`}, "", Options{}, "lacks commit 0"},
		{map[string]string{"data/p.jsonl": rows, "metadata/v1.metadata.json": `{}`}, "", Options{}, "Iceberg"},
		{map[string]string{"t/p.jsonl": rows, "t/.hoodie/hoodie.properties": ""}, "", Options{}, "Hudi"},
	} {
		table, err := Source{Path: filepath.Join(writeFolder(t, c.files), c.glob), Options: c.opts}.Read(t.Context(),
			sets.NewDict())
		if err != nil {
			assert.Contains(t, fmt.Sprint(err), c.want)
		} else {
			assert.Equal(t, c.want, dumpNulls(table))
		}
	}
}

func TestGzipWithMoreThanOneText(t *testing.T) {
	packed := func(text string) string {
		var out bytes.Buffer
		w := gzip.NewWriter(&out)
		_, _ = w.Write([]byte(text))
		require.NoError(t, w.Close())
		return out.String()
	}
	member := packed("1 2\n")
	table, err := read("f", member+member, Options{})
	require.NoError(t, err)
	assert.Equal(t, "1:1|2 2:1|2", dumpNulls(table))
	_, err = read("f", member+strings.Repeat("\x00", 500), Options{})
	require.ErrorContains(t, err, "the gzip data is damaged")
	_, err = read("f", packed(member), Options{})
	require.ErrorContains(t, err, "compressed twice")
}

func workbookFile(tb testing.TB) string {
	tb.Helper()
	book := excelize.NewFile()
	_, err := book.NewSheet("Matrix")
	require.NoError(tb, err)
	for sheet, rows := range map[string][][]any{
		"Sheet1": {{"Staff, May"}, {}, {"id", "skills", "note"}, {7, "go, \"sql\""}, {8, "go", "new"}},
		"Matrix": {{"name", "go", "sql", "c"}, {"ann", true, false, 1}, {"bo", nil, 1}},
	} {
		for i, row := range rows {
			corner, _ := excelize.CoordinatesToCellName(1, i+1)
			require.NoError(tb, book.SetSheetRow(sheet, corner, &row))
		}
	}
	file, err := book.WriteToBuffer()
	require.NoError(tb, err)
	return file.String()
}

func TestWorkbook(t *testing.T) {
	file := workbookFile(t)
	table, err := read("f", file, Options{SetCol: "skills"})
	require.NoError(t, err)
	assert.Equal(t, `7:"sql"|go 8:go`, dumpNulls(table))
	assert.Contains(t, table.Notes()[0].String(), "`Sheet` chooses another")
	table, err = read("f.xlsx", file, Options{Sheet: "matrix"})
	require.NoError(t, err)
	assert.Equal(t, "ann:c|go bo:sql", dumpNulls(table))
	for want, opts := range map[string]Options{"names no sheet": {Sheet: "3"}, "over the limit": {MaxLine: 1000}} {
		_, err = read("f.xlsx", file, opts)
		require.Contains(t, fmt.Sprint(err), want)
	}
	_, err = read("f.xlsx", file[:len(file)-40], Options{})
	require.ErrorContains(t, err, "damaged")
}

func FuzzWorkbook(f *testing.F) {
	f.Add(workbookFile(f))
	f.Fuzz(func(t *testing.T, file string) {
		table, err := read("f.xlsx", file, Options{SetCol: "skills", MaxLine: 1 << 20})
		require.NotEqual(t, table == nil, err == nil)
	})
}
