package simd

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// lengths straddle the vector widths.
var lengths = []int{0, 1, 2, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 255, 256, 257, 511, 512, 1023, 1024, 1025}

func onEachLevel(t *testing.T, f func(*testing.T, *rand.Rand)) {
	t.Helper()
	EachLevel(func(l Level) {
		t.Run(l.String(), func(t *testing.T) { f(t, rand.New(rand.NewPCG(1, 2))) })
	})
}

func generate[T any](n int, f func() T) []T {
	s := make([]T, n)
	for i := range s {
		s[i] = f()
	}
	return s
}

func randomSet(rng *rand.Rand, n int, domain uint32) []uint32 {
	s := generate(n, func() uint32 { return rng.Uint32N(domain) })
	slices.Sort(s)
	return slices.Compact(s)
}

func randomTile(rng *rand.Rand, n, width int) (planes []Plane, words []uint64, rows []uint32) {
	words = generate(1000*width, func() uint64 { return rng.Uint64() | rng.Uint64() })
	rows = generate(n, func() uint32 { return rng.Uint32N(1000) })
	planes = make([]Plane, width)
	for w := range planes {
		planes[w].Load(words[w:], width, rows)
	}
	return planes, words, rows
}

func TestSieveFindsCoveringRows(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range lengths[1:20] {
			width := 1 + n%3
			planes, words, rows := randomTile(rng, n, width)
			sigs := generate(50*width, func() uint64 { return rng.Uint64() & rng.Uint64() & rng.Uint64() >> rng.IntN(65) })
			which, masks := make([]uint32, 50), make([]Column, 50)
			got := map[uint32][]uint32{}
			for i := range Sieve(planes, sigs, which, masks) {
				got[which[i]] = Expand(new(RowBuffer), &masks[i], rows)
				require.Len(t, got[which[i]], masks[i].Count())
			}
			want := map[uint32][]uint32{}
			for i := range 50 {
				for _, row := range rows {
					if slices.EqualFunc(sigs[i*width:][:width], words[int(row)*width:][:width],
						func(s, r uint64) bool { return s&^r == 0 }) {
						want[uint32(i)] = append(want[uint32(i)], row)
					}
				}
			}
			require.Equal(t, want, got)
		}
	})
}

func TestDescend(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		planes, _, _ := randomTile(rng, TileRows, 1)
		for _, n := range lengths {
			path := generate(n, func() uint32 { return rng.Uint32N(65) })
			got, want := make([]Column, n+1), make([]Column, n+1)
			got[0].Fill(500)
			want[0].Fill(500)
			require.Equal(t, descendGo(want, planes[0][:], path), Descend(got, planes[0][:], path))
			require.Equal(t, want, got)
		}
	})
}

func TestShortlistAndMeet(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		columns := make([]Column, 20)
		for i := range columns {
			for range 1 << (i / 2) {
				columns[i][rng.IntN(len(Column{}))] |= rng.Uint64() & rng.Uint64()
			}
		}
		column := func() uint32 { return uint32(len(columns)) - 1 - rng.Uint32N(1+rng.Uint32N(uint32(len(columns)))) }
		var leads []Lead
		starts := []uint32{0}
		for group := range uint32(len(columns)) {
			for range rng.IntN(40) {
				leads = append(leads, Lead{group, column(), column(), column()})
			}
			starts = append(starts, uint32(len(leads)))
		}
		groups, want := []uint32{0, 1, 2, 5, 6, 7, 19}, make([]uint32, len(leads)+1)
		want = want[:shortlistGo(want, columns, leads, starts, groups)]
		require.Equal(t, want, Shortlist(make([]uint32, len(leads)+Slack), columns, leads, starts, groups))
		for i := range leads {
			var got, want Column
			path := generate(i%14, column)
			isLeft := meetGo(&want, columns, &leads[i], path)
			require.Equal(t, isLeft, Meet(&got, columns, &leads[i], path))
			require.True(t, !isLeft || got == want)
		}
	})
}

func TestTolerate(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		planes, _, _ := randomTile(rng, TileRows, 1)
		for _, slack := range []int{0, 1, 2, 3, 7, 8, 15, 16, 21, 100, 513, 1023, 1024} {
			path := generate(slack+1+rng.IntN(2*slack+2), func() uint32 { return rng.Uint32N(65) })
			var got, want Column
			for row := range 500 {
				lacking := slices.DeleteFunc(slices.Clone(path), func(c uint32) bool {
					return planes[0][c][row/64]>>(row%64)&1 != 0
				})
				if len(lacking) <= slack {
					want[row/64] |= 1 << (row % 64)
				}
			}
			got.Fill(500)
			require.Equal(t, want.Count() > 0, Tolerate(&got, planes[0][:], path, slack))
			require.Equal(t, want, got)
		}
	})
}

func TestSubset(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range lengths {
			for round := range 60 {
				r := randomSet(rng, n, []uint32{uint32(3*n + 1), 1<<32 - 1}[round%2])
				s := slices.DeleteFunc(slices.Clone(r), func(uint32) bool { return rng.IntN(1+round*round) > 2 })
				require.True(t, Subset(s, r))
				for _, e := range []uint32{0, 1<<32 - 1, rng.Uint32N(uint32(3*n + 1))} {
					if i, found := slices.BinarySearch(s, e); !found {
						require.Equal(t, slices.Contains(r, e), Subset(slices.Insert(slices.Clone(s), i, e), r))
					}
				}
			}
		}
	})
}

func TestSelect(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		bitmap := generate(8, rng.Uint32)
		for _, n := range lengths {
			src := generate(n, rng.Uint32)
			want := slices.DeleteFunc(slices.Clone(src), func(e uint32) bool { return bitmap[e%256/32]>>(e%32)&1 == 0 })
			require.Equal(t, want, Select(make([]uint32, n+Slack), src, bitmap))
		}
	})
}

func randomProbes(rng *rand.Rand, n, longest int) ([]Probe, []uint64) {
	sigs := generate(4096, func() uint64 { return 1<<rng.IntN(20) | 1<<rng.IntN(40) | 1<<rng.IntN(64) })
	return generate(n, func() Probe {
		from := rng.IntN(len(sigs))
		return Probe{rng.Uint64(), uint32(from), uint32(min(len(sigs), from+rng.IntN(1+longest)))}
	}), sigs
}

func TestScan(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range lengths {
			probes, sigs := randomProbes(rng, n, 40)
			want := make([]Match, 5*n)
			require.Equal(t, want[:scanGo(want, probes, sigs)], Scan(make([]Match, 5*n), probes, sigs))
		}
	})
}

func TestSorter(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		var sorter Sorter
		for _, n := range lengths {
			for _, domain := range []uint32{1, 3, 300, 70000, 1<<32 - 1} {
				row := generate(n, func() uint32 { return rng.Uint32N(domain) })
				want := slices.Compact(slices.Sorted(slices.Values(row)))
				require.Equal(t, slices.Equal(row, want), Ascending(row))
				require.True(t, slices.Equal(want, sorter.Set(row)), "%d elements below %d", n, domain)
				require.True(t, Ascending(want))
			}
		}
	})
}

func TestAscendingSeesOneFaultAnywhere(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for n := range 40 {
			set := randomSet(rng, n, 1<<32-1)
			require.True(t, Ascending(set))
			for i := 1; i < len(set); i++ {
				row := slices.Clone(set)
				row[i] = set[i-1]
				require.False(t, Ascending(row), "a repeat at %d of %d", i, n)
				row[i-1] = set[i]
				require.False(t, Ascending(row), "a swap at %d of %d", i, n)
			}
		}
	})
}

func TestAppendSets(t *testing.T) {
	onEachLevel(t, func(t *testing.T, rng *rand.Rand) {
		var (
			src        []uint32
			ends       []int
			want       = []uint32{9}
			wantOffset = []int{1}
		)
		for range 3000 {
			width := []uint32{20, 150, 1<<32 - 1}[rng.IntN(3)] // many repeats, one or two, and none
			base := []uint32{0, -width}[rng.IntN(2)]
			row := generate(rng.IntN(20), func() uint32 { return base + rng.Uint32N(width) })
			src, want = append(src, row...), append(want, slices.Compact(slices.Sorted(slices.Values(row)))...)
			ends, wantOffset = append(ends, len(src)), append(wantOffset, len(want))
		}
		elems, offsets := new(Sorter).AppendSets([]uint32{9}, []int{1}, src, ends)
		require.Equal(t, want, elems)
		require.Equal(t, wantOffset, offsets)
	})
}

var plainLine = regexp.MustCompile(`^[ \t\r]*((0|[1-9][0-9]{0,7})[ \t\r]+)*(0|[1-9][0-9]{0,7})?\n$`)

func FuzzParseLines(f *testing.F) {
	f.Add("1 22 333\n\n4444\t55555 \r\n0 12345678\n")
	f.Add(strings.Repeat("1 2 3 4 5 6 7 8 9 ", 20) + "\n7\n007\n")
	f.Add(strings.Repeat("98765 4321\n", 30) + "123456789\n")
	f.Add(strings.Repeat("\n", 200) + "1,2\n")
	f.Add(strings.Repeat("9", 200) + "\n")
	f.Add("1\n2\xff3\n4")
	const everyLength = "9 80 706 6054 50432 403219 3021987 99999999\t0\r\n"
	for indent := range 64 {
		f.Add(strings.Repeat(" ", indent) + strings.Repeat(everyLength, 4) + "1/2:3\n")
	}
	f.Fuzz(func(t *testing.T, text string) {
		plain := 0
		for line := range strings.Lines(text) {
			if !plainLine.MatchString(line) {
				break
			}
			plain += len(line)
		}
		EachLevel(func(Level) {
			padded := []byte(text + strings.Repeat("1\n", TextSlack/2))
			values, ends := make([]uint32, len(text)/2+Slack), make([]uint32, len(text)+64)
			lines, size := ParseLines(padded[:len(text)], values, ends)
			require.LessOrEqual(t, size, plain)
			require.NotContains(t, text[size:max(size, plain-64)], "\n", "stopped too early")
			require.Equal(t, strings.Count(text[:size], "\n"), lines)
			n, i := 0, 0
			for line := range strings.Lines(text[:size]) {
				for word := range strings.FieldsSeq(line) {
					require.Equal(t, word, strconv.Itoa(int(values[n])))
					n++
				}
				require.EqualValues(t, n, ends[i])
				i++
			}
		})
	})
}

var word = regexp.MustCompile(`[^ \t-\r]+`)

func FuzzWordEdges(f *testing.F) {
	f.Add("a bb\tccc\r\n\v\f\x08\x0e\x1f! \x89\xa0é")
	for _, n := range lengths {
		f.Add(strings.Repeat("x", n))
		f.Add(strings.Repeat("x ", n) + "y")
	}
	f.Fuzz(func(t *testing.T, text string) {
		want := word.FindAllString(text, -1)
		EachLevel(func(Level) {
			var got []string
			rest := []byte(text + strings.Repeat("z", TextSlack))[:len(text)]
			for {
				edges, all := WordEdges(new(EdgeBuffer), rest)
				for edge := range slices.Chunk(edges, 2) {
					got = append(got, string(rest[edge[0]:edge[1]]))
				}
				if all {
					break
				}
				rest = rest[edges[len(edges)-1]:]
			}
			require.Equal(t, want, got)
		})
	})
}

func BenchmarkKernels(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	planes, words, rows := randomTile(rng, TileRows, 1)
	sparse := generate(TileRows, func() uint64 { return rng.Uint64() & rng.Uint64() })
	thin := make([]Plane, 1)
	thin[0].Load(sparse, 1, generate(TileRows, func() uint32 { return rng.Uint32N(TileRows) }))
	which, masks := make([]uint32, TileRows), make([]Column, TileRows)
	masks[0].Fill(TileRows)
	path := generate(16, func() uint32 { return rng.Uint32N(64) })
	sets := generate(4096, func() []uint32 { return randomSet(rng, 64, 1<<14) })
	parts := make([][]uint32, len(sets))
	var text []byte
	for i, set := range sets {
		parts[i] = slices.DeleteFunc(slices.Clone(set), func(uint32) bool { return rng.IntN(2) == 0 })
		text = fmt.Appendln(text, strings.Trim(fmt.Sprint(set), "[]"))
	}
	text = slices.Grow(text, TextSlack)
	values, ends := make([]uint32, len(text)/2+Slack), make([]uint32, len(sets)+64)
	bitmap, shuffled := generate(512, rng.Uint32), generate(1<<16, func() uint32 { return rng.Uint32N(1 << 14) })
	probes, sigs := randomProbes(rng, 1024, 12)
	matches := make([]Match, 2048)
	var (
		buf    RowBuffer
		sorter Sorter
		edges  EdgeBuffer
	)
	for _, kernel := range []struct {
		name string
		run  func(i int)
	}{
		{"load", func(int) { planes[0].Load(words, 1, rows) }},
		{"sieve", func(int) { Sieve(thin, sparse, which, masks) }},
		{"descend", func(int) { masks[0] = planes[0][64]; Descend(masks, planes[0][:], path) }},
		{"expand", func(i int) { Expand(&buf, &thin[0][i%64], rows) }},
		{"subset", func(i int) { Subset(parts[i%4096], sets[i%4096]) }},
		{"select", func(int) { Select(values, shuffled[:1024], bitmap) }},
		{"scan", func(int) { Scan(matches, probes, sigs) }},
		{"sort", func(i int) { sorter.Set(values[:copy(values, shuffled[i%1024*64:][:64])]) }},
		{"ascending", func(i int) { Ascending(sets[i%4096]) }},
		{"words", func(i int) { WordEdges(&edges, text[i%1024*64:][:512]) }},
		{"parse", func(int) { ParseLines(text, values, ends) }},
	} {
		EachLevel(func(l Level) {
			b.Run(fmt.Sprintf("kernel=%s/level=%s", kernel.name, l), func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					kernel.run(i)
				}
			})
		})
	}
}

func TestExpandOfAWholeTile(t *testing.T) {
	onEachLevel(t, func(t *testing.T, random *rand.Rand) {
		for range 50 {
			var got, want RowBuffer
			mask, rows := Column(generate(len(Column{}), random.Uint64)), generate(TileRows, random.Uint32)
			require.Equal(t, want[:expandGo(&want, &mask, rows)], Expand(&got, &mask, rows))
		}
	})
}
