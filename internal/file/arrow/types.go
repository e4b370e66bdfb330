package arrow

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/rel"
)

// The members of the union Type that need more than their entry in arrowTypes.
const (
	decimalTag    = 7
	dateTag       = 8
	timeTag       = 9
	timestampTag  = 10
	unionTag      = 14
	fixedBytesTag = 15
	mapTag        = 17
	durationTag   = 18
)

// millisecond is the TimeUnit and the DateUnit that a type has if it names none.
const millisecond = 1

func perSecond(unit int64) int64 { return [...]int64{1, 1e3, 1e6, 1e9}[unit&3] }

// setType makes a field of fixed width readable, if its values have a spelling.
func (f *field) setType(tag int64, detail flatTable, metadata map[string]string) {
	set := func(width int64, t column.Type) { f.layout, f.width, f.typ = spelled, int(width), t }
	switch tag {
	case decimalTag:
		bits, scale := detail.numberOr(2, 4, 128), detail.number(1, 4)
		if slices.Contains([]int64{32, 64, 128, 256}, bits) && max(scale, -scale) <= column.MostScale {
			set(bits/8, column.Type{Meaning: column.Decimal, Precision: int(detail.number(0, 4)), Scale: int(scale)})
		}
	case dateTag:
		set(4, column.Type{Meaning: column.Date})
		if detail.numberOr(0, 2, millisecond) == millisecond {
			set(8, column.Type{Meaning: column.Date, PerSecond: perSecond(millisecond)})
		}
	case timeTag:
		if bits := detail.numberOr(1, 4, 32); bits == 32 || bits == 64 {
			set(bits/8, column.Type{Meaning: column.Time, PerSecond: perSecond(detail.numberOr(0, 2, millisecond))})
		}
	case timestampTag:
		set(8, column.Type{Meaning: column.Timestamp, PerSecond: perSecond(detail.number(0, 2))})
		if zone := detail.vector(1, 1); len(zone) > 0 {
			f.typ.Meaning, f.typ.Zone = column.Instant, string(zone)
		}
	case durationTag:
		set(8, column.Type{Meaning: column.Duration, PerSecond: perSecond(detail.numberOr(0, 2, millisecond))})
	case fixedBytesTag:
		if detail.number(0, 4) == column.UUIDSize && metadata["ARROW:extension:name"] == "arrow.uuid" {
			set(column.UUIDSize, column.Type{Meaning: column.UUID})
		}
	}
}

// setInteger also takes the integers of 128 bits that Polars writes.
func (f *field) setInteger(t flatTable) {
	f.width, f.signed = int(t.number(0, 4)/8), t.number(1, 1) != 0
	switch {
	case f.width == 16 && f.signed:
		f.layout, f.typ = spelled, column.Type{Meaning: column.Decimal}
	case !slices.Contains([]int{1, 2, 4, 8}, f.width):
		f.layout, f.plural = unsupported, fmt.Sprintf("integers of %d bits", 8*f.width)
	}
}

func (f *field) setFloat(t flatTable) {
	f.width = 2 << (t.number(0, 2) & 3)
	switch f.width {
	case 2:
		f.layout, f.typ = spelled, column.Type{Meaning: column.HalfFloat}
	case 4, 8:
	default:
		f.layout = unsupported
	}
}

// plainKind returns that of a field whose values have no further meaning.
func (f *field) plainKind() rel.Kind {
	switch f.layout {
	case integers:
		return column.IntegerKind(f.width, !f.signed)
	case floats:
		return rel.FloatKind
	case booleans:
		return rel.BooleanKind
	}
	return rel.TextKind
}

// addSpelled adds a value that has a Type.
func (a *array) addSpelled(v *column.Vector, i int) {
	if a.width <= 8 {
		v.AddNumber(a.typ, a.item(1, i))
		return
	}
	var buf [32]byte
	value := buf[:copy(buf[:], a.entries(1, i, i+1))]
	if a.typ.Meaning == column.Decimal && !a.reader.bigEndian {
		slices.Reverse(value)
	}
	v.AddBytes(a.typ, value)
}

// keysInUse are those of the metadata that is kept.
var keysInUse = []string{"pandas", "ARROW:extension:name", "scjoin:rows", "scjoin:elements"}

// metadataOf returns a list of KeyValue tables as a map.
func metadataOf(entries []flatTable) map[string]string {
	const mostEntries = 64 // as those of a damaged file may all share one long value
	metadata := map[string]string{}
	for _, entry := range entries[:min(len(entries), mostEntries)] {
		if key := string(entry.vector(0, 1)); slices.Contains(keysInUse, key) {
			metadata[key] = string(entry.vector(1, 1))
		}
	}
	return metadata
}

// LeafTypes returns the type of each scalar in a schema message, such as a Parquet file may
// carry. It is nil if the message cannot be read.
func LeafTypes(message []byte) (types []column.Type) {
	defer column.Guard(new(error))
	size := int64(len(message))
	r := &reader{source: bytes.NewReader(message), size: size, limits: column.Limits{Buffer: len(message)}}
	r.message(0)
	var visit func(fields []*field)
	visit = func(fields []*field) {
		for _, f := range fields {
			if f = f.decoded(); len(f.children) == 0 {
				types = append(types, f.typ)
			}
			visit(f.children)
		}
	}
	visit(r.fields)
	return types
}
