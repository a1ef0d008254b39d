package infer

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// addEquations offers a basis of the linear equations that hold of the numbers in all samples (Karr).
func (b *templater) addEquations() {
	const most, mostTests = 16, 32
	notNumber := func(v asm.Value) bool {
		_, ok := v.(asm.Number)
		return !ok
	}
	one := asm.Int(1)
	columns := []term{{Term: unit, values: slices.Repeat([]asm.Value{one}, len(b.points))}}
	for _, f := range b.m.Functions {
		if f.Role == asm.Static && len(f.Params) == 0 && f.Result.Numbers != nil {
			constant := term{Term: &asm.Read{Func: f}}
			for _, p := range b.points {
				constant.values = append(constant.values, p.value(constant.Term))
			}
			columns = append(columns, constant)
		}
	}
	columns = slices.DeleteFunc(append(columns, b.terms...), func(t term) bool { return t.depth > 0 || slices.ContainsFunc(t.values, notNumber) })
	if len(columns) > most || len(b.points) == 0 {
		return
	}
	// A counter may count some tests too, as a semaphore does with the agents that are past it.
	var tests []term
	if slices.ContainsFunc(columns, isCounter) {
		tests = b.tests()
	}
	if len(tests) > mostTests {
		tests = nil
	}
	columns = slices.Insert(columns, 1, tests...)
	// Each sample cuts down the space of equations by at most one dimension.
	var basis [][]*big.Rat
	for i := range columns {
		basis = append(basis, make([]*big.Rat, len(columns)))
		for j := range columns {
			basis[i][j] = new(big.Rat)
		}
		basis[i][i].SetInt64(1)
	}
	for p := range b.points {
		basis = satisfying(basis, func(j int) *big.Rat { return columns[j].values[p].(asm.Number).Rat })
	}
	// Each equation gives its last column in terms of those before it.
	for _, equation := range basis {
		if !slices.ContainsFunc(equation[1+len(tests):], func(coefficient *big.Rat) bool { return coefficient.Sign() != 0 }) {
			continue
		}
		b.offer(atom{Term: equationOf(equation, columns), kind: opaque, cost: 2, roles: fact}, 0)
	}
}

// tests returns, as terms that are 0 or 1, the tests of a flag or an enum that vary in the samples.
func (b *templater) tests() (tests []term) {
	zero, one := asm.Int(0), asm.Int(1)
	for _, t := range b.terms {
		symbols := asm.Type{Symbols: t.declared.Symbols}
		// The first value is told by the others.
		for i := 1; i < len(t.held.Symbols) && symbols.Covers(t.declared); i++ {
			is := asm.Apply(asm.Eq, t.Term, asm.Constant(t.held.Symbols[i]))
			test := term{Term: &asm.Conditional{If: is, Then: asm.Constant(one), Else: asm.Constant(zero)}}
			for j, v := range t.values {
				if test.values = append(test.values, zero); v == t.held.Symbols[i] {
					test.values[j] = one
				}
			}
			tests = append(tests, test)
		}
	}
	return tests
}

// satisfying returns a basis of those combinations of equations that a point satisfies.
func satisfying(basis [][]*big.Rat, point func(j int) *big.Rat) (out [][]*big.Rat) {
	var pivot []*big.Rat
	var pivotError *big.Rat
	for _, equation := range basis {
		miss := new(big.Rat)
		for j, coefficient := range equation {
			if coefficient.Sign() != 0 {
				miss.Add(miss, new(big.Rat).Mul(coefficient, point(j)))
			}
		}
		if miss.Sign() != 0 && pivot == nil {
			pivot, pivotError = equation, miss
			continue
		}
		for j := 0; j < len(equation) && miss.Sign() != 0; j++ {
			share := new(big.Rat).Quo(miss, pivotError)
			equation[j].Sub(equation[j], share.Mul(share, pivot[j]))
		}
		out = append(out, equation)
	}
	return out
}

// equationOf writes an equation with whole factors.
func equationOf(factors []*big.Rat, columns []term) asm.Term {
	sum := linear{}
	for j, factor := range factors {
		sum = sum.plus(factor, once(columns[j].Term))
	}
	sum = sum.whole()
	return asm.Apply(asm.Eq, sum.side(1), sum.side(-1))
}
