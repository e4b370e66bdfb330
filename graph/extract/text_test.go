package extract

import (
	"errors"
	"strings"
	"testing"

	"github.com/scjoin/scjoin/internal/file/format"
)

func TestTextLeftByAFailureIsNoLongRecord(t *testing.T) {
	const limit = 16
	stop := errors.New("stop")
	x := extractor{kind: split, marks: []string{"\n"}}
	err := x.inTextFile(strings.NewReader(strings.Repeat("a\n", 2*limit)), format.Limits{Record: limit, Block: 256 << 10},
		func(value) error { return stop })
	if !errors.Is(err, stop) {
		t.Errorf("got %v, want the visitor's error", err)
	}
}
