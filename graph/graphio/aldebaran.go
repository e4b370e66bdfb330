package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/scjoin/scjoin/internal/file/textio"
	"github.com/scjoin/scjoin/internal/join/rel"
)

// An Aldebaran file is a transition system: a line "des (initial state, transitions,
// states)", and then a line "(state, label, state)" for each transition. States are
// numbered from 0, and each is a node even if it has no transition.

var autHeader = regexp.MustCompile(`^des\s*\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)$`)

func (r *reader) readAldebaran() error {
	var (
		header [3]int64
		seen   = int64(-1)
	)
	initial, transitions, states := &header[0], &header[1], &header[2]
	var names [2][]byte
	state := func(i int, text []byte) error {
		n, err := strconv.ParseInt(string(bytes.TrimSpace(text)), 10, 64)
		if err != nil || n < 0 || n >= *states {
			return fmt.Errorf("%s is not one of the %d states", textio.Excerpt(text), *states)
		}
		names[i] = strconv.AppendInt(names[i][:0], n, 10)
		return nil
	}
	err := r.eachLine(func(line []byte) error {
		if line = bytes.TrimSpace(line); len(line) == 0 {
			return nil
		}
		if seen++; seen == 0 {
			return parseAutHeader(line, &header)
		}
		// A label may have commas and quotes of its own.
		first, last := bytes.IndexByte(line, ','), bytes.LastIndexByte(line, ',')
		if first == last || line[0] != '(' || line[len(line)-1] != ')' {
			return errors.New("a transition is written (state, label, state)")
		}
		label := bytes.TrimSpace(line[first+1 : last])
		if len(label) >= 2 && label[0] == '"' && label[len(label)-1] == '"' {
			label = label[1 : len(label)-1]
		}
		if err := errors.Join(state(0, line[1:first]), state(1, line[last+1:len(line)-1])); err != nil {
			return err
		}
		return r.sink.Edge(names[0], label, names[1])
	})
	switch {
	case err != nil:
		return err
	case seen < 0:
		return errors.New("it has no line \"des (initial state, transitions, states)\"")
	case seen != *transitions:
		return fmt.Errorf("its first line promises %d transitions, but it has %d; it may be truncated", *transitions, seen)
	}
	if system, ok := r.sink.(interface{ SetInitial(string) }); ok {
		system.SetInitial(strconv.FormatInt(*initial, 10))
	}
	for n := int64(0); n < *states && err == nil; n++ {
		names[0] = strconv.AppendInt(names[0][:0], n, 10)
		err = r.sink.Node(names[0], nil)
	}
	return err
}

// mostBareStates is how many more states a file may declare than its transitions could
// use. It keeps one damaged digit from taking all memory.
const mostBareStates = 1 << 24

func parseAutHeader(line []byte, header *[3]int64) (err error) {
	parts := autHeader.FindSubmatch(line)
	if parts == nil {
		return errors.New("the first line must be \"des (initial state, transitions, states)\"")
	}
	for i := range header {
		if header[i], err = strconv.ParseInt(string(parts[i+1]), 10, 48); err != nil {
			return fmt.Errorf("the number %s is too large", textio.Excerpt(parts[i+1]))
		}
	}
	if initial, transitions, states := header[0], header[1], header[2]; initial >= max(states, 1) || states > min(rel.MaxRows, 2*transitions+mostBareStates) {
		return fmt.Errorf("%d states cannot have the initial state %d and only %d transitions", states, initial, transitions)
	}
	return nil
}
