package parquet

import (
	"hash/crc32"
	"math"
	"math/bits"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/sys"
)

// A chunk is the pages of one leaf in one row group.
type chunk struct {
	offset     int64 // of the next page
	entries    int64 // in the pages from there on
	codec      int64
	rowsBefore int64 // in the earlier row groups
}

// A page is decompressed, and ready for a cursor.
type page struct {
	rowsBefore int64 // if it starts a chunk, and otherwise -1
	dictionary *column.Vector

	entries                  int
	repetitions, definitions hybrid
	isCoded                  bool
	sharesBytes              bool // its values are still DELTA_BYTE_ARRAY
	indexes                  hybrid
	values                   []byte

	packed, unpacked []byte // its memory
}

// A pageStream gives the pages of a leaf, through all row groups. It finds them one by
// one, and has the next few read and decompressed in the background.
type pageStream struct {
	*reader
	*leaf
	chunks  []chunk // the first is under way
	started bool    // a page of the first has been found
	queue   []func() *page
	spare   []*page
}

// next returns the next page, or nil. It takes back the one before, if there is one.
func (s *pageStream) next(done *page) *page {
	if done != nil {
		s.spare = append(s.spare, done)
	}
	for len(s.queue) <= s.limits.Ahead && len(s.chunks) > 0 {
		s.findPage()
	}
	if len(s.queue) == 0 {
		return nil
	}
	load := s.queue[0]
	s.queue = s.queue[1:]
	return load()
}

// close waits for the pages that are being read.
func (s *pageStream) close() {
	for _, load := range s.queue {
		func() {
			defer column.Guard(new(error))
			load()
		}()
	}
	s.queue = nil
}

// findPage reads the next header, and queues the reading of its page.
func (s *pageStream) findPage() {
	c := &s.chunks[0]
	header, body := s.readHeader(c.offset)
	packedSize := header.field(pagePackedSize).int()
	column.Need(packedSize >= 0 && packedSize <= s.size-body, "a page is longer than the file")
	c.offset = body + packedSize
	kind := header.field(pageType).int()
	if kind == indexPage {
		return
	}
	p := new(page)
	if n := len(s.spare); n > 0 {
		p, s.spare = s.spare[n-1], s.spare[:n-1]
	}
	*p = page{rowsBefore: -1, packed: p.packed, unpacked: p.unpacked}
	if !s.started {
		p.rowsBefore, s.started = c.rowsBefore, true
	}
	if kind != dictionaryPage {
		entries := details(header).field(dataValues).int()
		column.Need(entries >= 0 && entries <= min(c.entries, math.MaxInt32),
			"a column does not have as many values as it claims")
		p.entries, c.entries = int(entries), c.entries-entries
	}
	codec := c.codec
	load := func() *page {
		s.load(p, header, body, codec)
		return p
	}
	if s.limits.Ahead > 0 {
		load = sys.Async(load)
	}
	s.queue = append(s.queue, load)
	if c.entries == 0 {
		s.chunks, s.started = s.chunks[1:], false
	}
}

// details returns the part of a header that is for its kind of page.
func details(header thrift) (part thrift) {
	switch header.field(pageType).int() {
	case dataPage:
		part = header.field(pageData)
	case dataPageV2:
		part = header.field(pageDataV2)
	case dictionaryPage:
		part = header.field(pageDictionary)
	}
	column.Need(part.isSet(), "a page is of no known kind")
	return part
}

// A header does not say how long it is. Only statistics make one longer than the usual.
const usualHeader, mostHeader = 256, 16 << 20

func (s *pageStream) readHeader(offset int64) (header thrift, end int64) {
	column.Need(offset >= 0 && offset < s.size, "a page lies outside the file")
	for size := int64(usualHeader); ; size *= 16 {
		header = thrift{kind: thriftStruct, bytes: make([]byte, min(size, s.size-offset))}
		column.ReadAt(s.source, header.bytes, offset)
		length, err := lengthOf(header)
		if err == nil {
			return header, offset + int64(length)
		}
		if size >= min(mostHeader, s.size-offset) {
			column.Must(err)
		}
	}
}

func lengthOf(t thrift) (length int, err error) {
	defer column.Guard(&err)
	return len(t.bytes) - len(t.end()), nil
}

func (s *pageStream) buffer(memory *[]byte, size int64) []byte {
	s.limits.Allow("a Parquet page", size)
	*memory = sys.Resize(*memory, int(size)+padding)
	return (*memory)[:size]
}

// load reads and decodes a page. It changes nothing else, so it may run in the background.
func (s *pageStream) load(p *page, header thrift, offset, codec int64) {
	data := s.buffer(&p.packed, header.field(pagePackedSize).int())
	column.ReadAt(s.source, data, offset)
	if sum := header.field(pageChecksum); sum.isSet() {
		column.Need(crc32.ChecksumIEEE(data) == uint32(sum.int()), "a page does not match its checksum (CRC)")
	}
	unpack := func(data []byte, size int64) []byte {
		if codec == uncompressed || len(data) == 0 && size == 0 {
			column.Need(int64(len(data)) == size, errSize.Error())
			return data
		}
		out := s.buffer(&p.unpacked, size)
		decompress(codec, out, data)
		return out
	}
	detail, size := details(header), header.field(pageSize).int()
	depth := uint32(len(s.lists))
	switch header.field(pageType).int() {
	case dictionaryPage:
		p.dictionary = s.decodeDictionary(unpack(data, size), detail.field(dataValues).int())
	case dataPage:
		data = unpack(data, size)
		p.repetitions, data = cutLevels(data, detail.field(dataRepetitionEncoding).int(), depth, p.entries)
		p.definitions, data = cutLevels(data, detail.field(dataDefinitionEncoding).int(), s.defined, p.entries)
		s.setValues(p, data, detail.field(dataEncoding).int())
	case dataPageV2: // whose levels are never compressed
		repetitions, data := take(data, detail.field(v2RepetitionSize).int())
		definitions, data := take(data, detail.field(v2DefinitionSize).int())
		p.repetitions = newHybrid(repetitions, bits.Len32(depth))
		p.definitions = newHybrid(definitions, bits.Len32(s.defined))
		if detail.field(v2IsCompressed).kind != thriftFalse {
			data = unpack(data, size-int64(len(repetitions)+len(definitions)))
		}
		s.setValues(p, data, detail.field(v2Encoding).int())
	}
}

func (s *pageStream) setValues(p *page, data []byte, encoding int64) {
	p.isCoded = encoding == plainDictionary || encoding == runDictionary
	switch {
	case encoding == deltaBytes && s.isBytes() && len(data) > 0:
		p.values, p.sharesBytes = data, true
	case !p.isCoded:
		p.values = s.toPlain(data, encoding, p.entries, s.limits)
	case len(data) > 0:
		p.indexes = newHybrid(data[1:], int(data[0]))
	}
}

func (s *pageStream) decodeDictionary(data []byte, n int64) *column.Vector {
	column.Need(n >= 0 && n <= 8*int64(len(data)), "a dictionary has more values than bytes")
	v := &column.Vector{Form: s.form(), Unsigned: s.unsigned}
	s.addPlain(v, s.toPlain(data, plain, int(n), s.limits), int(n))
	v.Valid = v.FindInvalid() < 0
	return v
}
