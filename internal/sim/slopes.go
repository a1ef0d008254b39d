package sim

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A slopes follows, through one evaluation, how each number changes with some dials. From the slopes of its operands, a
// comparison tells each dial the value at which it would turn if the others stayed. That is exact for linear terms, and
// only ever a proposal: the interpreter carries out whatever is tried. A nil slopes follows nothing.
type slopes struct {
	// of knows a number by its address, so the value of a dial must be a copy that nothing else holds.
	of map[*big.Rat]gradient
	// compared lists the dials that have turns, in the order of their first.
	compared []*dial
	// work counts the operations on gradients.
	work int64
}

// A gradient lists the dials that a number depends on. It is never modified.
type gradient []slope

type slope struct {
	dial *dial
	rate *big.Rat
}

var one, minusOne = big.NewRat(1, 1), big.NewRat(-1, 1)

// follow returns the value of a dial as a number that is followed.
func (s *slopes) follow(d *dial) *big.Rat {
	x := new(big.Rat).Set(d.value)
	s.of[x] = gradient{{d, one}}
	return x
}

// plus returns g + factor * h.
func (g gradient) plus(factor *big.Rat, h gradient) gradient {
	if h == nil {
		return g
	}
	sum := slices.Clone(g)
	for _, s := range h {
		rate := arithmetic(asm.Mul, factor, s.rate)
		if i := slices.IndexFunc(sum, func(t slope) bool { return t.dial == s.dial }); i >= 0 {
			sum[i].rate = arithmetic(asm.Add, sum[i].rate, rate)
		} else {
			sum = append(sum, slope{s.dial, rate})
		}
	}
	return sum
}

// computed follows an operation on x and y, whose result is nil for undef.
func (s *slopes) computed(op asm.Op, x, y, result *big.Rat) {
	if s == nil {
		return
	}
	dx, dy := s.of[x], s.of[y]
	if dx == nil && dy == nil {
		return
	}
	s.work++
	switch {
	case op == asm.Add:
		s.of[result] = dx.plus(one, dy)
	case op == asm.Sub:
		s.of[result] = dx.plus(minusOne, dy)
	case op == asm.Mul && dx == nil:
		s.of[result] = gradient(nil).plus(x, dy)
	case dy != nil || y.Sign() == 0: // not linear, or no slope
	case op == asm.Mul:
		s.of[result] = gradient(nil).plus(y, dx)
	case op == asm.Divide:
		s.of[result] = gradient(nil).plus(new(big.Rat).Inv(y), dx)
	default:
		s.stepped(x, one)
		s.stepped(x, new(big.Rat).Abs(y))
		if op == asm.Mod && result != nil {
			s.of[result] = dx
		}
	}
}

// comparison notes where two values would be equal.
func (s *slopes) comparison(a, b asm.Value) {
	if s == nil {
		return
	}
	x, y, ok := numbers(a, b)
	if ok && (s.of[x] != nil || s.of[y] != nil) {
		s.turnsAt(s.of[x].plus(minusOne, s.of[y]), arithmetic(asm.Sub, y, x))
	}
}

// member notes where a value would enter or leave a range of integers.
func (s *slopes) member(v asm.Value, t asm.Type) {
	if s == nil || t.Numbers == nil || t.Numbers.Real {
		return
	}
	if n, ok := v.(asm.Number); ok && !n.Rat.IsInt() {
		s.stepped(n.Rat, one)
	}
	for _, bound := range []*big.Int{t.Numbers.Lo, t.Numbers.Hi} {
		if bound != nil {
			s.comparison(v, asm.Number{Rat: new(big.Rat).SetInt(bound)})
		}
	}
}

// stepped notes where x would reach the next multiple of a unit.
func (s *slopes) stepped(x, unit *big.Rat) {
	s.turnsAt(s.of[x], arithmetic(asm.Sub, multipleAbove(x, unit), x))
}

// turnsAt notes where a number with a gradient would have grown by some amount.
func (s *slopes) turnsAt(g gradient, growth *big.Rat) {
	for _, part := range g {
		if part.rate.Sign() == 0 {
			continue
		}
		s.work++
		d := part.dial
		d.mark(arithmetic(asm.Add, d.value, arithmetic(asm.Divide, growth, part.rate)))
		if len(d.turns) > 0 && !slices.Contains(s.compared, d) {
			s.compared = append(s.compared, d)
		}
	}
}

// followedConnective evaluates all operands of and, or or implies, but follows only those up to the one that decides:
// the turns of the others would change nothing.
func (e *evaluator) followedConnective(t *asm.Operation, env *Env) asm.Value {
	followed := e.w.slopes
	args := make([]asm.Value, len(t.Args))
	for i, a := range t.Args {
		args[i] = e.term(a, env)
		if isTrue(args[i]) == (t.Op == asm.Or) {
			e.w.slopes = nil
		}
	}
	e.w.slopes = followed
	return e.operation(t, args)
}
