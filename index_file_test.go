package scjoin_test

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/datagen"
	"github.com/scjoin/scjoin/fault"
	"github.com/scjoin/scjoin/internal/sys"
)

func saved[E scjoin.Element](t require.TestingT, x *scjoin.Index[E]) []byte {
	var file bytes.Buffer
	require.NoError(t, x.Save(&file))
	return file.Bytes()
}

func rowsOf[E scjoin.Element](x *scjoin.Index[E]) map[int][]E {
	rows := maps.Collect(x.All())
	for _, set := range rows {
		slices.Sort(set)
	}
	return rows
}

// An index that is saved and loaded after each change stays like one that is not.
func TestALoadedIndexGoesOnAsBefore(t *testing.T) {
	set := rapid.SliceOfN(rapid.Int16Range(-3, 8), 0, 4)
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(set, 0, 150).Draw(t, "rows")
		kept, loaded := scjoin.NewIndex(rows), scjoin.NewIndex(rows)
		for range 8 {
			var err error
			loaded, err = scjoin.LoadIndex[int16](bytes.NewReader(saved(t, loaded)))
			require.NoError(t, err)
			query, row := set.Draw(t, "query"), rapid.IntRange(0, len(rows)+3).Draw(t, "row")
			require.Equal(t, kept.Remove(row), loaded.Remove(row))
			require.ElementsMatch(t, kept.Subsets(nil, query), loaded.Subsets(nil, query))
			require.ElementsMatch(t, kept.Supersets(nil, query), loaded.Supersets(nil, query))
			require.Equal(t, kept.Add(query), loaded.Add(query))
			require.Equal(t, rowsOf(kept), rowsOf(loaded))
		}
	})
}

var writeFixture = flag.Bool("write-fixture", false, "write testdata/index-v1; only ever for a new version")

const indexFixture = "testdata/index-v1"

// Every later release must load the fixture.
func TestIndexFixture(t *testing.T) {
	if *writeFixture {
		x := scjoin.NewIndex([][]string{{"egg", "crème"}, {"gone"}, {}, {"egg", ""}})
		x.Remove(1)
		require.NoError(t, os.WriteFile(indexFixture, saved(t, x), 0o666))
	}
	data, err := os.ReadFile(indexFixture)
	require.NoError(t, err)
	x, err := scjoin.LoadIndex[string](bytes.NewReader(data))
	require.NoError(t, err)
	assert.Equal(t, map[int][]string{0: {"crème", "egg"}, 2: {}, 3: {"", "egg"}}, rowsOf(x))
	assert.Equal(t, 4, x.Add(nil))

	for at := range data {
		_, err = scjoin.LoadIndex[string](bytes.NewReader(data[:at]))
		require.ErrorIs(t, err, fault.ErrDamaged)
		flipped := bytes.Clone(data)
		flipped[at] ^= 0x40
		_, err = scjoin.LoadIndex[string](bytes.NewReader(flipped))
		require.ErrorIs(t, err, fault.ErrDamaged)
	}
	_, err = scjoin.LoadIndex[int](bytes.NewReader(data))
	require.ErrorAs(t, err, new(*fault.OptionError))
	_, err = scjoin.LoadIndex[int8](bytes.NewReader(saved(t, scjoin.NewIndex([][]int{{300}}))))
	require.ErrorContains(t, err, "does not fit the type int8")
}

// Even with a checksum that is right, a file is refused or gives an index that works.
func FuzzLoadIndex(f *testing.F) {
	data, err := os.ReadFile(indexFixture)
	require.NoError(f, err)
	f.Add(data[:len(data)-4])
	f.Fuzz(func(t *testing.T, data []byte) {
		x, err := scjoin.LoadIndex[string](bytes.NewReader(binary.LittleEndian.AppendUint32(data, sys.Checksum(data))))
		if err != nil {
			return
		}
		for row := range x.All() {
			require.True(t, x.Remove(row))
		}
		require.Zero(t, x.CountSupersets(nil))
	})
}

func BenchmarkIndexFile(b *testing.B) {
	sets, err := datagen.Sets(datagen.Spec{Rows: 300_000, Size: 12, Domain: 50_000, Elements: datagen.Zipf, Skew: 0.8})
	require.NoError(b, err)
	var rows [][]string
	for set := range sets {
		var words []string
		for _, e := range set {
			words = append(words, fmt.Sprint("word", e))
		}
		rows = append(rows, words)
	}
	data := saved(b, scjoin.NewIndex(rows))
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			scjoin.NewIndex(rows)
		}
	})
	b.Run("load", func(b *testing.B) {
		for b.Loop() {
			_, err := scjoin.LoadIndex[string](bytes.NewReader(data))
			require.NoError(b, err)
		}
	})
}
