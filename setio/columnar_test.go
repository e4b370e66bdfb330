package setio

import (
	"compress/gzip"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/sets"
)

func columnarSeeds(tb testing.TB) (files []string) {
	tb.Helper()
	for _, text := range []string{`{"1":[1,2,3],"2":[],"5":[4]}`, `{"a":["x","y",null],"b":null,"c":["x"]}`} {
		table, err := read("f.json", text, Options{Nulls: NeverMatch})
		require.NoError(tb, err)
		for _, opts := range []WriteOptions{{Format: Arrow}, {Format: ArrowStream}, {Format: Arrow, Codec: Zstd},
			{Format: Parquet}, {Format: Parquet, Codec: Zstd}} {
			out, _, err := written(opts, func(w *Writer) error { return w.Sets(table) })
			require.NoError(tb, err)
			files = append(files, out)
		}
	}
	return files
}

func TestDamagedColumnarFiles(t *testing.T) {
	for _, file := range columnarSeeds(t) {
		for n := range len(file) {
			// A stream may end after any batch.
			if table, err := read("f.arrow", file[:n], Options{}); err == nil {
				require.Contains(t, fmt.Sprint(table.Notes()), "no end marker", "cut at %d of %d", n, len(file))
			}
			// Arrow has no checksums, so a changed byte may be a changed value.
			for _, flip := range []byte{0x01, 0x80} {
				damaged := []byte(file)
				damaged[n] ^= flip
				if table, err := read("f.arrow", string(damaged), Options{}); err == nil {
					require.Equal(t, 3, table.Relation().Len(), "byte %d of %q", n, file)
				}
			}
		}
	}
}

func FuzzColumnar(f *testing.F) {
	for _, file := range columnarSeeds(f) {
		f.Add(file, "")
	}
	public, _ := filepath.Glob(filepath.Join(os.Getenv("SCJOIN_DATA"), "columnar/apache-parquet/*.parquet"))
	more, _ := filepath.Glob(filepath.Join(os.Getenv("SCJOIN_DATA"), "columnar/apache-arrow/*/*.stream"))
	for _, path := range append(public, more...) {
		content, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(string(content), "1")
	}
	f.Fuzz(func(t *testing.T, file, column string) {
		lower(t, func(l *limits) { l.Buffer, l.rows = 1<<20, 1<<16 })
		table, err := read("f.arrow", file, Options{SetCol: column, Threads: 1})
		if err == nil {
			rows, _, err := scanned(Source{Path: "f.arrow", Reader: strings.NewReader(file), Options: Options{SetCol: column}})
			require.NoError(t, err)
			require.Equal(t, dump(table), rows)
		}
	})
}

func TestApacheParquetFiles(t *testing.T) {
	for _, c := range []textCase{
		{"datapage_v2.snappy", "", Options{}, "1:1|2|3 2:NULL 3:NULL 4:1|2|3 5:1|2"},
		{"list_columns", "", Options{SetCol: "int64_list"}, "1:1|2|3 2:1 3:4"},
		{"list_columns", "", Options{SetCol: "utf8_list"}, "1:abc|efg|hij 2:NULL 3:efg|hij|xyz"},
		{"null_list", "", Options{}, "1:"},
		{"nullable.impala", "", Options{SetCol: "int_array"}, "1:1|2|3 2:1|2|3 3: 4:NULL 5:NULL 6:NULL 7:NULL"},
		{"nullable.impala", "", Options{SetCol: "int_array_Array"}, "is a list of lists"},
		{"nullable.impala", "", Options{SetCol: "int_map"}, "is a column of maps"},
		{"nullable.impala", "", Options{SetCol: "int_Map_Array"}, "is a list of maps"},
		{"nullable.impala", "", Options{SetCol: "nested_struct"}, "is a column of structs"},
		{"nested_lists.snappy", "", Options{}, `"a" is a list of lists`},
	} {
		table, err := Source{Path: testkit.DataFile(t, "columnar/apache-parquet/"+c.file+".parquet"), Options: c.opts}.Read(
			t.Context(), sets.NewDict())
		if err != nil {
			require.Contains(t, fmt.Sprint(err), c.want)
		} else {
			assert.Equal(t, c.want, dumpNulls(table))
		}
	}
}

// A goldColumn is a column in the JSON that Arrow's integration files come with.
type goldColumn struct {
	Name         string
	Count        int
	Validity     []int
	Offset, Size []json.Number
	Data         []json.RawMessage
	Children     []goldColumn
}

func (c goldColumn) rows(first int) (rows []string) {
	number := func(n json.Number) int { i, _ := strconv.Atoi(string(n)); return i }
	items := c.Children[0]
	for i := range c.Count {
		from, to := i*items.Count/c.Count, (i+1)*items.Count/c.Count
		if c.Size != nil {
			from, to = number(c.Offset[i]), number(c.Offset[i])+number(c.Size[i])
		} else if c.Offset != nil {
			from, to = number(c.Offset[i]), number(c.Offset[i+1])
		}
		var set []string
		for k := from; k < to; k++ {
			if text := string(items.Data[k]); items.Validity[k] == 1 {
				set = append(set, strings.TrimSuffix(text, ".0"))
			}
		}
		row := strings.Join(sets.NewDict().Relation([][]string{set}).Elements(0), "|")
		if c.Validity[i] == 0 {
			row = "NULL"
		}
		rows = append(rows, fmt.Sprint(first+i+1, ":", row))
	}
	return rows
}

func TestApacheArrowFiles(t *testing.T) {
	golds, err := filepath.Glob(filepath.Join(testkit.DataFile(t, "columnar/apache-arrow"), "*/*.json.gz"))
	require.NoError(t, err)
	require.NotEmpty(t, golds)
	for _, path := range golds {
		file, err := os.Open(path)
		require.NoError(t, err)
		defer file.Close()
		text, err := gzip.NewReader(file)
		require.NoError(t, err)
		var gold struct {
			Batches []struct{ Columns []goldColumn }
		}
		require.NoError(t, json.NewDecoder(text).Decode(&gold))
		for i, c := range gold.Batches[0].Columns {
			for _, ext := range []string{".arrow_file", ".stream"} {
				table, err := Source{Path: strings.TrimSuffix(path, ".json.gz") + ext, Options: Options{SetCol: c.Name}}.Read(
					t.Context(), sets.NewDict())
				if len(c.Children) != 1 ||
					slices.ContainsFunc(c.Children, func(item goldColumn) bool { return len(item.Children) > 0 }) {
					require.Regexp(t, "not supported: .* is a (list of lists|column of structs)", err)
					continue
				}
				require.NoError(t, err)
				var want []string
				for _, batch := range gold.Batches {
					want = append(want, batch.Columns[i].rows(len(want))...)
				}
				assert.Equal(t, strings.Join(want, " "), dumpNulls(table), "%s %s", path, c.Name)
			}
		}
	}
}
