package format

import (
	"archive/zip"
	"bytes"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/file/column"
)

const (
	someStyles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0&quot;d&quot;"/>
		<numFmt numFmtId="165" formatCode="[h]:mm"/></numFmts>
		<cellXfs><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="21"/><xf numFmtId="165"/></cellXfs></styleSheet>`
	someTexts = `<sst><si><r><t>a</t></r><r><t>_x0022_b</t></r><rPh><t>sound</t></rPh></si></sst>`
	someRows  = `<row><c t="s"><v>0</v></c><c r="C1"><v>7.0</v></c></row>
		<row r="3"><c s="1"><v>59</v></c><c s="1"><v>45292.5</v></c><c s="2"><v>0.25</v></c>
			<c s="3"><v>1.5</v></c><c t="b"><v>1</v></c></row>`
)

func textOf(tb testing.TB, styles, texts, rows string) (string, error) {
	tb.Helper()
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range map[string]string{
		"xl/workbook.xml": `<workbook><sheets><sheet name="one" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Target="/xl/one.xml"/>
			<Relationship Type="x/styles" Target="styles.xml"/>
			<Relationship Type="x/sharedStrings" Target="texts.xml"/></Relationships>`,
		"xl/styles.xml": styles,
		"xl/texts.xml":  texts,
		"xl/one.xml":    "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
	} {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(tb, err)
		_, err = io.WriteString(part, content)
		require.NoError(tb, err)
	}
	require.NoError(tb, archive.Close())
	book, err := openBook(bytes.NewReader(file.Bytes()), int64(file.Len()), math.MaxInt32)
	if err != nil {
		return "", err
	}
	sheet, err := book.CSV(book.Sheets[0])
	require.NoError(tb, err)
	text, err := io.ReadAll(io.LimitReader(sheet, 1<<22))
	return string(text), err
}

func TestAFormulaNeedsItsValue(t *testing.T) {
	text, err := textOf(t, someStyles, someTexts,
		`<row><c><f>A2</f><v/></c><c t="str"><f>""</f><v/></c><c><f>2</f><v>2</v></c></row>`)
	require.NoError(t, err)
	assert.Equal(t, `"`+uncomputed+`",,"2"`+"\n", text)

	b := column.Batch{Columns: make([]column.Vector, 1)}
	b.Reset()
	b.Columns[0].AddString("go")
	b.Columns[0].AddString(uncomputed)
	b.Len = 2
	refuseUncomputed(&b)
	require.ErrorContains(t, b.Err, "a formula has no stored value")
	assert.EqualValues(t, 2, b.ErrLine)
}

func TestValuesHaveTheirPlainSpelling(t *testing.T) {
	text, err := textOf(t, someStyles, someTexts, someRows)
	require.NoError(t, err)
	assert.Equal(t, `"a""b",,"7"`+"\n\n"+`"1900-02-28","2024-01-01T12:00:00","06:00:00","PT129600S","true"`+"\n", text)
}

func TestDamageIsReported(t *testing.T) {
	for _, rows := range []string{
		`<row><c><v>1</c></row>`, `<row r="2"/><row r="1"/>`, `<row><c r="B1"/><c r="A1"/></row>`,
		`<row><c t="s"><v>1</v></c></row>`, `<row><c><v>one</v></c></row>`,
	} {
		_, err := textOf(t, someStyles, someTexts, rows)
		assert.ErrorIs(t, err, fault.ErrDamaged, rows)
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(someStyles, someTexts, someRows)
	f.Fuzz(func(t *testing.T, styles, texts, rows string) {
		if _, err := textOf(t, styles, texts, rows); err != nil {
			require.ErrorIs(t, err, fault.ErrDamaged)
		}
	})
}
