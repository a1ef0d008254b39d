package sim

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

func isTrue(v asm.Value) bool { return v == asm.True }

func (e *evaluator) operation(t *asm.Operation, args []asm.Value) asm.Value {
	switch t.Op {
	case asm.Not:
		return asm.Truth(!isTrue(args[0]))
	case asm.And:
		return asm.Truth(!slices.ContainsFunc(args, func(v asm.Value) bool { return !isTrue(v) }))
	case asm.Or:
		return asm.Truth(slices.ContainsFunc(args, isTrue))
	case asm.Implies:
		return asm.Truth(!isTrue(args[0]) || isTrue(args[1]))
	case asm.Iff:
		return asm.Truth(isTrue(args[0]) == isTrue(args[1]))
	case asm.Eq, asm.Ne:
		e.w.log.compared(args[0], args[1])
		e.w.slopes.comparison(args[0], args[1])
		return asm.Truth(asm.Equal(args[0], args[1]) == (t.Op == asm.Eq))
	case asm.Lt, asm.Le, asm.Gt, asm.Ge:
		e.w.log.compared(args[0], args[1])
		e.w.slopes.comparison(args[0], args[1])
		return asm.Truth(ordered(t.Op, args[0], args[1]))
	case asm.Floor:
		if n, ok := args[0].(asm.Number); ok {
			e.w.log.fixed(n)
			return asm.Number{Rat: floor(n.Rat)}
		}
		return asm.Undef
	case asm.MakeList:
		e.w.log.fixed(args...)
		return asm.List(kept(args))
	case asm.Nth:
		list, _ := args[0].(asm.List)
		if i := int(args[1].(asm.Number).Rat.Num().Int64()); i <= len(list) {
			return list[i-1]
		}
		return asm.Undef
	case asm.Length:
		if list, ok := args[0].(asm.List); ok {
			return asm.Int(len(list))
		}
		return asm.Undef
	case asm.Component:
		if agent, ok := args[0].(asm.Element); ok && agent.Universe.Component != nil {
			return agent.Universe.Component
		}
		return asm.Undef
	}
	x, y, ok := numbers(args[0], args[1])
	if !ok {
		return asm.Undef
	}
	e.w.log.computed(t.Op, x, y)
	result := arithmetic(t.Op, x, y)
	e.w.slopes.computed(t.Op, x, y, result)
	if result == nil {
		return asm.Undef
	}
	if result.Num().BitLen() > maxBits || !result.IsInt() && result.Denom().BitLen() > maxBits {
		e.fail(fmt.Errorf("%w: a number at %s has more than %d bits", ErrUndecided, t.Pos, maxBits))
		return asm.Undef
	}
	return asm.Number{Rat: result}
}

// maxBits stops a run that squares a number at each move.
const maxBits = 1 << 16

func numbers(a, b asm.Value) (x, y *big.Rat, ok bool) {
	m, isNumber := a.(asm.Number)
	n, ok := b.(asm.Number)
	return m.Rat, n.Rat, ok && isNumber
}

func compare(x, y *big.Rat) int { return asm.Number{Rat: x}.Cmp(asm.Number{Rat: y}) }

func ordered(op asm.Op, a, b asm.Value) bool {
	x, y, ok := numbers(a, b)
	if !ok {
		return false
	}
	switch sign := compare(x, y); op {
	case asm.Lt:
		return sign < 0
	case asm.Le:
		return sign <= 0
	case asm.Gt:
		return sign > 0
	default:
		return sign >= 0
	}
}

// arithmetic returns nil for undef.
func arithmetic(op asm.Op, x, y *big.Rat) *big.Rat {
	z := new(big.Rat)
	switch whole := x.IsInt() && y.IsInt(); {
	case whole && op == asm.Add:
		z.Num().Add(x.Num(), y.Num())
		return z
	case whole && op == asm.Sub:
		z.Num().Sub(x.Num(), y.Num())
		return z
	case op == asm.Add:
		return z.Add(x, y)
	case op == asm.Sub:
		return z.Sub(x, y)
	case op == asm.Mul:
		return z.Mul(x, y)
	case y.Sign() == 0:
		return nil
	case op == asm.Divide:
		return z.Quo(x, y)
	case !x.IsInt() || !y.IsInt():
		return nil
	case op == asm.Div:
		return z.SetInt(new(big.Int).Quo(x.Num(), y.Num()))
	}
	return z.SetInt(new(big.Int).Rem(x.Num(), y.Num()))
}
