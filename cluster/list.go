package cluster

import (
	"context"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/scjoin/scjoin/internal/fail"
)

// listBelow returns the remote files whose addresses start with a prefix, however deep they lie.
func listBelow(ctx context.Context, fs filesystem.Interface, prefix string) ([]string, error) {
	switch scheme, rest, _ := strings.Cut(prefix, "://"); scheme {
	case "gs":
		return fs.List(ctx, prefix+"**")
	case "s3":
		return listS3(ctx, rest)
	}
	return listByDepth(ctx, fs, prefix)
}

// listS3 asks S3 itself, as no pattern of Beam's reaches every depth there.
func listS3(ctx context.Context, address string) (paths []string, err error) {
	settings, err := config.LoadDefaultConfig(ctx)
	if err != nil {
		return nil, err
	}
	bucket, prefix, _ := strings.Cut(address, "/")
	pages := s3.NewListObjectsV2Paginator(s3.NewFromConfig(settings), &s3.ListObjectsV2Input{Bucket: &bucket, Prefix: &prefix})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return nil, err
		}
		for _, object := range page.Contents {
			paths = append(paths, "s3://"+bucket+"/"+*object.Key)
		}
	}
	return paths, nil
}

// listByDepth is for any other file system, of which it expects only that it knows *.
func listByDepth(ctx context.Context, fs filesystem.Interface, prefix string) (paths []string, err error) {
	const mostDepth = 64
	for depth := range mostDepth + 1 {
		found, err := fs.List(ctx, prefix+"*"+strings.Repeat("/*", depth))
		if err != nil {
			return nil, err
		}
		if depth == mostDepth && len(found) > 0 {
			return nil, fail.Limit("some files lie %d folders deep", mostDepth)
		}
		paths = append(paths, found...)
	}
	return paths, nil
}
