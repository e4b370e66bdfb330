package pivot

import "github.com/scjoin/scjoin/internal/engine"

// An emitter delivers one thread's blocks. A consumer may spend time on each row of a
// block, so a large class of equal sets must not come once for every tile. Its matches
// are held back until they are as many as its rows.
type emitter struct {
	run    *engine.Run
	worker int
	large  int
	held   map[uint32]*heldBlock // by the class's first row
}

type heldBlock struct{ r, s []uint32 }

func (j *join) newEmitter(worker int) emitter {
	return emitter{j.Run, worker, j.largeClass, map[uint32]*heldBlock{}}
}

// emit delivers r × class, now or by the next release.
func (e *emitter) emit(r, class []uint32) {
	if len(class) < e.large {
		e.run.Emit(e.worker, r, class)
		return
	}
	b := e.held[class[0]]
	if b == nil { // the first goes at once: it may be all that the consumer needs
		e.held[class[0]] = &heldBlock{s: class}
		e.run.Emit(e.worker, r, class)
		return
	}
	// A block's rows ascend, but those that waited for verification can come late.
	if len(b.r) > 0 && len(r) > 0 && r[0] < b.r[len(b.r)-1] {
		e.send(b)
	}
	b.r = append(b.r, r...)
	if len(b.r) >= len(class) {
		e.send(b)
	}
}

func (e *emitter) send(b *heldBlock) {
	e.run.Emit(e.worker, b.r, b.s)
	b.r = b.r[:0]
}

func (e *emitter) release() {
	for _, b := range e.held {
		e.send(b)
	}
	clear(e.held)
}
