//go:build !unix

package sys

import "os"

// Map maps no file on this system.
func Map(*os.File, int64) (words []uint64, release func(), ok bool) { return nil, func() {}, false }
