package option

import (
	"encoding"
	"errors"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/scjoin/scjoin/internal/fail"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
)

// parse gives a field the value that a text stands for. A field with several values gets one more.
func (o *Option) parse(text string, to reflect.Value) error {
	if custom, ok := to.Addr().Interface().(encoding.TextUnmarshaler); ok {
		return custom.UnmarshalText([]byte(text))
	}
	switch o.Kind {
	case Switch:
		return parseWith(strconv.ParseBool, text, to, "true or false")
	case Natural:
		return parseWith(parseNatural, text, to, "a whole number, 0 or more")
	case Real:
		return parseWith(func(text string) (float64, error) { return strconv.ParseFloat(text, 64) }, text, to, "a number")
	case Fraction:
		return parseWith(parseFraction, text, to, "a number from 0 to 1, such as 0.8, with at most 15 digits")
	case Duration:
		return parseWith(time.ParseDuration, text, to, "a time such as 10s or 2m")
	case Size:
		return parseWith(sys.ParseSize, text, to, "a size such as 256MiB or 2GiB")
	case Repeated:
		to.Set(reflect.Append(to, reflect.ValueOf(text)))
	case List:
		to.Set(reflect.AppendSlice(to, reflect.ValueOf(strings.Split(text, ","))))
	default:
		return o.parseText(text, to)
	}
	return nil
}

func parseWith[T any](parse func(string) (T, error), text string, to reflect.Value, expected string) error {
	value, err := parse(text)
	if err != nil {
		return errors.New("it must be " + expected)
	}
	to.Set(reflect.ValueOf(value).Convert(to.Type()))
	return nil
}

func parseNatural(text string) (uint64, error) { return strconv.ParseUint(text, 10, 63) }

// parseFraction refuses digits that a float64 would lose, as a fraction counts as its shortest decimal.
func parseFraction(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(0 <= value && value <= 1) {
		return 0, strconv.ErrRange
	}
	given, isDecimal := new(big.Rat).SetString(text)
	shortest, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'g', -1, 64))
	if !isDecimal || given.Cmp(shortest) != 0 {
		return 0, strconv.ErrRange
	}
	return value, nil
}

func (o *Option) parseText(text string, to reflect.Value) error {
	if o.Choices == nil {
		to.SetString(text)
		return nil
	}
	choice := strings.ToLower(text)
	if !slices.Contains(o.Choices, choice) {
		return fail.Errorf("it must be one of %s%s", strings.Join(o.Choices, ", "), message.Suggest(text, o.Choices))
	}
	to.SetString(choice)
	return nil
}
