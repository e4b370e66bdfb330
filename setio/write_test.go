package setio

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/sets"
)

var formats = []Format{Lines, SPMF, Basket, Matrix, GMT, CSV, TSV, JSON, JSONLines, Arrow, ArrowStream, Parquet}

func written(opts WriteOptions, write func(*Writer) error) (string, []fault.Message, error) {
	var out bytes.Buffer
	w, err := NewWriter(&out, opts)
	if err != nil {
		return "", nil, err
	}
	err = errors.Join(write(w), w.Close())
	return out.String(), w.Notes(), err
}

// allPairs writes every pair of a table with itself, as one block.
func allPairs(table *Table) func(*Writer) error {
	return func(w *Writer) error {
		rows := rel.Sequence(table.Relation().Len())
		w.Pairs(table, table)()(sets.Block{R: rows, S: rows})
		return nil
	}
}

func TestAwkwardIDsStayOneField(t *testing.T) {
	for id, want := range map[string][3]string{
		`7`:           {"7\t7\n", "7,7\n", `{"r":7,"s":7}`},
		`"7"`:         {"7\t7\n", "7,7\n", `{"r":"7","s":"7"}`},
		`"a\tb\nc\\"`: {`a\tb\nc\\` + "\t", "\"a\tb\nc\\\",", `{"r":"a\tb\nc\\",`},
		`"\"q\""`:     {`\"q"` + "\t", `"""q""",`, `{"r":"\"q\"",`},
		`"=SUM(A1)"`:  {`\=SUM(A1)` + "\t", "'=SUM(A1),", `{"r":"=SUM(A1)",`},
		`"-5"`:        {"-5\t", "-5,", `{"r":"-5",`},
	} {
		table, err := read("f.json", `[{"id":`+id+`,"set":[]}]`, Options{})
		require.NoError(t, err)
		for i, format := range []Format{TSV, CSV, JSONLines} {
			out, _, err := written(WriteOptions{Format: format}, allPairs(table))
			require.NoError(t, err)
			assert.True(t, strings.HasPrefix(strings.TrimPrefix(out, "r,s\n"), want[i]), "%s as %s: %q", id, format, out)
		}
	}
}

func TestResultsParseWithOtherReaders(t *testing.T) {
	table, err := read("f.json", `{"=x":["a,b","\u001b[0m"],"a long ID, with \"quotes\"\u009b":[null,1],"z":null}`,
		Options{Nulls: NeverMatch})
	require.NoError(t, err)

	out, _, err := written(WriteOptions{Format: CSV, ShowSets: true, NoFormulaGuard: true}, allPairs(table))
	require.NoError(t, err)
	records, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	require.NoError(t, err)
	assert.Equal(t, [][]string{{"r", "r_set", "s", "s_set"}, {"=x", `["\u001b[0m","a,b"]`, "z", ""}},
		[][]string{records[0], records[3]})

	out, _, err = written(WriteOptions{Format: JSON}, allPairs(table))
	require.NoError(t, err)
	var pairs []struct{ R, S string }
	require.NoError(t, json.Unmarshal([]byte(out), &pairs))
	assert.Len(t, pairs, 9)

	for _, format := range []Format{TSV, CSV, JSONLines} {
		out, _, err = written(WriteOptions{Format: format, ShowSets: true, Terminal: true}, allPairs(table))
		require.NoError(t, err)
		assert.False(t, strings.ContainsAny(out, "\x1b\u009b"), out)
	}
}

type failing struct{}

var errFull = errors.New("full")

func (failing) Write([]byte) (int, error) { return 0, errFull }

func TestWriteFailureReachesClose(t *testing.T) {
	table, err := read("f", "1\n2\n", Options{})
	require.NoError(t, err)
	for _, format := range formats[5:] {
		for _, compression := range []Compression{"", Gzip, Zstd} {
			w, err := NewWriter(failing{}, WriteOptions{Format: format, Compression: compression})
			require.NoError(t, err)
			require.NoError(t, allPairs(table)(w))
			require.ErrorIs(t, w.Close(), errFull, "%s %s", format, compression)
		}
	}
}

// drawTable draws a table from plain to awkward, and says if every format can hold it.
func drawTable(t *rapid.T) (_ *Table, plain bool) {
	words := [][]string{
		{"0", "1", "7", "2147483647"},
		{"3", "2147483648", "-1", "9223372036854775807"},
		{"a", "007", "é", "id", "set", "18446744073709551616", "NULL"},
		{"a b", "a,b", "x;y", "p|q", `"`, `\`, "[a", "{b}", "'", "t\tt", "n\nn", "r\rr", "sep=;"},
		{"", "=1+1", "@a", "\x00", "\uFEFFa", "a"},
	}
	level := rapid.IntRange(0, len(words)-1).Draw(t, "level")
	word := rapid.SampledFrom(words[level])
	ids, nulls := rapid.IntRange(0, 2).Draw(t, "ids"), rapid.IntRange(0, 3).Draw(t, "nulls") == 0
	var rows []string
	for i := range rapid.IntRange(0, 12).Draw(t, "rows") {
		set, _ := json.Marshal(rapid.SliceOfN(word, 0, 4).Draw(t, "set"))
		if nulls && i%3 == 0 {
			set = []byte([]string{"null", "[null]", "[1,null]"}[i/3%3])
		}
		id, _ := json.Marshal(word.Draw(t, "id"))
		rows = append(rows, fmt.Sprintf(`{%s"set":%s}`,
			[]string{"", fmt.Sprintf(`"id":%d,`, 5-i*i), `"id":` + string(id) + ","}[ids], set))
	}
	table, err := read("f.jsonl", strings.Join(rows, "\n"), Options{Nulls: NeverMatch, SetCol: "set"})
	require.NoError(t, err)
	return table, level == 0 && !nulls
}

// canonical shows NULL elements too.
func canonical(table *Table) string {
	ids := ""
	for i := range table.Relation().Len() {
		ids += fmt.Sprintf("%q %d ", table.ID(i), table.Relation().Flat().Size(uint32(i)))
	}
	return ids + dumpNulls(table)
}

func TestARowIsNeverWrittenBlank(t *testing.T) {
	table, err := read("f.jsonl", `{"id":"","set":null}`, Options{SetCol: "set"})
	require.NoError(t, err)
	for _, format := range []Format{CSV, TSV} {
		_, _, err := written(WriteOptions{Format: format}, func(w *Writer) error { return w.Sets(table) })
		require.ErrorContains(t, err, "cannot hold a NULL set with an empty ID")
	}
}

func TestIDsInBracketsAreNotTheSets(t *testing.T) {
	for _, id := range []string{"{b}", "[a"} {
		table, err := read("f.csv", "id,set\n"+id+",[1]\n", Options{})
		require.NoError(t, err)
		require.Equal(t, []string{id + ":1"}, dump(table))
	}
}

func TestBasketsInBracketsAreSplit(t *testing.T) {
	table, err := read("f", "{a},{b}\n", Options{Format: Basket})
	require.NoError(t, err)
	require.Equal(t, []string{"1:{a}|{b}"}, dump(table))
}

func TestConvertRoundTrips(t *testing.T) {
	lower(t, func(l *limits) { l.Window = 3 })
	rapid.Check(t, func(t *rapid.T) {
		table, plain := drawTable(t)
		want := canonical(table)
		// Each format reads what the one before it wrote.
		for _, format := range rapid.Permutation(formats).Draw(t, "formats") {
			opts := WriteOptions{
				Format:      format,
				Compression: rapid.SampledFrom([]Compression{"", "", Gzip, Zstd}).Draw(t, "compression"),
			}
			if isColumnar(format) && rapid.Bool().Draw(t, "codec") {
				opts.Codec = Zstd
			}
			out, notes, err := written(opts, func(w *Writer) error { return w.Sets(table) })
			if err != nil {
				require.ErrorContains(t, err, "cannot hold")
				require.False(t, plain || isColumnar(format) || format == JSON || format == JSONLines)
				continue
			}
			back := Source{Reader: strings.NewReader(out), Options: Options{Format: format, Nulls: NeverMatch, AsIs: !plain}}
			if back.KeepBlank = strings.Contains(fmt.Sprint(notes),
				"`KeepBlank`"); strings.Contains(fmt.Sprint(notes), "`IDCol` 1") {
				back.IDCol = "1"
			}
			table, err = back.Read(context.Background(), sets.NewDict())
			require.NoError(t, err, "%s: %q", format, out)
			require.Equal(t, want, canonical(table), "%s: %q", format, out)

			back.Reader = strings.NewReader(out)
			rows, _, err := scanned(back)
			require.NoError(t, err)
			require.Equal(t, dump(table), rows)
		}
	})
}
