package linear

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/blprove/blprove/internal/logic"
)

// model gives each constant the value of its name, and 0 if it has none.
func model(b *logic.Builder, values map[string]int) func(*logic.Term) *logic.Term {
	return b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term { return b.ToReal(b.Int(values[f.Name])) }).Rewrite
}

func (p Polyhedron) has(values ...int64) bool {
	var point []*big.Rat
	for _, v := range values {
		point = append(point, big.NewRat(v, 1))
	}
	return !slices.ContainsFunc(p, func(c *Constraint) bool {
		sign := c.At(point).Sign()
		return sign < 0 || sign == 0 && c.Strict
	})
}

func TestProject(t *testing.T) {
	b := logic.NewBuilder(t.Context())
	p, x := b.Const("p", logic.Real), b.Const("x", logic.Real)
	n := b.Int
	for name, c := range map[string]struct {
		formula *logic.Term
		p, x    int
		// want lists the values of p from 0 to 6 that are in the projection.
		want []int64
	}{
		"a weak bound":     {b.And(b.Le(n(4), x), b.Le(x, p)), 5, 4, []int64{4, 5, 6}},
		"a strict bound":   {b.And(b.Lt(n(4), x), b.Le(x, p)), 5, 5, []int64{5, 6}},
		"an equation":      {b.And(b.Eq(b.Mul(n(2), x), p), b.Le(x, n(1))), 2, 1, []int64{0, 1, 2}},
		"an inequation":    {b.Not(b.Eq(p, n(3))), 1, 0, []int64{0, 1, 2}},
		"the case that is": {b.Or(b.Le(p, n(1)), b.Le(n(5), p)), 0, 0, []int64{0, 1}},
		"the last case":    {b.Or(b.Le(p, n(1)), b.Le(p, n(3))), 0, 0, []int64{0, 1, 2, 3}},
		"a conditional":    {b.Le(b.Ite(b.Le(p, n(2)), x, p), n(5)), 4, 0, []int64{3, 4, 5}},
		"a rate":           {b.And(b.Le(b.Mul(x, p), n(12)), b.Le(n(3), x)), 2, 3, []int64{1, 2, 3, 4}},
		"a rate of zero":   {b.And(b.Le(b.Mul(x, p), n(12)), b.Le(n(3), x)), 0, 3, []int64{0}},
		"a quotient":       {b.And(b.Le(x, b.Divide(n(12), p)), b.Lt(n(3), x)), 2, 4, []int64{1, 2, 3}},
		"a divisor below zero": {
			b.And(b.Le(x, b.Divide(n(6), b.Sub(p, n(5)))), b.Le(n(-2), x)), 1, -2, []int64{0, 1, 2},
		},
	} {
		projection, err := Project(b, c.formula, model(b, map[string]int{"p": c.p, "x": c.x}), []*logic.Term{p})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var got []int64
		for value := range int64(7) {
			if projection.has(value) {
				got = append(got, value)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v; want %v", name, got, c.want)
		}
	}
	for _, formula := range []*logic.Term{b.Le(b.Mul(x, x), p), b.IsInt(x)} {
		_, err := Project(b, formula, model(b, map[string]int{"p": 1, "x": 1}), []*logic.Term{p})
		if !errors.Is(err, ErrNotLinear) {
			t.Errorf("got %v for a formula that is not linear", err)
		}
	}
}

func TestALongScheduleHasASmallProjection(t *testing.T) {
	const moves = 200
	b := logic.NewBuilder(t.Context())
	gap, limit := b.Const("gap", logic.Real), b.Const("limit", logic.Real)
	values := map[string]int{"gap": 1, "limit": 3}
	var times, all []*logic.Term
	for i := range moves {
		now := b.Const("t"+strconv.Itoa(i), logic.Real)
		times, values[now.Func.Name] = append(times, now), i
		for back := 1; back <= min(i, 3); back++ {
			all = append(all, b.Le(b.Add(times[i-back], gap), now), b.Le(now, b.Add(times[i-back], limit)))
		}
	}
	all = append(all, b.Le(b.Int(0), gap))
	p, err := Project(b, b.And(all...), model(b, values), []*logic.Term{gap, limit})
	if err != nil || len(p.Polyhedron) != 2 || !p.has(2, 6) || p.has(2, 5) {
		t.Errorf("got %v, %v", p, err)
	}
}

// In the plane, constraints with small coefficients that have a solution have one on a fine grid.
func TestTheSimplexAgreesWithAGrid(t *testing.T) {
	const scale, reach = 4, 24
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(most, times int64) *big.Rat { return big.NewRat(times*(random.Int64N(2*most+1)-most), 1) }
	refuted := 0
	for range 40 {
		var p Polyhedron
		for range 4 {
			s := number(draw(2, scale)).plus(draw(1, 1), Sum{Single(0): one}).plus(draw(1, 1), Sum{Single(1): one})
			p = append(p, constrain(s, random.IntN(2) == 0))
		}
		met := false
		for i := int64(0); i < 4*reach*reach && !met; i++ {
			met = p.has(i%(2*reach)-reach, i/(2*reach)-reach)
		}
		if refutes(p[1:], p[0].Not()) == met {
			t.Fatalf("a solution of %v is on the grid: %v", p, met)
		}
		if !met {
			refuted++
		}
	}
	if refuted == 0 {
		t.Error("all were satisfiable")
	}
}

func TestManyPivotsKeepNumbersSmall(t *testing.T) {
	p := Polyhedron{constrain(Sum{Single(0): one}, false)}
	for k := range int64(80) {
		p = append(p, constrain(Sum{Single(0): big.NewRat(-k-1, 1), Single(1): one}, false))
	}
	reversed := slices.Clone(p)
	slices.Reverse(reversed)
	for _, pruned := range []Polyhedron{p.pruned(), reversed.pruned()} {
		if len(pruned) != 2 || !pruned.has(1, 80) || pruned.has(1, 79) {
			t.Errorf("%d constraints are left", len(pruned))
		}
	}
}

func TestLargeNumbersRefuteNothing(t *testing.T) {
	huge := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 64))
	below := constrain(Sum{Single(0): minusOne, One: huge}, false)
	if refutes(Polyhedron{below}, constrain(Sum{Single(0): minusOne}, false)) {
		t.Error("x <= 0 follows from x <= 2^64")
	}
}
