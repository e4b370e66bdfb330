package sets

// A Meaning says when a set meets an element that it does not hold itself. The zero value never does.
type Meaning struct {
	// Implies has pairs of elements. The first meets the second, and whatever that meets.
	Implies [][2]string
	// In an element of the containing set, * stands for any text.
	Wildcards bool `flag:"wildcards" group:"Conditions"`
	// In an element of the contained set, this text separates alternatives. The element is met if one of those is.
	AnyOf string `flag:"any-of TEXT" group:"Conditions" for:"join"`
}
