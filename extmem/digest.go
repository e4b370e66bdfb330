package extmem

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/scjoin/scjoin/internal/disk"
	"github.com/scjoin/scjoin/internal/file/folder"
	"github.com/scjoin/scjoin/internal/spill"
	"github.com/scjoin/scjoin/setio"
)

// digest hashes a source's bytes. A stream is copied into the folder meanwhile, and
// the source changed to read that copy.
func (c *call) digest(dir *spill.Dir, source *setio.Source) (string, error) {
	hash := xxh3.New()
	copyFile := func(to io.Writer, path string) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		_, err = io.Copy(to, cancellable{c.job.Space.Ctx, file})
		return err
	}
	var err error
	switch _, isFile := disk.SizeOf(*source); {
	case isFile && folder.IsGlob(source.Path):
		var parts []folder.Part
		parts, err = folder.Parts(c.job.Space.Ctx, source.Path)
		for i := 0; i < len(parts) && err == nil; i++ {
			_, _ = hash.WriteString(filepath.ToSlash(parts[i].Path) + "\x00")
			err = copyFile(hash, parts[i].Path)
		}
	case isFile:
		root := source.Path
		if info, err := os.Stat(root); err == nil && info.IsDir() {
			root += string(filepath.Separator) // follows a link to a folder
		}
		err = filepath.WalkDir(root, func(path string, e fs.DirEntry, err error) error {
			if err != nil || e.IsDir() {
				return err
			}
			_, _ = hash.WriteString(filepath.ToSlash(strings.TrimPrefix(path, root)) + "\x00")
			return copyFile(hash, path)
		})
	default:
		_, _ = hash.WriteString("\x00")
		err = c.copyStream(dir, source, hash, copyFile)
	}
	return fmt.Sprintf("%x", hash.Sum128().Bytes()), err
}

func (c *call) copyStream(dir *spill.Dir, source *setio.Source, hash io.Writer, copyFile func(io.Writer, string) error) error {
	const bufferSize = 64 << 10
	w, err := dir.Create("input-*.copy", bufferSize)
	if err != nil {
		return err
	}
	defer w.Abandon()
	if source.Reader != nil {
		_, err = io.Copy(io.MultiWriter(w, hash), cancellable{c.job.Space.Ctx, source.Reader})
	} else {
		err = copyFile(io.MultiWriter(w, hash), source.Path)
	}
	if err != nil {
		return err
	}
	copied, err := w.Finish()
	if err != nil {
		return err
	}
	file, err := dir.Open(copied)
	source.Reader, c.opened = file, append(c.opened, file)
	return err
}

type cancellable struct {
	ctx context.Context
	io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Reader.Read(p)
}
