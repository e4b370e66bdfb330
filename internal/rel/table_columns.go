package rel

import "maps"

// A Type is what a file's schema says of a column that rides along with the sets.
type Type string

// The types. Any other value is text.
const (
	AnyText            Type = ""
	IntegerType        Type = "integer"
	FloatType          Type = "float"
	BooleanType        Type = "boolean"
	DateType           Type = "date"
	TimestampType      Type = "timestamp"
	InstantType        Type = "instant"
	ExactTimestampType Type = "timestamp in nanoseconds"
	ExactInstantType   Type = "instant in nanoseconds"
	ListType           Type = "list"
)

// IsMoment reports whether t is a time stamp, with a zone or without.
func (t Type) IsMoment() bool { return t == TimestampType || t == ExactTimestampType || t.HasZone() }

// HasZone reports whether t is a time stamp in UTC.
func (t Type) HasZone() bool { return t == InstantType || t == ExactInstantType }

// IsExact reports whether t counts nanoseconds, and not microseconds.
func (t Type) IsExact() bool { return t == ExactTimestampType || t == ExactInstantType }

// Types has those of some columns, by their names.
type Types map[string]Type

// With returns the types of a table that has some further rows. A column whose types differ is text.
func (t Types) With(other Types) Types {
	if t == nil || maps.Equal(t, other) {
		return other
	}
	both := maps.Clone(t)
	for name, theirs := range other {
		if known, isKnown := t[name]; !isKnown {
			both[name] = theirs
		} else if known != theirs {
			both[name] = AnyText
		}
	}
	return both
}
