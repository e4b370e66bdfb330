package disk

import (
	"cmp"
	"sync"

	"github.com/scjoin/scjoin/internal/join"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

// finish has the reducer merge the partial results.
func (j *Job) finish() error {
	files, pairs := j.journal.results(), j.Stats.Join.Pairs
	hasCopies := j.journal.layout.Merged.Results.Name != ""
	for _, round := range j.reducer.Rounds(hasCopies) {
		var err error
		out := &resultFile{dir: j.Space.Dir}
		pairs, err = round(pairs, j.recordsOf(files)(true), out.newPut())
		file, finishErr := out.finish()
		if err := cmp.Or(err, finishErr); err != nil {
			return err
		}
		files = []spill.File{file}
	}
	pairs, err := j.reducer.Finish(j.Space.Ctx, join.Stored{
		Pairs: pairs, Records: j.recordsOf(files), OwnRows: j.eachOwnPart, NewDict: j.Space.NewDict,
		Reports: [2]rel.Report{j.input(question.R).Report(), j.input(question.S).Report()},
	})
	j.Stats.Join.Pairs = pairs
	return err
}

// recordsOf returns the way to the records of some files, which can be read once. A file without
// a name has none.
func (j *Job) recordsOf(files []spill.File) func(isSorted bool) join.Records {
	return func(isSorted bool) join.Records {
		return func(each func(record []byte) error) error {
			sorter := spill.NewSorter(j.Space.Ctx, j.Space.Dir, j.Space.Working*3/4)
			take, report := each, j.Space.Phase("collecting results")
			if isSorted {
				take = sorter.Add
			}
			for i, file := range files {
				if file.Name == "" {
					continue
				}
				if err := spill.EachRecord(j.Space.Dir, file, take); err != nil {
					return err
				}
				if !j.journal.isDurable() {
					j.Space.Dir.Remove(file)
				}
				report(float64(i+1) / float64(len(files)))
			}
			return sorter.Each(each)
		}
	}
}

// eachOwnPart calls each, at least once, with the next rows of the question's side.
func (j *Job) eachOwnPart(each func(part *rel.Table, numbers []uint32) error) error {
	side := j.Question.Side
	deliver := func(rows *spill.Rows) error {
		sets := rows.Relation()
		err := each(j.tableOf(side, rows, j.speltOnDemand(sets, sets)), rows.Numbers)
		return cmp.Or(j.spellErr, err)
	}
	if j.input(side).Rows == 0 {
		return deliver(new(spill.Rows))
	}
	return j.input(side).Scan(j.Space.Ctx, j.Space.Dir, deliver)
}

// A resultFile takes the records of a partial result. It is made only if there is one.
type resultFile struct {
	dir     *spill.Dir
	buffers []*[]byte // one for each thread

	mu   sync.Mutex
	file *spill.Writer
	err  error
}

// newPut is a join.Store.
func (r *resultFile) newPut() join.Put {
	const fullBuffer = 64 << 10
	buffer := new([]byte)
	r.buffers = append(r.buffers, buffer)
	return func(record []byte) bool {
		*buffer = spill.AppendRecord(*buffer, record)
		return len(*buffer) < fullBuffer || r.flush(buffer)
	}
}

// flush writes and empties a buffer, and reports whether all is well.
func (r *resultFile) flush(buffer *[]byte) bool {
	const fileBuffer = 4 << 10
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.file == nil && r.err == nil && len(*buffer) > 0 {
		r.file, r.err = r.dir.Create("results-*.run", fileBuffer)
	}
	if r.file != nil && r.err == nil {
		_, r.err = r.file.Write(*buffer)
	}
	*buffer = (*buffer)[:0]
	return r.err == nil
}

func (r *resultFile) finish() (spill.File, error) {
	for _, buffer := range r.buffers {
		r.flush(buffer)
	}
	if r.file == nil {
		return spill.File{}, r.err
	}
	return r.file.Finish()
}
