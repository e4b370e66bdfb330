package extmem

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet/pqarrow"
	"github.com/dustin/go-humanize"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/setio"
)

// Each value here is made from a small integer, and values of one class are in the order of their integers. So
// the oracle compares only those.

// A spelling is one way to write the values of a type as text.
type spelling struct {
	of        func(n int) string
	decimal   string // the options that settle it
	dateOrder string
}

// A valueType has its plain spelling first. Only multiples of its step are values of it.
type valueType struct {
	class     string
	arrow     arrow.DataType
	step      int
	spellings []spelling
	stored    func(n int) string // as Arrow's JSON; without it, that is the plain spelling in quotes
}

func amount(n int) float64 { return 312.5 * float64(n) }

func numberSpellings() []spelling {
	grouped := func(n int) string { return humanize.FormatFloat("#,###.##", amount(n)) }
	european := func(n int) string { return humanize.FormatFloat("#.###,##", amount(n)) }
	return []spelling{
		{of: func(n int) string { return strconv.FormatFloat(amount(n), 'f', -1, 64) }},
		{of: func(n int) string { return strconv.FormatFloat(amount(n), 'E', -1, 64) }},
		{of: func(n int) string { return humanize.Commaf(amount(n)) }},
		{of: func(n int) string { return strings.Replace("$"+grouped(n), "$-", "-$", 1) }},
		{of: func(n int) string { return strings.ReplaceAll(european(n), ".", "\u00a0") + " $" }, decimal: "comma"},
		{of: european, decimal: "comma"},
	}
}

func moment(n int) time.Time {
	return time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(n) * (9*24 + 6) * time.Hour)
}

// inLayouts returns a spelling for each layout. One may start with the order of its date, and a bar.
func inLayouts(at func(n int) time.Time, layouts ...string) (all []spelling) {
	for _, layout := range layouts {
		order, rest, hasOrder := strings.Cut(layout, "|")
		if !hasOrder {
			order, rest = "", layout
		}
		all = append(all, spelling{of: func(n int) string { return at(n).Format(rest) }, dateOrder: order})
	}
	return all
}

func span(n int) time.Duration { return time.Duration(n) * (97*time.Minute + 500*time.Millisecond) }

func valueTypes() []valueType {
	plainNumber := numberSpellings()[0].of
	inZones := func(n int) time.Time { return moment(n).In(time.FixedZone("", n%7*90*60)) }
	ofDay := func(n int) time.Time { return moment(0).Add(time.Duration(n+41) * 17 * time.Minute) }
	word := func(n int) string { return string(rune('a'+(n+40)/9)) + string(rune('p'+(n+40)%9)) }
	instants := slices.Concat(inLayouts(moment, time.RFC3339), inLayouts(inZones, "2006-01-02 15:04:05-07:00", time.RFC1123Z))
	return []valueType{
		{"number", arrow.PrimitiveTypes.Int64, 2, numberSpellings(), plainNumber},
		{"number", arrow.PrimitiveTypes.Float32, 1, numberSpellings(), plainNumber},
		{"number", &arrow.Decimal128Type{Precision: 12, Scale: 3}, 1, numberSpellings(), nil},
		{"boolean", arrow.FixedWidthTypes.Boolean, 1, []spelling{
			{of: func(n int) string { return strconv.FormatBool(n > 0) }},
			{of: func(n int) string { return strings.ToUpper(strconv.FormatBool(n > 0)) }},
		}, func(n int) string { return strconv.FormatBool(n > 0) }},
		{"moment", arrow.FixedWidthTypes.Date32, 4,
			inLayouts(moment, time.DateOnly, "mdy|1/2/2006", "dmy|02.01.2006", "dmy|2/1/06", "Jan 2, 2006", "2-Jan-06"), nil},
		{"moment", &arrow.TimestampType{Unit: arrow.Millisecond}, 1,
			inLayouts(moment, "2006-01-02T15:04:05", "2006-01-02 15:04", "mdy|01/02/2006 3:04 PM", "2006/01/02 15:04:05.000"),
			nil},
		{"instant", &arrow.TimestampType{Unit: arrow.Microsecond, TimeZone: "Europe/Oslo"}, 1, instants, nil},
		{"time", arrow.FixedWidthTypes.Time64us, 1, inLayouts(ofDay, time.TimeOnly, "15:04", "3:04 PM"), nil},
		{"duration", arrow.FixedWidthTypes.Duration_ms, 1, []spelling{
			{of: func(n int) string { return strings.Replace(fmt.Sprintf("PT%vS", span(n).Seconds()), "PT-", "-PT", 1) }},
			{of: func(n int) string { return span(n).String() }},
			{of: func(n int) string { // as pandas prints it
				rest := moment(0).Add(span(n))
				days := rest.Truncate(24*time.Hour).Sub(moment(0)) / (24 * time.Hour)
				return fmt.Sprintf("%d days +%s", days, rest.Format("15:04:05.000000"))
			}},
		}, func(n int) string { return strconv.FormatInt(span(n).Milliseconds(), 10) }},
		{"text", arrow.BinaryTypes.String, 1, []spelling{{of: word}}, nil},
	}
}

// A valueTable has the set {a} in each row, and a column v.
type valueTable struct {
	valueType
	values   []*int
	spelling int
	format   setio.Format
}

var (
	textFormats  = []setio.Format{"csv", "semicolons", "tsv", "jsonl", "json", "yaml", "toml", "xlsx"}
	typedFormats = []setio.Format{"arrows", "parquet"}
)

func drawValueTable(t *rapid.T, class string) (v valueTable) {
	v.valueType = rapid.SampledFrom(slices.DeleteFunc(valueTypes(), func(v valueType) bool { return v.class != class })).Draw(t,
		"type")
	value := rapid.Map(rapid.IntRange(-40, 40), func(n int) int {
		if class == "boolean" {
			return n & 1
		}
		return n / v.step * v.step
	})
	v.values = append(rapid.SliceOfN(rapid.Ptr(value, true), 0, 24).Draw(t, "values"), new(value.Draw(t, "last")))
	v.spelling = rapid.IntRange(0, len(v.spellings)-1).Draw(t, "spelling")
	return v
}

func (v valueTable) isTyped() bool { return slices.Contains(typedFormats, v.format) }

// cell returns "" for NULL.
func (v valueTable) cell(row int) string {
	if v.values[row] == nil {
		return ""
	}
	return v.spellings[v.spelling].of(*v.values[row])
}

func (v valueTable) source(t *rapid.T, isSettled bool) setio.Source {
	opts := setio.Options{Format: v.format, SetCol: "set"}
	if isSettled {
		opts.Decimal, opts.DateOrder = cmp.Or(v.spellings[v.spelling].decimal, "point"), v.spellings[v.spelling].dateOrder
	}
	var file bytes.Buffer
	switch v.format {
	case "arrows", "parquet":
		v.writeTyped(t, &file)
	case "xlsx":
		book := excelize.NewFile()
		require.NoError(t, book.SetSheetRow("Sheet1", "A1", &[]string{"set", "v"}))
		for row := range v.values {
			require.NoError(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", row+2), &[]string{"a", v.cell(row)}))
		}
		require.NoError(t, book.Write(&file))
	case "csv", "semicolons", "tsv":
		w := csv.NewWriter(&file)
		w.Comma = map[setio.Format]rune{"csv": ',', "semicolons": ';', "tsv": '\t'}[v.format]
		records := [][]string{{"set", "v"}}
		for row := range v.values {
			records = append(records, []string{"a", v.cell(row)})
		}
		require.NoError(t, w.WriteAll(records))
		opts.Format = ""
	default:
		v.writeDocument(&file)
		if v.format == "toml" {
			opts.Records = "row"
		}
	}
	if !v.isTyped() {
		opts.NullWords = []string{""}
	}
	return setio.Source{Reader: &file, Options: opts}
}

func (v valueTable) writeDocument(file *bytes.Buffer) {
	layouts := map[setio.Format]string{
		"jsonl": `{"set":["a"],"v":%s}`, "json": `{"set":["a"],"v":%s},`,
		"yaml": "- set: [a]\n  v: %s", "toml": "[[row]]\nset = [\"a\"]\nv = %s",
	}
	var text string
	for row := range v.values {
		quoted, _ := json.Marshal(v.cell(row))
		text += fmt.Sprintf(layouts[v.format]+"\n", quoted)
	}
	if v.format == "json" {
		text = "[" + strings.TrimSuffix(text, ",\n") + "]"
	}
	file.WriteString(text)
}

func (v valueTable) writeTyped(t *rapid.T, file *bytes.Buffer) {
	var rows []string
	for _, n := range v.values {
		value := "null"
		if n != nil && v.stored != nil {
			value = v.stored(*n)
		} else if n != nil {
			value = strconv.Quote(v.spellings[0].of(*n))
		}
		rows = append(rows, `{"set":["a"],"v":`+value+"}")
	}
	fields := []arrow.Field{{Name: "set", Type: arrow.ListOf(arrow.BinaryTypes.String)},
		{Name: "v", Type: v.arrow, Nullable: true}}
	schema := arrow.NewSchema(fields, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader("["+strings.Join(rows, ",")+"]"))
	require.NoError(t, err)
	if v.format == "parquet" {
		w, err := pqarrow.NewFileWriter(schema, file, nil, pqarrow.NewArrowWriterProperties(pqarrow.WithStoreSchema()))
		require.NoError(t, err)
		require.NoError(t, errors.Join(w.Write(record), w.Close()))
		return
	}
	stream := ipc.NewWriter(file, ipc.WithSchema(schema))
	require.NoError(t, errors.Join(stream.Write(record), stream.Close()))
}

var operators = map[string]func(order int) bool{
	"<": func(o int) bool { return o < 0 }, "<=": func(o int) bool { return o <= 0 }, "=": func(o int) bool { return o == 0 },
	">": func(o int) bool { return o > 0 }, ">=": func(o int) bool { return o >= 0 }, "!=": func(o int) bool { return o != 0 },
}

// A valueQuestion has its answer, by the rows' numbers from 1.
type valueQuestion struct {
	opts  scjoin.Options
	on    string
	pairs []string
}

func pairsWhere(r, s valueTable, holds func(r, s *int) bool) (pairs []string) {
	for i, a := range r.values {
		for k, b := range s.values {
			if holds(a, b) {
				pairs = append(pairs, fmt.Sprint(i+1, " ", k+1))
			}
		}
	}
	return pairs
}

func valueQuestions(r, s valueTable) (all []valueQuestion) {
	literal := *s.values[len(s.values)-1]
	for sign, holds := range operators {
		compares := func(a, b *int) bool { return a != nil && b != nil && holds(cmp.Compare(*a, *b)) }
		all = append(all,
			valueQuestion{opts: scjoin.Options{Where: []string{"r.v " + sign + " s.v"}}, pairs: pairsWhere(r, s, compares)},
			valueQuestion{
				opts: scjoin.Options{
					Where: []string{"s.v " + sign + " r.v", "r.v " + sign + " '" + s.spellings[0].of(literal) + "'"},
				},
				pairs: pairsWhere(r, s, func(a, b *int) bool { return compares(b, a) && compares(a, &literal) }),
			})
	}
	for key, sign := range map[string]int{"r.v": -1, "-r.v": 1} {
		const null = 100
		rank := func(n *int) int { return sign * *cmp.Or(n, new(sign*null)) }
		rows := make([]int, len(r.values))
		for i := range rows {
			rows[i] = i
		}
		slices.SortStableFunc(rows, func(a, b int) int { return rank(r.values[a]) - rank(r.values[b]) })
		q := valueQuestion{opts: scjoin.Options{Top: 3, Per: scjoin.S, Rank: key}}
		for _, row := range rows[:min(len(rows), 3)] {
			for k := range s.values {
				q.pairs = append(q.pairs, fmt.Sprint(row+1, " ", k+1))
			}
		}
		all = append(all, q)
	}
	if (r.isTyped() || r.spelling == 0) && (s.isTyped() || s.spelling == 0) { // a key in text goes by its spelling
		all = append(all, valueQuestion{
			on:    "v",
			pairs: pairsWhere(r, s, func(a, b *int) bool { return a != nil && b != nil && *a == *b }),
		})
	}
	return all
}

func TestValuesCompareAsWhatTheyStandFor(t *testing.T) {
	dir := t.TempDir()
	formats := slices.Concat(textFormats, typedFormats)
	rapid.Check(t, func(t *rapid.T) {
		class := rapid.SampledFrom(valueTypes()).Draw(t, "class").class
		r, s := drawValueTable(t, class), drawValueTable(t, class)
		s.format = rapid.SampledFrom(formats).Draw(t, "format of s")
		if class == "duration" && s.format == "parquet" { // which the library cannot write
			s.format = "arrows"
		}
		for _, r.format = range formats {
			if class != "duration" || r.format != "parquet" {
				r.checkSome(t, s, dir)
			}
		}
	})
}

// checkSome asks one question in memory, and one on disk.
func (v valueTable) checkSome(t *rapid.T, other valueTable, dir string) {
	questions := valueQuestions(v, other)
	slices.SortFunc(questions, func(a, b valueQuestion) int { return cmp.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	for _, opts := range []Options{{}, {Strategy: ByBlock, TempDir: dir, tuning: tuning{working: 4 << 10}}} {
		q, isSettled := rapid.SampledFrom(questions).Draw(t, "question"), rapid.Bool().Draw(t, "settled")
		r, s := v.source(t, isSettled), other.source(t, isSettled)
		opts.Join, r.On, s.On = q.opts, q.on, q.on
		var got []string
		err := Join(t.Context(), r, s, opts, func(r, s string) bool {
			got = append(got, r+" "+s)
			return true
		})
		if err != nil && !isSettled {
			require.ErrorContains(t, err, "can be read in more than one way")
			continue
		}
		require.NoError(t, err)
		require.ElementsMatch(t, q.pairs, got, "%s and %s: %+v", v.format, other.format, q.opts)
	}
}
