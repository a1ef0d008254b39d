package kernel

import (
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/explore"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
)

// A Fact is a statement about all runs of all instances of a theory or, if it is denied, that this is false.
// Facts are compared with ==. Anyone may write one down; only a Theorem establishes it.
type Fact struct {
	// Name is for people and for certificates. No rule reads it.
	Name   string
	Kind   Kind
	Denied bool

	// Condition is for Always and Never. With EvenFaulty it is asked of faulty moves too.
	Condition  asm.Condition
	EvenFaulty bool
	// Hint is set if the fact is one, and Inferred if an engine made it up.
	Hint     *asm.Hint
	Inferred bool

	Fault   asm.Builtin
	Term    *logic.Term
	LeadsTo *asm.LeadsTo
	Claim   *asm.Claim
}

// A Kind says what a fact states, and so which of its fields count.
type Kind uint8

// The kinds up to MapsStep are safety properties, which induction can prove and use.
const (
	// Always and Never are about Condition.
	Always Kind = iota + 1
	Never
	// NoFault says that no move has Fault.
	NoFault
	// NeverStarts says that the start of LeadsTo is never met.
	NeverStarts
	// Encoded says that Term, which is over the theory's own encoding, holds in every state.
	Encoded
	// MapsStart and MapsStep say that the maps of the refinement Claim fit the first state, and every step.
	MapsStart
	MapsStep

	// Refines is the refinement Claim itself.
	Refines
	// Responds says that LeadsTo holds, and NeverFair that no fair run that diverges meets its start.
	Responds
	NeverFair
	// TimePasses says that there is no timelock.
	TimePasses
	// Formula says that the temporal formula of Claim holds. With EvenFaulty, that is so where faults end runs;
	// without it, only if there are none. NoFairPath says in the same way that the formula has no path to speak of.
	Formula
	NoFairPath
)

// Denial returns the fact that f is false.
func (f Fact) Denial() Fact {
	f.Denied = true
	return f
}

// IsSafety reports whether every run that breaks f does so in finitely many moves.
func (f Fact) IsSafety() bool { return !f.Denied && Always <= f.Kind && f.Kind <= MapsStep }

// OfStates reports whether f says that something holds in every state.
func (f Fact) OfStates() bool {
	breach, known := f.Breach()
	return f.IsSafety() && (f.Kind == Encoded || known && !breach.OnMove())
}

// Breach returns what the interpreter has to find to break f, if it can tell.
func (f Fact) Breach() (g sim.Goal, known bool) {
	switch f.Kind {
	case Always:
		return sim.Goal{Condition: f.Condition.Negated(), EvenFaulty: f.EvenFaulty}, true
	case Never:
		return sim.Goal{Condition: f.Condition, EvenFaulty: f.EvenFaulty}, true
	case NoFault:
		return sim.Goal{Fault: f.Fault}, true
	case NeverStarts:
		start := f.LeadsTo.Start
		start.Formula = asm.Quantify(false, f.LeadsTo.Vars, start.Formula)
		return sim.Goal{Condition: start}, true
	}
	return sim.Goal{}, false
}

// The facts that belong to no claim. Every run meets the start of anyRun.
var (
	NoRun        = Fact{Name: "there is no run", Kind: Never, Condition: asm.Condition{Formula: explore.True}}
	NoMove       = Fact{Name: "there is no move", Kind: Never, Condition: asm.Condition{Formula: explore.True, OnMove: true}, EvenFaulty: true}
	NoCompletion = Fact{Name: "no move completes", Kind: Never, Condition: asm.Condition{Formula: explore.True, OnMove: true}}
	NoChange     = Fact{Name: "no move updates anything", Kind: Never, Condition: asm.Condition{Formula: asm.Changed{}, OnMove: true}}
	NoTimelock   = Fact{Name: string(asm.NoTimelock), Kind: TimePasses}
	noInstant    = asm.Condition{Formula: asm.Constant(asm.False)}
	anyRun       = &asm.LeadsTo{Start: NoRun.Condition, Goal: noInstant}
)

// Hinted returns the fact that a hint offers.
func Hinted(h *asm.Hint) Fact {
	return Fact{Name: "hint " + h.Name, Kind: Always, Condition: asm.Condition{Formula: h.Formula}, Hint: h}
}

// Invariant returns the fact that a formula which an engine made up holds in every state.
func Invariant(formula asm.Term) Fact {
	return Fact{Name: "inferred " + asm.Format(formula), Kind: Always, Condition: asm.Condition{Formula: formula}, Inferred: true}
}

// FreeOf returns the fact that no move has a kind of fault.
func FreeOf(fault asm.Builtin) Fact { return Fact{Name: string(fault), Kind: NoFault, Fault: fault} }

// Response returns the fact that a leads-to property of a claim holds.
func Response(c *asm.Claim, l *asm.LeadsTo) Fact { return Fact{Name: c.ID, Kind: Responds, LeadsTo: l} }

// Clauses returns the facts of a safety property. Part tells it from the others of its claim.
func Clauses(m *asm.Machine, c *asm.Claim, part string, s *asm.Safety) []Fact {
	if s == nil {
		return nil
	}
	var facts []Fact
	for i, clause := range s.Clauses {
		name := "claim " + c.ID + part
		if len(s.Clauses) > 1 {
			name += ", clause " + strconv.Itoa(i+1)
		}
		facts = append(facts, conditionFact(m, name, Always, clause.Condition))
	}
	return facts
}

// Unreached returns the fact that a reachability property of a claim fails.
func Unreached(c *asm.Claim, r *asm.Reachability) Fact {
	return Fact{Name: "the opposite of claim " + c.ID, Kind: Never, Condition: r.Condition}
}

// conditionFact asks a condition of faulty moves too where a fault is the proper end of a run.
func conditionFact(m *asm.Machine, name string, kind Kind, c asm.Condition) Fact {
	return Fact{Name: name, Kind: kind, Condition: c, EvenFaulty: m.FaultsEndRuns && c.OnMove}
}
