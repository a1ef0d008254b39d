package eval

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// operation applies an operator of the machine. The interpreter folds it if the operands are constants.
func (e *Evaluator) operation(op asm.Op, typ asm.Type, args ...Value) Value {
	t := &asm.Operation{Pos: e.Pos, Op: op}
	for _, a := range args {
		t.Args = append(t.Args, a.Term)
	}
	if slices.ContainsFunc(args, func(a Value) bool { return a.Literal() == nil }) {
		return ScalarOf(t, typ)
	}
	v, err := new(sim.World).Eval(t, nil, nil)
	if err != nil {
		e.Unsupported("a number of this size")
	}
	if n, ok := v.(asm.Number); ok {
		e.Tick(n.Rat.Num().BitLen() / 64)
	}
	return Constant(v)
}

func (e *Evaluator) numeric(args ...Value) {
	for _, a := range args {
		if a.Shape != Scalar || !a.Type.Any && len(a.Type.Defined().Symbols) > 0 {
			e.Unsupported("arithmetic or order on what is not a number")
		}
	}
}

// strict aborts unless all operands are numbers.
func (e *Evaluator) strict(args ...Value) {
	e.numeric(args...)
	for _, a := range args {
		e.AbortIf(Not(a.In(asm.RealType)), "an operand is undef")
	}
}

func (e *Evaluator) arithmetic(op asm.Op, a, b Value) Value {
	e.strict(a, b)
	if op == asm.Divide || op == asm.Div || op == asm.Mod {
		e.AbortIf(b.Is(asm.Int(0)), "division by zero")
	}
	result := e.operation(op, resultType(op, a.Type.Numbers, b.Type.Numbers), a, b)
	e.noteArithmetic(op, a, b, result)
	return result
}

// resultType bounds the result of an operation that does not abort.
func resultType(op asm.Op, a, b *asm.Numbers) asm.Type {
	if op == asm.Divide || a == nil || b == nil || a.Real || b.Real {
		return asm.RealType
	}
	const longest = 256
	bounds := []*big.Int{a.Lo, a.Hi, b.Lo, b.Hi}
	natural := func(n *asm.Numbers) bool { return n.Lo != nil && n.Lo.Sign() >= 0 }
	compute := map[asm.Op]func(z, x, y *big.Int) *big.Int{asm.Add: (*big.Int).Add, asm.Sub: (*big.Int).Sub, asm.Mul: (*big.Int).Mul}[op]
	switch {
	case compute != nil && !slices.ContainsFunc(bounds, func(n *big.Int) bool { return n == nil || n.BitLen() > longest }):
		var corners []*big.Int
		for i := range 4 {
			corners = append(corners, compute(new(big.Int), bounds[i/2], bounds[2+i%2]))
		}
		return asm.Type{Numbers: &asm.Numbers{Lo: slices.MinFunc(corners, (*big.Int).Cmp), Hi: slices.MaxFunc(corners, (*big.Int).Cmp)}}
	case op == asm.Sub || !natural(a) || !natural(b):
		return asm.IntType
	case op == asm.Mod && b.Hi != nil && b.Hi.Sign() > 0:
		return asm.Type{Numbers: &asm.Numbers{Lo: new(big.Int), Hi: new(big.Int).Sub(b.Hi, big.NewInt(1))}}
	}
	return NaturalType
}

// compare follows the simulator, where < and >= give undef for an undef operand, and > and <= abort.
func (e *Evaluator) compare(op asm.Op, a, b Value) Value {
	a, b = ordinal(a), ordinal(b)
	e.numeric(a, b)
	yes, defined := e.operation(op, asm.BoolType, a, b).Term, And(a.In(asm.RealType), b.In(asm.RealType))
	if defined != Always {
		e.Note(Bool(yes), UndefNumber)
	}
	if op == asm.Gt || op == asm.Le {
		e.strict(a, b)
		return Bool(yes)
	}
	return logical(yes, And(defined, Not(yes)), defined != Always && e.Logic == nil)
}

// ordinal returns the code of a constant character, and any other value as it is.
func ordinal(v Value) Value {
	if s, ok := v.Literal().(*asm.Symbol); ok && s.Name[0] == '\'' {
		return Int(int([]rune(s.Name)[1]))
	}
	return v
}

func (e *Evaluator) extreme(op asm.Op, a, b Value) Value {
	e.strict(a, b)
	v := e.Either(e.operation(op, asm.BoolType, a, b).Term, a, b)
	if v.Literal() == nil {
		v.Type = v.Type.Defined()
	}
	return v
}

func (e *Evaluator) negative(a Value) Value { return e.arithmetic(asm.Sub, Int(0), a) }

func (e *Evaluator) floor(a Value) Value {
	e.strict(a)
	if asm.IntType.Covers(a.Type) {
		return a
	}
	return e.operation(asm.Floor, asm.IntType, a)
}

func (e *Evaluator) truncate(a Value) Value {
	return e.Either(e.operation(asm.Lt, asm.BoolType, a, Int(0)).Term, e.negative(e.floor(e.negative(a))), e.floor(a))
}

func (e *Evaluator) power(base, exponent Value) Value {
	const highest = 1024
	n := exponent.number()
	e.strict(base, exponent)
	if n == nil || !n.IsInt() || n.Num().CmpAbs(big.NewInt(highest)) > 0 {
		e.Unsupported("a power whose exponent is not a constant whole number up to %d", highest)
	}
	result := Int(1)
	for range new(big.Int).Abs(n.Num()).Int64() {
		result = e.arithmetic(asm.Mul, result, base)
	}
	if n.Sign() < 0 {
		return e.arithmetic(asm.Divide, Int(1), result)
	}
	return result
}

// sum adds the items that are there. It halves the list, to keep the term shallow.
func (e *Evaluator) sum(items []Item, of func(Value) Value) Value {
	switch len(items) {
	case 0:
		return Int(0)
	case 1:
		return e.Either(items[0].When, of(items[0].Value), Int(0))
	}
	return e.arithmetic(asm.Add, e.sum(items[:len(items)/2], of), e.sum(items[len(items)/2:], of))
}

func (e *Evaluator) count(items []Item) Value {
	return e.sum(items, func(Value) Value { return Int(1) })
}
