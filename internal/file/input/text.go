package input

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/scjoin/scjoin/internal/fail"
)

// ReadText returns a small file that a person wrote, in UTF-8 and with line feeds.
func ReadText(ctx context.Context, path string) ([]byte, error) {
	const most = 16 << 20
	in, err := Open(ctx, path, MostHistory)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	if err := in.Decode(""); err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(in, most+1))
	if err != nil {
		return nil, err
	}
	if len(text) > most {
		return nil, TooLong("file", most)
	}
	if at, err := Check(text); err != nil {
		return nil, fail.AtLine(int64(1+CountLines(text[:at])), errors.New("it is not text in UTF-8 or UTF-16"))
	}
	return WithLineFeeds(text), nil
}

// WithLineFeeds makes each line end of a text a line feed alone. It may change the text.
func WithLineFeeds(text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	FixLineEnds(text)
	return bytes.ReplaceAll(text, []byte("\r"), nil)
}
