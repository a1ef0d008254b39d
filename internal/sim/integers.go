package sim

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A span is the integers from lo to hi. A nil end is infinite.
type span struct{ lo, hi *big.Int }

// integers is a set of them, as disjoint spans in ascending order, none of which is empty. It is never modified.
type integers []span

var allIntegers = integers{{}}

// allIf returns all integers or none.
func allIf(condition bool) integers {
	if condition {
		return allIntegers
	}
	return nil
}

func between(lo, hi *big.Int) integers {
	if lo != nil && hi != nil && lo.Cmp(hi) > 0 {
		return nil
	}
	return integers{{lo, hi}}
}

func plus(n *big.Int, k int64) *big.Int { return new(big.Int).Add(n, big.NewInt(k)) }

// solutions returns the integers n for which "n op x" is true. Op is an order comparison, = or !=.
func solutions(op asm.Op, x *big.Rat) integers {
	floor := new(big.Int).Div(x.Num(), x.Denom())
	ceiling := floor
	if !x.IsInt() {
		ceiling = plus(floor, 1)
	}
	switch op {
	case asm.Le:
		return between(nil, floor)
	case asm.Ge:
		return between(ceiling, nil)
	case asm.Eq:
		return between(ceiling, floor)
	case asm.Ne:
		return between(ceiling, floor).complement()
	}
	return solutions(op.Opposite(), x).complement()
}

func (s integers) complement() integers {
	var gaps integers
	var from *big.Int
	for _, sp := range s {
		if sp.lo != nil {
			gaps = append(gaps, between(from, plus(sp.lo, -1))...)
		}
		if sp.hi == nil {
			return gaps
		}
		from = plus(sp.hi, 1)
	}
	return append(gaps, span{lo: from})
}

func (s integers) intersect(t integers) integers {
	var common integers
	for len(s) > 0 && len(t) > 0 {
		if s[0].hi == nil || t[0].hi != nil && t[0].hi.Cmp(s[0].hi) < 0 {
			s, t = t, s
		}
		// The first span of s ends no later than that of t, so it meets no other.
		lo := s[0].lo
		if lo == nil || t[0].lo != nil && t[0].lo.Cmp(lo) > 0 {
			lo = t[0].lo
		}
		common = append(common, between(lo, s[0].hi)...)
		s = s[1:]
	}
	return common
}

func (s integers) union(t integers) integers {
	switch {
	case len(s) == 0:
		return t
	case len(t) == 0:
		return s
	}
	return s.complement().intersect(t.complement()).complement()
}

func (s integers) isAll() bool { return slices.Equal(s, allIntegers) }

// list returns the members in ascending order; ok is false if there are more than asm.MaxListed.
func (s integers) list() (values []asm.Value, ok bool) {
	total := 0
	for _, sp := range s {
		count, ok := (&asm.Numbers{Lo: sp.lo, Hi: sp.hi}).Count()
		total += count
		if !ok || total > asm.MaxListed {
			return nil, false
		}
	}
	for _, sp := range s {
		for n := sp.lo; n.Cmp(sp.hi) <= 0; n = plus(n, 1) {
			values = append(values, asm.Number{Rat: new(big.Rat).SetInt(n)})
		}
	}
	return values, true
}
