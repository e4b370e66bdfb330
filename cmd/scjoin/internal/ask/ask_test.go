package ask

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"encoding/json"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
)

type reply struct {
	IDs    []string
	Scores []float64
	Count  int
	OK     bool
	Error  string
}

func send(t require.TestingT, s *Server, requests ...string) (replies []reply) {
	var out bytes.Buffer
	require.NoError(t, s.Serve(context.Background(), strings.NewReader(strings.Join(requests, "\n")), &out, 3))
	for line := range bytes.Lines(out.Bytes()) {
		var r reply
		require.NoError(t, json.Unmarshal(line, &r))
		replies = append(replies, r)
	}
	return replies
}

func emptyIndex(t require.TestingT, path string) *Server {
	var file bytes.Buffer
	require.NoError(t, new(scjoin.KeyedIndex[string]).Save(&file))
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	s, err := Open(path)
	require.NoError(t, err)
	return s
}

func lacking(whole, part []int) (n int) {
	for _, e := range part {
		if !slices.Contains(whole, e) {
			n++
		}
	}
	return n
}

func TestAgainstAMap(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.idx")
	rapid.Check(t, func(t *rapid.T) {
		s, model, stored := emptyIndex(t, path), map[string][]int{}, map[string][]int{}
		sets := rapid.SliceOfNDistinct(rapid.IntRange(0, 9), 0, 8, rapid.ID)
		ids := rapid.StringMatching(`[a-h]`)
		asJSON := func(set []int) string { return strings.ReplaceAll(fmt.Sprint(set), " ", ",") }
		t.Repeat(map[string]func(*rapid.T){
			"add": func(t *rapid.T) {
				id, set := ids.Draw(t, "id"), sets.Draw(t, "set")
				times := rapid.SampledFrom([]int{1, 70}).Draw(t, "times") // so many make the index anew
				require.True(t,
					send(t, s, slices.Repeat([]string{fmt.Sprintf(`{"add":%s,"id":%q}`, asJSON(set), id)}, times)...)[0].OK)
				model[id] = set
			},
			"remove": func(t *rapid.T) {
				id := ids.Draw(t, "id")
				_, isThere := model[id]
				require.Equal(t, isThere, send(t, s, fmt.Sprintf(`{"remove":%q}`, id))[0].OK)
				delete(model, id)
			},
			"save": func(t *rapid.T) {
				require.Equal(t, reply{OK: true}, send(t, s, `{"save":true}`)[0])
				stored = maps.Clone(model)
			},
			"reload": func(t *rapid.T) {
				var err error
				s, err = Open(path)
				require.NoError(t, err)
				model = maps.Clone(stored)
			},
			"": func(t *rapid.T) {
				q, k := sets.Draw(t, "query"), rapid.IntRange(0, 5).Draw(t, "missing")
				rules := map[string]func(set []int) bool{
					`"subsets":%s`:   func(set []int) bool { return lacking(q, set) == 0 },
					`"supersets":%s`: func(set []int) bool { return lacking(set, q) == 0 },
					`"equals":%s`: func(set []int) bool {
						return lacking(q, set)+lacking(set, q) == 0
					},
					`"subsets":%s,"min_containment":0.5`:        func(set []int) bool { return 2*lacking(q, set) <= len(set) },
					`"subsets":%s,"missing":` + fmt.Sprint(k):   func(set []int) bool { return lacking(q, set) <= k },
					`"supersets":%s,"missing":` + fmt.Sprint(k): func(set []int) bool { return lacking(set, q) <= k },
				}
				var requests []string
				var want [][]string
				for form, holds := range rules {
					own := slices.DeleteFunc(slices.Collect(maps.Keys(model)), func(id string) bool { return !holds(model[id]) })
					requests, want = append(requests, "{"+fmt.Sprintf(form, asJSON(q))+"}"), append(want, own)
				}
				for i, got := range send(t, s, requests...) {
					require.ElementsMatch(t, want[i], got.IDs, requests[i])
					require.True(t, slices.IsSortedFunc(got.Scores, func(a, b float64) int { return cmp.Compare(b, a) }))
				}
			},
		})
	})
}

func TestNoSaveUndoesAnother(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.idx")
	first := emptyIndex(t, path)
	second, err := Open(path)
	require.NoError(t, err)
	require.True(t, send(t, first, `{"add":["a"],"id":"1"}`, `{"save":true}`)[1].OK)
	assert.Contains(t, send(t, second, `{"add":["a"],"id":"2"}`, `{"save":true}`)[1].Error, "another process")
	assert.EqualValues(t, 1, second.Unsaved())
}

func TestItGoesOnAfterAMistake(t *testing.T) {
	s := &Server{Index: new(scjoin.KeyedIndex[string])}
	for _, bad := range []string{
		"{", "[]", "{}", `{"subset":[]}`, `{"subsets":[null]}`, `{"subsets":[],"equals":[]}`, `{"add":[]}`, `{"save":true}`,
		`{"subsets":[],"missing":-1}`, `{"equals":[],"top":1}`, `{"subsets":["` + strings.Repeat("x", MostRequest) + `"]}`,
	} {
		replies := send(t, s, bad, "", `{"add":[],"id":7}`)
		require.Len(t, replies, 2)
		assert.NotEmpty(t, replies[0].Error)
		assert.True(t, replies[1].OK)
	}
}

func FuzzRequests(f *testing.F) {
	f.Add(`{"add":["a",1],"id":"z"}`, `{"subsets":["a"],"min_containment":0.5,"top":2}`)
	f.Fuzz(func(t *testing.T, first, second string) {
		replies := send(t, &Server{Index: new(scjoin.KeyedIndex[string])}, first, second, `{"add":[],"id":"last"}`)
		assert.True(t, replies[len(replies)-1].OK)
	})
}

func TestPackedRequests(t *testing.T) {
	s := emptyIndex(t, filepath.Join(t.TempDir(), "x.idx"))
	s.Index.Add("toast", []string{"bread", "jam"})
	s.Index.Add("two\nlines", []string{"tea"})
	const head = `{"subsets":[],"packed":true}`
	for _, c := range [][2]string{
		{head + "\x00jam\x00bread", "{}\x00toast"},
		{head + "\x00tea", `{"ids":["two\nlines"]}`},
		{head, "{}"},
		{`{"supersets":["jam"],"packed":true,"missing":1}` + "\x00bread\x00egg", `{"scores":[0.6666666666666666]}` + "\x00toast"},
		{`{"subsets":[]}` + "\x00tea", `{"error":"a NUL follows the request"}`},
		{`{"get":"toast"}`, `{"set":["bread","jam"]}`},
		{`{"get":"egg"}`, `{"set":null}`},
		{`{"list":true}`, `{"ids":["toast","two\nlines"]}`},
	} {
		var out strings.Builder
		require.NoError(t, s.Serve(t.Context(), strings.NewReader(strings.Repeat(c[0]+"\n", 200)), &out, 2))
		assert.Equal(t, strings.Repeat(c[1]+"\n", 200), out.String())
	}
}
