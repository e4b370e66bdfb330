package csvio

import (
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

// FuzzReader checks that whatever encoding/csv accepts is read the same.
func FuzzReader(f *testing.F) {
	f.Add("a,b\n\n\"c\"\"\nd\", e\nf", 2)
	f.Add("a, \"b\" ,c\r\r\n\"", 1)
	f.Fuzz(func(t *testing.T, text string, block int) {
		var got [][]string
		r := NewReader(strings.NewReader(text), ',', 1+block&63, 1<<20)
		fields, err := r.Next()
		for ; err == nil; fields, err = r.Next() {
			var record []string
			for _, field := range fields {
				record = append(record, string(field))
			}
			got = append(got, record)
		}
		standard := csv.NewReader(strings.NewReader(text))
		standard.FieldsPerRecord = -1
		want, standardErr := standard.ReadAll()
		if standardErr != nil || !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00\x1a") {
			return
		}
		require.Equal(t, io.EOF, err)
		for _, record := range want {
			for i := range record {
				record[i] = string(Trim([]byte(record[i])))
			}
		}
		blank := func(record []string) bool { return len(record) == 1 && record[0] == "" }
		require.True(t, slices.EqualFunc(slices.DeleteFunc(want, blank), slices.DeleteFunc(got, blank), slices.Equal), "%q", got)
	})
}
