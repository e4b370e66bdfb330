package extract

import (
	"errors"
	"strings"
	"testing"
)

func TestTextLeftByAFailureIsNoLongRecord(t *testing.T) {
	const limit = 16
	stop := errors.New("stop")
	x := extractor{kind: split, marks: []string{"\n"}}
	err := x.inTextFile(strings.NewReader(strings.Repeat("a\n", 2*limit)), limit, func(value) error { return stop })
	if !errors.Is(err, stop) {
		t.Errorf("got %v, want the visitor's error", err)
	}
}
