package setio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/scjoin/scjoin/internal/file/columnar"
	"github.com/scjoin/scjoin/internal/file/literal"
	"github.com/scjoin/scjoin/internal/file/textio"
)

// readFile tells the format of the open file, and reads it. Content comes before the name.
func (l *loader) readFile(path string) error {
	head, _, err := l.in.Head()
	if err != nil {
		return err
	}
	ext := textio.Extension(path)
	named := cmp.Or(l.Format, formatOf[ext])
	switch foreign := textio.CheckKind(head); {
	case columnar.IsParquet(head):
		return l.readColumnar(Parquet, columnar.OpenParquet)
	case columnar.IsArrow(head):
		return l.readColumnar(Arrow, columnar.OpenArrow)
	case foreign != nil:
		return foreign
	case named.isColumnar():
		return fmt.Errorf("it should be %s, but does not start as that does; it is damaged, or needs another --format", named)
	case l.Format == "" && slices.Contains([]string{".xlsx", ".xls", ".xlsm", ".xlsb", ".ods", ".orc"}, ext):
		return fmt.Errorf("not supported: %s files; save it as CSV", ext)
	}

	if err := cmp.Or(l.in.Decode(l.Encoding), l.in.SkipLines(l.SkipLines)); err != nil {
		return err
	}
	l.skipped = int64(l.SkipLines)
	head, whole, err := l.in.Head()
	if err != nil || len(head) == 0 {
		return err
	}
	if l.Format = named; named == "" {
		if l.Format, err = l.sniff(head, whole); err != nil {
			return err
		}
	}
	l.describeFile(l.Format)
	switch l.Format {
	case Lines, SPMF:
		return l.readLines()
	case JSON, JSONLines:
		return l.readJSON()
	default:
		return l.readDelimited()
	}
}

func (l *loader) describeFile(format Format) {
	for _, fact := range []string{string(format), l.in.Compression, l.in.Encoding} {
		if fact != "" {
			l.describe(fact)
		}
	}
}

// sampleLines returns the trimmed lines at the start of a text that are not blank.
func sampleLines(head []byte, whole bool) (lines [][]byte) {
	for line := range bytes.FieldsFuncSeq(head, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = bytes.TrimSpace(line); len(line) > 0 {
			if lines = append(lines, line); len(lines) > 500 {
				return lines
			}
		}
	}
	if !whole && len(lines) > 1 {
		lines = lines[:len(lines)-1]
	}
	return lines
}

func count[T any](list []T, is func(T) bool) (n int) {
	for _, item := range list {
		if is(item) {
			n++
		}
	}
	return n
}

// sniff tells the format of text whose name does not.
func (l *loader) sniff(head []byte, whole bool) (Format, error) {
	if len(bytes.Trim(head[:min(len(head), 16<<10)], "0123456789 \r\n")) == 0 && !l.wantsTable() && l.Delimiter == "" && !l.Header {
		return Lines, nil // the usual case, told quickly
	}
	lines := sampleLines(head, whole)
	having := func(chars string) int {
		return count(lines, func(b []byte) bool { return bytes.ContainsAny(b, chars) })
	}
	tabs, delimited := having("\t"), having(",;|")
	switch {
	case len(lines) == 0:
		return Lines, nil
	case looksLikeJSON(head):
		return JSON, nil
	case l.wantsTable() || l.Delimiter != "" || l.Sep != "" || l.Header || l.NoHeader || l.IDCol != "" && l.IDCol != "1",
		count(lines, literal.Is) == len(lines), bytes.HasPrefix(bytes.ToLower(lines[0]), []byte("sep=")):
		return CSV, nil
	case looksLikeSPMF(lines):
		l.note("read as SPMF; --format lines would make elements of its @ lines, -1 and -2")
		return SPMF, nil
	case 2*delimited >= len(lines) || delimited > 0 && having(" \t") == 0:
		l.note("read as delimited text; --format lines would split it only at white space")
		return CSV, nil
	case 2*tabs >= len(lines):
		return l.sniffTabs(lines)
	case delimited > 0:
		l.note("some elements have a comma, a semicolon or a bar; if that separates them, use --format basket, and otherwise --format lines")
	}
	return Lines, nil
}

// sniffTabs decides whether a file with tabs is split at its spaces too.
func (l *loader) sniffTabs(lines [][]byte) (Format, error) {
	var spaced, manyTabs bool
	for _, line := range lines {
		fields := bytes.Split(line, []byte("\t"))
		manyTabs = manyTabs || len(fields) > 2
		for i, field := range fields {
			words := bytes.Fields(field)
			// An ID, a tab and then words is the lines format. So are numbers.
			spaced = spaced || len(words) > 1 && (l.IDCol == "" || i != 1 || len(fields) > 2) && count(words, isNumeric) < len(words)
		}
	}
	switch first, _, _ := bytes.Cut(lines[0], []byte("\t")); {
	case spaced && manyTabs, isIDName(string(bytes.TrimSpace(first))):
		l.note("read as tab-separated text; --format lines would split it at spaces too")
		return TSV, nil
	case spaced:
		return "", errors.New("it has both tabs and spaces, and can be read in more than one way:\n" +
			"an ID, then words:   --format lines --id-col 1\n" +
			"only words:          --format lines\n" +
			"split at tabs only:  --format basket")
	}
	return Lines, nil
}

func isNumeric[T string | []byte](text T) bool {
	for i := range len(text) {
		if c := text[i]; c-'0' > 9 && (i > 0 || c != '-') && c != '.' {
			return false
		}
	}
	return len(text) > 0 && text[len(text)-1]-'0' <= 9
}
