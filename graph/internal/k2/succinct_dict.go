package k2

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"sort"

	"github.com/scjoin/scjoin/internal/sys"
)

// A Dict is sorted texts, front-coded. Each is the length that it shares with the one before and
// that of its rest, as uvarints, and the rest. The first of each bucket shares nothing.
type Dict struct {
	n       uint64
	text    []byte
	buckets Ints // where each starts
}

const bucketSize = 16

// Dict reads one.
func (d *Decoder) Dict() Dict {
	words, length := d.stream()
	dict := Dict{text: sys.Bytes(words)[:length/8], n: d.Numbers(1)[0], buckets: d.Ints()}
	d.Need(dict.n <= uint64(len(dict.text)) && dict.buckets.Len() == (dict.n+bucketSize-1)/bucketSize)
	return dict
}

// Len returns the number of texts.
func (d *Dict) Len() uint64 { return d.n }

// Size returns the bits that the texts take.
func (d *Dict) Size() int64 { return 8*int64(len(d.text)) + d.buckets.Size() }

func (d *Dict) bucket(i uint64) []byte { return d.text[min(d.buckets.At(i), uint64(len(d.text))):] }

// entry splits off the first entry of some bytes.
func entry(data []byte) (shared uint64, suffix, rest []byte) {
	shared, n := binary.Uvarint(data)
	length, m := binary.Uvarint(data[max(n, 0):])
	if n <= 0 || m <= 0 || length > uint64(len(data)-n-m) {
		return 0, nil, nil
	}
	return shared, data[n+m:][:length], data[n+m+int(length):]
}

// Append appends text i.
func (d *Dict) Append(dst []byte, i uint64) []byte {
	if i >= d.n {
		return dst
	}
	start, data := len(dst), d.bucket(i/bucketSize)
	for range i%bucketSize + 1 {
		shared, suffix, rest := entry(data)
		kept := int(min(shared, uint64(len(dst)-start)))
		dst = append(dst[:start+kept], suffix...)
		data = rest
	}
	return dst
}

// Find returns the position of a text.
func (d *Dict) Find(text []byte) (i uint64, isFound bool) {
	after := sort.Search(int(d.buckets.Len()), func(b int) bool {
		_, first, _ := entry(d.bucket(uint64(b)))
		return bytes.Compare(first, text) > 0
	})
	if after == 0 {
		return 0, false
	}
	data, current := d.bucket(uint64(after-1)), make([]byte, 0, 64)
	for i = uint64(after-1) * bucketSize; i < min(uint64(after)*bucketSize, d.n); i++ {
		shared, suffix, rest := entry(data)
		current = append(current[:min(shared, uint64(len(current)))], suffix...)
		data = rest
		if bytes.Equal(current, text) {
			return i, true
		}
	}
	return 0, false
}

// A DictWriter writes a Dict.
type DictWriter struct {
	text, count, width, starts *Stream
	buckets                    []uint64
	last, entry                []byte
	n                          uint64
}

// Dict starts one.
func (e *Encoder) Dict() *DictWriter {
	return &DictWriter{text: e.Stream(), count: e.Stream(), width: e.Stream(), starts: e.Stream()}
}

// Add adds a text that is above all before it.
func (w *DictWriter) Add(text []byte) {
	shared := 0
	if w.n%bucketSize == 0 {
		w.buckets = append(w.buckets, w.text.Len()/8)
	} else {
		for shared < min(len(text), len(w.last)) && text[shared] == w.last[shared] {
			shared++
		}
	}
	w.entry = binary.AppendUvarint(binary.AppendUvarint(w.entry[:0], uint64(shared)), uint64(len(text)-shared))
	w.entry = append(w.entry, text[shared:]...)
	for _, b := range w.entry {
		w.text.Append(uint64(b), 8)
	}
	w.last = append(w.last[:0], text...)
	w.n++
}

// Finish ends the texts.
func (w *DictWriter) Finish() {
	starts := IntWriter{w.starts, uint64(bits.Len64(w.text.Len()/8 | 1))}
	w.count.Append(w.n, 64)
	w.width.Append(starts.width, 64)
	for _, start := range w.buckets {
		starts.Add(start)
	}
}

// AddTexts adds sorted texts as a Dict.
func (e *Encoder) AddTexts(texts []string) {
	w := e.Dict()
	for _, text := range texts {
		w.Add([]byte(text))
	}
	w.Finish()
}
