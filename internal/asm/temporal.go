package asm

import "github.com/blprove/blprove/internal/source"

// A TemporalOp is an operator of CTL. The others are made of these.
type TemporalOp uint8

// EU has two arguments, Conj any number, and Atomic none.
const (
	Atomic TemporalOp = iota
	Neg
	Conj
	EX
	EU
	EG
)

// A Formula of CTL is about a state together with the externals and the choices of the move that leaves it.
// Its paths are those that meet the machine's fairness.
type Formula struct {
	Op   TemporalOp
	Atom Term
	Args []*Formula
}

// Atoms lists the terms of f.
func (f *Formula) Atoms() []Term {
	if f.Op == Atomic {
		return []Term{f.Atom}
	}
	var atoms []Term
	for _, a := range f.Args {
		atoms = append(atoms, a.Atoms()...)
	}
	return atoms
}

// Temporal lists the subformulas of f that have a temporal operator on top, each once.
func (f *Formula) Temporal() []*Formula {
	var parts []*Formula
	if f.Op >= EX {
		parts = append(parts, f)
	}
	for _, a := range f.Args {
		parts = merge(parts, a.Temporal())
	}
	return parts
}

type (
	// Temporal holds if Formula does in every initial state. It is for a machine with one agent and no time.
	// The other fields, each of which may be nil, let a solver decide it where no move has a fault.
	Temporal struct {
		Formula *Formula
		// Linear makes it a formula of LTL, about all infinite paths: EX is next, EU is until, and there is no EG.
		Linear bool
		// Necessary follows from the formula, and Sufficient implies it.
		Necessary, Sufficient *Safety
		// Target is set if the formula says that it can be reached from every initial state: whatever the free constants
		// are, and the externals and choices of the first move. Response is set if the formula says the same as it.
		Target   *Reachability
		Response *LeadsTo
	}
	// Unsupported stands for a property that a front end could not translate.
	Unsupported struct{ Reason string }
)

func (*Temporal) property()    {}
func (*Unsupported) property() {}

// FaultChecks returns the built-in claims of a machine that has no time, and whose rules can abort.
func FaultChecks(pos source.Pos) []*Claim {
	return append(Builtins(pos)[:2], &Claim{
		Pos: pos, ID: string(Defined), Text: "No move meets an undef guard or operand, or divides by zero.", Property: Defined,
	})
}
