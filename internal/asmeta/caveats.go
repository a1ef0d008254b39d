package asmeta

import (
	"math/big"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

// A difference is a set of ways in which the machine departs from ASMETA. The translation marks the terms and
// functions at which it meets one, and a claim gets a caveat for each that it depends on.
//
// Invariants and the fault checks are compared with ASMETA's simulator. Temporal formulas, which the simulator
// ignores, are compared with its model checker.
type difference uint32

const (
	wrapping difference = 1 << iota
	rounding
	lateStart
	reread
	readOnce
	freeClocks
	inputOutside
	setOrder
	updateOutside
	infinity
	abortOrder
	ownAbort

	goesOn
	freeBoolean
	undefNumber
	undefInput
	deadEnd
	wholeDivision

	// unboundedValue and unboundedSum have no caveat of their own. Together they can wrap.
	unboundedValue
	unboundedSum

	fromSimulator    = goesOn - 1
	fromModelChecker = unboundedValue - goesOn
	// atFaults are the differences that show only if some move has a fault.
	atFaults = updateOutside | infinity | abortOrder | goesOn
)

var caveats = []struct {
	difference
	text string
}{
	{wrapping, "integers do not wrap at 64 bits"},
	{rounding, "reals are not rounded"},
	{lateStart, "an initial value is computed at the start, not at its first read"},
	{reread, "an input that is read inside seq is not asked for again"},
	{readOnce, "a shared function may change after its first read"},
	{freeClocks, "clocks of different units need not agree"},
	{inputOutside, "an input is undef outside its domain"},
	{setOrder, "a set has a fixed order"},
	{updateOutside, "an update with an argument outside the domain ends a run"},
	{infinity, "a division by zero with / ends a run"},
	{abortOrder, "a quantifier that can abort has a fixed order"},
	{ownAbort, "this invariant fails where it divides by zero, or where a quantifier aborts in the order that it has here"},
	{goesOn, "a run ends if a move has a fault"},
	{freeBoolean, "a Boolean with no value is undef"},
	{undefNumber, "undef is no number"},
	{undefInput, "an input that is not tested for undef is never undef"},
	{deadEnd, "a run counts even if the assumptions bring it to an end"},
	{wholeDivision, "/ on integers gives a real"},
}

func (d difference) caveat() string {
	var parts []string
	for _, c := range caveats {
		if d&c.difference != 0 {
			parts = append(parts, c.text)
		}
	}
	switch {
	case parts == nil:
		return ""
	case d&fromSimulator != 0:
		return "unlike in ASMETA's simulator, " + strings.Join(parts, ", and ")
	}
	return "unlike in ASMETA's model checker, " + strings.Join(parts, ", and ")
}

// observations are what the translation gathers for the caveats.
type observations struct {
	// differences holds those of each claim: at first, only the ones that were met in its own text.
	differences map[*asm.Claim]difference
	isTemporal  map[*asm.Claim]bool
	metAtStart  difference
	// mayLeaveRange is set if the types do not show that each update is inside the domain and the range.
	mayLeaveRange bool
	written       map[*function]bool

	// starting lists the functions whose initial values are being computed, and startsFrom what each such value reads.
	starting      []*function
	startsFrom    map[*function][]*function
	abortsAtStart map[*function]bool

	// inSeq numbers the innermost seq at hand, from 1 to seqs. Readers holds those in which each input is read, with 0 for none.
	inSeq, seqs int
	readers     map[*function]map[int]bool
	// inFormula is set in a temporal formula, which the simulator does not read.
	inFormula bool
}

func newObservations() observations {
	return observations{
		differences: map[*asm.Claim]difference{}, isTemporal: map[*asm.Claim]bool{}, written: map[*function]bool{},
		startsFrom: map[*function][]*function{}, abortsAtStart: map[*function]bool{}, readers: map[*function]map[int]bool{},
	}
}

// note records a difference that shows in a value. One that is folded to a constant leaves no term to
// mark, and counts for all of the rule or property at hand.
func (e *evaluator) note(v value, d difference) {
	if v.shape != scalar || v.literal() != nil {
		e.met |= d
	} else if !e.concrete {
		e.marks[v.term] |= d
	}
}

// noteArithmetic records where ASMETA's 64-bit integers and doubles may give another result.
func (e *evaluator) noteArithmetic(op asm.Op, a, b, result value) {
	if op == asm.Divide {
		if b.typ.Has(asm.Int(0)) {
			e.met |= infinity
		}
		if asm.IntType.Covers(a.typ.Defined().Union(b.typ.Defined())) && result.literal() == nil {
			e.note(result, wholeDivision)
		}
	}
	switch n := result.typ.Numbers; {
	case n == nil || op == asm.Div || op == asm.Mod:
	case result.literal() != nil:
		if n.Real || op == asm.Divide || !asm.IntType.Covers(a.typ.Union(b.typ)) {
			if !isDouble(a.number()) || !isDouble(b.number()) || !isDouble(result.number()) {
				e.note(result, rounding)
			}
		} else if !fitsBits(n, 63) {
			e.note(result, wrapping)
		}
	case n.Real:
		e.note(result, rounding)
	case fitsBits(n, 63):
	case op != asm.Mul && (fitsBits(a.typ.Numbers, smallStep) || fitsBits(b.typ.Numbers, smallStep)):
		e.note(result, unboundedSum)
	default:
		e.note(result, wrapping)
	}
}

// undefMagnitude is, without its sign, the number that stands for undef in ASMETA's model checker.
const undefMagnitude = "2147483647"

// smallStep is the size in bits of steps by which a counter takes more than a trillion moves to wrap.
const smallStep = 20

func fitsBits(n *asm.Numbers, bits int) bool {
	return n != nil && !n.Real && n.Lo != nil && n.Hi != nil && n.Lo.BitLen() <= bits && n.Hi.BitLen() <= bits
}

func isDouble(n *big.Rat) bool {
	if n == nil {
		return true
	}
	_, exact := n.Float64()
	return exact
}

// noteStores marks the functions that ASMETA treats differently.
func (t *translator) noteStores(g *dependencies) {
	for _, s := range t.declared {
		var d difference
		cells := s.cells
		switch s.fn.role {
		case shared:
			d, cells = readOnce, s.source.cells
		case monitored:
			if len(t.readers[s.fn]) > 1 {
				d = reread
			}
			if clockOf(s.fn) != nil && t.unitsInUse() > 1 {
				d |= freeClocks
			}
		case controlled, out:
			if t.startsLate(s.fn) {
				d = lateStart
			}
		}
		for _, f := range cells {
			t.marks[f] |= d | t.cellDifferences(s.fn, f, g)
		}
	}
}

func (t *translator) cellDifferences(fn *function, f *asm.Function, g *dependencies) (d difference) {
	if f.Role == asm.Controlled {
		if f.Result.Has(asm.Undef) && (f.Result.Has(asm.True) || f.Result.Has(asm.False)) {
			d |= freeBoolean
		}
		return d
	}
	if n := f.Result.Numbers; n != nil && !fitsBits(n, 62) && clockOf(fn) == nil {
		d |= unboundedValue
	}
	values, finite := f.Result.Values(nil)
	if f.Role == asm.External && finite && !f.Result.Has(asm.Undef) && !asm.BoolType.Covers(f.Result) && g.tellsApart(f, len(values)) {
		d |= undefInput
	}
	return d
}

// excuseOffsets treats adding a function that no rule updates, such as the duration of a timer, as a small step.
func (t *translator) excuseOffsets() {
	fixed := map[*asm.Function]bool{}
	for _, s := range t.declared {
		fixed[s.cells[0]] = s.fn.role == controlled && !t.written[s.fn] && len(t.startsFrom[s.fn]) == 0
	}
	for vertex, d := range t.marks {
		x, _ := vertex.(asm.Term)
		for _, operand := range slices.Concat(operands(x, asm.Add), operands(x, asm.Sub)) {
			read, isRead := operand.(*asm.Read)
			if isRead && fixed[read.Func] && d&wrapping != 0 {
				t.marks[vertex] = d&^wrapping | unboundedSum
			}
		}
	}
}

// startsLate reports whether it matters when the initial value of fn is computed.
func (t *translator) startsLate(fn *function) bool {
	return t.abortsAtStart[fn] || slices.ContainsFunc(t.startsFrom[fn], func(other *function) bool {
		return other.isInput() || t.written[other] || t.abortsAtStart[other]
	})
}

// unitsInUse counts the clocks that the model names, or whose unit it names, outside a time library.
func (m *Model) unitsInUse() (count int) {
	for _, c := range clocks {
		if m.mentioned[c.function] || m.mentioned[c.unit] {
			count++
		}
	}
	return count
}

// addCaveats gives each claim the differences that it depends on.
func (t *translator) addCaveats(main asm.Rule) {
	g := newDependencies(t.m, main)
	t.noteStores(g)
	t.excuseOffsets()
	everywhere := t.met | t.metAtStart
	if t.constrained {
		everywhere |= deadEnd
	}
	if t.mayLeaveRange || g.mayFault {
		everywhere |= goesOn
	}
	for _, c := range t.m.Claims {
		d := everywhere | t.differences[c]
		g.visit(c.Property, t.isTemporal[c], func(x any) { d |= t.marks[x] })
		if d&unboundedValue != 0 && d&unboundedSum != 0 {
			d |= wrapping
		}
		switch c.Property.(type) {
		case *asm.Unsupported:
			d = 0
		case *asm.Temporal:
			d &^= goesOn // it is not decided unless no move has a fault
		}
		if t.isTemporal[c] {
			d &= fromModelChecker
		} else {
			d &= fromSimulator
		}
		t.differences[c], c.Caveat = d, d.caveat()
	}
}

// dropFaultCaveats is for a machine that is known to have no faulty move.
func (t *translator) dropFaultCaveats() {
	for c, d := range t.differences {
		c.Caveat = (d &^ atFaults).caveat()
	}
}
