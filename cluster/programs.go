package cluster

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/scjoin/scjoin/graph/bsp"
	"github.com/scjoin/scjoin/graph/bsp/superstep"
	"github.com/scjoin/scjoin/internal/fail"
)

// Register lets workers run programs of the type of this one. Call it from an init function. A program
// goes to them as JSON.
func Register[S, M any](program bsp.Program[S, M]) {
	beam.RegisterDoFn(&stateFn[S]{})
	t := reflect.TypeOf(program)
	makers[t.String()] = func(data []byte) (runner, error) {
		created := reflect.New(t)
		err := json.Unmarshal(data, created.Interface())
		return typedRunner[S, M]{created.Elem().Interface().(bsp.Program[S, M])}, cmp.Or(err, superstep.Check[S, M]())
	}
}

// A runner is a program, whatever its types.
type runner interface {
	Done(steps []bsp.Step) bool
	run(setting superstep.Setting, past []bsp.Step, part uint32, post superstep.Post) (superstep.Step, error)
}

var makers = map[string]func(data []byte) (runner, error){}

type typedRunner[S, M any] struct{ bsp.Program[S, M] }

func (r typedRunner[S, M]) run(
	setting superstep.Setting, past []bsp.Step, part uint32, post superstep.Post,
) (superstep.Step, error) {
	var lastSum int64
	if len(past) > 0 {
		lastSum = past[len(past)-1].Sum
	}
	combiner, _ := r.Program.(bsp.Combiner[M])
	compute := func(u *superstep.Unit[S, M], messages []M) { r.Compute((*bsp.Unit[S, M])(u), messages) }
	return superstep.NewUnit(setting, compute, combiner).Run(len(past), lastSum, part, post)
}

// A portableProgram can go to a worker.
type portableProgram struct{ Type, JSON, Failure string }

func portable[S, M any](program bsp.Program[S, M]) portableProgram {
	data, err := json.Marshal(program)
	p := portableProgram{Type: fmt.Sprintf("%T", program), JSON: string(data)}
	if err != nil {
		p.Failure = err.Error()
	}
	return p
}

func (p portableProgram) open() (runner, error) {
	switch {
	case p.Failure != "":
		return nil, fail.Errorf("the program cannot go to a worker: %s", p.Failure)
	case makers[p.Type] == nil:
		return nil, fail.Errorf("programs of the type %s are unknown; call cluster.Register from an init function", p.Type)
	}
	return makers[p.Type]([]byte(p.JSON))
}
