package extmem

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// said returns the count of a join with its notes, or else its error.
func said(t *testing.T, r, s string, reading setio.Options, opts Options) string {
	t.Helper()
	var notes []string
	opts.Note = func(note fault.Note) { notes = append(notes, note.Message().String()) }
	opts.TempDir = t.TempDir()
	source := func(name, text string) setio.Source {
		return setio.Source{Path: name, Reader: strings.NewReader(text), Options: reading}
	}
	n, err := Count(t.Context(), source("r.csv", r), source("s.csv", s), opts)
	if err != nil {
		return "refused: " + err.Error()
	}
	return fmt.Sprint(n, " ", notes)
}

func TestRefusalsAndNotesAreTheSameInMemoryAndOnDisk(t *testing.T) {
	var (
		lists, long = setio.Options{SetCol: "t", Sep: "|"}, setio.Options{ElementCol: "t"}
		keyed       = setio.Options{SetCol: "t", Sep: "|", On: "k"}
		asIs        = setio.Options{SetCol: "t", Sep: "|", AsIs: true}
		loose       = Options{Spelling: LooseSpelling}
	)
	meaning := func(m sets.Meaning) Options { return Options{Join: scjoin.Options{Meaning: &m}} }
	const inAnother = "refused: most of the elements that the other side lacks are there in another spelling: "
	for _, c := range []struct {
		r, s    string // the rows below the header id,t,k
		reading setio.Options
		opts    Options
		want    string // how it starts
	}{
		{"A,go|sql,", "B,Go|sql,", lists, Options{}, inAnother + `"Go" and "go"`},
		{"A,1|2,", "B,1.0|02,", lists, Options{}, inAnother + `"02" and "2"`},
		{"A,1.0|x,", "B,1,", lists, Options{}, inAnother + `"1" and "1.0"`},
		{"A,a b,", "B,a\u00a0b,", lists, Options{IgnoreCase: true}, inAnother},
		{"A,go|sql,", "B,Go|sql,", lists, loose, "1 []"},
		{"A,go|sql,", "B,Go|sql,", lists, Options{IgnoreCase: true}, "1 []"},
		{"A,go|sql,", "B,Go|sql,", lists, Options{Spelling: ExactSpelling}, "0 []"},
		{"A,go|sql,", "B,Go|sql,", asIs, Options{}, "0 [some elements differ only in their spelling"},
		{"A,go|sql,", "B,Go|c|d|sql,", lists, Options{}, "0 [some elements differ only in their spelling"},
		{"A,Go|SQL,", "B,Go|SQL,", lists, Options{}, "1 []"},
		{"A,s3:get*,", "B,s3:GetObject,", lists, meaning(sets.Meaning{Wildcards: true}), inAnother + `"s3:GetObject"`},
		{"A,s3:Get*,", "B,s3:GetObject,", lists, meaning(sets.Meaning{Wildcards: true}), "1 []"},
		{"A,pg,", "B,sql,", lists, meaning(sets.Meaning{Implies: [][2]string{{"PG", "sql"}}}), inAnother},
		{"A,go,", "B,Go/c,", lists, meaning(sets.Meaning{AnyOf: "/"}), inAnother},
		{"A,go|css,", "B,go,CSS", lists, Options{Join: scjoin.Options{Excludes: "k"}}, "refused: most of the excluded elements"},
		{"A,go,Oslo", "B,go,oslo", keyed, Options{}, "refused: most of the keys"},
		{"A,go,Oslo", "B,go,oslo", keyed, loose, "1 []"},
		{"Ana,go,\nana,sql,", "B,go,\nB,sql,", long, Options{}, `0 [r.csv: the IDs "Ana" and "ana"`},
		{"Ana,go,\nana,sql,", "B,go,\nB,sql,", long, loose, "1 []"},
		{"A,go,\nA,sql,", "B,go,", lists, Options{}, "1 [r.csv: some rows have the same ID"},
		{"A,go|7,", "B,sql|8,", lists, Options{}, "0 [R and S seem to have no element in common"},
		{"A,go|s3:*,", "B,go,", lists, Options{}, `1 ["s3:*" is an element like any other`},
		{"A,CI/CD,", "B,CI/CD,", lists, meaning(sets.Meaning{AnyOf: "/"}), `refused: both sides have "CI/CD"`},
		{"A,CI/CD|go,", "B,go,", lists, meaning(sets.Meaning{AnyOf: "/"}), `1 ["CI/CD" cannot be asked for`},
	} {
		r, s := "id,t,k\n"+c.r+"\n", "id,t,k\n"+c.s+"\n"
		inMemory := said(t, r, s, c.reading, c.opts)
		assert.True(t, strings.HasPrefix(inMemory, c.want), "%q and %q: %s", c.r, c.s, inMemory)
		c.opts.Strategy = ByBlock
		assert.Equal(t, inMemory, said(t, r, s, c.reading, c.opts))
	}
}

func TestAVariantIsFoundAmongManyElements(t *testing.T) {
	var r strings.Builder
	r.WriteString("id,t\n")
	for i := range 100_000 {
		fmt.Fprintf(&r, "%d,Word%d\n", i, i)
	}
	for _, strategy := range []Strategy{Auto, ByBlock} {
		answer := said(t, r.String(), "id,t\nB,word99999\n", setio.Options{SetCol: "t"}, Options{Strategy: strategy})
		assert.Contains(t, answer, `"Word99999" and "word99999"`)
	}
}
