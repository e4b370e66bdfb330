// Package simd holds the inner loops of the tuned join and of the parser.
//
// Every kernel has a plain Go version, which is always compiled and defines the
// result. On amd64, without the purego tag, an AVX2 or AVX-512 version is chosen
// at run time where its benchmark shows a gain. On arm64, the hottest few have a NEON version.
package simd

// A Level is a family of kernels.
type Level int

// The levels, each of which implies those before it.
const (
	Plain Level = iota
	AVX2        // on arm64, NEON
	AVX512
)

func (l Level) String() string { return [...]string{"go", vectorName, "avx512"}[l] }

var level = detect()

// Active returns the level in use.
func Active() Level { return level }

// EachLevel calls f once with each level that this processor supports in use.
// It is for tests and benchmarks: no kernel may be running elsewhere.
func EachLevel(f func(Level)) {
	best := level
	defer func() { level = best }()
	for level = Plain; level <= best; level++ {
		f(level)
	}
}
