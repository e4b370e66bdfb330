package cluster

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"math"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/file/format"
	"github.com/scjoin/scjoin/internal/file/input"
	"github.com/scjoin/scjoin/internal/file/parquet"
	"github.com/scjoin/scjoin/internal/rel"
	"github.com/scjoin/scjoin/setio"
	"github.com/scjoin/scjoin/sets"
)

// usualPieceBytes is about how much of a file one worker reads.
const usualPieceBytes = 64 << 20

// mostRemotePieces bounds what is fetched in vain, as Beam reads a remote file only from its start.
const mostRemotePieces = 8

// A piece is one of Count parts of a file. Of Parquet it is some row groups. Of text it is the lines that
// start within its share of the bytes, and it is read after the file's head, so that all pieces are read alike.
type piece struct {
	Path          string
	Origin        string // of its blocks
	OfSeveral     bool   // the glob matches other files too
	Number, Count int64
	Size          int64 // of the file
	Head          int64 // its length, or 0 for Parquet
	HeadRows      int64
	NumbersLines  bool // rows without IDs go by their lines
}

// readHead returns whole lines, and more of them than are looked at to tell a format.
func readHead(in io.Reader) ([]byte, error) {
	buffered := bufio.NewReader(io.LimitReader(in, 2*input.HeadSize))
	head := make([]byte, input.HeadSize)
	if _, err := io.ReadFull(buffered, head); err != nil {
		return nil, err
	}
	rest, err := buffered.ReadBytes('\n')
	if err == io.EOF { // a line is too long
		return head, nil
	}
	return append(head, rest...), err
}

// split sets a piece's Count, and what goes with it.
func (p *piece) split(ctx context.Context, opts setio.Options, pieceBytes int64) error {
	err := withFiles(ctx, p.Path, func(fs filesystem.Interface) (err error) {
		p.Size, err = fs.Size(ctx, p.Path)
		return err
	})
	count := p.Size / pieceBytes
	if !isLocal(p.Path) {
		count = min(count, mostRemotePieces)
	}
	p.Count = 1
	if err != nil || count < 2 {
		return err
	}
	return withFile(ctx, p.Path, func(in io.Reader) error {
		head, err := readHead(in)
		if err == nil && (parquet.Is(head) || p.isLines(ctx, head, opts)) {
			p.Count = count
		}
		return err
	})
}

// isLines reports whether a file is plain text with a row on each line, and if so describes its head.
func (p *piece) isLines(ctx context.Context, head []byte, opts setio.Options) bool {
	if _, err := input.Check(head); err != nil || len(head) == input.HeadSize || opts.SkipLines > 0 || opts.Encoding != "" {
		return false
	}
	var report rel.Report
	err := setio.Source{Path: p.Path, Reader: bytes.NewReader(head), Options: opts}.Scan(ctx, sets.NewDict,
		func(part *setio.Table) error {
			p.HeadRows += int64(part.Relation().Len())
			report = part.Report()
			return nil
		})
	p.Head = int64(len(head))
	p.NumbersLines = report.Format == string(setio.Lines)
	isJSONLines := report.Format == string(setio.JSONLines) && p.HeadRows == int64(input.CountLines(head))
	return err == nil && (p.NumbersLines || isJSONLines)
}

// A pieceReading is how far the scan of a piece has come.
type pieceReading struct {
	toSkip int64 // rows of the head
	before int64 // what the head adds to a row's number
	rows   int64
	lines  lineCounter
}

// extent returns what the piece adds to the numbers of the rows after it.
func (r *pieceReading) extent(p piece) int64 {
	if p.NumbersLines {
		return r.lines.count
	}
	return r.rows
}

// open returns what to read for a piece.
func (r *pieceReading) open(p piece, in io.Reader) (io.Reader, error) {
	switch {
	case p.Count < 2:
		return in, nil
	case p.Head == 0:
		return format.Share{Reader: in, Part: int(p.Number), Parts: int(p.Count)}, nil
	}
	from, to := p.Size*p.Number/p.Count, p.Size*(p.Number+1)/p.Count
	if p.Number == p.Count-1 {
		to = math.MaxInt64 // GCS serves some files decompressed, so they are longer than their size
	}
	var head []byte
	if p.Number > 0 {
		head = make([]byte, p.Head)
		if _, err := io.ReadFull(in, head); err != nil {
			return nil, err
		}
		if err := skip(in, from-1-p.Head); err != nil {
			return nil, err
		}
		r.toSkip, r.before = p.HeadRows, p.HeadRows
		if p.NumbersLines {
			r.before = int64(input.CountLines(head))
		}
	}
	lines := &lineRange{in: bufio.NewReader(in), left: to - from, isAtStart: true}
	if p.Number > 0 {
		if err := lines.passLine(); err != nil {
			return nil, err
		}
	}
	return io.MultiReader(bytes.NewReader(head), io.TeeReader(lines, &r.lines)), nil
}

func skip(in io.Reader, size int64) (err error) {
	if seeker, ok := in.(io.Seeker); ok {
		_, err = seeker.Seek(size, io.SeekCurrent)
	} else {
		_, err = io.CopyN(io.Discard, in, size)
	}
	return err
}

// placed says of an error in which piece it is, as its line counts from there.
func (r *pieceReading) placed(p piece, err error) error {
	if err == nil || p.Number == 0 {
		return err
	}
	return fail.Errorf("%w (in piece %d of %d, whose first line or row counts as %d)", err, p.Number+1, p.Count, r.before+1)
}
