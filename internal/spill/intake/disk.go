package intake

import (
	"cmp"
	"fmt"

	"github.com/scjoin/scjoin/internal/join/table"
	"github.com/scjoin/scjoin/internal/spill/scratch"
	"github.com/scjoin/scjoin/internal/spill/spool"
	"github.com/scjoin/scjoin/internal/sys/budget"
	"github.com/scjoin/scjoin/setio"
)

// Spooled is the sources as working files.
type Spooled struct {
	Inputs     []Input          `json:"inputs"`
	Vocabulary spool.Vocabulary `json:"vocabulary"`
}

// An Input is one source's rows, in order.
type Input struct {
	spool.Span
	TextIDs bool     `json:"text_ids"`
	Notes   []string `json:"notes"`

	// A join needs neither of these.
	Reading   string `json:"-"`
	HasOwnIDs bool   `json:"-"` // not each ID is its row's number
}

// NewWriter returns a writer whose chunks are small beside the working memory.
func (r *Reader) NewWriter(dir *scratch.Dir, name string, keepIDs bool) *spool.Writer {
	const chunksInMemory, mostChunk = 32, 512 << 10
	return &spool.Writer{Dir: dir, Name: name, Weights: r.Weights, Chunk: min(r.Working/chunksInMemory, mostChunk), KeepIDs: keepIDs}
}

// Spool reads the sources into a folder. Without keepIDs, the rows are known by their numbers.
func (r *Reader) Spool(dir *scratch.Dir, keepIDs bool) (*Spooled, error) {
	defer r.Close()
	coder := r.NewCoder(dir)
	all := &Spooled{Inputs: make([]Input, len(r.Sources))}
	isLong := make([]bool, len(r.Sources))
	for i, source := range r.Sources {
		in := &all.Inputs[i]
		w := r.NewWriter(dir, "input", keepIDs)
		coder.Begin(w)
		var numbers []uint32
		err := r.scan(source, coder, func(part *table.Table) error {
			report := part.Report()
			in.Notes, in.Reading = report.Notes, report.Reading
			isLong[i] = report.Ungrouped
			in.TextIDs = in.TextIDs || part.IDs().Textual()
			in.HasOwnIDs = in.HasOwnIDs || !part.IDs().IsOrdinal(in.Rows+1)
			w.KeepIDs = keepIDs || report.Ungrouped
			numbers = numbers[:0]
			for range part.IDs().Len() {
				numbers = append(numbers, uint32(in.Rows)) // those of a long table may wrap, and are not used
				in.Rows++
			}
			return coder.Add(part, numbers)
		})
		if err != nil {
			return nil, err
		}
	}
	spans, vocabulary, err := coder.Finish()
	if err != nil {
		return nil, err
	}
	all.Vocabulary = vocabulary
	for i, span := range spans {
		if isLong[i] {
			if span, all.Inputs[i].HasOwnIDs, err = r.group(dir, span, keepIDs); err != nil {
				return nil, fmt.Errorf("%s: %w", r.Sources[i].Path, err)
			}
		}
		all.Inputs[i].Span = span
	}
	budget.Collect()
	return all, nil
}

func (r *Reader) scan(source setio.Source, coder *Coder, each func(*table.Table) error) error {
	const linesInMemory, leastLine, mostLine = 16, 1 << 20, 1 << 30
	source.Progress = r.Phase("reading " + source.Path)
	source.MaxLine = int(min(int64(cmp.Or(source.MaxLine, mostLine)), max(r.Working/linesInMemory, leastLine)))
	return source.Scan(r.Limit(r.ctx), coder.Dict, func(part *setio.Table) error { return each((*table.Table)(part)) })
}
