package setio

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
	"github.com/apache/arrow/go/v15/parquet/pqarrow"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// nestedFiles returns one table as an Arrow stream and as Parquet, both from the Arrow library.
func nestedFiles(t *testing.T) (files []string) {
	t.Helper()
	text := arrow.BinaryTypes.String
	field := func(name string, of arrow.DataType) arrow.Field {
		return arrow.Field{Name: name, Type: of, Nullable: true}
	}
	schema := arrow.NewSchema([]arrow.Field{
		field("about", arrow.StructOf(field("key", text), field("tags", arrow.ListOf(text)))),
		field("roles", arrow.ListOf(arrow.StructOf(field("name", text), field("may", arrow.ListOf(text))))),
		field("votes", arrow.MapOf(text, arrow.PrimitiveTypes.Int32)),
		field("new", arrow.FixedWidthTypes.Boolean),
		field("stock", arrow.PrimitiveTypes.Int64),
	}, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(`[
		{"about": {"key": "x", "tags": ["a"]}, "roles": [{"name": "r1", "may": ["get", "put"]}, {"name": "r2", "may": []}],
		 "votes": [{"key": "up", "value": 2}, {"key": "odd", "value": null}], "new": true, "stock": 0},
		{"about": {"key": "y", "tags": null}, "roles": [], "votes": null, "new": false, "stock": 4},
		{"about": {"key": "z", "tags": []}, "roles": [{"name": "r3", "may": ["get"]}],
			"votes": [], "new": null, "stock": null}]`))
	require.NoError(t, err)
	var stream, parquet bytes.Buffer
	w := ipc.NewWriter(&stream, ipc.WithSchema(schema))
	require.NoError(t, w.Write(record))
	require.NoError(t, w.Close())
	require.NoError(t, pqarrow.WriteTable(array.NewTableFromRecords(schema, []arrow.Record{record}), &parquet, 2, nil,
		pqarrow.DefaultWriterProps()))
	return []string{stream.String(), parquet.String()}
}

func TestStructsAndMaps(t *testing.T) {
	for _, file := range nestedFiles(t) {
		for _, c := range []textCase{
			{opts: Options{IDCol: "about.key", SetCol: "about.tags"}, want: "x:a y:NULL z:"},
			{opts: Options{SetCol: "roles.name"}, want: "1:r1|r2 2: 3:r3"},
			{opts: Options{SetCol: "roles.may"}, want: "1:get|put 2: 3:get"},
			{opts: Options{Records: "roles", IDCol: "name"}, want: "r1:get|put r2: r3:get"},
			{opts: Options{Maps: MapKeys}, want: "1:odd|up 2:NULL 3:"},
			{opts: Options{Maps: MapPairs}, want: "1:up=2 2:NULL 3:"},
			{opts: Options{Format: Matrix}, want: "1:new 2:stock 3:"},
			{opts: Options{IDCol: "about.key,stock", SetCol: "new"}, want: "row 3: the ID in the column stock is NULL"},
			{opts: Options{SetCol: "votes"}, want: "`Maps` keys"},
			{opts: Options{}, want: "`SetCol` roles.name"},
		} {
			for _, window := range []int{1, 100} {
				lower(t, func(l *limits) { l.Window = window })
				if table, err := read("f", file, c.opts); err != nil {
					assert.Contains(t, fmt.Sprint(err), c.want, file[:4])
				} else {
					assert.Equal(t, c.want, dumpNulls(table), file[:4])
				}
			}
		}
	}
}
