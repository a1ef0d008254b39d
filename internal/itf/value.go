package itf

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

// A value is an ITF expression.
type value = json.RawMessage

type bigint struct {
	Digits string `json:"#bigint"`
}

// ITF has no reals, so they are records.
type fraction struct {
	Num bigint `json:"num"`
	Den bigint `json:"den"`
}

func marshal[T any](v T) value {
	data, _ := json.Marshal(v) // only strings, numbers and values get here
	return data
}

// tagged writes a "#set", "#tup" or "#map".
func tagged(tag string, items []value) value {
	return marshal(map[string][]value{tag: append([]value{}, items...)})
}

func rational(x *big.Rat) value {
	return marshal(fraction{bigint{x.Num().String()}, bigint{x.Denom().String()}})
}

// encode writes all numbers of a real type as fractions, so that a variable keeps one shape.
func encode(v asm.Value, t asm.Type) value {
	switch v := v.(type) {
	case asm.Number:
		if !v.Rat.IsInt() || t.Numbers != nil && t.Numbers.Real {
			return rational(v.Rat)
		}
		return marshal(bigint{v.String()})
	case asm.List:
		return marshal(encodeAll(v))
	}
	if v == asm.True || v == asm.False {
		return marshal(v == asm.True)
	}
	return marshal(v.String())
}

func encodeAll(values []asm.Value) []value {
	out := []value{}
	for _, v := range values {
		out = append(out, encode(v, asm.AnyType))
	}
	return out
}

// A decoder reads values as those of an instance of a machine. It keeps its first error.
type decoder struct {
	m     *asm.Machine
	sizes asm.Sizes
	err   error
}

func (d *decoder) fail(format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf(format, args...)
	}
}

func (d *decoder) value(raw value) asm.Value {
	var truth bool
	var name string
	var items []value
	switch {
	case string(raw) == "null":
	case json.Unmarshal(raw, &truth) == nil:
		return asm.Truth(truth)
	case json.Unmarshal(raw, &name) == nil:
		return d.named(name)
	case json.Unmarshal(raw, &items) == nil:
		return asm.List(d.values(items))
	}
	return asm.Number{Rat: d.number(raw)}
}

func (d *decoder) values(raw []value) []asm.Value {
	values := []asm.Value{}
	for _, item := range raw {
		values = append(values, d.value(item))
	}
	return values
}

func (d *decoder) number(raw value) *big.Rat {
	var n struct {
		bigint
		fraction
	}
	err := json.Unmarshal(raw, &n)
	if n.Digits != "" {
		n.fraction = fraction{n.bigint, bigint{"1"}}
	}
	num, isNum := new(big.Int).SetString(n.Num.Digits, 10)
	den, isDen := new(big.Int).SetString(n.Den.Digits, 10)
	if err != nil || !isNum || !isDen || den.Sign() == 0 {
		d.fail("%.60q is not a value", string(raw))
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(num, den)
}

func (d *decoder) named(name string) asm.Value {
	if i := slices.IndexFunc(d.m.Symbols, func(s *asm.Symbol) bool { return s.Name == name }); i >= 0 {
		return d.m.Symbols[i]
	}
	for _, u := range d.m.Universes {
		if u.Component != nil && u.Component.Name == name {
			return u.Component
		}
		number, ok := strings.CutPrefix(name, u.Name+"#")
		if n, err := strconv.Atoi(number); ok && err == nil && 1 <= n && n <= d.sizes.Of(u) {
			return asm.Element{Universe: u, Index: n - 1}
		}
	}
	if name != asm.Undef.Name {
		d.fail("it has no value %.60q", name)
	}
	return asm.Undef
}
