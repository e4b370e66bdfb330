package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	arrowparquet "github.com/apache/arrow/go/v15/parquet"
	arrowfile "github.com/apache/arrow/go/v15/parquet/file"
	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"github.com/scjoin/scjoin/internal/file/column"
	ownParquet "github.com/scjoin/scjoin/internal/file/parquet"
)

// parquetReaders decode all columns of a file on one thread, each by its fastest interface.
var parquetReaders = []struct {
	name string
	read func(file *os.File, size int64) error
}{{"scjoin", readWithScjoin}, {"parquet-go", readWithParquetGo}, {"arrow", readWithArrow}}

func readWithScjoin(file *os.File, size int64) error {
	limits := column.Limits{Buffer: 1 << 30, Window: 32 << 10}
	all, err := ownParquet.Open(file, size, limits)
	if err != nil {
		return err
	}
	var fields []column.Field
	for _, f := range all.Fields() {
		if f.Unsupported == "" {
			fields = append(fields, f)
		}
	}
	if fields == nil {
		return errors.ErrUnsupported
	}
	all.Select(fields)
	for vectors := make([]column.Vector, len(fields)); err == nil; {
		_, err = all.Next(vectors)
	}
	return unlessEOF(err)
}

func unlessEOF(err error) error {
	if err == io.EOF {
		return nil
	}
	return err
}

func readWithParquetGo(file *os.File, size int64) error {
	f, err := parquet.OpenFile(file, size, parquet.SkipBloomFilters(true), parquet.SkipPageIndex(true))
	if err != nil {
		return err
	}
	for _, group := range f.RowGroups() {
		for _, chunk := range group.ColumnChunks() {
			pages := chunk.Pages()
			page, err := pages.ReadPage()
			for ; err == nil; page, err = pages.ReadPage() {
				parquet.Release(page)
			}
			if err := errors.Join(unlessEOF(err), pages.Close()); err != nil {
				return err
			}
		}
	}
	return nil
}

func drain[T any](chunk arrowfile.ColumnChunkReader, read func(int64, []T, []int16, []int16) (int64, int, error)) error {
	const batch = 4096
	values, definitions, repetitions := make([]T, batch), make([]int16, batch), make([]int16, batch)
	for chunk.HasNext() {
		if n, _, err := read(batch, values, definitions, repetitions); err != nil || n == 0 {
			return err
		}
	}
	return chunk.Err()
}

func readWithArrow(file *os.File, size int64) error {
	f, err := arrowfile.NewParquetReader(io.NewSectionReader(file, 0, size))
	for g := 0; err == nil && g < f.NumRowGroups(); g++ {
		for c := 0; err == nil && c < f.MetaData().Schema.NumColumns(); c++ {
			var chunk arrowfile.ColumnChunkReader
			chunk, err = f.RowGroup(g).Column(c)
			switch r := chunk.(type) {
			case *arrowfile.Int32ColumnChunkReader:
				err = drain(r, r.ReadBatch)
			case *arrowfile.Int64ColumnChunkReader:
				err = drain(r, r.ReadBatch)
			case *arrowfile.Float64ColumnChunkReader:
				err = drain(r, r.ReadBatch)
			case *arrowfile.ByteArrayColumnChunkReader:
				err = drain[arrowparquet.ByteArray](r, r.ReadBatch)
			}
		}
	}
	return err
}

// BenchmarkParquet times the readers on the files that match the globs in $SCJOIN_PARQUET.
// One that cannot read a file skips it, and with -v says why.
func BenchmarkParquet(b *testing.B) {
	for _, glob := range filepath.SplitList(os.Getenv("SCJOIN_PARQUET")) {
		paths, err := filepath.Glob(glob)
		require.NoError(b, err)
		for _, path := range paths {
			for _, reader := range parquetReaders {
				b.Run("file="+filepath.Base(path)+"/reader="+reader.name, func(b *testing.B) {
					for b.Loop() {
						if err := tryReading(path, reader.read); err != nil {
							b.Skip(err)
						}
					}
				})
			}
		}
	}
}

func tryReading(path string, read func(*os.File, int64) error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return read(file, info.Size())
}
