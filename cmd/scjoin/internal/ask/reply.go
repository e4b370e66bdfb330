package ask

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/rel"
)

// answer makes an exchange's reply, which is a line.
func (s *Server) answer(e *exchange) {
	e.borrow()
	e.reply, e.ids = append(e.reply[:0], '{'), e.ids[:0]
	switch r := &e.request; {
	case e.err != nil:
	case r.isNear():
		s.answerNear(e)
	case r.isQuery():
		s.answerExact(e)
	case r.Add != nil:
		s.Index.Add(string(*r.ID), e.set)
		s.acknowledge(e, true)
	case r.Remove != nil:
		s.acknowledge(e, s.Index.Remove(string(*r.Remove)))
	case r.Get != nil:
		s.answerGet(e)
	case r.List:
		e.ids = s.Index.IDs(e.ids)
		e.endWithIDs()
	case r.Describe:
		e.endWithText("metadata", s.Index.Metadata())
	case r.Echo != "":
		e.endWithText("echo", r.Echo)
	default:
		s.Index.SetMetadata(*cmp.Or(r.Metadata, new(s.Index.Metadata())))
		e.err = s.saveAs(r.SaveAs)
		e.reply = append(e.reply, `"ok":true}`...)
	}
	if e.err != nil {
		inRequest := func(advice message.Advice) string { return strings.Trim(option.AsKeywords(advice), "`") }
		e.reply = append(e.reply[:0], '{')
		e.endWithText("error", message.OfError(e.err).In(inRequest))
	}
	e.reply = append(e.reply, '\n')
}

func (s *Server) acknowledge(e *exchange, hasChanged bool) {
	if hasChanged {
		s.unsaved.Add(1)
	}
	e.reply = fmt.Appendf(e.reply, `"ok":%t}`, hasChanged)
}

func (s *Server) answerGet(e *exchange) {
	set, isThere := s.Index.Get(string(*e.request.Get))
	if !isThere {
		e.reply = append(e.reply, `"set":null}`...)
		return
	}
	slices.SortFunc(set, rel.CompareTexts)
	e.reply = append(appendList(append(e.reply, `"set":`...), set, appendText), '}')
}

func (s *Server) answerExact(e *exchange) {
	r, x := &e.request, s.Index
	list, count := x.Subsets, x.CountSubsets
	if r.Supersets != nil {
		list, count = x.Supersets, x.CountSupersets
	} else if r.Equals != nil {
		list, count = x.Equals, x.CountEquals
	}
	if r.Count {
		e.endWithCount(count(e.set))
		return
	}
	e.ids = list(e.ids, e.set)
	e.endWithIDs()
}

func (s *Server) answerNear(e *exchange) {
	r, find := &e.request, s.Index.NearSubsets
	switch {
	case r.Supersets != nil:
		find = s.Index.NearSupersets
	case r.Overlap != nil:
		find = s.Index.Overlap
	case r.Jaccard != nil:
		find = s.Index.Jaccard
	}
	var matches []scjoin.KeyedMatch
	matches, e.err = find(e.set, r.tolerance())
	if r.Count {
		e.endWithCount(len(matches))
		return
	}
	for _, m := range matches {
		e.ids = append(e.ids, m.ID)
	}
	isPacked := e.packsIDs()
	if !isPacked {
		e.reply = append(appendList(append(e.reply, `"ids":`...), e.ids, appendText), ',')
	}
	e.reply = appendList(append(e.reply, `"scores":`...), matches, func(dst []byte, m scjoin.KeyedMatch) []byte {
		return strconv.AppendFloat(dst, m.Score, 'g', -1, 64)
	})
	if e.reply = append(e.reply, '}'); isPacked {
		e.appendPacked()
	}
}

// packsIDs reports whether the IDs are to follow the reply's object.
func (e *exchange) packsIDs() bool {
	needsQuotes := func(id string) bool { return strings.IndexByte(id, 0) >= 0 || strings.IndexByte(id, '\n') >= 0 }
	return e.request.Packed && !slices.ContainsFunc(e.ids, needsQuotes)
}

func (e *exchange) appendPacked() {
	for _, id := range e.ids {
		e.reply = append(append(e.reply, 0), id...)
	}
}

func (e *exchange) endWithIDs() {
	if e.packsIDs() {
		e.reply = append(e.reply, '}')
		e.appendPacked()
		return
	}
	e.reply = append(appendList(append(e.reply, `"ids":`...), e.ids, appendText), '}')
}

func (e *exchange) endWithCount(n int) { e.reply = fmt.Appendf(e.reply, `"count":%d}`, n) }

func (e *exchange) endWithText(name, text string) {
	e.reply = append(appendText(fmt.Appendf(e.reply, "%q:", name), text), '}')
}

func appendText(dst []byte, text string) []byte {
	dst, _ = jsontext.AppendQuote(dst, text) // which replaces what is not UTF-8
	return dst
}

func appendList[T any](dst []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	dst = append(dst, '[')
	for i, item := range items {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendItem(dst, item)
	}
	return append(dst, ']')
}
