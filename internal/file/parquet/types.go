package parquet

import (
	"encoding/base64"
	"math"
	"time"

	"github.com/scjoin/scjoin/internal/file/arrow"
	"github.com/scjoin/scjoin/internal/file/column"
	"github.com/scjoin/scjoin/internal/rel"
)

// unreadable names, by their LogicalType, the values that have no spelling.
var unreadable = map[int64]string{13: "BSON documents", 17: "geometries", 18: "geographies"}

// convertedTypes are for files that have no LogicalType.
var convertedTypes = map[int64]column.Type{
	convertedDate:            {Meaning: column.Date},
	convertedTimeMillis:      {Meaning: column.Time, PerSecond: 1e3},
	convertedTimeMicros:      {Meaning: column.Time, PerSecond: 1e6},
	convertedTimestampMillis: {Meaning: column.Instant, PerSecond: 1e3},
	convertedTimestampMicros: {Meaning: column.Instant, PerSecond: 1e6},
}

// typeOf returns how a leaf's values are spelled.
func typeOf(e thrift) column.Type {
	logical, detail := e.field(elementLogical).member()
	perSecond := func() int64 {
		unit, _ := detail.field(timeUnit).member()
		column.Need(unit >= 1 && unit <= 3, "a time has no known unit")
		return [...]int64{1e3, 1e6, 1e9}[unit-1]
	}
	switch {
	case logical == logicalDecimal:
		return decimalOf(detail.field(decimalPrecision), detail.field(decimalScale))
	case converted(e) == convertedDecimal:
		return decimalOf(e.field(elementPrecision), e.field(elementScale))
	case logical == logicalDate:
		return column.Type{Meaning: column.Date}
	case logical == logicalTime:
		return column.Type{Meaning: column.Time, PerSecond: perSecond()}
	case logical == logicalTimestamp && detail.field(timeIsUTC).kind == thriftTrue:
		return column.Type{Meaning: column.Instant, PerSecond: perSecond()}
	case logical == logicalTimestamp:
		return column.Type{Meaning: column.Timestamp, PerSecond: perSecond()}
	case logical == logicalUUID:
		return column.Type{Meaning: column.UUID}
	case logical == logicalHalfFloat:
		return column.Type{Meaning: column.HalfFloat}
	case e.field(elementType).int() == typeInt96: // which Spark and Hive write in UTC
		return column.Type{Meaning: column.Instant}
	}
	return convertedTypes[converted(e)]
}

func decimalOf(precision, scale thrift) column.Type {
	return column.Type{Meaning: column.Decimal, Precision: int(precision.int()), Scale: int(scale.int())}
}

// plainKind returns that of a leaf whose values have no further meaning.
func (l *leaf) plainKind() rel.Kind {
	switch l.physical {
	case typeInt32, typeInt64:
		return column.IntegerKind(l.width, l.unsigned)
	case typeFloat, typeDouble:
		return rel.FloatKind
	case typeBoolean:
		return rel.BooleanKind
	}
	return rel.TextKind
}

// unsupported returns what a leaf's values are, if they cannot be elements.
func (l *leaf) unsupported(e thrift) string {
	logical, _ := e.field(elementLogical).member()
	switch {
	case unreadable[logical] != "":
		return unreadable[logical]
	case converted(e) == convertedBSON:
		return "BSON documents"
	case converted(e) == convertedInterval:
		return "intervals"
	case logical > logicalHalfFloat || l.physical < typeBoolean || l.physical > typeFixedBytes:
		return "values of a type that is newer than this reader"
	case l.typ.Meaning == column.Plain && l.physical == typeFixedBytes:
		return "fixed-size bytes"
	case !l.fitsItsType():
		return "values that are not stored as their type needs"
	}
	return ""
}

// widestDecimal is twice the bytes that any writer gives one.
const widestDecimal = 64

func (l *leaf) fitsItsType() bool {
	switch l.typ.Meaning {
	case column.Plain:
		return true
	case column.UUID:
		return l.physical == typeFixedBytes && l.width == column.UUIDSize
	case column.HalfFloat:
		return l.physical == typeFixedBytes && l.width == 2
	case column.Decimal:
		isSized := l.isInteger() || l.physical == typeBytes ||
			l.physical == typeFixedBytes && l.width > 0 && l.width <= widestDecimal
		return isSized && max(l.typ.Scale, -l.typ.Scale) <= column.MostScale
	case column.Timestamp, column.Instant:
		return l.isInteger() || l.physical == typeInt96
	}
	return l.isInteger()
}

// useArrowSchema takes from the schema that Arrow's writers store what Parquet's own cannot say: that
// integers are durations or periods, that categories have an order, and which zone time stamps have.
func (r *reader) useArrowSchema() {
	message, _ := base64.StdEncoding.DecodeString(r.Metadata("ARROW:schema")) // it only adds to the real one
	types := arrow.LeafTypes(message)
	if len(types) != len(r.leaves) {
		return
	}
	for i, t := range types {
		l := &r.leaves[i]
		isDuration := t.Meaning == column.Duration && l.physical == typeInt64 && l.typ.Meaning == column.Plain
		switch {
		case isDuration:
			l.typ, l.node.Holds = t, rel.Text
		case t.Meaning == column.Period:
			l.node.Unsupported = column.Periods
		case isStamp(t) && isStamp(l.typ):
			l.typ.Meaning, l.typ.Zone = t.Meaning, t.Zone
		}
		l.typ.IsOrdered = t.IsOrdered
	}
}

func isStamp(t column.Type) bool { return t.Meaning == column.Timestamp || t.Meaning == column.Instant }

// addSpelled adds a value that is neither a plain integer nor plain bytes.
func (l *leaf) addSpelled(v *column.Vector, value []byte) {
	switch {
	case l.physical == typeBoolean:
		v.AddBool(value[0] != 0)
	case l.physical == typeFloat:
		v.AddFloat(float64(math.Float32frombits(le.Uint32(value))), 32)
	case l.physical == typeDouble:
		v.AddFloat(math.Float64frombits(le.Uint64(value)), 64)
	case l.physical == typeInt32:
		v.AddNumber(l.typ, int64(int32(le.Uint32(value))))
	case l.physical == typeInt64:
		v.AddNumber(l.typ, int64(le.Uint64(value)))
	case l.physical == typeInt96:
		const julianDayOf1970 = 2440588
		nanoseconds, day := int64(le.Uint64(value)), int64(int32(le.Uint32(value[8:])))
		moment := time.Unix((day-julianDayOf1970)*column.SecondsPerDay, nanoseconds)
		v.AddText(column.AppendMoment(nil, l.typ.Meaning, moment))
	case l.typ.Meaning == column.HalfFloat:
		v.AddNumber(l.typ, int64(le.Uint16(value)))
	default:
		v.AddBytes(l.typ, value)
	}
}
