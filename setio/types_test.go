package setio

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet/pqarrow"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin/sets"
)

// typedFiles returns some rows, given as JSON, as Arrow and as Parquet.
func typedFiles(t require.TestingT, schema *arrow.Schema, rows string) (files [2]string) {
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(rows))
	require.NoError(t, err, rows)
	var asArrow, asParquet bytes.Buffer
	stream := ipc.NewWriter(&asArrow, ipc.WithSchema(schema))
	require.NoError(t, errors.Join(stream.Write(record), stream.Close()))
	file, err := pqarrow.NewFileWriter(schema, &asParquet, nil, pqarrow.NewArrowWriterProperties(pqarrow.WithStoreSchema()))
	require.NoError(t, err)
	require.NoError(t, errors.Join(file.Write(record), file.Close()))
	return [2]string{asArrow.String(), asParquet.String()}
}

func schemaOf(fields ...arrow.Field) *arrow.Schema { return arrow.NewSchema(fields, nil) }

func fieldOf(name string, of arrow.DataType) arrow.Field {
	return arrow.Field{Name: name, Type: of, Nullable: true}
}

// A typedValue is one value as text, as Arrow's JSON and as a workbook's cell.
type typedValue struct {
	plain, json string
	store       func(book *excelize.File, place string) error
}

func numberValue(plain, json string, x float64) typedValue {
	return typedValue{plain, json, func(book *excelize.File, place string) error {
		return book.SetCellDefault("Sheet1", place, strconv.FormatFloat(x, 'g', 17, 64))
	}}
}

func momentValue(moment time.Time, layout string, format int) typedValue {
	return typedValue{moment.Format(layout), strconv.Quote(moment.Format(layout)), func(book *excelize.File, place string) error {
		style, err := book.NewStyle(&excelize.Style{NumFmt: format})
		return errors.Join(err, book.SetCellValue("Sheet1", place, moment), book.SetCellStyle("Sheet1", place, place, style))
	}}
}

// typedColumns make a value of their type from a number.
var typedColumns = []struct {
	of    arrow.DataType
	value func(n int) typedValue
}{
	{arrow.PrimitiveTypes.Int64, func(n int) typedValue { return numberValue(strconv.Itoa(n), strconv.Itoa(n), float64(n)) }},
	{arrow.PrimitiveTypes.Float64, func(n int) typedValue {
		text := strconv.FormatFloat(float64(n)/100, 'f', -1, 64)
		return numberValue(text, text, float64(n)/100)
	}},
	{&arrow.Decimal128Type{Precision: 20, Scale: 2}, func(n int) typedValue {
		x := float64(n) / 4
		return numberValue(strconv.FormatFloat(x, 'f', -1, 64), fmt.Sprintf(`"%.2f"`, x), x)
	}},
	{arrow.FixedWidthTypes.Boolean, func(n int) typedValue {
		text := strconv.FormatBool(n > 0)
		return typedValue{text, text, func(book *excelize.File, place string) error {
			return book.SetCellBool("Sheet1", place, n > 0)
		}}
	}},
	{arrow.BinaryTypes.String, func(n int) typedValue {
		text := fmt.Sprint("é ", n)
		return typedValue{text, strconv.Quote(text), func(book *excelize.File, place string) error {
			return book.SetCellStr("Sheet1", place, text)
		}}
	}},
	{arrow.FixedWidthTypes.Date32, func(n int) typedValue {
		return momentValue(time.Unix(0, 0).UTC().AddDate(0, 0, n), time.DateOnly, 14)
	}},
	{&arrow.TimestampType{Unit: arrow.Microsecond}, func(n int) typedValue {
		return momentValue(time.UnixMilli(int64(n)*86_400_250).UTC(), "2006-01-02T15:04:05.999", 22)
	}},
}

func TestOneTableInEveryFormat(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		book, names := excelize.NewFile(), []string{"id"}
		fields := []arrow.Field{fieldOf("id", arrow.BinaryTypes.String)}
		for i, c := range typedColumns {
			names, fields = append(names, fmt.Sprint("c", i)), append(fields, fieldOf(fmt.Sprint("c", i), c.of))
		}
		require.NoError(t, book.SetSheetRow("Sheet1", "A1", &names))
		csv, toml := strings.Join(names, ",")+"\n", ""
		var typed, plain, want []string
		for row := range rapid.IntRange(1, 5).Draw(t, "rows") {
			id := fmt.Sprint("r", row)
			require.NoError(t, book.SetCellStr("Sheet1", fmt.Sprint("A", row+2), id))
			cells, typedRow, plainRow := []string{id}, `{"id":"`+id+`"`, `{"id":"`+id+`"`
			toml += "[[rows]]\nid = '" + id + "'\n"
			for i, c := range typedColumns {
				v := c.value(rapid.IntRange(-20_000, 20_000).Draw(t, "value"))
				require.NoError(t, v.store(book, fmt.Sprintf("%c%d", 'B'+i, row+2)))
				cells = append(cells, v.plain)
				typedRow += fmt.Sprintf(`,"c%d":%s`, i, v.json)
				plainRow += fmt.Sprintf(`,"c%d": %q`, i, v.plain)
				toml += fmt.Sprintf("c%d = %q\n", i, v.plain)
			}
			csv += strings.Join(cells, ",") + "\n"
			typed, plain = append(typed, typedRow+"}"), append(plain, plainRow+"}")
			want = append(want, id+":"+strings.Join(sets.NewDict().Relation([][]string{cells[1:]}).Elements(0), "|"))
		}
		sheet, err := book.WriteToBuffer()
		require.NoError(t, err)
		columnar := typedFiles(t, schemaOf(fields...), "["+strings.Join(typed, ",")+"]")
		for name, content := range map[string]string{
			"f.csv": csv, "f.tsv": strings.ReplaceAll(csv, ",", "\t"), "f.toml": toml, "f.xlsx": sheet.String(),
			"f.jsonl":  strings.Join(plain, "\n"),
			"f.json":   "[" + strings.Join(plain, ",") + "]",
			"f.yaml":   "- " + strings.Join(plain, "\n- "),
			"f.arrows": columnar[0], "f.parquet": columnar[1],
		} {
			opts := Options{SetCol: "c*"}
			if name == "f.toml" {
				opts.Records = "rows"
			}
			table, err := read(name, content, opts)
			require.NoError(t, err, name)
			require.Equal(t, want, dump(table), name)
		}
	})
}

func TestTypedValues(t *testing.T) {
	for _, c := range []struct {
		of           arrow.DataType
		values, want string
	}{
		{arrow.PrimitiveTypes.Float64, `-0.0, 7.0`, "0|7"},
		{&arrow.Decimal128Type{Precision: 9, Scale: 8}, `"7", "-0.5", "0.00000012"`, "7|-0.5|1.2e-07"},
		{&arrow.Decimal128Type{Precision: 38}, `"-100000000000000000000000001"`, "-100000000000000000000000001"},
		{&arrow.TimestampType{Unit: arrow.Millisecond, TimeZone: "UTC"}, `"1969-12-31T23:59:59.5Z"`, "1969-12-31T23:59:59.5Z"},
		{arrow.FixedWidthTypes.Time64us, `"09:30:00"`, "09:30:00"},
	} {
		for _, file := range typedFiles(t, schemaOf(fieldOf("s", arrow.ListOf(c.of))), `[{"s":[`+c.values+`]}]`) {
			table, err := read("f", file, Options{})
			require.NoError(t, err, c.of)
			assert.Equal(t, "1:"+c.want, dumpNulls(table), c.of)
		}
	}
}

func TestListsWithinRecords(t *testing.T) {
	words := arrow.ListOf(arrow.BinaryTypes.String)
	schema := schemaOf(fieldOf("id", arrow.BinaryTypes.String),
		fieldOf("rules", arrow.ListOf(arrow.StructOf(fieldOf("on", words), fieldOf("do", words)))))
	const withNull = `[{"id":"a","rules":[{"on":["x"]},{"on":null},{"on":[]}]},{"id":"b","rules":[{"on":[]}]}]`
	for text, opts := range map[string]Options{rolesText: {ElementCol: "rules.on,rules.do"}, withNull: {SetCol: "rules.on"}} {
		want, err := read("f.json", text, opts)
		require.NoError(t, err)
		for _, file := range typedFiles(t, schema, text) {
			got, err := read("f", file, opts)
			require.NoError(t, err)
			assert.Equal(t, dumpNulls(want), dumpNulls(got))
			assert.Equal(t, want.Notes(), got.Notes())
		}
	}
}

func TestPandasIndex(t *testing.T) {
	fields := []arrow.Field{fieldOf("a", arrow.FixedWidthTypes.Boolean), fieldOf("__index_level_0__", arrow.PrimitiveTypes.Int64)}
	for index, want := range map[string]string{
		`"__index_level_0__"`: "1:a 2:",
		`{"kind":"range","name":"id","start":10,"stop":6,"step":-3}`: "10:a 7:",
		`{"kind":"range","name":"id","start":0,"stop":9,"step":1}`:   "1:a 2:",
	} {
		metadata := arrow.NewMetadata([]string{"pandas"}, []string{`{"index_columns":[` + index + `]}`})
		for _, file := range typedFiles(t, arrow.NewSchema(fields, &metadata),
			`[{"a":true,"__index_level_0__":4},{"a":false,"__index_level_0__":5}]`) {
			table, err := read("f", file, Options{Format: Matrix})
			require.NoError(t, err)
			assert.Equal(t, want, dumpNulls(table))
		}
	}
}

func TestOutputTypesComeFromTheSchema(t *testing.T) {
	schema := schemaOf(fieldOf("id", arrow.BinaryTypes.String), fieldOf("set", arrow.ListOf(arrow.BinaryTypes.String)))
	for _, rows := range []string{`[]`, `[{"id":"1","set":["2"]}]`} {
		table, err := read("f", typedFiles(t, schema, rows)[0], Options{})
		require.NoError(t, err)
		file, _, err := written(WriteOptions{Format: ArrowStream}, func(w *Writer) error { return w.Sets(table) })
		require.NoError(t, err)
		reader, err := ipc.NewReader(strings.NewReader(file))
		require.NoError(t, err)
		assert.Equal(t, arrow.STRING, reader.Schema().Field(0).Type.ID())
		assert.Equal(t, arrow.STRING, reader.Schema().Field(1).Type.(*arrow.ListType).Elem().ID())
	}
}

func TestDeltaCheckpoint(t *testing.T) {
	text, log := arrow.BinaryTypes.String, "_delta_log/0000000000000000000"
	schema := schemaOf(
		fieldOf("add", arrow.StructOf(fieldOf("path", text), fieldOf("partitionValues", arrow.MapOf(text, text)))),
		fieldOf("remove", arrow.StructOf(fieldOf("path", text))))
	part := func(name string) string {
		return typedFiles(t, schema, `[{"remove":{"path":"c.jsonl"}},{"add":{"path":"`+name+
			`.jsonl","partitionValues":[{"key":"id","value":"`+name+`"}]}}]`)[1]
	}
	const row = `{"s":["x"]}`
	dir := writeFolder(t, map[string]string{
		"a.jsonl": row, "b.jsonl": row, "c.jsonl": row, "d.jsonl": row,
		log + "5.checkpoint.0000000001.0000000002.parquet": part("a"),
		log + "5.checkpoint.0000000002.0000000002.parquet": part("b"),
		log + "6.json": `{"remove":{"path":"a.jsonl"}}{"add":{"path":"d.jsonl","partitionValues":{"id":"d"}}}`,
		log + "6.checkpoint.0000000001.0000000002.parquet": part("c"), // which is not whole
	})
	table, err := Source{Path: dir}.Read(t.Context(), sets.NewDict())
	require.NoError(t, err)
	assert.Equal(t, "b:x d:x", dumpNulls(table))
}

func TestCarriedColumnsKeepTheirTypes(t *testing.T) {
	fields := []arrow.Field{
		fieldOf("i", arrow.PrimitiveTypes.Int64), fieldOf("f", arrow.PrimitiveTypes.Float64),
		fieldOf("b", arrow.FixedWidthTypes.Boolean),
		fieldOf("d", arrow.FixedWidthTypes.Date32), fieldOf("t", &arrow.TimestampType{Unit: arrow.Nanosecond, TimeZone: "UTC"}),
		fieldOf("s", arrow.ListOf(arrow.BinaryTypes.String)),
	}
	const rows = `[{"s":[]},{"i":-7,"f":0.5,"b":true,"d":"1969-12-31","t":"2024-01-01T00:00:00.000000001Z",` +
		`"s":[]},{"b":false,"s":[]}]`
	table, err := read("f", typedFiles(t, schemaOf(fields...), rows)[1], Options{Columns: []string{"i", "f", "b", "d", "t"}})
	require.NoError(t, err)
	for _, format := range []Format{ArrowStream, Parquet} {
		file, _, err := written(WriteOptions{Format: format, ShowRColumns: "i,f,b,d,t"}, func(w *Writer) error {
			return w.Rows(table, "r", []int{0, 1, 2})
		})
		require.NoError(t, err)
		again, err := read("f", file, Options{IDCol: "r", SetCol: "r_*", Columns: []string{"r_i", "r_f", "r_b", "r_d", "r_t"}})
		require.NoError(t, err)
		assert.Equal(t, "1: 2:-7|0.5|1969-12-31|2024-01-01T00:00:00.000000001Z|true 3:false", dumpNulls(again))
		for i, field := range table.Report().Columns {
			assert.Equal(t, field.Type, again.Report().Columns[i].Type)
		}
	}
}

func TestCellsThatAWorkbookLeavesEmpty(t *testing.T) {
	book := excelize.NewFile()
	_, err := book.NewSheet("Data")
	require.NoError(t, err)
	for i, row := range [][]string{{"person", "skill", "note"}, {}, {"ana", "go"}, {"", "sql"}, {"ben", "go"}} {
		require.NoError(t, book.SetSheetRow("Data", fmt.Sprint("A", i+1), &row))
	}
	require.NoError(t, errors.Join(
		book.MergeCell("Data", "A1", "A2"), book.MergeCell("Data", "A3", "A4"), book.SetCellFormula("Data", "C3", "B3")))
	file, err := book.WriteToBuffer()
	require.NoError(t, err)

	table, err := read("f.xlsx", file.String(), Options{IDCol: "person", ElementCol: "skill"})
	require.NoError(t, err)
	assert.Equal(t, "ana:go|sql ben:go", dumpNulls(table))
}
