package setio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode"
	"unicode/utf8"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/simd"
	"github.com/scjoin/scjoin/sets"
)

// read also follows each reading that an error offers, and fails if one is a dead end.
func read(name, content string, opts Options) (*Table, error) {
	once := func(opts Options) (*Table, error) {
		source := Source{Path: name, Reader: strings.NewReader(content), Options: opts, limits: lowered}
		return source.Read(context.Background(), sets.NewDict())
	}
	table, err := once(opts)
	if unclear, ok := errors.AsType[*fault.AmbiguousError](err); ok && len(content) < input.HeadSize && lowered == (limits{}) {
		for _, reading := range unclear.Readings {
			if _, err := once(withReading(opts, reading)); err != nil && !errors.As(err, new(*fault.AmbiguousError)) {
				panic(fmt.Sprintf("the reading %v of %q does not work: %v", reading, content, err))
			}
		}
	}
	return table, err
}

func withReading(opts Options, reading fault.Reading) Options {
	for name, value := range reading.Options {
		switch field := reflect.ValueOf(&opts).Elem().FieldByName(name); field.Kind() {
		case reflect.Bool:
			field.SetBool(true)
		case reflect.Int:
			n, _ := strconv.Atoi(value)
			field.SetInt(int64(n))
		case reflect.Slice:
			field.Set(reflect.ValueOf(append(slices.Clone(opts.NullWords), value)))
		default:
			field.SetString(value)
		}
	}
	return opts
}

// dump writes each row as id:a|b|c.
func dump(t *Table) []string {
	rows := []string{}
	for i := range t.Relation().Len() {
		rows = append(rows, t.ID(i)+":"+strings.Join(t.Relation().Elements(i), "|"))
	}
	return rows
}

// lowered is the limits with which read and scanned work.
var lowered = defaultLimits()

// lower runs the rest of a test under other limits.
func lower(tb testing.TB, change func(*limits)) {
	tb.Helper()
	old := lowered
	change(&lowered)
	tb.Cleanup(func() { lowered = old })
}

func TestLines(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		opts Options
		want []string
	}{
		"empty":        {"", Options{}, []string{}},
		"unsorted":     {"3 1 2 1\n7", Options{}, []string{"1:1|2|3", "2:7"}},
		"not numbers":  {"007 7 -7 +7 7.0 18446744073709551616\n", Options{}, []string{"1:7|+7|-7|007|18446744073709551616|7.0"}},
		"line ends":    {"1\r\n2\r3\r\r\n4\r", Options{}, []string{"1:1", "2:2", "3:3", "4:4"}},
		"blank":        {"1\n\n \t\nb\n", Options{}, []string{"1:1", "4:b"}},
		"keep blank":   {"1\n\nb\n", Options{KeepBlank: true}, []string{"1:1", "2:", "3:b"}},
		"IDs":          {"9 1 2\n4\nx y\n07 1\n", Options{IDCol: "1"}, []string{"9:1|2", "4:", "x:y", "07:1"}},
		"marks":        {"\uFEFF1 a\n\uFEFF1\u00a0b\n\x1a", Options{}, []string{"1:1|a", "2:1|b"}},
		"UTF-16":       {"\xff\xfe1\x00 \x00\xe9\x00\n\x00", Options{}, []string{"1:1|é"}},
		"U+FFFD":       {"\xff\xfeb\x00\xfd\xff\n\x00", Options{}, []string{"1:b\uFFFD"}},
		"named UTF-16": {"\x001\x00 \x00\xe9\x00\n", Options{Encoding: "utf-16be"}, []string{"1:1|é"}},
		"code page":    {"caf\xe9 \x80\n", Options{Encoding: "windows-1252"}, []string{"1:café|€"}},
	} {
		t.Run(name, func(t *testing.T) {
			table, err := read("f", c.text, c.opts)
			require.NoError(t, err)
			assert.Equal(t, c.want, dump(table))
		})
	}
}

func TestLinesRefused(t *testing.T) {
	lower(t, func(l *limits) { l.element, l.Record, l.Block = 20, 100, 8 })
	for text, want := range map[string]string{
		"1\n2\ncaf\xe9\n":                "f: line 3: byte 0xE9 is not UTF-8; name the file's encoding with `Encoding`",
		"1 2 3 4 5 6\n7 \x00 8\n":        "f: line 2: a NUL byte",
		"\xff\xfe1\x00\n":                "truncated",
		"\x001\x00\n":                    "a NUL byte: the file is binary or damaged, or is text that needs `Encoding`",
		"1\n" + strings.Repeat("x", 21):  "f: line 2: the element is longer than the limit of 20 bytes",
		"1\n" + strings.Repeat("1 ", 99): "the line is longer than the limit of 100 bytes",
	} {
		_, err := read("f", text, Options{})
		require.Contains(t, fmt.Sprint(err), want)
	}
}

func TestLongLine(t *testing.T) {
	var line []byte
	for i := range 1_000_000 {
		line = fmt.Appendf(line, "%d ", i*7919%1_000_003)
	}
	table, err := read("f", "1\n"+string(line)+"\n"+string(line)+"x", Options{})
	require.NoError(t, err)
	r := table.Relation()
	assert.Equal(t, []int{3, 1, 1_000_000, 1_000_001}, []int{r.Len(), r.Size(0), r.Size(1), r.Size(2)})
}

func TestCompressedAndTruncated(t *testing.T) {
	var text []byte
	for i := range 300 {
		text = fmt.Appendf(text, "%d %d\n", i, i*i)
	}
	for name, compress := range map[string]func(io.Writer) io.WriteCloser{
		"gzip": func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) },
		"zstd": func(w io.Writer) io.WriteCloser { z, _ := zstd.NewWriter(w); return z },
	} {
		var packed bytes.Buffer
		w := compress(&packed)
		_, _ = w.Write(text)
		require.NoError(t, w.Close())
		table, err := read("f", packed.String()+packed.String(), Options{})
		require.NoError(t, err)
		assert.Equal(t, 600, table.Relation().Len())
		for n := 4; n < packed.Len(); n += 1 + n/40 {
			_, err := read("f", packed.String()[:n], Options{})
			require.ErrorContains(t, err, "the "+name+" data is", "cut at %d", n)
		}
	}
}

func TestReadErrorIsNotTheEnd(t *testing.T) {
	for _, size := range []int{10, 200_000} {
		failing := io.MultiReader(strings.NewReader(strings.Repeat("1 2\n", size)), iotest.ErrReader(io.ErrUnexpectedEOF))
		_, err := Source{Reader: failing}.Read(t.Context(), sets.NewDict())
		require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	}
}

var lineEnd = regexp.MustCompile(`\r*\n|\r`)

func FuzzLines(f *testing.F) {
	f.Add("1 2 3\n\n4 x\r\n007 5\r6", 3)
	f.Add(strings.Repeat("12345678 1 123456789\r\r\n", 30), 64)
	f.Add(strings.Repeat("a twelve_bytes twelve_bytes+ twelve_bytes- a\x01 a\u00a0b 7 ", 100)+"\nb\va\n", 64)
	f.Add("é e\u0301\u2003z\n\xff", 1)
	f.Fuzz(func(t *testing.T, text string, block int) {
		text = "0\n0\n0\n0\n0\n" + text // which rules out compression and other encodings
		lower(t, func(l *limits) { l.Block = 1 + block&1023 })
		want := []string{}
		for i, line := range lineEnd.Split(strings.TrimSuffix(text, "\x1a"), -1) {
			if words := strings.FieldsFunc(line,
				func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }); len(words) > 0 {
				want = append(want,
					fmt.Sprint(i+1, ":", strings.Join(sets.NewDict().Relation([][]string{words}).Elements(0), "|")))
			}
		}
		simd.EachLevel(func(simd.Level) {
			table, err := read("f", text, Options{Format: Lines, Encoding: "utf-8", Threads: 3})
			if !utf8.ValidString(text) || slices.Contains([]byte(text), 0) {
				require.Error(t, err)
				return
			}
			require.NoError(t, err)
			require.Equal(t, want, dump(table))
		})
	})
}
