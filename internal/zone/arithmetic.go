package zone

import (
	"math/bits"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/dbm"
)

// largest bounds the size of a scaled number, so that sums of two, and products with the scale, fit a word.
const largest = 1 << 40

func abs(n int64) int64 { return max(n, -n) }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return abs(a)
}

func (x *executor) tooLarge() value { return x.fail(unfit("a number is too large")) }

// notClocks fails at an operation, which is nil if the text has none.
func (x *executor) notClocks(op *asm.Operation) value {
	if op == nil {
		return x.fail(unfit("two updates of one location are durations"))
	}
	return x.fail(unfit("%s: %s is neither a time stamp plus a constant nor the difference of two", op.Pos, asm.Format(op)))
}

// needAbsolute fails because the true value of a counter matters.
func (x *executor) needAbsolute(values ...value) value {
	m := &miss{}
	for _, v := range values {
		if v.kind == counter {
			m.absolute = append(m.absolute, x.tables[v.plus].Function)
		}
	}
	return x.fail(m)
}

// quotient returns the plain number whose scaled value is a/b.
func (x *executor) quotient(a, b int64) value {
	switch {
	case a%b != 0:
		return x.fail(&miss{factor: abs(b) / gcd(a, b)})
	case abs(a/b) > largest:
		return x.tooLarge()
	}
	return plain(a / b)
}

// sum adds two numbers. It returns false if more than one stamp is left on either side.
func sum(a, b value) (value, bool) {
	if a.plus == b.minus {
		a.plus, b.minus = origin, origin
	}
	if a.minus == b.plus {
		a.minus, b.plus = origin, origin
	}
	fits := (a.plus == origin || b.plus == origin) && (a.minus == origin || b.minus == origin)
	if a.plus == origin {
		a.plus = b.plus
	}
	if a.minus == origin {
		a.minus = b.minus
	}
	a.n += b.n
	return a, fits
}

func negative(v value) value { return value{kind: number, n: -v.n, plus: v.minus, minus: v.plus} }

// calculate applies an arithmetic operator to settled values.
func (x *executor) calculate(op *asm.Operation, a, b value) value {
	switch {
	case !a.numeric() || !b.numeric():
		return undef
	case a.kind == counter || b.kind == counter:
		return x.count(op.Op, a, b)
	case op.Op == asm.Add || op.Op == asm.Sub:
		if op.Op == asm.Sub {
			b = negative(b)
		}
		total, fits := sum(a, b)
		if !fits {
			return x.notClocks(op)
		}
		if abs(total.n) > largest {
			return x.tooLarge()
		}
		return total
	case a.timed() || b.timed():
		return x.notClocks(op)
	}
	return x.multiply(op.Op, a.n, b.n)
}

// multiply applies *, /, div, mod or floor to plain numbers.
func (x *executor) multiply(op asm.Op, a, b int64) value {
	switch {
	case op == asm.Floor:
		return plain(a - (a%x.scale+x.scale)%x.scale)
	case op == asm.Mul && bits.Len64(uint64(abs(a)))+bits.Len64(uint64(abs(b))) > 62:
		return x.tooLarge()
	case op == asm.Mul:
		return x.quotient(a*b, x.scale)
	case b == 0:
		return undef
	case op == asm.Divide:
		return x.quotient(a*x.scale, b)
	case a%x.scale != 0 || b%x.scale != 0:
		return undef
	case op == asm.Div:
		return plain(a / b * x.scale)
	}
	return plain(a % b)
}

// count is calculate where an operand is a counter.
func (x *executor) count(op asm.Op, a, b value) value {
	if op == asm.Add && b.kind == counter {
		a, b = b, a
	}
	if op == asm.Sub && a.kind == counter && b.kind == counter {
		return plain(a.n - b.n)
	}
	step := b.n
	if op == asm.Sub {
		step = -step
	}
	if op != asm.Add && op != asm.Sub || !b.isPlain() || step%x.scale != 0 || a.n+step < 0 || a.n+step > largest {
		return x.needAbsolute(a, b)
	}
	a.n += step
	return a
}

// compare applies =, < or <= to settled values.
func (x *executor) compare(op asm.Op, at *asm.Operation, a, b value) value {
	switch {
	case !a.numeric() || !b.numeric():
		return truth(op == asm.Eq && a == b)
	case a.kind != b.kind:
		return x.needAbsolute(a, b)
	case a.kind == counter || a.plus == b.plus && a.minus == b.minus:
		return truth(a.n < b.n && op != asm.Eq || a.n == b.n && op != asm.Lt)
	}
	d, fits := sum(a, negative(b))
	switch {
	case !fits:
		return x.notClocks(at)
	case abs(d.n) > dbm.Largest:
		return x.tooLarge()
	}
	// The difference is the clock minus, less the clock plus, plus n.
	below := dbm.Constraint{I: d.minus, J: d.plus, Bound: dbm.Strict(-d.n)}
	upTo := dbm.Constraint{I: d.minus, J: d.plus, Bound: dbm.Weak(-d.n)}
	switch op {
	case asm.Lt:
		return x.formulas.leaf(below)
	case asm.Le:
		return x.formulas.leaf(upTo)
	}
	return x.formulas.and(x.formulas.leaf(upTo), x.formulas.leaf(below.Not()))
}
