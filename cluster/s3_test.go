package cluster

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin"
	"github.com/scjoin/scjoin/internal/testkit"
	"github.com/scjoin/scjoin/setio"
)

// startS3 runs SeaweedFS with a bucket named sets. The network is the test's own, so its usual ports are free.
func startS3(t *testing.T) {
	testkit.RequireLoopback(t)
	if _, err := exec.LookPath("weed"); err != nil || testing.Short() {
		t.Skip("this needs SeaweedFS, and some time")
	}
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL": "http://127.0.0.1:8333", "AWS_REGION": "us-east-1", "AWS_EC2_METADATA_DISABLED": "true",
		"AWS_ACCESS_KEY_ID":           "test",
		"AWS_SECRET_ACCESS_KEY":       "test",
		"AWS_CONFIG_FILE":             os.DevNull,
		"AWS_SHARED_CREDENTIALS_FILE": os.DevNull,
	} {
		t.Setenv(name, value)
	}
	server := exec.Command("weed", "server", "-ip=127.0.0.1", "-s3", "-dir=.", "-volume.max=50", "-master.volumeSizeLimitMB=64",
		"-volume.minFreeSpace=10MiB")
	server.Dir = t.TempDir()
	require.NoError(t, server.Start())
	t.Cleanup(func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	})
	settings, err := config.LoadDefaultConfig(t.Context())
	require.NoError(t, err)
	client := s3.NewFromConfig(settings)
	require.Eventually(t, func() bool {
		_, _ = client.CreateBucket(t.Context(), &s3.CreateBucketInput{Bucket: new("sets")})
		return put(t.Context(), "s3://sets/_ready", "yes") == nil
	}, 3*time.Minute, 200*time.Millisecond)
}

func put(ctx context.Context, path, text string) error {
	return withFiles(ctx, path, func(fs filesystem.Interface) error { return filesystem.Write(ctx, fs, path, []byte(text)) })
}

func TestInARealBucket(t *testing.T) {
	startS3(t)
	r := fileOf(t, "r.txt", 30_000, func(i int) string { return strings.Repeat("padding ", 5) + words(i%97, i%89, i%83) })
	s := fileOf(t, "s.txt", 40, func(i int) string { return words(i, i+1) })
	deep := "s3://sets/s/" + strings.Repeat("folder/", 20) + "s.txt"
	for address, source := range map[string]setio.Source{"s3://sets/r.txt": r, deep: s, "s3://sets/s/_temporary/s.txt": s} {
		text, err := os.ReadFile(source.Path)
		require.NoError(t, err)
		require.NoError(t, put(t.Context(), address, string(text)))
	}
	join := func(scope beam.Scope) {
		WritePairs(scope, "s3://sets/out/pairs", read(scope, "s3://sets/r.txt", r.Options, smallPieces),
			Read(scope, "s3://sets/s", s.Options), Options{})
	}
	_, err := runPipeline(t, join)
	require.NoError(t, err)

	written, err := listS3(t.Context(), "sets/out/")
	require.NoError(t, err)
	require.Contains(t, written, "s3://sets/out/pairs.count")
	var pairs strings.Builder
	for _, path := range written {
		require.True(t, strings.HasPrefix(path, "s3://sets/out/pairs"), "%s is left over", path)
		if strings.HasSuffix(path, ".tsv") {
			require.NoError(t, withFile(t.Context(), path, func(in io.Reader) error {
				_, err := io.Copy(&pairs, in)
				return err
			}))
		}
	}
	require.Equal(t, localPairs(t, r, s, scjoin.Options{}), slices.Sorted(strings.Lines(pairs.String())))

	_, err = runPipeline(t, join)
	require.ErrorContains(t, err, "is there already")
}

func words(numbers ...int) (line string) {
	for _, n := range numbers {
		line += fmt.Sprintf("w%d ", n)
	}
	return line + "\n"
}
