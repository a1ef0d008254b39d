package infer

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

// A linear is a sum of multiples of terms, by the text of each. No factor is zero, and none is modified.
type linear map[string]multiple

type multiple struct {
	factor *big.Rat
	term   asm.Term
}

// unit is the term whose multiple is the constant of a linear.
var unit = asm.Constant(asm.Int(1))

func once(t asm.Term) linear { return linear{asm.Format(t): {big.NewRat(1, 1), t}} }

// plus returns l + factor * other.
func (l linear) plus(factor *big.Rat, other linear) linear {
	out := linear{}
	maps.Copy(out, l)
	for text, m := range other {
		total := new(big.Rat).Mul(factor, m.factor)
		if old, ok := out[text]; ok {
			total.Add(total, old.factor)
		}
		out[text] = multiple{total, m.term}
		if total.Sign() == 0 {
			delete(out, text)
		}
	}
	return out
}

// texts lists the terms in a fixed order.
func (l linear) texts() []string { return slices.Sorted(maps.Keys(l)) }

// constant returns the value of l, or nil if it has other terms.
func (l linear) constant() *big.Rat {
	m, ok := l[asm.Format(unit)]
	switch {
	case len(l) == 0:
		return new(big.Rat)
	case ok && len(l) == 1:
		return m.factor
	}
	return nil
}

// whole returns the least positive multiple of l whose factors are integers.
func (l linear) whole() linear {
	numerators, denominators := new(big.Int), big.NewInt(1)
	for _, m := range l {
		numerators.GCD(nil, nil, numerators, m.factor.Num())
		shared := new(big.Int).GCD(nil, nil, denominators, m.factor.Denom())
		denominators.Mul(denominators, shared.Quo(m.factor.Denom(), shared))
	}
	if numerators.Sign() == 0 {
		return l
	}
	return linear{}.plus(new(big.Rat).SetFrac(denominators, numerators), l)
}

func (l linear) String() string {
	var parts []string
	for _, text := range l.texts() {
		parts = append(parts, l[text].factor.RatString()+" * "+text)
	}
	return strings.Join(parts, " + ")
}

// side sums the terms whose factors have a sign, without that sign.
func (l linear) side(sign int) asm.Term {
	var sum asm.Term
	for _, text := range l.texts() {
		m := l[text]
		if m.factor.Sign() != sign {
			continue
		}
		factor := new(big.Rat).Abs(m.factor)
		part := asm.Constant(asm.Number{Rat: factor})
		switch {
		case m.term == unit:
		case factor.Cmp(big.NewRat(1, 1)) == 0:
			part = m.term
		default:
			part = asm.Apply(asm.Mul, part, m.term)
		}
		if sum != nil {
			part = asm.Apply(asm.Add, sum, part)
		}
		sum = part
	}
	if sum == nil {
		return asm.Constant(asm.Int(0))
	}
	return sum
}

// linearCases returns what t may be equal to, with one linear for each way through its conditionals. Params holds
// the cases of the parameters of a derived function.
func linearCases(t asm.Term, params map[*asm.Variable][]linear) []linear {
	switch t := t.(type) {
	case *asm.Literal:
		if n, ok := t.Value.(asm.Number); ok {
			return []linear{linear{}.plus(n.Rat, once(unit))}
		}
		return nil
	case *asm.Variable:
		if params != nil {
			return params[t]
		}
	case *asm.Conditional:
		return slices.Concat(linearCases(t.Then, params), linearCases(t.Else, params))
	case *asm.Use:
		args := map[*asm.Variable][]linear{}
		for i, p := range t.Derived.Params {
			args[p] = linearCases(t.Args[i], params)
		}
		return linearCases(t.Derived.Body, args)
	case *asm.Operation:
		if t.Op == asm.Add || t.Op == asm.Sub || t.Op == asm.Mul || t.Op == asm.Divide {
			return combined(t, params)
		}
	}
	if params != nil && len(holes(t)) > 0 {
		return nil
	}
	return []linear{once(t)}
}

// combined is linearCases for arithmetic. A product of two unknowns is a term of its own.
func combined(t *asm.Operation, params map[*asm.Variable][]linear) (cases []linear) {
	const most = 8
	rights := linearCases(t.Args[1], params)
	for _, x := range linearCases(t.Args[0], params) {
		for _, y := range rights {
			switch left, right := x.constant(), y.constant(); {
			case t.Op == asm.Add:
				cases = append(cases, x.plus(big.NewRat(1, 1), y))
			case t.Op == asm.Sub:
				cases = append(cases, x.plus(big.NewRat(-1, 1), y))
			case t.Op == asm.Mul && left != nil:
				cases = append(cases, linear{}.plus(left, y))
			case t.Op == asm.Mul && right != nil:
				cases = append(cases, linear{}.plus(right, x))
			case t.Op == asm.Divide && right != nil && right.Sign() != 0:
				cases = append(cases, linear{}.plus(new(big.Rat).Inv(right), x))
			case params == nil:
				return []linear{once(t)}
			}
		}
	}
	return cases[:min(len(cases), most)]
}
