package bench

import (
	"context"
	"encoding/xml"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func sweepOf(trials ...Trial) Sweep {
	prepare := func(context.Context) ([]Trial, error) { return trials, nil }
	return Sweep{"s", "Title", "x", "seconds", []string{"a", "b"}, []Point{{X: 1, Prepare: prepare}, {X: 2, Prepare: prepare}}}
}

func finds(results int64) Trial {
	return func(context.Context) (float64, int64, error) { return 0.25, results, nil }
}

func TestDisagreementIsAnError(t *testing.T) {
	_, err := Runner{Limit: time.Minute}.Run(t.Context(), sweepOf(finds(3), finds(4)))
	require.EqualError(t, err, "s at 1: b found 4 results, but a found 3")
}

func TestTimeLimit(t *testing.T) {
	endless := func(ctx context.Context) (float64, int64, error) { <-ctx.Done(); return 0, 0, ctx.Err() }
	result, err := Runner{Runs: 3, Limit: time.Millisecond}.Run(t.Context(), sweepOf(endless, finds(4)))
	require.NoError(t, err)
	assert.Regexp(t, `2 +4 +timeout +0.250\n`, result.Table())

	var out strings.Builder
	require.NoError(t, WriteCSV(&out, []Result{result}))
	assert.Contains(t, out.String(), "\ns,x,1,a,,seconds,\ns,x,1,b,0.25,seconds,4\n")

	out.Reset()
	require.NoError(t, result.WriteSVG(&out))
	require.NoError(t, xml.Unmarshal([]byte(out.String()), new(struct{})))
	assert.Contains(t, out.String(), "a (timeout)")
}
