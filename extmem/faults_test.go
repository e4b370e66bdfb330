package extmem

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/option"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/setio"
)

func leftIn(t *testing.T, dir string) []string {
	t.Helper()
	left, err := filepath.Glob(filepath.Join(dir, "*"))
	require.NoError(t, err)
	return left
}

// A failingDisk fails some writes to the working files.
type failingDisk struct{ fault func(*spill.Dir) error }

// failAt calls f before the n-th write, from 1, and fails that write and all after it with f's error.
func (d *failingDisk) failAt(n int, f func(*spill.Dir) error) {
	var err error
	d.fault = func(dir *spill.Dir) error {
		if n--; n == 0 {
			err = f(dir)
		}
		return err
	}
}

// faultCase is a join that goes through every phase.
func (d *failingDisk) faultCase(t *testing.T) (run func(context.Context, Options) (string, error), want string) {
	t.Helper()
	r, _ := asFile(testkit.PowerSet(4), true, "long")
	s, _ := asFile(testkit.PowerSet(5), true, "named")
	run = func(ctx context.Context, opts Options) (string, error) {
		var out strings.Builder
		opts.Strategy, opts.Join.Sort, opts.Join.Threads, opts.Memory = ByElement, true, 1, 64<<20
		opts.tuning = tuning{working: 2 << 10, fault: d.fault}
		err := Join(ctx, r(), s(), opts, func(r, s string) bool { out.WriteString(r + "→" + s + "\n"); return true })
		return out.String(), err
	}
	want, err := run(t.Context(), Options{TempDir: t.TempDir()})
	require.NoError(t, err)
	require.Equal(t, 81, strings.Count(want, "\n"))
	return run, want
}

// everyWrite runs a check with a fault at one write after another, until there is no such write.
func (d *failingDisk) everyWrite(t *testing.T, fault func(*spill.Dir) error, check func(happened *bool)) {
	t.Helper()
	for n, happened := 1, true; happened; n += 1 + n/8 {
		happened = false
		d.failAt(n, func(dir *spill.Dir) error { happened = true; return fault(dir) })
		check(&happened)
		require.True(t, happened || n > 20)
	}
	d.fault = nil
}

func TestFullDisk(t *testing.T) {
	var d failingDisk
	run, _ := d.faultCase(t)
	dir := t.TempDir()
	d.everyWrite(t, func(*spill.Dir) error { return syscall.ENOSPC }, func(happened *bool) {
		if _, err := run(t.Context(), Options{TempDir: dir}); *happened {
			require.ErrorIs(t, err, syscall.ENOSPC)
			require.Contains(t, fmt.Sprint(err), "`TempDir`")
		}
		require.Empty(t, leftIn(t, dir))
	})
}

func TestCancellation(t *testing.T) {
	var d failingDisk
	run, _ := d.faultCase(t)
	dir := t.TempDir()
	var cancel func()
	d.everyWrite(t, func(*spill.Dir) error { cancel(); return nil }, func(happened *bool) {
		var ctx context.Context
		ctx, cancel = context.WithCancel(t.Context())
		defer cancel()
		if _, err := run(ctx, Options{TempDir: dir}); *happened {
			require.ErrorIs(t, err, context.Canceled)
		}
		require.Empty(t, leftIn(t, dir))
	})
}

func TestDamageNeverChangesTheAnswer(t *testing.T) {
	var d failingDisk
	run, want := d.faultCase(t)
	dir, noticed := t.TempDir(), 0
	d.everyWrite(t, func(dir *spill.Dir) error {
		for _, path := range leftIn(t, dir.Path) {
			if content, err := os.ReadFile(path); err == nil && len(content) > 0 {
				content[len(content)*2/3] ^= 1
				require.NoError(t, os.WriteFile(path, content, 0o600))
			}
		}
		return nil
	}, func(*bool) {
		if got, err := run(t.Context(), Options{TempDir: dir}); err != nil {
			require.ErrorIs(t, err, spill.ErrDamaged)
			noticed++
		} else {
			require.Equal(t, want, got)
		}
		require.Empty(t, leftIn(t, dir))
	})
	assert.Greater(t, noticed, 10)
}

// A copy of the folder, taken in the middle of a write, is what a kill leaves.
func TestResumeAfterAKill(t *testing.T) {
	var d failingDisk
	run, want := d.faultCase(t)
	var (
		killed  string
		resumed int
	)
	d.everyWrite(t, func(dir *spill.Dir) error {
		killed = filepath.Join(t.TempDir(), "killed")
		require.NoError(t, os.CopyFS(killed, os.DirFS(dir.Path)))
		journal, err := os.OpenFile(filepath.Join(killed, "scjoin-journal"), os.O_APPEND|os.O_WRONLY, 0)
		require.NoError(t, err)
		_, err = journal.WriteString(`0123abcd {"step":{"pai`)
		require.NoError(t, err)
		require.NoError(t, journal.Close())
		return syscall.ENOSPC
	}, func(happened *bool) {
		failed := filepath.Join(t.TempDir(), "failed")
		_, _ = run(t.Context(), Options{Resume: failed})
		if d.fault = nil; !*happened {
			return
		}
		for _, dir := range []string{killed, failed} {
			var stats Stats
			got, err := run(t.Context(), Options{Resume: dir, Stats: &stats})
			require.NoError(t, err)
			require.Equal(t, want, got)
			require.NoDirExists(t, dir)
			resumed = max(resumed, stats.Resumed)
		}
	})
	assert.GreaterOrEqual(t, resumed, 3)
}

var writeFixture = flag.Bool("write-fixture", false, "write the fixture of the newest version; only ever for a new one")

func copyOfFixture[V int | string](t *testing.T, version V) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "resume")
	require.NoError(t, os.CopyFS(dir, os.DirFS(fmt.Sprint("testdata/resume-v", version))))
	return dir
}

// Each fixture is a folder as its version left it, part-way through its joins. Every later
// release must finish it.
func TestResumeFixtures(t *testing.T) {
	var d failingDisk
	run, want := d.faultCase(t)
	if *writeFixture {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := run(ctx,
			Options{Resume: fmt.Sprint("testdata/resume-v", disk.ResumeVersion), Progress: func(phase string, fraction float64) {
				if phase == "joining" && fraction > 0.5 {
					cancel()
				}
			}})
		require.ErrorIs(t, err, context.Canceled)
	}
	for version := 1; version <= disk.ResumeVersion; version++ {
		var stats Stats
		got, err := run(t.Context(), Options{Resume: copyOfFixture(t, version), Stats: &stats})
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.True(t, stats.Resumed > 0 && stats.Resumed < stats.Joins)
	}
}

func TestMigrationSurvivesAKill(t *testing.T) {
	for version := 1; version <= 2; version++ {
		checkMigration(t, version)
	}
}

func checkMigration(t *testing.T, version int) {
	t.Helper()
	var d failingDisk
	run, want := d.faultCase(t)
	var killed string
	d.everyWrite(t, func(dir *spill.Dir) error {
		killed = filepath.Join(t.TempDir(), "killed")
		require.NoError(t, os.CopyFS(killed, os.DirFS(dir.Path)))
		return syscall.ENOSPC
	}, func(happened *bool) {
		failed := copyOfFixture(t, version)
		_, _ = run(t.Context(), Options{Resume: failed})
		if d.fault = nil; !*happened {
			return
		}
		for _, dir := range []string{killed, failed} {
			var stats Stats
			got, err := run(t.Context(), Options{Resume: dir, Stats: &stats})
			require.NoError(t, err)
			require.Equal(t, want, got)
			require.GreaterOrEqual(t, stats.Resumed, 3, "no finished step is lost")
		}
	})
}

func TestResumeRefusals(t *testing.T) {
	var d failingDisk
	run, _ := d.faultCase(t)
	dir := copyOfFixture(t, 1)
	_, err := run(t.Context(), Options{Resume: dir, Join: scjoin.Options{Proper: true}})
	require.Contains(t, fmt.Sprint(err), "this has changed since it was started: `Proper`")
	other := setio.Source{Reader: strings.NewReader("1\n")}
	_, err = Count(t.Context(), other, other, Options{Resume: dir})
	require.ErrorContains(t, err, "this has changed")

	held := flock.New(filepath.Join(dir, "scjoin-lock"))
	require.NoError(t, held.Lock())
	_, err = run(t.Context(), Options{Resume: dir})
	require.ErrorContains(t, err, "another run is using it")
	require.NoError(t, held.Unlock())

	require.NoError(t, os.WriteFile(filepath.Join(dir, "notes.txt"), nil, 0o666))
	_, err = run(t.Context(), Options{Resume: dir})
	require.ErrorContains(t, err, "notes.txt")
	assert.Len(t, leftIn(t, dir), len(leftIn(t, "testdata/resume-v1"))+1, "a refusal loses nothing")
}

// No list of options is kept by hand, so this holds for a new one too.
func TestEveryOptionThatChangesTheAnswerIsASetting(t *testing.T) {
	type asked struct {
		Options Options
		Reading setio.Options
	}
	settingsOf := func(a asked) map[string]string {
		c := &call{Options: a.Options, job: &disk.Job{}, sources: []setio.Source{{Options: a.Reading}}}
		c.job.Question.Options = a.Options.Join
		return c.settings()
	}
	for _, declared := range option.Bind("join", &asked{}) {
		var changed asked
		flags := option.Bind("join", &changed)
		flag := flags.Named(declared.Name)
		values := slices.DeleteFunc(slices.Concat(flag.Choices, []string{"1", "1s"}), func(v string) bool {
			return v == flag.Default
		})
		require.True(t, slices.ContainsFunc(values, func(value string) bool { return flag.Set(value) == nil }), flag.Name)
		flags.Apply()
		assert.Equal(t, flag.IsNeutral, maps.Equal(settingsOf(asked{}), settingsOf(changed)), flag.Name)
	}
}
