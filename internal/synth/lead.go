package synth

import (
	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
)

// A lead says enough of a counterexample for the solver to find one like it at once, however long it is.
// It only guides that search: nothing rests on it.
type lead struct {
	claim *asm.Claim
	sizes asm.Sizes
	// pins has conditions on each state and the move from it, and one more entry for the last state.
	pins [][]asm.Condition
}

// leadOf pins what a run decides and computes, but for the reals and the parameters.
func leadOf(claim *asm.Claim, x *sim.Execution) *lead {
	l := &lead{claim: claim, sizes: x.World.Sizes, pins: make([][]asm.Condition, len(x.Steps)+1)}
	for _, a := range x.World.Start() {
		if !a.Func.Parameter() {
			l.pins[0] = append(l.pins[0], asm.Condition{Formula: contains(a.Location, a.Value)})
		}
	}
	for k, step := range x.Steps {
		for _, move := range step.Moves {
			inputs := []asm.Term{asm.Apply(asm.Eq, asm.Me{}, asm.Constant(move.Agent))}
			for _, a := range move.Externals() {
				inputs = append(inputs, contains(a.Location, a.Value))
			}
			l.pins[k] = append(l.pins[k], asm.Condition{Formula: asm.All(inputs...), OnMove: true})
			for i := 0; i < len(move.Updates) && step.Faults == nil; i++ {
				u := move.Updates[i]
				l.pins[k+1] = append(l.pins[k+1], asm.Condition{Formula: contains(u.Location, u.Value)})
			}
		}
	}
	return l
}

func (l *lead) moves() int { return len(l.pins) - 1 }

func (l *lead) formula(e *encode.Encoding) *logic.Term {
	path := e.System().FromInit(nil)
	var all []*logic.Term
	for k, pins := range l.pins {
		for _, pin := range pins {
			all = append(all, path.At(k, e.Condition("", pin).Term))
		}
	}
	return path.B.And(all...)
}

func read(loc asm.Location) asm.Term {
	r := &asm.Read{Func: loc.Func}
	for _, a := range loc.Args {
		r.Args = append(r.Args, asm.Constant(a))
	}
	return r
}

func holdsReals(f *asm.Function) bool { return f.Result.Numbers != nil && f.Result.Numbers.Real }

func isReal(loc asm.Location, v asm.Value) bool {
	_, number := v.(asm.Number)
	return number && holdsReals(loc.Func)
}

// contains says that a location has a value; of a real, only that it has some number.
func contains(loc asm.Location, v asm.Value) asm.Term {
	if isReal(loc, v) {
		return &asm.Member{Term: read(loc), Type: asm.RealType}
	}
	return asm.Apply(asm.Eq, read(loc), asm.Constant(v))
}
