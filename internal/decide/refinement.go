package decide

import (
	"cmp"
	"fmt"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
)

// refinement proves a forward simulation. A step that the maps do not explain refutes only the maps;
// the claim is refuted by a run that no run of the specification matches.
func (t *task) refinement(r *asm.Refinement) (*Outcome, error) {
	if t.m.Simultaneous {
		return &Outcome{Verdict: Unsupported, Reason: t.claim.Pos.String() + ": refines with simultaneous moves"}, nil
	}
	var goals []goal
	for part := range 2 {
		goals = append(goals, goal{name: "claim " + t.claim.ID, encode: func(in *instance) transition.Predicate {
			predicates, err := in.simulations.get(r, func() ([]transition.Predicate, error) { return in.Simulation(t.claim.ID, r), nil })
			if err != nil {
				logic.Abort(err)
			}
			return in.System().Not(predicates[part])
		}})
	}
	a, err := t.settle(goals, expectProof)
	if err != nil {
		return nil, err
	}
	if a.proof != nil {
		out := t.outcome(Proved, a.proof)
		out.Method = "simulation, " + out.Method
		return t.substantiate(out, []asm.Condition{{Formula: asm.Changed{}, OnMove: true}}, nil)
	}
	escape, why, err := t.escape(r, a.run)
	switch {
	case err != nil:
		return nil, err
	case escape != nil:
		return &Outcome{Verdict: Refuted, Method: "trace inclusion", Trace: escape, Dropped: t.dropped(a),
			Reason: "no run of " + r.Spec.Name + " looks like this one"}, nil
	case a.run != nil:
		return &Outcome{Verdict: Unknown, Method: a.method, Lead: a.run, Dropped: t.dropped(a), Reason: fmt.Sprintf(
			"the mapping does not fit a run of %d moves; %s", len(a.run.Steps), cmp.Or(why, "no run was found that the specification lacks"))}, nil
	}
	out := t.undecided(a.frontiers, "step that the mapping fails on", a.noProof, a.gaveUp)
	if out.Dropped = t.dropped(a); a.level > 0 {
		out.Lead, err = t.counterexampleToInduction(goals, a)
	}
	return out, err
}

// escape looks for a run that the specification cannot match: misfit, if there is one, or a random run.
func (t *task) escape(r *asm.Refinement, misfit *sim.Execution) (run *sim.Execution, why string, err error) {
	const runsPerSize, steps = 1000, 40
	defer meter.Start(t.ctx)()
	escapes := func(x *sim.Execution) *sim.Execution {
		prefix, err := x.Escapes(r)
		if err != nil {
			why = err.Error()
		}
		return prefix
	}
	if misfit != nil {
		if run, err = t.shrunk(misfit, escapes); run != nil || err != nil || why != "" {
			return run, why, err
		}
	}
	for i, sizes := range t.smallSizes() {
		explorer := sim.NewExplorer(t.m, sizes, uint64(i))
		for n := 0; n < runsPerSize && why == "" && t.ctx.Err() == nil; n++ {
			x, err := explorer.Run(t.ctx, steps)
			if err != nil {
				break
			}
			if run, err = t.shrunk(x, escapes); run != nil || err != nil {
				return run, "", err
			}
		}
	}
	return nil, why, t.ctx.Err()
}
