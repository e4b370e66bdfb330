package bsp

import (
	"sync"

	"github.com/scjoin/scjoin/internal/graph/superstep"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/sys/mem"
)

// A chunkFile has the chunks of all parts, as they came.
type chunkFile struct {
	pieces *scratch.Pieces
	mu     sync.Mutex
	size   int64
	places [][]place // by part
}

type place struct {
	at, size int64
	checksum uint32
	kind     superstep.Kind
}

func newChunkFile(dir *scratch.Dir, parts uint32) (*chunkFile, error) {
	pieces, err := dir.CreatePieces("chunks-*")
	if err != nil {
		return nil, err
	}
	return &chunkFile{pieces: pieces, places: make([][]place, parts)}, nil
}

func (f *chunkFile) reset() {
	f.size = 0
	for part := range f.places {
		f.places[part] = f.places[part][:0]
	}
}

func (f *chunkFile) add(part uint32, c superstep.Chunk) error {
	own := place{size: int64(len(c.Data)), checksum: scratch.Checksum(c.Data), kind: c.Kind}
	f.mu.Lock()
	own.at = f.size
	f.size += own.size
	f.places[part] = append(f.places[part], own)
	f.mu.Unlock()
	return f.pieces.Put(c.Data, own.at)
}

func (f *chunkFile) read(buffer []byte, p place) ([]byte, error) {
	buffer = mem.Resize(buffer, int(p.size))
	if err := f.pieces.Fill(buffer, p.at); err != nil {
		return nil, err
	}
	if scratch.Checksum(buffer) != p.checksum {
		return nil, f.pieces.Damaged()
	}
	return buffer, nil
}
