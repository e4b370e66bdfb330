package disk

import (
	"encoding/binary"

	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// Version 2 has its rows in files of chunks. All numbers have 32 bits, in the machine's byte order:
//
//	header    rows, elements, bytes of IDs, the first row's number, the CRC-32C of the body,
//	          and that of the file's name, the chunk's position and those five numbers
//	numbers   of the rows in their relation
//	ends      of each row among the elements
//	copies    for how many equal rows each stands; only in a merged file
//	elements  their codes
//	IDs       as package rel encodes them; none if each is its row's number plus one

// chunks is a range of such a file.
type chunks struct {
	File   string `json:"file"`
	From   int64  `json:"from"`
	To     int64  `json:"to"`
	Merged bool   `json:"merged"`
}

type chunkHeader struct{ rows, elements, idBytes, _, bodySum, ownSum uint32 }

func (c chunks) scan(dir *spill.Dir, v vocabulary, code func(text []byte) uint32, each func(*spill.Rows) error) error {
	if c.From == c.To {
		return nil
	}
	var files [3]*spill.Pieces
	for i, name := range []string{c.File, v.Index.Name, v.Texts.Name} {
		var err error
		if files[i], err = dir.OpenPieces(name); err != nil {
			return err
		}
		defer files[i].Close()
	}
	translate := func(old uint32) (uint32, error) {
		text, err := v.text(files[1], files[2], old)
		return code(text), err
	}
	for c.From < c.To {
		rows, err := c.next(files[0])
		if err != nil {
			return err
		}
		coded, err := rel.Recode(rel.Pair{R: &rows.Flat, S: &rows.Flat}, translate)
		if err != nil {
			return err
		}
		rows.Flat = *coded.R
		if err := each(rows); err != nil {
			return err
		}
	}
	return nil
}

// next takes the first chunk off the range.
func (c *chunks) next(file *spill.Pieces) (*spill.Rows, error) {
	const sumSize = 4
	var h chunkHeader
	head := sys.BytesOf(&h)
	if err := file.Fill(head, c.From); err != nil {
		return nil, err
	}
	place := binary.LittleEndian.AppendUint64([]byte(c.File), uint64(c.From))
	if h.ownSum != sys.ContinueChecksum(sys.Checksum(place), head[:len(head)-sumSize]) {
		return nil, file.Damaged()
	}
	c.From += int64(len(head))

	rows := &spill.Rows{Numbers: make([]uint32, h.rows), Flat: rel.Flat{Offsets: []int{0}, Elems: make([]uint32, h.elements)}}
	if c.Merged {
		rows.Copies = make([]uint32, h.rows)
	}
	ends, ids := make([]uint32, h.rows), make(rel.Record, h.idBytes)
	var sum uint32
	for _, piece := range [][]byte{sys.Bytes(rows.Numbers), sys.Bytes(ends), sys.Bytes(rows.Copies), sys.Bytes(rows.Elems), ids} {
		if err := file.Fill(piece, c.From); err != nil {
			return nil, err
		}
		c.From += int64(len(piece))
		sum = sys.ContinueChecksum(sum, piece)
	}
	if sum != h.bodySum {
		return nil, file.Damaged()
	}
	for _, end := range ends {
		rows.Offsets = append(rows.Offsets, int(end))
	}
	for len(ids) > 0 {
		ids.TakeID(&rows.IDs)
	}
	return rows, nil
}

// A vocabulary is the text of each code from rel.FirstText on, in two files. In one, each
// text is followed by its CRC-32C, which starts from the code. The other has the position of
// each text, and of the end, in 8 bytes. All numbers are little-endian.
type vocabulary struct {
	Texts spill.File `json:"texts"`
	Index spill.File `json:"index"`
}

func (v vocabulary) text(index, texts *spill.Pieces, code uint32) ([]byte, error) {
	const sumSize, positionSize = 4, 8
	var positions [2 * positionSize]byte
	if err := index.Fill(positions[:], int64(code-rel.FirstText)*positionSize); err != nil {
		return nil, err
	}
	from, to := binary.LittleEndian.Uint64(positions[:]), binary.LittleEndian.Uint64(positions[positionSize:])
	if to > uint64(v.Texts.Size) || from > to || to-from < sumSize {
		return nil, index.Damaged()
	}
	record := make([]byte, to-from)
	if err := texts.Fill(record, int64(from)); err != nil {
		return nil, err
	}
	text := record[:len(record)-sumSize]
	if sys.ContinueChecksum(code, text) != binary.LittleEndian.Uint32(record[len(text):]) {
		return nil, texts.Damaged()
	}
	return text, nil
}
