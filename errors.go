package scjoin

import "github.com/scjoin/scjoin/internal/sys/fault"

// ErrDamaged is the error, wrapped, for a file of scjoin's own that is not as it was written.
var ErrDamaged = fault.ErrDamaged
