package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/scjoin/scjoin/internal/join/near"
	"github.com/scjoin/scjoin/internal/message"
	"github.com/scjoin/scjoin/internal/sys"
)

// natural is a flag that takes a decimal number from zero up.
type natural int

func (n *natural) String() string { return strconv.Itoa(int(*n)) }
func (n *natural) Type() string   { return "N" }

func (n *natural) Set(text string) error {
	v, err := strconv.Atoi(text)
	if err != nil || v < 0 {
		return errors.New("it must be a whole number, 0 or more")
	}
	*n = natural(v)
	return nil
}

// size is a flag that takes an amount of memory.
type size int64

func (s *size) String() string { return strconv.FormatInt(int64(*s), 10) }
func (s *size) Type() string   { return "SIZE" }

func (s *size) Set(text string) error {
	n, err := sys.ParseSize(text)
	*s = size(max(n, 1)) // zero would mean the default
	return err
}

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value   *T
	allowed []T
}

func oneOf[T ~string](value *T, allowed ...T) choice[T] { return choice[T]{value, allowed} }

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return c.list("|") }

func (c choice[T]) Set(text string) error {
	word := T(strings.ToLower(text))
	if !slices.Contains(c.allowed, word) {
		return fmt.Errorf("it must be one of %s%s", c.list(", "), message.Suggest(text, c.words()))
	}
	*c.value = word
	return nil
}

func (c choice[T]) list(separator string) string { return strings.Join(c.words(), separator) }

func (c choice[T]) words() []string {
	words := make([]string, len(c.allowed))
	for i, word := range c.allowed {
		words[i] = string(word)
	}
	return words
}

// A fraction is a flag's decimal number from 0 to 1, which a float64 stands for exactly.
type fraction float64

func (f *fraction) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(value) || value < 0 || value > 1 {
		return errors.New("it must be a number from 0 to 1, such as 0.8")
	}
	if exact, ok := new(big.Rat).SetString(text); !ok || exact.Cmp(near.Decimal(value)) != 0 {
		return errors.New("it has too many digits; at most 15 are always taken")
	}
	*f = fraction(value)
	return nil
}

func (f *fraction) String() string { return strconv.FormatFloat(float64(*f), 'g', -1, 64) }

func (*fraction) Type() string { return "fraction" }
