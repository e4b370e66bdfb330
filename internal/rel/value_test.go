package rel

import (
	"bytes"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestNumbersSortExactly(t *testing.T) {
	number := rapid.StringMatching(`[+-]?([019]{1,22}(\.[019]{0,3})?|\.[019]{1,3})(e-?[0-3])?`)
	rapid.Check(t, func(t *rapid.T) {
		var keys [2][]byte
		var values [2]big.Rat
		for i := range keys {
			text := number.Draw(t, "number")
			keys[i], _ = readings[0].appendKey(nil, text)
			_, ok := values[i].SetString(text)
			require.True(t, ok)
		}
		require.Equal(t, values[0].Cmp(&values[1]), bytes.Compare(keys[0], keys[1]))
	})
}

// operandOf returns a column of text, whose cells have bars between them.
func operandOf(cells string, notation Notation) (Operand, Column) {
	column := Column{Field{Name: "v", Notation: notation}, new(IDs)}
	for cell := range strings.SplitSeq(cells, "|") {
		column.cells.AppendText([]byte(cell))
	}
	return Operand{Survey: column.Survey(1)}, column
}

func placesOf(cells string, notation Notation, isOrder bool) (string, error) {
	o, column := operandOf(cells, notation)
	keyers, err := Keyers(o, o, isOrder, AnyCase)
	if err != nil {
		return "", err
	}
	return strings.Trim(fmt.Sprint(Places(1, Values{column, keyers[0]})[0]), "[]"), nil
}

func TestCellsAreInTheOrderOfTheirValues(t *testing.T) {
	for cells, want := range map[string]string{
		"$100|$95|(1,200)|-$3|NaN||inf": "4 3 1 2 0 0 5",
		"100,5|95,5|1.000":              "2 1 3",
		"1,00,000|99,999|1e5":           "2 1 2",
		"1'000.50|1 000|999":            "3 2 1",
		"USD 100|95 USD":                "2 1",
		"9%|10%":                        "1 2",
		"9/15/2024|10/31/2024|3/4/2024|2024-03-04T00:00":                 "2 3 1 1",
		"1 Feb 2024|Tuesday, January 2, 2024|02-Jan-24":                  "2 1 1",
		"2024-01-01T10:00+02:00|2024-01-01 08:00Z|2024-01-01 9:00 UTC":   "1 1 2",
		"12:30 AM|12:30 PM|9:30|1 pm":                                    "1 3 2 4",
		"2 hours|3h|PT90S|1 day, 0:00:00|-1 days +23:00:00|P1D|25:00:00": "3 4 2 5 1 5 6",
		"True|FALSE|true":          "2 1 2",
		"Oslo|oslo|Bergen|3M|true": "3 3 2 1 4",
		"2024-10|2024-09|2024-Q1":  "2 1 3",
	} {
		got, err := placesOf(cells, Notation{}, true)
		require.NoError(t, err, cells)
		assert.Equal(t, want, got, cells)
	}
}

func TestCellsWithoutOneOrderAreRefused(t *testing.T) {
	for cells, want := range map[string]string{
		"90|N/A":                          `"N/A", which is no number`,
		"03/04/2024|05/04/2024":           "`DateOrder` dmy or `DateOrder` mdy",
		"15.09.24":                        "`DateOrder` dmy or `DateOrder` ymd",
		"15/9/2024|9/15/2024":             "of one kind",
		"$5|€4":                           "of one kind",
		"50%|0.4":                         "of one kind",
		"€1.200|€950":                     "`Decimal` point or `Decimal` comma",
		"2024-01-01|2024-01-01T10:00:00Z": "of one kind",
		"１０|９":                            "out of order as text",
		"10 kg|9 kg":                      "out of order as text",
		"1.10.2|1.9.0":                    "out of order as text",
	} {
		_, err := placesOf(cells, Notation{}, true)
		require.ErrorContains(t, err, want, cells)
	}
	_, err := placesOf("100.000|900", Notation{HasSemicolons: true}, true)
	require.ErrorContains(t, err, "100.000")
	got, err := placesOf("100.000|900", Notation{HasSemicolons: true, Decimal: "comma"}, true)
	require.NoError(t, err)
	assert.Equal(t, "2 1", got)
}

func TestWordsAmongValuesCanBeEqual(t *testing.T) {
	for cells, want := range map[string]string{"90|N/A|90.0|n/a": "1 2 1 2", "1.10|1.1|1.2.3": "2 1 3"} {
		got, err := placesOf(cells, Notation{}, false)
		require.NoError(t, err)
		assert.Equal(t, want, got, cells)
	}
}

func TestKeysHaveOneSpellingForEachTypedValue(t *testing.T) {
	for key, want := range map[string]string{
		"7.0": "7", "1.10": "", "01234": "", "07.0": "", "True": "true", "2024-01-01": "", "2024-01-01 00:00:00": "2024-01-01",
		"2024-01-01 09:30:00.000000": "2024-01-01T09:30:00", "2024-01-01T01:00:00+01:00": "2024-01-01T00:00:00Z",
	} {
		got, differs := AppendKeySpelling(nil, []byte(key))
		assert.Equal(t, want, string(got), key)
		assert.Equal(t, want != "", differs, key)
	}
}

// However the rows are split into blocks, the same readings fit them. A cell that some reading fits has a key in it.
func FuzzSurvey(f *testing.F) {
	for _, seed := range []string{"1,234.5|$8", "9/15/24 3:04 PM|2024-01-01", "-1 days +23:00:00|PT1.5S",
		"2024-01-01T10:00+0200|x"} {
		f.Add(seed, "(1 000,5 €)")
	}
	f.Fuzz(func(t *testing.T, some, more string) {
		whole, column := operandOf(some+"|"+more, Notation{})
		parts, _ := operandOf(some, Notation{})
		rest, _ := operandOf(more, Notation{})
		parts.Merge(rest.Survey)
		require.Equal(t, whole.Unfit, parts.Unfit)
		require.Equal(t, whole.Words, parts.Words)
		if keyers, err := Keyers(whole, whole, true, AsWritten); err == nil {
			require.Len(t, Places(1, Values{column, keyers[0]})[0], column.Len())
		}
		if key, differs := AppendKeySpelling(nil, []byte(some)); differs {
			_, differsAgain := AppendKeySpelling(nil, key)
			require.False(t, differsAgain)
		}
	})
}

func TestPlacesOfManyRows(t *testing.T) {
	const rows = 5*partRows + 7
	cells, want := new(IDs), make([]uint32, rows)
	for row := range rows {
		n := row * 7919 % 100_003
		cells.AppendText(fmt.Appendf(nil, "123456789012345%06d", n))
		want[row] = uint32(n + 1)
	}
	require.Equal(t, want, Places(3, Values{Column{cells: cells}, readings[0].keyer(AsWritten)})[0])
}
