package kernel

import (
	"errors"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A Release proposes that there is no timelock, since so many moves lift any deadline that is due, and bring no
// other nearer than a fixed step. Finitely many deadlines lie within that step, and each needs lifting once.
// With Moves = 0, one move of the deadline's own agent must do.
type Release struct{ Moves int }

func (r *Release) apply(p *proof) error {
	if err := errors.Join(require(OnlyDeadlines, TimedAssumption(p.m) == nil), require(FiniteDeadlines, EndlessDeadline(p.m) == nil)); err != nil {
		return err
	}
	p.theorem.facts = []Fact{NoTimelock}
	if len(p.m.Deadlines) == 0 {
		return nil
	}
	return p.implies(Liftable, p.Encoding().Releasable(r.Moves))
}

// TimedAssumption returns an assumption on states that reads the time, and so may stop it, or nil.
func TimedAssumption(m *asm.Machine) *asm.Assumption {
	for _, a := range m.Assumptions {
		if a.Scope == asm.EveryState && asm.NeedsOf(a.Formula)&asm.NeedsTime != 0 {
			return a
		}
	}
	return nil
}

// EndlessDeadline returns a deadline for infinitely many values, or nil.
func EndlessDeadline(m *asm.Machine) *asm.Deadline {
	for _, d := range m.Deadlines {
		for _, v := range d.Vars {
			if _, finite := v.Type.Values(m.Fill(nil, 1)); !finite {
				return d
			}
		}
	}
	return nil
}

// A Trap proposes that a run ends in a timelock, where more moves follow in that instant than can be tried: time
// is stopped and the formulas are true at its end, and each move from such a state leads to another.
type Trap struct {
	Run      *asm.Run
	Formulas []asm.Term
}

func (trap *Trap) apply(p *proof) error {
	all := asm.All(trap.Formulas...)
	if err := require(WellFormed, p.m.Timed && !asm.ConditionOf(all).OnMove); err != nil {
		return err
	}
	x, err := p.replay(p.m, trap.Run)
	if err != nil {
		return err
	}
	_, running := x.Stopped()
	inside, err := x.World.Holds(all, x.Last, nil)
	if err := errors.Join(err, require(TrapEntered, running == nil && inside && !x.Faulty())); err != nil {
		return err
	}
	instance := NewTheory(p.ctx, p.m, x.World.Sizes)
	e, paths := instance.Encoding(), instance.Paths()
	var inv []transition.Predicate
	for _, formula := range trap.Formulas {
		inv = append(inv, e.Condition(asm.Format(formula), asm.Condition{Formula: formula}))
	}
	inv = append(inv, e.Stopped())
	b, step := paths.B, paths.Arbitrary()
	frozen := []logic.Fact{{Label: "no time passes", Term: b.Eq(paths.Later, paths.Now)}}
	s := logic.Sequent{Facts: step.Facts(0, paths.Always, transition.About(transition.OnState, inv), paths.Move, paths.Completion, frozen)}
	for _, c := range inv {
		s.Goals = append(s.Goals, logic.Fact{Label: c.Name, Term: demand(TrapClosed, b, step.At(1, c.Term))})
	}
	p.theorem.facts, p.theorem.run = []Fact{NoTimelock.Denial()}, x
	return p.discharge(TrapClosed, b, Obligation{Name: "frozen", Sequent: s})
}
