package bsp

import (
	"sync"
	"sync/atomic"

	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A chunkFile has the chunks of all parts, as they came.
type chunkFile struct {
	pieces *spill.Pieces
	mu     sync.Mutex
	size   atomic.Int64
	places [][]place // by part
}

type place struct {
	at, size int64
	checksum uint32
	kind     superstep.Kind
}

func newChunkFile(dir *spill.Dir, parts uint32) (*chunkFile, error) {
	pieces, err := dir.CreatePieces("chunks-*")
	if err != nil {
		return nil, err
	}
	return &chunkFile{pieces: pieces, places: make([][]place, parts)}, nil
}

func (f *chunkFile) reset() {
	f.size.Store(0)
	for part := range f.places {
		f.places[part] = f.places[part][:0]
	}
}

func (f *chunkFile) add(part uint32, c superstep.Chunk) (err error) {
	placed := place{size: int64(len(c.Data)), kind: c.Kind}
	placed.at = f.size.Add(placed.size) - placed.size
	placed.checksum, err = f.pieces.Put(c.Data, placed.at)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.places[part] = append(f.places[part], placed)
	return err
}

func (f *chunkFile) read(buffer []byte, p place) ([]byte, error) {
	buffer = sys.Resize(buffer, int(p.size))
	return buffer, f.pieces.Get(buffer, p.at, p.checksum)
}
