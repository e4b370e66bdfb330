package column

import (
	"cmp"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/scjoin/scjoin/internal/rel"
)

// A typed value has one spelling, whichever format stores it. This file has those spellings.

// A Meaning is what the number or the bytes of a value stand for.
type Meaning uint8

// The meanings.
const (
	Plain     Meaning = iota // the value is what it is stored as
	Date                     // since 1970
	Time                     // since midnight
	Timestamp                // since 1970, in no zone
	Instant                  // since 1970, in UTC
	Duration
	Decimal
	UUID
	HalfFloat
	Period // of pandas, which is stored as its number since 1970
)

// Periods names those of pandas in the error for using them.
const Periods = "periods of pandas, which must first be made time stamps or text"

// SecondsPerDay is the length of a day in every typed format.
const SecondsPerDay = 24 * 60 * 60

// A Type says how to spell a stored value.
type Type struct {
	Meaning   Meaning
	PerSecond int64  // the units of a time. It is 0 for a date in days.
	Precision int    // the digits of a decimal
	Scale     int    // those that follow its point
	Zone      string // in which an instant is shown
	IsOrdered bool   // the values are categories, with an order of their own
}

// MostScale is beyond the digits of any format's decimals.
const MostScale = 1000

// AddNumber adds a value that is stored as an integer.
func (v *Vector) AddNumber(t Type, n int64) {
	var buf [48]byte
	switch t.Meaning {
	case Decimal:
		v.addDecimal(strconv.AppendInt(buf[:0], n, 10), t.Scale)
	case HalfFloat:
		v.AddFloat(halfFloat(uint16(n)), 32)
	case Duration:
		v.AddText(appendDuration(buf[:0], n, t.PerSecond))
	default:
		v.AddText(t.appendMoment(buf[:0], n))
	}
}

// AddBytes adds a UUID, or a decimal in two's complement. The highest byte of each comes first.
func (v *Vector) AddBytes(t Type, value []byte) {
	var buf [48]byte
	if t.Meaning == UUID {
		v.AddText(appendUUID(buf[:0], value))
		return
	}
	n := new(big.Int).SetBytes(value)
	if len(value) > 0 && int8(value[0]) < 0 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
	}
	v.addDecimal(n.Append(buf[:0], 10), t.Scale)
}

// AddBool adds the text true or false.
func (v *Vector) AddBool(b bool) { v.AddString(strconv.FormatBool(b)) }

// AddFloat adds a number of so many bits.
func (v *Vector) AddFloat(x float64, bits int) {
	var buf [32]byte
	v.AddText(appendFloat(buf[:0], x, bits))
}

// Below this size, JSON's writers use an exponent.
const tiny = 1e-6

// appendFloat appends a number of so many bits, with all of its digits if it is whole. Any other
// has the shortest form that gives it back.
func appendFloat(dst []byte, x float64, bits int) []byte {
	switch size := math.Abs(x); {
	case size == 0: // of either sign
		return append(dst, '0')
	case size < tiny:
		return strconv.AppendFloat(dst, x, 'e', -1, bits)
	case size < 1<<63 && size == math.Trunc(size):
		return strconv.AppendInt(dst, int64(x), 10)
	case size >= 1<<63:
		return strconv.AppendFloat(dst, x, 'f', 0, bits)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, bits)
}

// halfFloat decodes a sign, five bits of exponent and ten of fraction.
func halfFloat(bits uint16) (x float64) {
	const one, highest, bias = 1 << 10, 31, 15 + 10
	switch exponent, fraction := int(bits>>10&highest), float64(bits%one); {
	case exponent == 0:
		x = math.Ldexp(fraction, 1-bias)
	case exponent < highest:
		x = math.Ldexp(one+fraction, exponent-bias)
	case fraction == 0:
		x = math.Inf(1)
	default:
		return math.NaN()
	}
	return math.Copysign(x, float64(int16(bits)))
}

// addDecimal adds an integer whose last digits are a fraction.
func (v *Vector) addDecimal(integer []byte, scale int) {
	digits, isNegative := strings.CutPrefix(string(integer), "-")
	if digits == "0" {
		v.AddString(digits)
		return
	}
	if scale < 0 {
		digits, scale = digits+strings.Repeat("0", -scale), 0
	}
	digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
	text := digits[:len(digits)-scale]
	if fraction := strings.TrimRight(digits[len(text):], "0"); fraction != "" {
		text += "." + fraction
	}
	if isNegative {
		text = "-" + text
	}
	// One that a floating-point number would give back gets that one's exponent, if it has one.
	if x, _ := strconv.ParseFloat(text, 64); math.Abs(x) < tiny && strconv.FormatFloat(x, 'f', -1, 64) == text {
		v.AddFloat(x, 64)
		return
	}
	v.AddString(text)
}

func (t Type) appendMoment(dst []byte, n int64) []byte {
	if t.PerSecond == 0 {
		return AppendMoment(dst, t.Meaning, time.Unix(n*SecondsPerDay, 0))
	}
	nanoseconds := n % t.PerSecond * (int64(time.Second) / t.PerSecond)
	return AppendMoment(dst, t.Meaning, time.Unix(n/t.PerSecond, nanoseconds))
}

var momentLayouts = [...]string{
	Date:      time.DateOnly,
	Time:      "15:04:05.999999999",
	Timestamp: "2006-01-02T15:04:05.999999999",
	Instant:   time.RFC3339Nano,
}

// AppendMoment appends a date, a time of day, a time stamp or an instant.
func AppendMoment(dst []byte, meaning Meaning, moment time.Time) []byte {
	return moment.UTC().AppendFormat(dst, momentLayouts[meaning])
}

// appendDuration writes seconds as ISO 8601 does: PT90S, or -PT0.5S.
func appendDuration(dst []byte, n, perSecond int64) []byte {
	size := uint64(n)
	if n < 0 {
		dst, size = append(dst, '-'), -size
	}
	dst = strconv.AppendUint(append(dst, "PT"...), size/uint64(perSecond), 10)
	if fraction := size % uint64(perSecond); fraction > 0 {
		padded := strconv.FormatUint(uint64(perSecond)+fraction, 10)[1:]
		dst = append(append(dst, '.'), strings.TrimRight(padded, "0")...)
	}
	return append(dst, 'S')
}

// UUIDSize is the bytes of a UUID.
const UUIDSize = 16

func appendUUID(dst, value []byte) []byte {
	dst = hex.AppendEncode(dst, value[:4])
	for _, part := range [...][]byte{value[4:6], value[6:8], value[8:10], value[10:]} {
		dst = hex.AppendEncode(append(dst, '-'), part)
	}
	return dst
}

// InResult returns the type that a column of such values has. Those that are stored plainly are of some kind.
func (t Type) InResult(plain rel.Kind) rel.Type {
	const microseconds = 1e6
	isExact := t.PerSecond > microseconds
	if t.IsOrdered {
		return rel.Type{Kind: rel.CategoryKind}
	}
	switch t.Meaning {
	case Plain:
		return rel.Type{Kind: plain}
	case HalfFloat:
		return rel.Type{Kind: rel.FloatKind}
	case Decimal:
		return rel.Type{Kind: rel.DecimalKind, Precision: t.Precision, Scale: t.Scale}
	case Date:
		return rel.Type{Kind: rel.DateKind}
	case Time:
		return rel.Type{Kind: rel.TimeKind, IsExact: isExact}
	case Duration:
		return rel.Type{Kind: rel.DurationKind, IsExact: isExact}
	case Timestamp:
		return rel.Type{Kind: rel.TimestampKind, IsExact: isExact}
	case Instant:
		return rel.Type{Kind: rel.TimestampKind, IsExact: isExact, Zone: cmp.Or(t.Zone, "UTC")}
	}
	return rel.Type{}
}

// IntegerKind returns that of integers of some bytes.
func IntegerKind(width int, isUnsigned bool) rel.Kind {
	if isUnsigned && width == 8 {
		return rel.UnsignedKind
	}
	return rel.IntegerKind
}

// Stored returns the integer that a value of some type is written as, given its spelling.
func Stored(t rel.Type, text string) (n int64, ok bool) {
	unit := time.Microsecond
	if t.IsExact {
		unit = time.Nanosecond
	}
	switch t.Kind {
	case rel.BooleanKind:
		if text == "true" {
			n = 1
		}
		return n, true
	case rel.UnsignedKind:
		bits, err := strconv.ParseUint(text, 10, 64)
		return int64(bits), err == nil
	case rel.DateKind:
		day, ok := rel.ParseMoment(text)
		return day.Unix() / SecondsPerDay, ok
	case rel.TimeKind, rel.DurationKind:
		return rel.ParseDuration(text, unit)
	case rel.TimestampKind:
		moment, ok := rel.ParseMoment(text)
		return moment.Unix()*int64(time.Second/unit) + int64(moment.Nanosecond())/int64(unit), ok
	}
	return rel.ParseInt([]byte(text))
}

// mostDecimalDigits are those of Arrow's decimals of 128 bits, which all readers take.
const mostDecimalDigits = 38

// IsWritable reports whether Arrow and Parquet are written with a type, and not with text in its place.
func IsWritable(t rel.Type) bool {
	if t.Kind == rel.DecimalKind {
		return 0 <= t.Scale && t.Scale <= t.Precision && 0 < t.Precision && t.Precision <= mostDecimalDigits
	}
	return t.Kind != rel.TextKind && t.Kind != rel.CategoryKind
}

// DecimalSize is the bytes of a decimal that is written.
const DecimalSize = 16

// AppendStoredDecimal appends a decimal without its point, in two's complement. The highest byte comes first.
func AppendStoredDecimal(dst []byte, t rel.Type, text string) (stored []byte, ok bool) {
	x, ok := new(big.Rat).SetString(text)
	if !ok {
		return dst, false
	}
	x.Mul(x, new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(t.Scale)), nil)))
	wrapped := new(big.Int).Mod(x.Num(), new(big.Int).Lsh(big.NewInt(1), 8*DecimalSize))
	return append(dst, wrapped.FillBytes(make([]byte, DecimalSize))...), x.IsInt() && x.Num().BitLen() < 8*DecimalSize
}
