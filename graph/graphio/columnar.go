package graphio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/scjoin/scjoin/internal/file/columnar"
	"github.com/scjoin/scjoin/internal/file/csvio"
	"github.com/scjoin/scjoin/internal/file/textio"
)

func (r *reader) readColumnar(ctx context.Context, open columnar.Opener) error {
	file, err := columnar.OpenInput(r.in, open, r.TempDir, columnar.Limits{Buffer: 1<<31 - 1, Window: 1 << 15}, true)
	if err != nil {
		return err
	}
	var names []string
	for _, c := range file.Columns() {
		names = append(names, c.Name)
	}
	use, err := r.chooseRoles(names)
	if err != nil {
		return err
	}
	// The roles become positions among the columns that are read.
	var wanted []int
	for _, role := range []*int{&use.source, &use.label, &use.target} {
		if *role < 0 {
			continue
		}
		if c := file.Columns()[*role]; c.IsList || c.Unsupported != "" {
			return fmt.Errorf("not supported: the column %q is %s", c.Name, cmp.Or(c.Unsupported, "a list"))
		}
		wanted, *role = append(wanted, *role), len(wanted)
	}
	fields, digits := make([][]byte, len(wanted)), make([][24]byte, len(wanted))
	for row := int64(0); ctx.Err() == nil; r.report() {
		vectors, err := file.Next(wanted)
		if err == io.EOF {
			return nil
		} else if err != nil {
			return fmt.Errorf("after row %d: %w", row, err)
		}
		for i := range vectors[0].Len {
			for c, v := range vectors {
				if fields[c] = nil; !v.IsNull(i) {
					fields[c] = csvio.Trim(v.Text(digits[c][:], i))
				}
				if !utf8.Valid(fields[c]) {
					err = errors.New("a value is bytes that are not UTF-8 text")
				}
			}
			if row++; err == nil {
				err = r.add(use, fields)
			}
			if err != nil {
				return &textio.PlaceError{Unit: "row", Number: row, Err: err}
			}
		}
	}
	return ctx.Err()
}
