package question

import (
	"slices"
	"strings"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
)

// A Place is where the rows of a join are. Each has its executor.
type Place string

// The places.
const (
	Memory  Place = "in memory"
	Disk    Place = "on disk"
	Cluster Place = "on a cluster"
)

// A Gap is a combination that cannot work.
type Gap struct {
	Field  string  // the option that an error is about
	What   string  // for message.Declared, as Why is
	Places []Place // nil for all
	Why    string

	applies func(Question) bool // nil if the option is no part of a question
}

// Gaps lists them all. The errors and the table in docs/questions.md are made from it.
var Gaps = []Gap{
	{
		Field: "Distance", What: "{Distance} without {Op} hamming",
		Why:     "only that operator has a distance",
		applies: func(q Question) bool { return q.Distance > 0 && q.Op != Hamming },
	},
	{
		Field: "Missing", What: "{Missing} with another {Op} than contains or within",
		Why:     "missing elements need the operator contains or within",
		applies: func(q Question) bool { return q.Missing > 0 && !q.IsContainment() },
	},
	{
		Field: "MinContainment", What: "{MinContainment} with another {Op} than contains or within",
		Why:     "a least containment needs the operator contains or within",
		applies: func(q Question) bool { return q.MinContainment > 0 && !q.IsContainment() },
	},
	{
		Field: "MinSimilarity", What: "{MinSimilarity} without {Op} jaccard",
		Why:     "only that operator has a similarity",
		applies: func(q Question) bool { return q.MinSimilarity > 0 && q.Op != Jaccard },
	},
	{
		Field: "MinShared", What: "{MinShared} with {Op} equal or hamming, {Covers}, or maximal or minimal sets",
		Why:     "those do not count shared elements",
		applies: func(q Question) bool { return q.MinShared > 0 && (q.IsSymmetric() || q.Covers || q.IsExtremal()) },
	},
	{
		Field: "Proper", What: "{Proper} with {Op} equal",
		Why:     "it leaves out equal sets, and so every pair",
		applies: func(q Question) bool { return q.Proper && q.Op == Equal },
	},
	{
		Field: "Top", What: "{Top} or {Per} alone",
		Why:     "they need each other, to keep so many pairs for each row of a side",
		applies: func(q Question) bool { return (q.Top == 0) != (q.Per == "") },
	},
	{
		Field: "Limit", What: "{Limit} with a result that lists rows",
		Why:     "a limit applies only to pairs",
		applies: func(q Question) bool { return q.Limit > 0 && q.IsAboutRows() },
	},
	{
		Field: "Op", What: "maximal or minimal sets with another {Op}, {Missing} or {MinContainment}",
		Why:     "they are defined by exact containment",
		applies: func(q Question) bool { return q.IsExtremal() && (q.Op != Contains || q.Missing > 0 || !q.IsExact()) },
	},
	{
		Field: "Top", What: "maximal or minimal sets with {Top} or {Covers}",
		Why:     "they are defined by all pairs",
		applies: func(q Question) bool { return q.IsExtremal() && (q.Top > 0 || q.Covers) },
	},
	{
		Field: "Covers", What: "{Covers} with another {Op} than contains or within, {Missing} or {MinContainment}",
		Why:     "those make no hierarchy",
		applies: func(q Question) bool { return q.Covers && (!q.IsContainment() || !q.IsExact()) },
	},
	{
		Field: "Covers", What: "{Covers} of two inputs",
		Why:     "covers are of one input, joined with itself",
		applies: func(q Question) bool { return q.Covers && !q.Self },
	},
	{
		Field: "Op", What: "{Implies}, {Wildcards} or {Rank} with {Op} hamming",
		Why:     "a distance has no side that meets the other",
		applies: func(q Question) bool { return q.Op == Hamming && q.IsRanked() },
	},
	{
		Field: "Op", What: "{Implies}, {Wildcards} or {AnyOf} with {Op} jaccard",
		Why:     "a union has no side that meets the other",
		applies: func(q Question) bool { return q.Op == Jaccard && q.Meaning != nil },
	},
	{
		Field: "AnyOf", What: "{AnyOf} or {Excludes} with {Op} equal or hamming, {Proper}, {Covers}, or maximal or minimal sets",
		Why: "those need an order among the sets, which these do not give",
		applies: func(q Question) bool {
			return q.isUnordered() && (q.IsSymmetric() || q.Proper || q.Covers || q.IsExtremal())
		},
	},
	{
		Field: "Where", What: "{Where} or {Unique} with {Covers}, or with maximal or minimal sets",
		Why:     "they are defined by all pairs",
		applies: func(q Question) bool { return (len(q.Where) > 0 || q.Unique) && (q.Covers || q.IsExtremal()) },
	},
	{
		Field: "Rank", What: "{Rank} without {Top}",
		Why:     "it says which pairs are the best",
		applies: func(q Question) bool { return q.Rank != "" && q.Top == 0 },
	},
	{
		Field: "Covers", What: "{Covers}", Places: []Place{Disk, Cluster},
		Why:     "a pair depends on every set between its two, so the input must fit {Memory}, without {Strategy} or {Resume}",
		applies: func(q Question) bool { return q.Covers },
	},
	{
		Field: "Sort", What: "{Sort}", Places: []Place{Cluster},
		Why:     "each worker writes its own files",
		applies: func(q Question) bool { return q.Sort },
	},
	{
		Field: "Limit", What: "{Limit}", Places: []Place{Cluster},
		Why:     "workers cannot tell each other to stop",
		applies: func(q Question) bool { return q.Limit > 0 },
	},
	ColumnsOnACluster,
	{
		Field: "Meaning", What: "{Implies}, {Wildcards} or {AnyOf}", Places: []Place{Cluster},
		Why:     "rows go to workers by their elements, which then no longer say which rows can pair",
		applies: func(q Question) bool { return q.Meaning != nil },
	},
}

// ColumnsOnACluster is a gap in how the rows are read.
var ColumnsOnACluster = Gap{
	Field: "ByColumn", What: "{ByColumn}", Places: []Place{Cluster},
	Why: "a column is named by its file's place among all the files, and a worker sees one",
}

// IsIn reports whether a question falls into the gap, if it is asked in a place.
func (g Gap) IsIn(q Question, place Place) bool {
	return g.applies != nil && g.applies(q) && (g.Places == nil || slices.Contains(g.Places, place))
}

// Where names the places, or is empty for all.
func (g Gap) Where() string {
	var words []string
	for _, place := range g.Places {
		words = append(words, string(place))
	}
	return strings.Join(words, " or ")
}

// Err returns the error for the gap. One on disk is a limit, as more memory would get round it.
func (g Gap) Err() error {
	what, why := message.Declared(strings.TrimSpace(g.What+" "+g.Where())), message.Declared(g.Why)
	if slices.Contains(g.Places, Disk) {
		return fail.Limit("not supported: %v; %v", what, why)
	}
	return fail.Option(g.Field, "not supported: %v; %v", what, why)
}
