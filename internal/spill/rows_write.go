package spill

// A RowWriter writes files of rows, one after the other.
type RowWriter struct {
	weights    Weights
	mostWeight int64 // of a batch that has several rows
	columns    Columns

	file    fileWriter
	written Span
	pending batch
	weight  int64 // of that, but for its IDs and cells
}

// newRowWriter returns a writer of files with these columns, whose batches weigh at most so much.
func newRowWriter(dir *Dir, name string, columns Columns, weights Weights, mostWeight int64) *RowWriter {
	w := &RowWriter{weights: weights, mostWeight: mostWeight, columns: columns}
	w.file = fileWriter{dir: dir, name: name, layout: columns.layout()}
	w.pending = newBatch(columns)
	return w
}

// Add adds row i of rows.
func (w *RowWriter) Add(rows *Rows, i int) error {
	hasID := w.columns.HasIDs && rows.IDs.Len() > 0
	weight := w.weights.Row + w.weights.Element*int64(rows.Size(uint32(i)))
	if w.weight+weight+2*(int64(len(w.pending.ids))+w.pending.cellBytes) > w.mostWeight || hasID != w.pending.hasIDs() {
		if err := w.flush(); err != nil {
			return err
		}
	}
	w.weight += weight
	w.pending.add(rows, i, hasID)
	return nil
}

// AddAll adds all rows.
func (w *RowWriter) AddAll(rows *Rows) error {
	for i := range rows.Len() {
		if err := w.Add(rows, i); err != nil {
			return err
		}
	}
	return nil
}

func (w *RowWriter) flush() error {
	size := w.pending.size()
	if size.Rows == 0 {
		return nil
	}
	w.written.Size = w.written.Plus(size)
	err := w.file.write(int(size.Rows), w.pending.columns(w.columns))
	w.pending.reset()
	w.weight = 0
	return err
}

// Finish returns the file. The Writer then starts another.
func (w *RowWriter) Finish() (span Span, err error) {
	if err = w.flush(); err == nil {
		w.written.Range, err = w.file.finish()
	}
	span, span.Columns = w.written, w.columns
	w.written, w.pending = Span{}, newBatch(w.columns)
	return span, err
}
