package rel

import "slices"

// A Kind is the sort of value that a file's schema gives a column.
type Kind string

// The kinds.
const (
	TextKind      Kind = "" // also where there is no schema
	IntegerKind   Kind = "integer"
	UnsignedKind  Kind = "unsigned integer" // of 64 bits
	FloatKind     Kind = "float"
	DecimalKind   Kind = "decimal"
	BooleanKind   Kind = "boolean"
	DateKind      Kind = "date"
	TimeKind      Kind = "time"
	TimestampKind Kind = "time stamp"
	DurationKind  Kind = "duration"
	CategoryKind  Kind = "ordered category"
	ListKind      Kind = "list"
	CountKind     Kind = "count" // which adds up when rows are grouped
)

// A Type is a kind, with what a writer needs to give its values back as they came.
type Type struct {
	Kind      Kind   `json:"kind,omitempty"`
	IsExact   bool   `json:"nanoseconds,omitempty"` // otherwise a time counts microseconds
	Zone      string `json:"zone,omitempty"`        // of a time stamp, which is then spelled in UTC
	Precision int    `json:"precision,omitempty"`   // the digits of a decimal
	Scale     int    `json:"scale,omitempty"`       // those after its point
}

// With returns the type of a column that has values of two.
func (t Type) With(other Type) Type {
	if t != other {
		return Type{}
	}
	return t
}

// A Notation is what is known of how a file writes numbers and dates as text.
type Notation struct {
	Decimal       string `json:"decimal,omitempty"`    // "point" or "comma", if the user has said so
	DateOrder     string `json:"date_order,omitempty"` // likewise "dmy", "mdy" or "ymd"
	HasSemicolons bool   `json:"semicolons,omitempty"` // between its fields, as is usual beside a decimal comma
}

// A Field describes a column.
type Field struct {
	Name     string   `json:"name"`
	Type     Type     `json:"type,omitzero"`
	Notation Notation `json:"notation,omitzero"`
}

// A Schema describes the columns that lie beside some sets.
type Schema []Field

// Index returns the position of a column, or -1.
func (s Schema) Index(name string) int {
	return slices.IndexFunc(s, func(f Field) bool { return f.Name == name })
}

// With returns the schema of a table that has some further rows, whose columns have the same names.
func (s Schema) With(other Schema) Schema {
	if len(s) != len(other) {
		return slices.MaxFunc([]Schema{s, other}, func(a, b Schema) int { return len(a) - len(b) })
	}
	both := slices.Clone(s)
	for i, f := range other {
		both[i].Type = both[i].Type.With(f.Type)
		both[i].Notation.HasSemicolons = both[i].Notation.HasSemicolons || f.Notation.HasSemicolons
	}
	return both
}
