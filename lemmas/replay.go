package lemmas

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/itf"
	"github.com/blprove/blprove/internal/sim"

	"github.com/blprove/blprove/internal/claims"
)

// A Status says how a saved trace fares as a regression test.
type Status string

// The statuses.
const (
	// Passed is a counterexample that no longer breaks its claim, or a witness that still gets there.
	Passed Status = "passed"
	// Failed is the opposite.
	Failed Status = "failed"
	// Inconclusive is a run that the interpreter cannot judge on its own.
	Inconclusive Status = "inconclusive"
)

// A Replay is a saved trace, carried out on the machine as it is now.
type Replay struct {
	Claim  string `json:"claim"`
	Status Status `json:"status"`
	Reason string `json:"reason"`
	// Trace is the run as it goes now, if it is still a run.
	Trace *Trace `json:"trace,omitempty"`
}

// Replay makes the moves of a trace that Save wrote, with the same inputs and choices, and judges its
// claim on the states that result now. It needs no solver.
func (p *Project) Replay(ctx context.Context, saved []byte) (*Replay, error) {
	file, err := itf.Parse(saved)
	if err != nil {
		return nil, inputError{err}
	}
	about := file.About()
	i := slices.IndexFunc(p.loaded.Claims, func(n *claims.Node) bool {
		return n.Machine != nil && n.Claim.ID == about.Claim && (len(p.loaded.Machines) == 1 || n.Machine.Name == about.Machine)
	})
	if i < 0 {
		return nil, badInput("the trace is about the claim %q of %q, which is not among those loaded", about.Claim, about.Source)
	}
	n, m := p.loaded.Claims[i], p.loaded.Claims[i].Machine
	// The counters of observers would keep a loop from closing.
	if l, ok := n.Claim.Property.(*asm.LeadsTo); ok && (asm.NeedsOf(l.Start.Formula)|asm.NeedsOf(l.Goal.Formula))&asm.NeedsGhost == 0 {
		m = m.Unobserved()
	}
	run, err := file.Run(m)
	if err != nil {
		return nil, badInput("the trace does not fit %s: %w", m.Name, err)
	}
	out, witness := &Replay{Claim: n.ID, Status: Passed}, about.Role == itf.Witness
	x, err := sim.Replay(m, run, nil)
	shown := false
	if err == nil {
		shown, err = shows(ctx, x, n.Claim.Property, witness)
		out.Trace = traceOf(x)
	}
	deed := map[bool]string{false: "breaks ", true: "is a witness of "}[witness] + n.ID
	switch {
	case x == nil && lacksChoice(m, run, err):
		out.Status, out.Reason = Inconclusive, fmt.Sprintf("the rules now make a choice that the trace does not have (%v)", err)
		return out, nil
	case errors.Is(err, sim.ErrExcluded):
		out.Reason = fmt.Sprintf("the machine no longer has this run (%v)", err)
	case err != nil:
		out.Status, out.Reason = Inconclusive, err.Error()
		return out, nil
	case shown:
		out.Reason = "the run still " + deed
	default:
		out.Reason = "the run no longer " + deed
	}
	if about.Role == itf.Lead && !run.Arbitrary {
		out.Status, out.Reason = Inconclusive, "the trace shows why a proof failed, and only prove can judge that"
	} else if shown != witness {
		out.Status = Failed
	}
	return out, nil
}

// lacksChoice reports whether a run was rejected for want of a choice: with one more, it goes differently.
func lacksChoice(m *asm.Machine, run *asm.Run, rejection error) bool {
	for _, step := range run.Steps {
		for i, move := range step.Moves {
			step.Moves[i].Choices = append(move.Choices, nil)
		}
	}
	_, err := sim.Replay(m, run, nil)
	return err == nil || err.Error() != rejection.Error()
}

// shows reports whether x breaks a property or, for a witness, whether it reaches its premise.
func shows(ctx context.Context, x *sim.Execution, property asm.Property, witness bool) (bool, error) {
	var goals []sim.Goal
	switch p := property.(type) {
	case *asm.Safety:
		for _, c := range p.Clauses {
			if !witness {
				goals = append(goals, sim.Goal{Condition: c.Negated(), EvenFaulty: x.World.Machine.FaultsEndRuns})
			} else if c.Premise != nil {
				goals = append(goals, sim.Goal{Condition: *c.Premise})
			}
		}
	case *asm.Reachability:
		goals = []sim.Goal{{Condition: p.Condition}}
	case *asm.LeadsTo:
		if !witness {
			// A loop that no longer closes, is unfair or meets the goal is no counterexample.
			if _, err := x.Starves(p); errors.Is(err, sim.ErrUndecided) {
				return false, err
			} else if err != nil {
				return false, nil
			}
			return true, nil
		}
		goals = []sim.Goal{{Condition: asm.Condition{Formula: asm.Quantify(false, p.Vars, p.Start.Formula), OnMove: p.Start.OnMove}}}
	case asm.Builtin:
		if p == asm.NoTimelock && !witness {
			return x.Timelocked()
		} else if !witness {
			goals = []sim.Goal{{Fault: p}}
		}
	case *asm.Temporal:
		switch {
		case witness && p.Target != nil:
			return shows(ctx, x, p.Target, witness)
		case !witness && x.Loop > 0 && p.Response != nil:
			return shows(ctx, x, p.Response, witness)
		case !witness && p.Necessary != nil:
			// Unless this part is the whole formula, a run that keeps it may still break the rest.
			whole := p.Sufficient != nil && len(p.Sufficient.Clauses) == len(p.Necessary.Clauses)
			if broken, err := shows(ctx, x, p.Necessary, witness); broken || whole {
				return broken, err
			}
		}
	case *asm.Refinement:
		escape, err := x.Escapes(p)
		return (escape == nil) == witness, err
	}
	if len(goals) == 0 {
		return false, errors.New("it is still a run, but one run does not settle this kind of claim")
	}
	var undecided error
	for _, g := range goals {
		met, err := x.Earliest(ctx, g)
		if met != nil {
			return true, nil
		}
		undecided = errors.Join(undecided, err)
	}
	return false, undecided
}
