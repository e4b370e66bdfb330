package format

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math/bits"
	"regexp"
	"strconv"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/sniff"
)

// FPS is chemfp's format for fingerprints. After lines that start with #, each has the
// bytes in hexadecimal, a tab and an ID. Bit 0 is the lowest of the first byte, and a
// set's elements are the numbers of the bits that are set.

func isFPS(head sniff.Head) bool { return bytes.HasPrefix(head.Text, []byte("#FPS1")) }

var declaredBits = regexp.MustCompile(`(?m)^#num_bits=\s*(\d{1,9})`)

func openFPS(f *File) error {
	head, err := f.Head()
	if err != nil {
		return err
	}
	first, _, _ := bytes.Cut(head.FirstData(), []byte("\t"))
	size := 4 * len(first)
	if match := declaredBits.FindSubmatch(head.Text); match != nil {
		size, _ = strconv.Atoi(string(match[1]))
	}
	f.HasIDs = true
	f.Describe(fmt.Sprintf("the numbers, from 0, of the bits that are set among %d", size))
	f.AddTextPass(TextPass{NewParser: func() func(Block, *column.Batch) {
		parseLines := EachLine((&fingerprintParser{size: size}).add)
		return func(block Block, b *column.Batch) {
			b.Sets.ResetLists(column.Smalls)
			parseLines(block, b)
		}
	}})
	return f.checkNoColumns()
}

type fingerprintParser struct {
	size    int // bits
	decoded []byte
}

func (p *fingerprintParser) add(b *column.Batch, text []byte, line column.Span, number int) (err error) {
	line = input.TrimSpan(text, line)
	if line.Len() == 0 || text[line.From] == '#' {
		return nil
	}
	digits, rest, found := bytes.Cut(line.Of(text), []byte("\t"))
	if p.decoded, err = hex.AppendDecode(p.decoded[:0], digits); err != nil || !found {
		return errors.New("a fingerprint is pairs of hexadecimal digits, a tab and an ID")
	}
	if len(p.decoded) != (p.size+7)/8 || p.size%8 > 0 && p.decoded[p.size/8]>>(p.size%8) != 0 {
		return fail.Errorf("the fingerprint does not have %d bits, as the file's should", p.size)
	}
	for i, c := range p.decoded {
		for ; c != 0; c &= c - 1 {
			b.Sets.Items.AddSmall(uint32(8*i + bits.TrailingZeros8(c)))
		}
	}
	id, _, _ := bytes.Cut(rest, []byte("\t"))
	from := line.To - uint32(len(rest))
	b.IDs.AddSpan(column.Span{From: from, To: from + uint32(len(id))})
	b.Sets.EndList()
	b.EndRow(number)
	return nil
}
