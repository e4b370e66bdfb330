package setio

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/file/input"
)

// outcomes returns the rows of each reading that a text's refusal offers, and of those that follow from there.
func outcomes(t *testing.T, c textCase, depth int) (all []string) {
	t.Helper()
	table, err := read(c.file, c.text, c.opts)
	if err == nil {
		return []string{strings.Join(dump(table), " ")}
	}
	unclear, isUnclear := errors.AsType[*fault.AmbiguousError](err)
	require.True(t, isUnclear, "%q: %v", c.text, err)
	for _, reading := range unclear.Readings[:min(len(unclear.Readings), 10*depth)] {
		all = append(all, outcomes(t, textCase{c.file, c.text, withReading(c.opts, reading), ""}, depth-1)...)
	}
	return all
}

func TestADoubtIsRefusedAndSomeAdviceGivesTheRightSets(t *testing.T) {
	names := strings.Fields("ann bo cy di ed flo gil hal ida jo kim lou max ned oz pat quin ray sue tom uma")
	each := func(format string) string {
		return repeated(len(names), func(i int) string { return fmt.Sprintf(format, names[i]) })
	}
	sets := func(format string) string { return strings.Join(strings.Fields(each(format)), " ") }
	memberships := repeated(20, func(i int) string { return fmt.Sprintf("u%d %s", i/10, names[i]) })
	group := Options{IDCol: "id", SetCol: "a,b,c"}
	for _, c := range []textCase{
		// IDs, headers, titles and comments.
		{"f.csv", "5,a,b\n6,a\n7,b\n", Options{}, "5:a|b 6:a 7:b"},
		{"f.txt", each("%s go sql"), Options{}, sets("%s:go|sql")},
		{"f.csv", "order_id,items\nA,x,y\nB,x,y,z\n", Options{}, "A:x|y B:x|y|z"},
		{"f.txt", "id tags\nA x y\nB x\n", Options{IDCol: "1"}, "A:x|y B:x"},
		{"f.csv", "a,b,c\na,,c\n,b,\n", Options{}, "1:a|c 2:b"},
		{"f.csv", "Sales\n\na,b\nb\nc\n", Options{}, "1:a|b 2:b 3:c"},
		{"f.txt", "# two\n#\n\nx y\nx\n", Options{}, "4:x|y 5:x"},
		{"f.csv", "#made today\nx,y\nx\n", Options{}, "1:x|y 2:x"},
		{"f.csv", "A,,x,\nB,,y,z\nC,,x,\n", Options{}, "A:x B:y|z C:x"},
		{"f.csv", "id,t\n,Which? a|b\nA,a|b\n", Options{}, "A:a|b"},
		{"f.csv", "A,\nB,x|y\nC,y|z\n", Options{IDCol: "1"}, "A: B:x|y C:y|z"},
		{"f.txt", "A: x, y z\nB: x\n", Options{}, "A:x|y z B:x"},
		{"f.txt", "A: s3:get x\nB: x\n", Options{}, "A:s3:get|x B:x"},
		{"f.csv", "Details,,Values\nid,t,pay\nA,a|b,1\n", Options{}, "A:a|b"},
		{"f.csv", "who,a,b\n,-,-\nA,1,0\n", Options{}, "A:a"},
		{"f.txt", "A -> x, y\nB -> x\n", Options{}, "A:x|y B:x"},
		{"f.txt", "A = {1, 2}\nB = {1}\n", Options{}, "A:1|2 B:1"},
		{"f.txt", "1. x y, z\n2. z\n", Options{}, "1:x y|z 2:z"},
		{"f.txt", "T1 x y\nT2 x\nT3 z\n", Options{}, "T1:x|y T2:x T3:z"},
		{"f.txt", "2 10 20\n1 10\n3 10 20 30\n1 20\n", Options{}, "2:10|20 1:10 3:10|20|30 1:20"},
		{"f.txt", "My lists\n========\nx y\nx\n", Options{}, "3:x|y 4:x"},
		{"f.csv", "When,Which?\nMay 1,x\nMay 2,\"x, y\"\nMay 3,\"y, z\"\n", Options{}, "May 1:x May 2:x|y May 3:y|z"},
		{"f.csv", "id,a,b\nA,ok,NA\n", Options{Filled: true}, "A:a"},
		// Long tables.
		{"f", "7 3 4.5\n7 4 1.0\n8 3 2.0\n", Options{}, "7:3|4 8:3"},
		{"f", memberships, Options{}, "u0:" + strings.Join(names[:10], "|") + " u1:" + strings.Join(names[10:20], "|")},
		{"f.txt", "who\twhat\nA\tx\nA\ty\nB\tx\n", Options{}, "A:x|y B:x"},
		{"f.csv", "id,t\nA,x\nA,y\n", Options{SetCol: "t"}, "A:x|y"},
		{"f.csv", "id,t\nA,x;y\nB,x\n", Options{ElementCol: "t"}, "A:x|y B:x"},
		// Matrices.
		{"f.txt", "0 1 1\n1 0 0\n", Options{}, "1:2|3 2:1"},
		{"f.csv", "id,fp\nA,0110\nB,1000\n", Options{SetCol: "fp"}, "A:2|3 B:1"},
		{"f.csv", "id,fp\nA,\"[0, 1, 1]\"\nB,\"[1, 0, 0]\"\n", Options{}, "A:2|3 B:1"},
		{"f.jsonl", `{"id":"A","fp":[0,1,1]}` + "\n" + `{"id":"B","fp":[1,0,0]}`, Options{}, "A:2|3 B:1"},
		{"f.csv", "id,a,b,c\nA,tak,tak,nie\nB,nie,tak,nie\n", group, "A:a|b B:b"},
		{"f.csv", "id,a,b,c\nA,yes,yes,unsure\nB,no,yes,no\n", group, "A:a|b B:b"},
		// Other formats.
		{"f.txt", "\"a b\" \"c\"\n\"c\"\n", Options{}, "1:a b|c 2:c"},
		{"f.txt", "A\t[1 2]\nB\t[1]\nC\t[2.]\n", Options{IDCol: "1"}, "A:1|2 B:1 C:2"},
		{"f.txt", "a b\nc d\ne\na b,e\n", Options{}, "1:a b 2:c d 3:e 4:a b|e"},
		{"f.txt", "A:\n  - x\n  - y\n", Options{}, "A:x|y"},
		{"f.txt", "A\thttp://x.org/A\tG1\tG2\nB\thttp://x.org/B\tG1\n", Options{}, "A:G1|G2 B:G1"},
		{"f.json", `{"v":1,"box":[1,2],"all":[{"t":["a"]}]}`, Options{}, "1:a"},
		{"f.json", `{"all":[ {"t":["a"]}],"more":[{"n":1}]}`, Options{}, "1:a"},
		{"f.json", `[{"s":["a"],"p":[{"do":["b"]}]}]`, Options{}, "1:b"},
		{"f.arff", "@relation r\n@attribute who string\n@attribute go {t}\n@data\n" + each("%s,t"), Options{}, sets("%s:go")},
		// Cells.
		{"f.csv", "id,t\n1,NA\n2,a|b\n3,None\n", Options{}, "1: 2:a|b 3:"},
		{"f.csv", "x,y,z\nx,NA,NA\n", Options{Format: Basket}, "1:x|y|z 2:x"},
		{"f.csv", "id,t\n1,{None}\n", Options{}, "1:None"},
		{"f.csv", "id,t\n1,a/b\n2,b/c\n", Options{SetCol: "t"}, "1:a|b 2:b|c"},
		{"f.csv", "id,a,b,c\nA,x|y,z,\nB,x,,\n", group, "A:x|y|z B:x"},
	} {
		_, err := read(c.file, c.text, c.opts)
		if assert.ErrorAs(t, err, new(*fault.AmbiguousError), "%q", c.text) {
			assert.Contains(t, outcomes(t, c, 2), c.want, "%q: %v", c.text, err)
		}
	}
}

func TestWhatIsEvidentIsRead(t *testing.T) {
	counted := Options{IDCol: "id", ElementCol: "t", CountCol: "n"}
	for _, c := range []textCase{
		{"f.txt", "tea jam\negg ham\negg oat\n", Options{}, "1:jam|tea 2:egg|ham 3:egg|oat"},
		{"f.txt", "101\n110\n", Options{}, "1:101 2:110"},
		{"f.csv", "TID,Items\nT1,\"a,b\"\nT2,\"b,c\"\n", Options{}, "1:a|b 2:b|c"},
		{"f.txt", "#go #sql\nx #go\n", Options{}, "1:#go|#sql 2:#go|x"},
		{"f.csv", "id,t\nA,\"x\ny\"\nB,x\n", Options{SetCol: "t"}, "A:x|y B:x"},
		{"f.csv", "id,t\nA,\"x,\ny\"\nB,x\n", Options{}, "A:x|y B:x"},
		{"f.csv", "id,t\nA,x、y\nB,x\n", Options{SetCol: "t"}, "A:x|y B:x"},
		{"f.csv", "id,t\nA,\"O (W, E), x\"\nB,\":(, :)\"\n", Options{}, "A:O (W, E)|x B::(|:)"},
		{"f.csv", "id,t\nA,\"O (W, E), x\"\n", Options{Sep: ","}, "A:E)|O (W|x"},
		{"f.csv", "id,t\nA,\"'x, y', 'z'\"\nB,'z'\n", Options{}, "A:x, y|z B:z"},
		{"f.csv", "name,t\nA,x;y\nB,x\n", Options{}, "1:x|y 2:x"},
		{"f.csv", "id,t\nA,\"[{'k': {'n': 'x'}, 'o': [1, {}]}, {'k': {'n': 2}}, {}]\"\nB,[]\n",
			Options{SetCol: "t.k.n"}, "A:2|x B:"},
		{"f.csv", "id;a;b;c\nA;WAHR;FALSCH;✔\n", Options{}, "A:a|c"},
		{"f.csv", "id,a,b\nA,no,\nB,x y,0\n", Options{Filled: true}, "A:a B:a|b"},
		{"f.csv", "id,a,,\nA,x,y,z\n", Options{SetCol: "2-4"}, "A:x|y|z"},
		{"f.csv", "who,fp\nA,0110\nB,1000\n", Options{Format: Matrix, Header: true}, "A:2|3 B:1"},
		{"f.csv", "id,t,n\nA,x,2\nB,x,0\nA,y,1.0\nA,x,1\n", counted, "A:x|x|x|y B:"},
		{"f.csv", "id,a,b\nA,2,1\n", Options{Format: Matrix, Multiset: true}, "A:a|a|b"},
		{"f.mtx", "%%MatrixMarket matrix coordinate integer general\n1 2 1\n1 2 2\n", Options{Multiset: true}, "1:2|2"},
		{"f.json", `{"n":2,"people":[{"id":"A","t":["x"]},{"id":"B","t":[]}]}`, Options{}, "A:x B:"},
		{"f.json", `{"people":[{"id":"A","t":["x"],"u":[1]}]}`, Options{SetCol: "t"}, "A:x"},
		{"f.json", `[["x","A"],["y","A"]]`, Options{IDCol: "2", ElementCol: "1"}, "A:x|y"},
		{"f.jsonl", `["A",["x","y"]]` + "\n" + `["B",[]]`, Options{IDCol: "1", SetCol: "2"}, "A:x|y B:"},
		{"f.yaml", "%YAML 1.2\n---\nA: [x, http://h/p?q, \"p\\/q\"]\n", Options{}, "A:http://h/p?q|p/q|x"},
	} {
		if table, err := read(c.file, c.text, c.opts); assert.NoError(t, err, "%q", c.text) {
			assert.Equal(t, c.want, strings.Join(dump(table), " "), "%q", c.text)
		}
	}
}

func TestAGuessIsHeldAgainstTheWholeFile(t *testing.T) {
	head := "id,t\n" + repeated(input.HeadSize/8, func(i int) string { return fmt.Sprintf("%d,go|sql", i) })
	for _, last := range []string{"z,go;sql\n", "z,go|sql;css\n", "z,\"go,sql\"\n", "z,\"go\nsql\"\n"} {
		_, err := read("f.csv", head+last, Options{})
		require.ErrorContains(t, err, "say which it is with `Sep`")
		_, err = read("f.csv", head+last, Options{Sep: "|"})
		require.NoError(t, err)
	}
	_, err := read("f.csv", head+"z,\"go|Washington, D.C.\"\n", Options{})
	require.NoError(t, err)
}
