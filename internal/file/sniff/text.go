package sniff

import (
	"bytes"
	"regexp"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/cell"
	"github.com/scjoin/scjoin/internal/file/csv"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
)

// A Head is the start of a text.
type Head struct {
	Text  []byte
	Whole bool // nothing follows it
}

// sampleLines is the most lines that are looked at to tell a format.
const sampleLines = 500

// Lines returns the first lines that are not blank, trimmed.
func (h Head) Lines() (lines [][]byte) {
	for line := range bytes.FieldsFuncSeq(h.Text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = bytes.TrimSpace(line)
		if len(line) > 0 {
			lines = append(lines, line)
		}
		if len(lines) > sampleLines {
			return lines
		}
	}
	if !h.Whole && len(lines) > 1 {
		lines = lines[:len(lines)-1]
	}
	return lines
}

// AfterComments returns the text from its first line that is neither blank nor a comment.
func AfterComments(text []byte) []byte {
	for {
		rest := bytes.TrimLeft(text, " \t\r\n")
		if !csv.IsComment(rest) {
			return text[bytes.LastIndexAny(text[:len(text)-len(rest)], "\r\n")+1:]
		}
		end := bytes.IndexAny(rest, "\r\n")
		if end < 0 {
			return nil
		}
		text = rest[end:]
	}
}

// FirstData returns the first line that is neither blank nor a comment, trimmed.
func (h Head) FirstData() []byte {
	line := AfterComments(h.Text)
	if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	return bytes.TrimSpace(line)
}

// ArePlainNumbers tells quickly that a set file is of the usual kind: lines of numbers.
func (l *Layout) ArePlainNumbers(h Head) bool {
	const enough = 16 << 10
	digits := len(bytes.Trim(h.Text[:min(len(h.Text), enough)], "0123456789 \r\n")) == 0
	return digits && l.Subject == nil && !l.WantsTable() && !l.NeedsColumns() && l.Delimiter == "" &&
		!l.Header && l.HeaderRows == 0
}

// SaysDelimited reports whether a flag is one that only delimited text can obey.
func (f Flags) SaysDelimited() bool {
	namesColumns := f.WantsTable() || f.NeedsColumns() || f.IDCol != "" && f.IDCol != "1"
	saysHeader := f.Header || f.HeaderRows > 0 || f.NoHeader
	return namesColumns || saysHeader || f.Delimiter != "" || f.Sep != ""
}

// graphStart is the first line of N-Triples, Turtle, Aldebaran or XML.
var graphStart = regexp.MustCompile(`^(<|_:).*[.>]$|^@?(?i:prefix|base)\s+(\S*:\s*)?<|^des\s*\(\s*\d`)

// GuessFormat tells how a text without a signature or a telling name is split.
func (l *Layout) GuessFormat(h Head) (question.Format, error) {
	if l.Subject != nil {
		return l.Subject.GuessFormat(l, h), nil
	}
	if graphStart.Match(h.FirstData()) {
		l.Doubt(message.Of("it looks like a graph, and not like sets"))
	}
	lines := h.Lines()
	l.weighColons(lines)
	l.weighKeyedLines(lines)
	having := func(chars string) int {
		return Count(lines, func(b []byte) bool { return bytes.ContainsAny(b, chars) })
	}
	tabs, separated := having("\t"), having(",;|")
	switch {
	case len(lines) == 0:
		return Lines, nil
	case l.Extension == ".lock":
		return "", fail.Errorf("not supported: a lock file that is neither JSON, TOML nor YAML; " +
			"{Format=lines} would read its words")
	case l.SaysDelimited(), All(lines, cell.IsList), bytes.HasPrefix(bytes.ToLower(lines[0]), []byte("sep=")):
		return CSV, nil
	case 2*separated >= len(lines) || separated > 0 && having(" \t") == 0:
		l.Note("read as delimited text; {Format=lines} would split it only at white space")
		return CSV, nil
	case 2*tabs >= len(lines):
		return l.guessTabs(lines)
	case separated > 0 && !l.weighSomeLists(lines):
		l.Note("some elements have a comma, a semicolon or a bar; " +
			"if that separates them, use {Format=basket}, and otherwise {Format=lines}")
	}
	return Lines, nil
}

// weighSomeLists reports whether it has raised the doubt that the few lines with a separator are lists.
func (l *Layout) weighSomeLists(lines [][]byte) bool {
	var texts []string
	for _, line := range lines {
		texts = append(texts, string(line))
	}
	for _, sep := range cell.Separators {
		if joins(string(sep), texts) {
			l.Doubt(message.Of("some lines have %q, and others are a part of those", string(sep)),
				Way("it separates the elements", "{Format=basket Delimiter=%s}", string(sep)),
				Way("white space does", "{Format=lines}"))
			return true
		}
	}
	return false
}

var errTabsAndSpaces = Unclear(message.Of("it has both tabs and spaces, and can be read in more than one way:"),
	Way("an ID, then words", "{Format=lines IDCol=1}"),
	Way("only words", "{Format=lines}"),
	Way("split at tabs only", "{Format=basket}"))

// guessTabs decides whether a file with tabs is split at its spaces too.
func (l *Layout) guessTabs(lines [][]byte) (question.Format, error) {
	var spaced, manyTabs bool
	for _, line := range lines {
		fields := bytes.Split(line, []byte("\t"))
		manyTabs = manyTabs || len(fields) > 2
		for i, field := range fields {
			// An ID, a tab and then words is the lines format. So are numbers.
			followsID := l.IDCol != "" && i == 1 && len(fields) == 2
			words := bytes.Fields(field)
			spaced = spaced || len(words) > 1 && !followsID && !All(words, isNumeric)
		}
	}
	first, _, _ := bytes.Cut(lines[0], []byte("\t"))
	switch {
	case spaced && manyTabs, isIDName(string(bytes.TrimSpace(first))):
		l.Note("read as tab-separated text; {Format=lines} would split it at spaces too")
		return TSV, nil
	case spaced:
		return "", errTabsAndSpaces
	}
	return Lines, nil
}

// isNumeric reports whether text is a decimal number without an exponent.
func isNumeric[T string | []byte](text T) bool {
	for i := range len(text) {
		if c := text[i]; c-'0' > 9 && (i > 0 || c != '-') && c != '.' {
			return false
		}
	}
	return len(text) > 0 && text[len(text)-1]-'0' <= 9
}
