package sets

// A Meaning says when a set meets an element that it does not hold itself. The zero value never does.
type Meaning struct {
	// Implies has pairs of elements. The first meets the second, and whatever that meets.
	Implies [][2]string
	// Wildcards lets * stand for any text, in the elements of the containing set.
	Wildcards bool
	// AnyOf, unless it is empty, separates alternatives within an element of the contained set. The
	// element is met if one of those is.
	AnyOf string
}
