package csv

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/rel"
)

// read returns the records of a text that is cut into blocks of a size, and their lines.
func read(d Dialect, text string, size int) (records [][]string, lines []int, err error) {
	return readWithRuns(d, text, size, 0)
}

// readWithRuns takes the plain records of a width as runs, unless that is zero.
func readWithRuns(d Dialect, text string, size, width int) (records [][]string, lines []int, err error) {
	blocks := input.Blocks{Source: strings.NewReader(text), Size: size, MaxRecord: 1 << 20, Cut: d.Cut}
	for t, before := d.NewTokenizer(), 0; t.Err == nil; before += t.Lines {
		block, err := blocks.Next(nil)
		if err == io.EOF {
			return records, lines, nil
		}
		add := func(fields []rel.Span, line int) {
			var record []string
			for _, field := range fields {
				record = append(record, string(field.Of(block)))
			}
			records, lines = append(records, record), append(lines, before+line)
		}
		for t.Start(block); t.Next(); {
			add(t.Fields, t.Line)
			for width > 0 && t.NextPlain(width, "") {
				for i := range len(t.Fields) / width {
					add(t.Fields[i*width:][:width], t.Line+i)
				}
			}
		}
		if t.Err != nil {
			return records, lines, t.Err
		}
	}
	return records, lines, nil
}

func TestDialects(t *testing.T) {
	for _, c := range []struct {
		dialect    Dialect
		text, want string
	}{
		{Dialect{Delimiter: ","}, "a, \"b\"\"\n\" ,5\" c\r\r\n\nd\re", `[["a" "b\"" "5\" c"] [""] ["d"] ["e"]] [1 3 4 5]`},
		{Dialect{Delimiter: "::"}, "1::a:b:::c::\"d::e\"::\n", `[["1" "a:b" ":c" "d::e" ""]] [1]`},
		{Dialect{Delimiter: "\t", NoQuotes: true}, "\"a\t\"b\n", `[["\"a" "\"b"]] [1]`},
		{Dialect{Spaces: true, NoQuotes: true, Comments: true}, "# a b\n 1 \t2\n%\n3 4", `[["1" "2"] ["3" "4"]] [2 4]`},
	} {
		records, lines, err := read(c.dialect, c.text, 100)
		require.NoError(t, err)
		assert.Equal(t, c.want, fmt.Sprintf("%q %v", records, lines))
	}
}

func requireCutsChangeNothing(t *testing.T, d Dialect, text string, size int) {
	t.Helper()
	want, wantLines, wantErr := read(d, text, len(text)+1)
	for width, size := range []int{size, len(text) + 1, len(text) + 1, size} {
		got, gotLines, gotErr := readWithRuns(d, text, size, width)
		if wantErr != gotErr || !slices.Equal(wantLines, gotLines) || !slices.EqualFunc(want, got, slices.Equal) {
			require.Failf(t, "the blocks or the runs matter", "%q in blocks of %d and runs of width %d: %q %v, not %q %v",
				text, size, width, got, gotErr, want, wantErr)
		}
	}
}

func TestARunEndsBeforeARecordThatIsNotPlain(t *testing.T) {
	for _, other := range []string{"id,x", "#c,d", "c", "c,d,e", "c,", "c, d", `c,"d"`, "c,d\r", "c,d\u00a0", ""} {
		tokens := Dialect{Delimiter: ",", Comments: true}.NewTokenizer()
		tokens.Start([]byte("a,b\r\nc d,e\n" + other + "\r\n"))
		require.True(t, tokens.NextPlain(2, "id"))
		assert.Len(t, tokens.Fields, 4, other)
		assert.False(t, tokens.NextPlain(2, "id"), other)
	}
}

func TestEveryShortTextInAnyBlocks(t *testing.T) {
	texts := []string{""}
	for i := 0; len(texts[i]) < 6; i++ {
		for _, c := range "a,\" \r\n" {
			texts = append(texts, texts[i]+string(c))
		}
	}
	for i, text := range texts {
		requireCutsChangeNothing(t, Dialect{Delimiter: ","}, "x\n"+text+"\nb\"\nc\n", 1+i%5)
	}
}

// FuzzTokenizer checks that whatever encoding/csv accepts is read the same.
func FuzzTokenizer(f *testing.F) {
	f.Add("a,b\n\n\"c\"\"\nd\", e\nf", 2)
	f.Add("a, \"b\" ,c\r\r\n\"", 1)
	f.Fuzz(func(t *testing.T, text string, block int) {
		comma := Dialect{Delimiter: ","}
		if !strings.Contains(text, strings.Repeat("\r", mostReturns)) {
			requireCutsChangeNothing(t, comma, text, 1+block&63)
		}
		standard := csv.NewReader(strings.NewReader(text))
		standard.FieldsPerRecord = -1
		want, standardErr := standard.ReadAll()
		if standardErr != nil || !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x1a") {
			return
		}
		got, _, err := read(comma, text, 1+block&63)
		require.NoError(t, err)
		for _, record := range want {
			for i := range record {
				record[i] = string(input.Trim([]byte(record[i])))
			}
		}
		blank := func(record []string) bool { return len(record) == 1 && record[0] == "" }
		require.True(t, slices.EqualFunc(slices.DeleteFunc(want, blank), slices.DeleteFunc(got, blank), slices.Equal), "%q", got)
	})
}
