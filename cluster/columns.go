package cluster

import (
	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/question"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/internal/spill"
)

func init() {
	beam.RegisterDoFn(&surveyFn{})
	beam.RegisterDoFn(mergeColumns)
	register.Emitter1[[]byte]()
}

// allColumns is what every worker must know of the other columns of both sides, as no one sees all rows.
type allColumns struct {
	Schemas [2]rel.Schema
	Surveys question.Surveys
}

// columns returns them as a side input, encoded. A job that uses none leaves them behind.
func (j job) columns(scope beam.Scope, r, s beam.PCollection) beam.SideInput {
	scope = scope.Scope("columns")
	none := beam.Create(scope, encode(allColumns{}))
	if !j.Question.HasConditions() && j.Options.ShowRColumns+j.Options.ShowSColumns == "" {
		return beam.SideInput{Input: none}
	}
	ofR := beam.ParDo(scope.Scope("r"), &surveyFn{j, question.R}, r)
	ofS := beam.ParDo(scope.Scope("s"), &surveyFn{j, question.S}, s)
	return beam.SideInput{Input: beam.Combine(scope, mergeColumns, beam.Flatten(scope, none, ofR, ofS))}
}

type surveyFn struct {
	Job  job
	Side question.Side
}

func (f *surveyFn) ProcessElement(b Block, emit func([]byte)) (failure error) {
	defer wordError(&failure)
	q, err := f.Job.knowing(allColumns{})
	if err != nil {
		return err
	}
	if err := q.CheckColumns(f.Side, b.Parcel.Schema); err != nil {
		return err
	}
	rows, _, err := b.unpack()
	if err != nil {
		return err
	}
	q.Survey(f.Side, rel.Columns{Schema: b.Parcel.Schema, Cells: rows.Cells})
	found := allColumns{Surveys: q.Surveys}
	found.Schemas[f.Side.Index()] = b.Parcel.Schema
	emit(encode(found))
	return nil
}

func mergeColumns(a, b []byte) ([]byte, error) {
	all, other := decode[allColumns](a), decode[allColumns](b)
	for i, side := range []question.Side{question.R, question.S} {
		first, second := all.Schemas[i], other.Schemas[i]
		if first != nil && second != nil && spill.NamesOf(first) != spill.NamesOf(second) {
			return nil, fail.Errorf("the blocks of %s were read with different columns", side)
		}
		all.Schemas[i] = first.With(second)
		for _, survey := range other.Surveys[i] {
			all.Surveys.Merge(side, survey)
		}
	}
	return encode(all), nil
}

// knowing returns the question as a worker needs it. What was parsed of its options does not travel.
func (j job) knowing(columns allColumns) (question.Question, error) {
	q, err := question.New(j.Options.Join, j.Question.Result, j.Question.Side)
	q.Surveys, q.Threads = columns.Surveys, 1
	return q, err
}
