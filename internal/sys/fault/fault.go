// Package fault holds the kinds of error that callers can test for. Package scjoin exports them.
package fault

import "errors"

// ErrDamaged is scjoin.ErrDamaged.
var ErrDamaged = errors.New("it is damaged")
