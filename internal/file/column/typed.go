package column

import (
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
)

// SecondsPerDay is the length of a day in every typed format.
const SecondsPerDay = 24 * 60 * 60

// A Type says how to spell a stored value.
type Type struct {
	Meaning   Meaning
	PerSecond int64 // the units of a time. It is 0 for a date in days.
	Scale     int   // the digits of a decimal that follow its point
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

// Between these sizes, JSON's writers use no exponent.
const tiny, huge = 1e-6, 1e21

// appendFloat appends a number of so many bits, in the shortest form that gives it back.
func appendFloat(dst []byte, x float64, bits int) []byte {
	switch size := math.Abs(x); {
	case size == 0: // of either sign
		return append(dst, '0')
	case size < tiny || size >= huge:
		return strconv.AppendFloat(dst, x, 'e', -1, bits)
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
	if x, _ := strconv.ParseFloat(text, 64); scale > 0 && strconv.FormatFloat(x, 'f', -1, 64) == text {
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

// Carried returns the type that a column with these values has in a result.
func (t Type) Carried(holds rel.Holding) rel.Type {
	const microseconds = 1e6
	switch isExact := t.PerSecond > microseconds; {
	case holds == rel.Int32 || holds == rel.Int64:
		return rel.IntegerType
	case t.Meaning == HalfFloat:
		return rel.FloatType
	case t.Meaning == Date:
		return rel.DateType
	case t.Meaning == Timestamp && isExact:
		return rel.ExactTimestampType
	case t.Meaning == Timestamp:
		return rel.TimestampType
	case t.Meaning == Instant && isExact:
		return rel.ExactInstantType
	case t.Meaning == Instant:
		return rel.InstantType
	}
	return rel.AnyText
}

// Stored returns the integer that a value of some type is written as, given its spelling.
func Stored(t rel.Type, text string) (int64, error) {
	switch {
	case t == rel.BooleanType && text == "true":
		return 1, nil
	case t == rel.BooleanType:
		return 0, nil
	case t == rel.DateType:
		day, err := time.Parse(time.DateOnly, text)
		return day.Unix() / SecondsPerDay, err
	case !t.IsMoment():
		return strconv.ParseInt(text, 10, 64)
	}
	moment, err := time.Parse(momentLayouts[Timestamp], strings.TrimSuffix(text, "Z"))
	if t.IsExact() {
		return moment.UnixNano(), err
	}
	return moment.UnixMicro(), err
}
