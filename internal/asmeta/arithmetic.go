package asmeta

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// operation applies an operator of the machine. The interpreter folds it if the operands are constants.
func (e *evaluator) operation(op asm.Op, typ asm.Type, args ...value) value {
	t := &asm.Operation{Pos: e.pos, Op: op}
	for _, a := range args {
		t.Args = append(t.Args, a.term)
	}
	if slices.ContainsFunc(args, func(a value) bool { return a.literal() == nil }) {
		return scalarOf(t, typ)
	}
	v, err := new(sim.World).Eval(t, nil, nil)
	if err != nil {
		e.unsupported("a number of this size")
	}
	if n, ok := v.(asm.Number); ok {
		e.tick(n.Rat.Num().BitLen() / 64)
	}
	return constant(v)
}

func (e *evaluator) numeric(args ...value) {
	for _, a := range args {
		if a.shape != scalar || !a.typ.Any && len(a.typ.Defined().Symbols) > 0 {
			e.unsupported("arithmetic or order on what is not a number")
		}
	}
}

// strict aborts unless all operands are numbers.
func (e *evaluator) strict(args ...value) {
	e.numeric(args...)
	for _, a := range args {
		e.abortIf(not(a.in(asm.RealType)), "an operand is undef")
	}
}

func (e *evaluator) arithmetic(op asm.Op, a, b value) value {
	e.strict(a, b)
	if op == asm.Divide || op == asm.Div || op == asm.Mod {
		e.abortIf(b.is(asm.Int(0)), "division by zero")
	}
	result := e.operation(op, resultType(op, a.typ.Numbers, b.typ.Numbers), a, b)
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
	return naturalType
}

// compare follows the simulator, where < and >= give undef for an undef operand, and > and <= abort.
func (e *evaluator) compare(op asm.Op, a, b value) value {
	a, b = ordinal(a), ordinal(b)
	e.numeric(a, b)
	yes, defined := e.operation(op, asm.BoolType, a, b).term, and(a.in(asm.RealType), b.in(asm.RealType))
	if defined != always {
		e.note(boolean(yes), undefNumber)
	}
	if op == asm.Gt || op == asm.Le {
		e.strict(a, b)
		return boolean(yes)
	}
	return logical(yes, and(defined, not(yes)), defined != always && e.logic == nil)
}

// ordinal returns the code of a constant character, and any other value as it is.
func ordinal(v value) value {
	if s, ok := v.literal().(*asm.Symbol); ok && s.Name[0] == '\'' {
		return integer(int([]rune(s.Name)[1]))
	}
	return v
}

func (e *evaluator) extreme(op asm.Op, a, b value) value {
	e.strict(a, b)
	v := e.either(e.operation(op, asm.BoolType, a, b).term, a, b)
	if v.literal() == nil {
		v.typ = v.typ.Defined()
	}
	return v
}

func (e *evaluator) negative(a value) value { return e.arithmetic(asm.Sub, integer(0), a) }

func (e *evaluator) floor(a value) value {
	if e.strict(a); asm.IntType.Covers(a.typ) {
		return a
	}
	return e.operation(asm.Floor, asm.IntType, a)
}

func (e *evaluator) truncate(a value) value {
	return e.either(e.operation(asm.Lt, asm.BoolType, a, integer(0)).term, e.negative(e.floor(e.negative(a))), e.floor(a))
}

func (e *evaluator) power(base, exponent value) value {
	const highest = 1024
	n := exponent.number()
	if e.strict(base, exponent); n == nil || !n.IsInt() || n.Num().CmpAbs(big.NewInt(highest)) > 0 {
		e.unsupported("a power whose exponent is not a constant whole number up to %d", highest)
	}
	result := integer(1)
	for range new(big.Int).Abs(n.Num()).Int64() {
		result = e.arithmetic(asm.Mul, result, base)
	}
	if n.Sign() < 0 {
		return e.arithmetic(asm.Divide, integer(1), result)
	}
	return result
}

// sum adds the items that are there. It halves the list, to keep the term shallow.
func (e *evaluator) sum(items []item, of func(value) value) value {
	switch len(items) {
	case 0:
		return integer(0)
	case 1:
		return e.either(items[0].when, of(items[0].value), integer(0))
	}
	return e.arithmetic(asm.Add, e.sum(items[:len(items)/2], of), e.sum(items[len(items)/2:], of))
}

func (e *evaluator) count(items []item) value {
	return e.sum(items, func(value) value { return integer(1) })
}
