package superstep

import (
	"context"
	"slices"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/sys"
)

// A Setting is where a worker runs.
type Setting struct {
	Layout
	Ctx context.Context
	// Dir is where messages are sorted that do not fit in Memory. Without one, they must.
	Dir    *spill.Dir
	Memory int64
	// CombinesEarly makes a part combine its messages for a node before it sends them, as it always does for a key.
	CombinesEarly bool
}

// A Moment is what a program may know of where it is.
type Moment[S any] struct {
	Step, Nodes int
	LastSum     int64
	Node        int    // or -1
	Key         []byte // or nil
	State       *S
}

// A Unit is a worker, as it visits one node or key after another. It keeps its first error.
type Unit[S, M any] struct {
	setting  Setting
	compute  func(u *Unit[S, M], messages []M)
	combiner Combiner[M] // or nil

	now         Moment[S]
	figures     Step
	post        Post
	part, local uint32
	states      []S
	noState     S
	inbox       inbox[M]
	outbox      outbox[M]
	askers      []uint32 // the tickets of the current key
	err         error
}

// NewUnit returns a worker, which may run any part.
func NewUnit[S, M any](setting Setting, compute func(u *Unit[S, M], messages []M), combiner Combiner[M]) *Unit[S, M] {
	u := &Unit[S, M]{setting: setting, compute: compute, combiner: combiner}
	u.outbox.start(setting)
	return u
}

// Now returns where the unit is.
func (u *Unit[S, M]) Now() *Moment[S] { return &u.now }

// Add adds to the superstep's sum.
func (u *Unit[S, M]) Add(n int64) { u.figures.Sum += n }

func (u *Unit[S, M]) combineIn(step int) func(a, b M) M {
	if u.combiner == nil || step < 0 {
		return nil
	}
	return u.combiner.Combine(step)
}

func (u *Unit[S, M]) fail(err error) {
	if u.err == nil {
		u.err = err
	}
}

// Run does a superstep of one part, and returns its figures.
func (u *Unit[S, M]) Run(step int, lastSum int64, part uint32, post Post) (Step, error) {
	u.now = Moment[S]{Step: step, Nodes: int(u.setting.Nodes), LastSum: lastSum}
	u.part = part
	u.post = post
	u.figures = Step{}
	u.states = zeroed(u.states, int(u.setting.Size(part)))
	u.inbox.start(u.setting, len(u.states))
	u.inbox.combine = u.combineIn(step - 1)
	u.outbox.combine = u.combineIn(step)
	u.fail(post.Receive(u.receive))
	u.fail(u.inbox.deliverReplies())
	if u.err == nil {
		u.fail(u.inbox.eachNode(u.setting.Memory, u.visitNode))
	}
	if u.err == nil {
		u.fail(u.inbox.eachKey(u.setting.Memory, u.visitKey))
	}
	u.flush()
	u.keep(States, sys.Cast[byte](u.states))
	return u.figures, u.err
}

func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func (u *Unit[S, M]) receive(c Chunk) error {
	switch c.Kind {
	case States:
		copy(sys.Cast[byte](u.states), c.Data)
	case Issued:
		u.keep(Held, c.Data)
	default:
		return u.inbox.take(c)
	}
	return u.err
}

// keep sends a chunk that is no message to the part itself.
func (u *Unit[S, M]) keep(kind Kind, data []byte) {
	if len(data) > 0 && u.err == nil {
		u.err = u.post.Send(u.part, Chunk{kind, data})
	}
}

// checkEvery is how many units are visited between looks at the context.
const checkEvery = 1 << 10

func (u *Unit[S, M]) visitNode(local uint32, messages []M) error {
	u.local = local
	u.now.Node = int(u.setting.Node(u.part, local))
	u.now.State = &u.states[local]
	u.compute(u, messages)
	if local%checkEvery == 0 {
		u.fail(u.setting.Ctx.Err())
	}
	return u.err
}

func (u *Unit[S, M]) visitKey(key []byte, messages []M, askers []uint32) error {
	var blank S
	u.noState, u.askers = blank, askers
	u.now.Node = -1
	u.now.Key = key
	u.now.State = &u.noState
	u.compute(u, messages)
	return u.err
}

// Graph returns the label and the edges of the current node.
func (u *Unit[S, M]) Graph() (label uint32, edges []uint64) {
	if u.now.Node < 0 || u.err != nil {
		return 0, nil
	}
	label, edges, u.err = u.post.Node(u.local)
	return label, edges
}

var errAsksTwice = fail.Argument("only a node can ask, and only once in a superstep")

func newSorter(s Setting) *spill.Sorter {
	const share = 4
	return spill.NewSorter(s.Ctx, s.Dir, s.Memory/share)
}
