package table

import "maps"

// A Type is what a file's schema says of a column that rides along with the sets.
type Type string

// The types. Any other value is text.
const (
	AnyText        Type = ""
	Integer        Type = "integer"
	Float          Type = "float"
	Boolean        Type = "boolean"
	Date           Type = "date"
	Timestamp      Type = "timestamp"
	Instant        Type = "instant"
	ExactTimestamp Type = "timestamp in nanoseconds"
	ExactInstant   Type = "instant in nanoseconds"
	List           Type = "list"
)

// IsMoment reports whether t is a time stamp, with a zone or without.
func (t Type) IsMoment() bool { return t == Timestamp || t == ExactTimestamp || t.HasZone() }

// HasZone reports whether t is a time stamp in UTC.
func (t Type) HasZone() bool { return t == Instant || t == ExactInstant }

// IsExact reports whether t counts nanoseconds, and not microseconds.
func (t Type) IsExact() bool { return t == ExactTimestamp || t == ExactInstant }

// Types has those of some columns, by their names.
type Types map[string]Type

// With returns the types of a table that has some further rows. A column whose types differ is text.
func (t Types) With(other Types) Types {
	if t == nil || maps.Equal(t, other) {
		return other
	}
	both := maps.Clone(t)
	for name, theirs := range other {
		if own, isKnown := t[name]; !isKnown {
			both[name] = theirs
		} else if own != theirs {
			both[name] = AnyText
		}
	}
	return both
}
