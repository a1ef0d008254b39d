package eval

import (
	"math/big"
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

// A Difference is a set of ways in which the machine departs from ASMETA. The translation marks the terms and
// functions at which it meets one, and a claim gets a caveat for each that it depends on.
//
// Invariants and the fault checks are compared with ASMETA's simulator. Temporal formulas, which the simulator
// ignores, are compared with its model checker.
type Difference uint32

const (
	Wrapping Difference = 1 << iota
	Rounding
	LateStart
	Reread
	ReadOnce
	FreeClocks
	InputOutside
	SetOrder
	UpdateOutside
	Infinity
	AbortOrder
	OwnAbort

	GoesOn
	FreeBoolean
	UndefNumber
	UndefInput
	DeadEnd
	WholeDivision

	// UnboundedValue and unboundedSum have no caveat of their own. Together they can wrap.
	UnboundedValue
	UnboundedSum

	FromSimulator    = GoesOn - 1
	FromModelChecker = UnboundedValue - GoesOn
	// AtFaults are the differences that show only if some move has a fault.
	AtFaults = UpdateOutside | Infinity | AbortOrder | GoesOn
)

var caveats = []struct {
	Difference
	text string
}{
	{Wrapping, "integers do not wrap at 64 bits"},
	{Rounding, "reals are not rounded"},
	{LateStart, "an initial value is computed at the start, not at its first read"},
	{Reread, "an input that is read inside seq is not asked for again"},
	{ReadOnce, "a shared function may change after its first read"},
	{FreeClocks, "clocks of different units need not agree"},
	{InputOutside, "an input is undef outside its domain"},
	{SetOrder, "a set has a fixed order"},
	{UpdateOutside, "an update with an argument outside the domain ends a run"},
	{Infinity, "a division by zero with / ends a run"},
	{AbortOrder, "a quantifier that can abort has a fixed order"},
	{OwnAbort, "this invariant fails where it divides by zero, or where a quantifier aborts in the order that it has here"},
	{GoesOn, "a run ends if a move has a fault"},
	{FreeBoolean, "a Boolean with no value is undef"},
	{UndefNumber, "undef is no number"},
	{UndefInput, "an input that is not tested for undef is never undef"},
	{DeadEnd, "a run counts even if the assumptions bring it to an end"},
	{WholeDivision, "/ on integers gives a real"},
}

// Caveat returns the text that goes with a verdict, or "". D must be from one of ASMETA's two tools.
func (d Difference) Caveat() string {
	var parts []string
	for _, c := range caveats {
		if d&c.Difference != 0 {
			parts = append(parts, c.text)
		}
	}
	switch {
	case parts == nil:
		return ""
	case d&FromSimulator != 0:
		return "unlike in ASMETA's simulator, " + strings.Join(parts, ", and ")
	}
	return "unlike in ASMETA's model checker, " + strings.Join(parts, ", and ")
}

// Note records a difference that shows in a value. One that is folded to a constant leaves no term to
// mark, and counts for all of the rule or property at hand.
func (e *Evaluator) Note(v Value, d Difference) {
	if v.Shape != Scalar || v.Literal() != nil {
		e.Met |= d
	} else if !e.Concrete {
		e.Marks[v.Term] |= d
	}
}

// noteArithmetic records where ASMETA's 64-bit integers and doubles may give another result.
func (e *Evaluator) noteArithmetic(op asm.Op, a, b, result Value) {
	if op == asm.Divide {
		if b.Type.Has(asm.Int(0)) {
			e.Met |= Infinity
		}
		if asm.IntType.Covers(a.Type.Defined().Union(b.Type.Defined())) && result.Literal() == nil {
			e.Note(result, WholeDivision)
		}
	}
	switch n := result.Type.Numbers; {
	case n == nil || op == asm.Div || op == asm.Mod:
	case result.Literal() != nil:
		if n.Real || op == asm.Divide || !asm.IntType.Covers(a.Type.Union(b.Type)) {
			if !isDouble(a.number()) || !isDouble(b.number()) || !isDouble(result.number()) {
				e.Note(result, Rounding)
			}
		} else if !FitsBits(n, 63) {
			e.Note(result, Wrapping)
		}
	case n.Real:
		e.Note(result, Rounding)
	case FitsBits(n, 63):
	case op != asm.Mul && (FitsBits(a.Type.Numbers, smallStep) || FitsBits(b.Type.Numbers, smallStep)):
		e.Note(result, UnboundedSum)
	default:
		e.Note(result, Wrapping)
	}
}

// undefMagnitude is, without its sign, the number that stands for undef in ASMETA's model checker.
const undefMagnitude = "2147483647"

// smallStep is the size in bits of steps by which a counter takes more than a trillion moves to wrap.
const smallStep = 20

// FitsBits reports whether n is an interval of integers whose magnitudes have at most so many bits.
func FitsBits(n *asm.Numbers, bits int) bool {
	return n != nil && !n.Real && n.Lo != nil && n.Hi != nil && n.Lo.BitLen() <= bits && n.Hi.BitLen() <= bits
}

func isDouble(n *big.Rat) bool {
	if n == nil {
		return true
	}
	_, exact := n.Float64()
	return exact
}
