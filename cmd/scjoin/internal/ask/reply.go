package ask

import (
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/option"
)

func (s *Server) answer(e *exchange) {
	e.reply = e.reply[:0]
	switch r := &e.request; {
	case e.err != nil:
	case r.isNear():
		s.answerNear(e)
	case r.isQuery():
		s.answerExact(e)
	case r.Add != nil:
		s.Index.Add(string(*r.ID), textsOf(r.Add))
		s.acknowledge(e, true)
	case r.Remove != nil:
		s.acknowledge(e, s.Index.Remove(string(*r.Remove)))
	default:
		e.err = s.saveAs(r.SaveAs)
		e.reply = append(e.reply, `{"ok":true`...)
	}
	if e.err != nil {
		inRequest := func(advice message.Advice) string { return strings.Trim(option.AsKeywords(advice), "`") }
		e.reply = appendText(append(e.reply[:0], `{"error":`...), message.OfError(e.err).In(inRequest))
	}
	e.reply = append(e.reply, "}\n"...)
}

func (s *Server) acknowledge(e *exchange, hasChanged bool) {
	if hasChanged {
		s.unsaved.Add(1)
	}
	e.reply = strconv.AppendBool(append(e.reply, `{"ok":`...), hasChanged)
}

func (s *Server) answerExact(e *exchange) {
	r, x := &e.request, s.Index
	list, count := x.Subsets, x.CountSubsets
	if r.Supersets != nil {
		list, count = x.Supersets, x.CountSupersets
	} else if r.Equals != nil {
		list, count = x.Equals, x.CountEquals
	}
	set := textsOf(r.Subsets, r.Supersets, r.Equals)
	if r.Count {
		e.putCount(count(set))
		return
	}
	e.ids = list(e.ids[:0], set)
	e.reply = appendList(append(e.reply, `{"ids":`...), e.ids, appendText)
}

func (s *Server) answerNear(e *exchange) {
	r, find := &e.request, s.Index.NearSubsets
	if r.Supersets != nil {
		find = s.Index.NearSupersets
	}
	var matches []scjoin.KeyedMatch
	matches, e.err = find(textsOf(r.Subsets, r.Supersets), r.tolerance())
	if r.Count {
		e.putCount(len(matches))
		return
	}
	e.reply = appendList(append(e.reply, `{"ids":`...), matches, func(dst []byte, m scjoin.KeyedMatch) []byte {
		return appendText(dst, m.ID)
	})
	e.reply = appendList(append(e.reply, `,"scores":`...), matches, func(dst []byte, m scjoin.KeyedMatch) []byte {
		return strconv.AppendFloat(dst, m.Score, 'g', -1, 64)
	})
}

func (e *exchange) putCount(n int) {
	e.reply = strconv.AppendInt(append(e.reply, `{"count":`...), int64(n), 10)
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
