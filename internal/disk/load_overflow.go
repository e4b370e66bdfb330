package disk

import (
	"sync/atomic"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// An overflow holds the parts of the sources in memory until they prove too large. From then on
// they go to a stock, so nothing is read twice.
type overflow struct {
	*Loader
	current atomic.Pointer[rel.Dict] // for the next parts
	held    [][]*rel.Table           // by source
	sizes   []spill.Size
	filler  *spill.Filler
}

func (r *Loader) readInParts() (Loaded, error) {
	sources := len(r.Sources)
	o := &overflow{Loader: r, held: make([][]*rel.Table, sources), sizes: make([]spill.Size, sources)}
	o.current.Store(r.Space.NewDict())
	if r.Room == 0 {
		if err := o.spill(); err != nil {
			return Loaded{}, err
		}
	}
	for i := range sources {
		source := r.source(i, true)
		source.Progress = r.Space.Phase("reading " + source.Path)
		add := func(part *setio.Table) error { return o.add(i, part) }
		if err := source.Scan(r.Space.Ctx, o.currentDict, add); err != nil {
			return Loaded{}, err
		}
	}
	if o.filler != nil {
		o.current.Store(nil)
		all, err := o.filler.Finish()
		return Loaded{Stock: all}, err
	}
	var tables []*rel.Table
	for i := range o.held {
		whole := rel.Concatenate(o.held[i])
		o.held[i] = nil
		sys.CollectGarbage()
		settled, err := whole.Settle(r.Space.Threads)
		if err != nil {
			return Loaded{}, fail.InFile(NameOf(r.Sources[i]), err)
		}
		tables = append(tables, settled)
	}
	return Loaded{Tables: tables}, nil
}

// currentDict may be called by any goroutine.
func (o *overflow) currentDict() *sets.Dict { return o.current.Load() }

func (o *overflow) add(source int, part *rel.Table) error {
	if o.filler == nil {
		o.sizes[source] = o.sizes[source].Plus(sizeOf(part))
		if o.fits() {
			o.held[source] = append(o.held[source], rel.Concatenate([]*rel.Table{part}))
			return nil
		}
		if err := o.spill(); err != nil {
			return err
		}
	}
	err := o.filler.AddTable(source, part)
	o.current.Store(o.filler.Dict())
	return err
}

// fits reports whether there is room to use the rows so far, and to put their parts together.
func (o *overflow) fits() bool {
	twoCopies := spill.Weights{Row: 32, Element: 8}
	dict, held := o.current.Load(), spill.Size{}
	for _, size := range o.sizes {
		held = held.Plus(size)
	}
	return max(o.weigh(dict, o.sizes), dict.Size(0)+twoCopies.Of(held)) <= o.Room
}

// spill starts the stock, with the parts that are held.
func (o *overflow) spill() (err error) {
	space := o.Space
	if space.Dir, err = o.OpenDir(); err != nil {
		return err
	}
	o.filler = space.NewFiller(o.current.Load(), spill.FillOptions{Inputs: len(o.Sources), KeepIDs: o.KeepIDs})
	o.filler.Pin(true)
	defer o.filler.Pin(false)
	for source, parts := range o.held {
		for _, part := range parts {
			if err := o.filler.AddTable(source, part); err != nil {
				return err
			}
		}
	}
	o.held = nil
	sys.CollectGarbage()
	return nil
}
