package infer

import (
	"cmp"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A program computes the rows of a template, each from the one before. It has the atoms by kind, in a compact form.
type program struct {
	circuit
	// tests holds the atoms that depend on one or two gates, and comparisons and totals those about numbers.
	tests       []test
	comparisons []comparison
	totals      []total
	// operands are the gates that those compare, and numbers their values over a common denominator.
	operands []*gate
	numbers  []scaledNumber
	last     row
}

// A test is an atom of kind isIn, equals or opaque.
type test struct {
	atom int
	x, y *gate
}

// A comparison is the atom "x op y + bound". Its fields are places among the operands.
type comparison struct {
	atom, x, y, bound int32
	signs             signSet
}

// A total is an atom that compares a sum of multiples of operands with zero.
type total struct {
	atom     int
	operands []int32
	factors  []int64
	signs    signSet
}

// A signSet has a bit for each of the signs -1, 0 and 1.
type signSet uint8

func signsOf(op asm.Op) signSet {
	const negative, zero, positive = 1, 2, 4
	switch op {
	case asm.Lt:
		return negative
	case asm.Le:
		return negative | zero
	case asm.Gt:
		return positive
	}
	return positive | zero
}

func (s signSet) has(sign int) bool { return s>>(sign+1)&1 == 1 }

// compile returns the program for the atoms of t.
func compile(t *template) *program {
	p := &program{circuit: newCircuit()}
	places := map[asm.Term]int32{}
	operand := func(x asm.Term) int32 {
		if _, known := places[x]; !known {
			places[x] = int32(len(p.operands))
			p.operands = append(p.operands, p.gate(x))
		}
		return places[x]
	}
	zero := asm.Constant(asm.Int(0))
	for i, a := range t.atoms {
		switch a.kind {
		case isIn:
			x := p.gate(t.terms[a.x].Term)
			p.tests = append(p.tests, test{i, x, x})
		case equals:
			p.tests = append(p.tests, test{i, p.gate(t.terms[a.x].Term), p.gate(t.terms[a.y].Term)})
		case opaque:
			x := p.gate(a.Term)
			p.tests = append(p.tests, test{i, x, x})
		case compares:
			y := zero
			if a.y >= 0 {
				y = t.terms[a.y].Term
			}
			p.comparisons = append(p.comparisons, comparison{int32(i), operand(t.terms[a.x].Term), operand(y), operand(t.bounds[a.bound]), signsOf(a.op)})
		case sums:
			sum := total{atom: i, signs: signsOf(a.op)}
			for _, s := range a.summands {
				sum.operands = append(sum.operands, operand(s.term))
				sum.factors = append(sum.factors, s.factor)
			}
			p.totals = append(p.totals, sum)
		}
	}
	p.numbers = make([]scaledNumber, len(p.operands))
	return p
}

// evaluate returns the atoms that are true at a point. The row must not be modified.
func (t *template) evaluate(at point) row {
	p := t.program
	first := p.last == nil
	if !p.move(at) && !first {
		return p.last
	}
	r := newRow(len(t.atoms))
	copy(r, p.last)
	for _, x := range p.tests {
		if first || x.x.changed || x.y.changed {
			r.set(x.atom, t.atoms[x.atom].passes(x.x.output.Value, x.y.output.Value))
		}
	}
	switch {
	case !first && !slices.ContainsFunc(p.operands, func(g *gate) bool { return g.changed }):
	case p.scale():
		p.compare(r)
	default:
		for i := range t.atoms {
			if a := &t.atoms[i]; a.kind == compares || a.kind == sums {
				r.set(i, at.value(a.Term) == asm.True)
			}
		}
	}
	p.last = r
	return r
}

func (a *atom) passes(x, y asm.Value) bool {
	switch a.kind {
	case isIn:
		return a.member.Has(x)
	case equals:
		return asm.Equal(x, y)
	}
	return x == asm.True
}

// A scaledNumber is a value times the common denominator, if it is a number.
type scaledNumber struct {
	value   int64
	defined bool
}

// These bounds keep every sum of scaled numbers within an int64.
const (
	numeratorBits   = 28
	denominatorBits = 20
	factorBits      = 10
	maxSummands     = 16
)

// scale sets the numbers from the operands, and reports whether they are small enough.
func (p *program) scale() bool {
	common := int64(1)
	for _, g := range p.operands {
		n, ok := g.output.Value.(asm.Number)
		if !ok {
			continue
		}
		if n.Rat.Num().BitLen() > numeratorBits || !n.Rat.IsInt() && n.Rat.Denom().BitLen() > denominatorBits {
			return false
		}
		d := denominator(n)
		common *= d / gcd(common, d)
		if common>>denominatorBits > 0 {
			return false
		}
	}
	for i, g := range p.operands {
		p.numbers[i] = scaledNumber{}
		if n, ok := g.output.Value.(asm.Number); ok {
			p.numbers[i] = scaledNumber{n.Rat.Num().Int64() * (common / denominator(n)), true}
		}
	}
	return true
}

func denominator(n asm.Number) int64 {
	if n.Rat.IsInt() {
		return 1
	}
	return n.Rat.Denom().Int64()
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// compare sets the atoms about numbers in r. Each is false unless all its terms are numbers.
func (p *program) compare(r row) {
	for _, c := range p.comparisons {
		x, y, bound := p.numbers[c.x], p.numbers[c.y], p.numbers[c.bound]
		r.set(int(c.atom), x.defined && y.defined && bound.defined && c.signs.has(cmp.Compare(x.value, y.value+bound.value)))
	}
	for _, t := range p.totals {
		sum, defined := int64(0), true
		for i, operand := range t.operands {
			sum += t.factors[i] * p.numbers[operand].value
			defined = defined && p.numbers[operand].defined
		}
		r.set(t.atom, defined && t.signs.has(cmp.Compare(sum, 0)))
	}
}
