package format

import (
	"bytes"
	"io"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/json"
	"github.com/scjoin/scjoin/internal/file/sniff"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/question"
)

// YAML and TOML are read as the JSON that they stand for.

const (
	yamlFormat = "yaml"
	tomlFormat = "toml"
)

// isOfDocuments reports whether a format's files say by their content what they are.
func isOfDocuments(format question.Format) bool {
	return slices.Contains([]question.Format{"json", jsonLines, yamlFormat, tomlFormat}, format)
}

func isYAML(head sniff.Head) bool { return bytes.HasPrefix(head.Text, []byte("%YAML")) }

func looksYAML(l *sniff.Layout, head sniff.Head) bool {
	if !json.LooksLikeYAML(head.Lines()) {
		return false
	}
	isPlain := l.Extension == ".lock" || l.Records != "" || l.WantsTable()
	if !isPlain {
		l.Doubt(message.Of("it would be read as words, but looks like YAML"), sniff.Way("it is", "{Format=yaml}"))
	}
	return isPlain
}

func looksTOML(_ *sniff.Layout, head sniff.Head) bool {
	return json.LooksLikeTOML(head.Text, head.Whole)
}

func openYAML(f *File) error { return f.openAsJSON(json.FromYAML) }
func openTOML(f *File) error { return f.openAsJSON(json.FromTOML) }

func (f *File) openAsJSON(translate func(text []byte, limit int) (json.Converted, error)) error {
	const mostText, shareOfRecord = 64 << 20, 4 // as its tree takes tens of times as much
	limit, name := min(mostText, f.Limits().Record/shareOfRecord), f.Format
	text, err := io.ReadAll(io.LimitReader(f.in, int64(limit)+1))
	if err != nil {
		return fail.WithoutPath(err)
	}
	if len(text) > limit {
		return fail.Limit("%s is read whole, and this is over the limit of %d bytes, which {Memory} lowers; "+
			"convert it to JSON Lines", name, limit)
	}
	if at, err := input.Check(text); err != nil {
		return fail.AtLine(f.Text.Lines+1+int64(input.CountLines(text[:at])), err)
	}
	translated, err := translate(text, f.Limits().Record)
	if err != nil {
		return err
	}
	f.in.Replace(bytes.NewReader(translated.Text))
	err = f.openRows(translated.Documents > 1)
	f.Format = name
	return err
}
