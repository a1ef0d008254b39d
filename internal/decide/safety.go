package decide

import (
	"context"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
)

// goalsOf returns what breaks a safety claim or a fault check, and nil for other claims.
func goalsOf(c *asm.Claim) []goal {
	switch p := c.Property.(type) {
	case *asm.Safety:
		return safetyGoals(c, p)
	case asm.Builtin:
		if p != asm.NoTimelock {
			return faultGoals(p)
		}
	}
	return nil
}

func safetyGoals(c *asm.Claim, s *asm.Safety) (goals []goal) {
	for i, clause := range s.Clauses {
		goals = append(goals, conditionGoal(clauseName(c, s, i), clause.Negated()))
	}
	return goals
}

func faultGoals(kind asm.Builtin) []goal {
	return []goal{{name: string(kind), encode: func(in *instance) transition.Predicate { return in.Fault(kind) }, meets: &sim.Goal{Fault: kind}}}
}

func (t *task) safety(s *asm.Safety) (*Outcome, error) {
	var premises []asm.Condition
	for _, c := range s.Clauses {
		if c.Premise != nil {
			premises = append(premises, *c.Premise)
		}
	}
	return t.never(safetyGoals(t.claim, s), premises)
}

func (t *task) faultless(kind asm.Builtin) (*Outcome, error) {
	return t.never(faultGoals(kind), nil)
}

// never decides that no run meets a goal.
func (t *task) never(goals []goal, premises []asm.Condition) (*Outcome, error) {
	a, err := t.settle(goals, expectProof)
	switch {
	case err != nil:
		return nil, err
	case a.proof != nil:
		return t.substantiate(t.outcome(Proved, a.proof), premises, goals)
	case a.run != nil:
		err := t.shorten(a, goals)
		return &Outcome{Verdict: Refuted, Method: a.method, Trace: a.run, Dropped: t.dropped(a)}, err
	}
	out := t.undecided(a.frontiers, "counterexample", a.noProof, a.gaveUp)
	if out.Dropped = t.dropped(a); a.level > 0 && a.noProof == "" {
		out.Lead, err = t.counterexampleToInduction(goals, a)
	}
	return out, err
}

// dropped names the hints that the inductions behind an answer could not prove.
func (t *task) dropped(a *answer) []string {
	if a.level > 0 && a.noProof == "" {
		if known, err := t.know(a.level - 1); err == nil {
			return hints(known.open)
		}
	}
	return nil
}

func (t *task) reachability(r *asm.Reachability) (*Outcome, error) {
	a, err := t.settle([]goal{conditionGoal("the opposite of claim "+t.claim.ID, r.Condition)}, expectRun)
	switch {
	case err != nil:
		return nil, err
	case a.run != nil:
		return &Outcome{Verdict: Proved, Method: a.method, Witness: a.run}, nil
	case a.proof != nil:
		out := t.outcome(Refuted, a.proof)
		out.Reason = "no run reaches it"
		return out, nil
	}
	return t.undecided(a.frontiers, "such run", a.noProof, a.gaveUp), nil
}

// substantiate completes a proved outcome with a run to each premise, or finds that it is vacuous.
func (t *task) substantiate(out *Outcome, premises []asm.Condition, goals []goal) (*Outcome, error) {
	vacuous := func(a *answer, why string) (*Outcome, error) {
		more := t.outcome(Vacuous, a.proof)
		more.Obligations, more.Reason = slices.Concat(out.Obligations, more.Obligations), why
		return more, nil
	}
	if len(t.m.Assumptions) > 0 {
		for _, moves := range []bool{false, true} {
			switch a, err := t.possible(moves); {
			case err != nil:
				return nil, err
			case a.proof != nil && moves:
				return vacuous(a, "the assumptions allow no move")
			case a.proof != nil:
				return vacuous(a, "the assumptions allow no initial state")
			case a.run == nil:
				return unwitnessed(out, "the assumptions"), nil
			}
		}
	}
	for _, premise := range premises {
		a, err := t.settle([]goal{conditionGoal("the premise of claim "+t.claim.ID+" is never met", premise)}, expectRun)
		switch {
		case err != nil:
			return nil, err
		case a.proof != nil:
			return vacuous(a, "no run reaches its premise")
		case a.run == nil:
			return unwitnessed(out, "its premise"), nil
		case out.Witness == nil:
			out.Witness = a.run
		}
		if err := crossCheck(t.ctx, a.run, goals); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// unwitnessed is the outcome of a claim that holds, but may say nothing.
func unwitnessed(out *Outcome, what string) *Outcome {
	out.Witness = nil
	out.Reason = "it may be vacuous: no run was found that meets " + what + ", and no proof that there is none"
	return out
}

// crossCheck has the interpreter confirm that a run does not break what was proved.
func crossCheck(ctx context.Context, x *sim.Execution, goals []goal) error {
	for _, g := range goals {
		if g.meets == nil {
			continue
		}
		if broken, _ := x.Earliest(ctx, *g.meets); broken != nil {
			return fmt.Errorf("%w: %s was proved, and the interpreter breaks it in %d moves", ErrInternal, g.name, len(broken.Steps))
		}
	}
	return nil
}

// possible asks whether the assumptions allow an initial state, or else a move from one.
func (t *task) possible(moves bool) (*answer, error) {
	return t.sanity.get(moves, func() (*answer, error) {
		shared := &task{Prover: t.Prover, claim: t.claim, stalled: func() {}}
		shared.ctx, _ = meter.With(t.Prover.ctx)
		always := conditionGoal("there is no run", asm.Condition{Formula: asm.Constant(asm.True)})
		if !moves {
			return shared.settle([]goal{always}, expectRun)
		}
		always.meets, always.encode = nil, func(in *instance) transition.Predicate {
			sys := in.System()
			return transition.Predicate{Name: "there is no move", Place: transition.OnMove, Term: sys.B.Or(in.faulty(), sys.All(sys.Completion))}
		}
		return shared.settle([]goal{always}, expectRun)
	})
}

// counterexampleToInduction returns a step, at the least size, from a state that meets all that is proved
// and the claim itself, to a goal.
func (t *task) counterexampleToInduction(goals []goal, a *answer) (*sim.Execution, error) {
	known, err := t.know(a.level - 1)
	if err != nil {
		return nil, err
	}
	hypotheses := slices.Clone(known.proved)
	for _, g := range goals {
		if g.meets != nil && !g.meets.OnMove() {
			hypotheses = append(hypotheses, invariant{name: g.name, formula: g.meets.Condition.Negated().Formula})
		}
	}
	for _, f := range a.frontiers {
		in, err := t.instance(t.ctx, t.m, f.sizes)
		var run *sim.Execution
		if err == nil {
			_, err = in.Escape(t.ctx, in.invariants(hypotheses), encodeAll(in, goals), 2*firstSlice, func(i int, trace transition.Trace) (err error) {
				run, err = in.replay(trace, func(x *sim.Execution) error {
					// Evaluating the claim first reads the part of the state that is worth showing.
					for _, h := range hypotheses[len(known.proved):] {
						if holds, err := x.World.Holds(h.formula, x.First, nil); !holds && err == nil {
							return fmt.Errorf("it starts outside %s", h.name)
						}
					}
					return goals[i].check(x)
				}, false)
				return err
			})
		}
		if run != nil || err != nil && !unconfirmed(err) {
			return run, err
		}
	}
	return nil, nil
}
