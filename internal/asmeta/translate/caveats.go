package translate

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// observations are what the translation gathers for the caveats.
type observations struct {
	// differences holds those of each claim: at first, only the ones that were met in its own text.
	differences map[*asm.Claim]eval.Difference
	isTemporal  map[*asm.Claim]bool
	metAtStart  eval.Difference
	// mayLeaveRange is set if the types do not show that each update is inside the domain and the range.
	mayLeaveRange bool
	written       map[*syntax.Function]bool

	// starting lists the functions whose initial values are being computed, and startsFrom what each such value reads.
	starting      []*syntax.Function
	startsFrom    map[*syntax.Function][]*syntax.Function
	abortsAtStart map[*syntax.Function]bool

	// inSeq numbers the innermost seq at hand, from 1 to seqs. Readers holds those in which each input is read, with 0 for none.
	inSeq, seqs int
	readers     map[*syntax.Function]map[int]bool
	// inFormula is set in a temporal formula, which the simulator does not read.
	inFormula bool
}

func newObservations() observations {
	return observations{
		differences: map[*asm.Claim]eval.Difference{}, isTemporal: map[*asm.Claim]bool{}, written: map[*syntax.Function]bool{},
		startsFrom: map[*syntax.Function][]*syntax.Function{}, abortsAtStart: map[*syntax.Function]bool{}, readers: map[*syntax.Function]map[int]bool{},
	}
}

// noteStores marks the functions that ASMETA treats differently.
func (t *translator) noteStores(g *dependencies) {
	for _, s := range t.declared {
		var d eval.Difference
		cells := s.cells
		switch s.fn.Role {
		case syntax.Shared:
			d, cells = eval.ReadOnce, s.source.cells
		case syntax.Monitored:
			if len(t.readers[s.fn]) > 1 {
				d = eval.Reread
			}
			if check.ClockOf(s.fn) != nil && t.UnitsInUse() > 1 {
				d |= eval.FreeClocks
			}
		case syntax.Controlled, syntax.Out:
			if t.startsLate(s.fn) {
				d = eval.LateStart
			}
		}
		for _, f := range cells {
			t.Marks[f] |= d | t.cellDifferences(s.fn, f, g)
		}
	}
}

func (t *translator) cellDifferences(fn *syntax.Function, f *asm.Function, g *dependencies) (d eval.Difference) {
	if f.Role == asm.Controlled {
		if f.Result.Has(asm.Undef) && (f.Result.Has(asm.True) || f.Result.Has(asm.False)) {
			d |= eval.FreeBoolean
		}
		return d
	}
	if n := f.Result.Numbers; n != nil && !eval.FitsBits(n, 62) && check.ClockOf(fn) == nil {
		d |= eval.UnboundedValue
	}
	values, finite := f.Result.Values(nil)
	if f.Role == asm.External && finite && !f.Result.Has(asm.Undef) && !asm.BoolType.Covers(f.Result) && g.tellsApart(f, len(values)) {
		d |= eval.UndefInput
	}
	return d
}

// excuseOffsets treats adding a function that no rule updates, such as the duration of a timer, as a small step.
func (t *translator) excuseOffsets() {
	fixed := map[*asm.Function]bool{}
	for _, s := range t.declared {
		fixed[s.cells[0]] = s.fn.Role == syntax.Controlled && !t.written[s.fn] && len(t.startsFrom[s.fn]) == 0
	}
	for vertex, d := range t.Marks {
		x, _ := vertex.(asm.Term)
		for _, operand := range slices.Concat(eval.Operands(x, asm.Add), eval.Operands(x, asm.Sub)) {
			read, isRead := operand.(*asm.Read)
			if isRead && fixed[read.Func] && d&eval.Wrapping != 0 {
				t.Marks[vertex] = d&^eval.Wrapping | eval.UnboundedSum
			}
		}
	}
}

// startsLate reports whether it matters when the initial value of fn is computed.
func (t *translator) startsLate(fn *syntax.Function) bool {
	return t.abortsAtStart[fn] || slices.ContainsFunc(t.startsFrom[fn], func(other *syntax.Function) bool {
		return other.IsInput() || t.written[other] || t.abortsAtStart[other]
	})
}

// addCaveats gives each claim the differences that it depends on.
func (t *translator) addCaveats(main asm.Rule) {
	g := newDependencies(t.m, main)
	t.noteStores(g)
	t.excuseOffsets()
	everywhere := t.Met | t.metAtStart
	if t.constrained {
		everywhere |= eval.DeadEnd
	}
	if t.mayLeaveRange || g.mayFault {
		everywhere |= eval.GoesOn
	}
	for _, c := range t.m.Claims {
		d := everywhere | t.differences[c]
		g.visit(c.Property, t.isTemporal[c], func(x any) { d |= t.Marks[x] })
		if d&eval.UnboundedValue != 0 && d&eval.UnboundedSum != 0 {
			d |= eval.Wrapping
		}
		if c.Property == asm.Defined && d&eval.AbortOrder != 0 {
			d = d&^eval.AbortOrder | eval.SetOrder // another order may abort even if this one never does
		}
		switch c.Property.(type) {
		case *asm.Unsupported:
			d = 0
		case *asm.Temporal:
			d &^= eval.GoesOn // it is not decided unless no move has a fault
		}
		if t.isTemporal[c] {
			d &= eval.FromModelChecker
		} else {
			d &= eval.FromSimulator
		}
		t.differences[c], c.Caveat = d, d.Caveat()
	}
}

// dropFaultCaveats is for a machine that is known to have no faulty move.
func (t *translator) dropFaultCaveats() {
	for c, d := range t.differences {
		c.Caveat = (d &^ eval.AtFaults).Caveat()
	}
}
