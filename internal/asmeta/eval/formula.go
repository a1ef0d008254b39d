package eval

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// A Logic is that of the property at hand.
type Logic struct {
	Kind syntax.PropertyKind
	// Past applies a past operator, for which the machine needs a memory.
	Past func(operator string, a, b asm.Term) asm.Term
}

// Atom returns a term as a temporal formula.
func Atom(t asm.Term) *asm.Formula { return &asm.Formula{Op: asm.Atomic, Atom: t} }

// Node applies a temporal operator, and simplifies nothing.
func Node(op asm.TemporalOp, args ...*asm.Formula) *asm.Formula {
	return &asm.Formula{Op: op, Args: args}
}

// FormulaOf returns a Boolean or temporal value as a formula. Undef is false there.
func FormulaOf(v Value) *asm.Formula {
	if v.Shape == Temporal {
		return v.formula
	}
	return Atom(v.Holds())
}

func formulaValue(f *asm.Formula) Value {
	if f.Op == asm.Atomic {
		return Bool(f.Atom)
	}
	return Value{Shape: Temporal, formula: f}
}

// Negated returns the negation of a formula, never a double one.
func Negated(f *asm.Formula) *asm.Formula {
	switch f.Op {
	case asm.Atomic:
		return Atom(Not(f.Atom))
	case asm.Neg:
		return f.Args[0]
	}
	return Node(asm.Neg, f)
}

// Both returns a flat conjunction with at most one atom, which comes first.
func Both(fs ...*asm.Formula) *asm.Formula {
	now := Always
	var parts []*asm.Formula
	for _, f := range fs {
		conjuncts := []*asm.Formula{f}
		if f.Op == asm.Conj {
			conjuncts = f.Args
		}
		for _, c := range conjuncts {
			if c.Op == asm.Atomic {
				now = And(now, c.Atom)
			} else {
				parts = append(parts, c)
			}
		}
	}
	switch {
	case now == Never || len(parts) == 0:
		return Atom(now)
	case now != Always:
		parts = slices.Insert(parts, 0, Atom(now))
	case len(parts) == 1:
		return parts[0]
	}
	return Node(asm.Conj, parts...)
}

// OneOf returns a disjunction.
func OneOf(a, b *asm.Formula) *asm.Formula { return Negated(Both(Negated(a), Negated(b))) }

func ef(f *asm.Formula) *asm.Formula { return Node(asm.EU, Atom(Always), f) }

// AG says that f always holds on every path.
func AG(f *asm.Formula) *asm.Formula { return Negated(ef(Negated(f))) }

// AX says that f holds next on every path.
func AX(f *asm.Formula) *asm.Formula { return Negated(Node(asm.EX, Negated(f))) }

// AF says that f holds some time on every path.
func AF(f *asm.Formula) *asm.Formula { return Negated(Node(asm.EG, Negated(f))) }

// AW says that on every path a holds until b does, if b ever does.
func AW(a, b *asm.Formula) *asm.Formula {
	return Negated(Node(asm.EU, Negated(b), Both(Negated(a), Negated(b))))
}

// temporal applies a temporal operator. Until linear is applied to it, a formula of LTL has EX for x and EU for u.
func (e *Evaluator) temporal(fn string, args []Value) Value {
	if e.Logic == nil || syntax.Operators[e.Logic.Kind][fn] == 0 || e.open > 0 {
		e.Unsupported("the temporal operator %s in this place", fn)
	}
	a, b := FormulaOf(args[0]), FormulaOf(args[len(args)-1])
	var f *asm.Formula
	switch fn {
	case "y", "z", "h", "o", "s", "t":
		if a.Op != asm.Atomic || b.Op != asm.Atomic {
			e.Unsupported("a future operator inside the past operator %s", fn)
		}
		f = Atom(e.Logic.Past(fn, a.Atom, b.Atom))
	case "ag", "g":
		f = AG(a)
	case "absenceG":
		f = AG(Negated(a))
	case "ef", "f":
		f = ef(a)
	case "ex", "x":
		f = Node(asm.EX, a)
	case "ax":
		f = AX(a)
	case "eg":
		f = Node(asm.EG, a)
	case "af":
		f = AF(a)
	case "eu", "e", "u":
		f = Node(asm.EU, a, b)
	case "v":
		f = Negated(Node(asm.EU, Negated(a), Negated(b)))
	case "aw":
		f = AW(a, b)
	case "au", "a":
		f = Both(AW(a, b), AF(b))
	case "ew":
		f = OneOf(Node(asm.EU, a, b), Node(asm.EG, a))
	case "axN", "exN":
		return e.repeated(fn[:2], args[0], args[1].number())
	default:
		e.Unsupported("the pattern %s", fn)
	}
	return formulaValue(f)
}

func (e *Evaluator) repeated(fn string, v Value, times *big.Rat) Value {
	if times == nil || times.Cmp(big.NewRat(syntax.MaxNesting, 1)) > 0 || !times.IsInt() {
		e.Unsupported("a number of steps that is not a constant up to %d", syntax.MaxNesting)
	}
	for range times.Num().Int64() {
		v = e.temporal(fn, []Value{v})
	}
	return v
}
