package decide

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
)

const (
	// headStart is how long the solver works alone. Its proofs come with certificates, so they are preferred.
	headStart = 2 * time.Second
	// graphsFirst is how long a solver that has stalled leaves the processors to a search that suits the claim better.
	graphsFirst = 15 * time.Second
)

// forGraphs reports whether the claim is a temporal formula about a machine with finitely many states.
func (t *task) forGraphs() bool {
	_, temporal := t.claim.Property.(*asm.Temporal)
	return temporal && !slices.ContainsFunc(t.m.Functions, func(f *asm.Function) bool {
		_, finite := f.Result.Values(nil)
		return !finite
	})
}

func (o *Outcome) decided() bool {
	return o.Verdict == Proved || o.Verdict == Refuted || o.Verdict == Vacuous
}

// contest has the solver and a search of the state graph work on the claim, until one decides it.
func (t *task) contest() (*Outcome, error) {
	type result struct {
		out *Outcome
		err error
	}
	ctx, cancel := context.WithCancel(t.ctx)
	defer cancel()
	slow, solved, searched := make(chan struct{}), make(chan result, 1), make(chan result, 1)
	ended := make(chan struct{})
	release := sync.OnceFunc(func() { close(slow) })
	runner := *t
	runner.ctx, runner.stalled = ctx, func() {
		t.stalled()
		if release(); t.forGraphs() {
			select {
			case <-ended:
			case <-time.After(graphsFirst):
			}
		}
	}
	go func() {
		out, err := runner.solve()
		solved <- result{out, err}
	}()
	go func() {
		defer close(ended)
		select {
		case <-slow:
		case <-time.After(headStart):
		case <-ctx.Done():
			searched <- result{nil, ctx.Err()}
			return
		}
		out, err := runner.exhaustive()
		searched <- result{out, err}
	}()
	var bySolver, bySearch result
	for range 2 {
		last := &bySearch
		select {
		case bySearch = <-searched:
		case bySolver = <-solved:
			if last = &bySolver; unconfirmed(last.err) {
				bySolver = result{out: &Outcome{Verdict: Unknown, Reason: last.err.Error()}}
			}
		}
		if last == &bySearch && last.err == nil && last.out.Reason == cutShort {
			return last.out, nil
		}
		if last.err != nil && t.ctx.Err() == nil || last.err == nil && last.out.decided() && t.stands(last.out) {
			return last.out, last.err
		}
		release()
	}
	if bySearch.err == nil && (bySolver.err != nil || bySolver.out.Reason == "") {
		return bySearch.out, bySearch.err
	}
	return bySolver.out, cmp.Or(bySolver.err, bySearch.err)
}

// check decides a built-in claim once, for itself and for the claims that rest on it.
func (t *task) check(c *asm.Claim) (*Outcome, error) {
	out, err := t.checks.get(c, func() (*Outcome, error) {
		ctx, spent := meter.With(t.Prover.ctx)
		defer func() { meter.Add(t.ctx, spent.Total()) }()
		return (&task{Prover: t.Prover, ctx: ctx, claim: c, stalled: func() {}}).contest()
	})
	if err != nil {
		return nil, err
	}
	own := *out
	return &own, nil
}

// stands reports whether a verdict is final. One on a formula that takes no notice of faults is, if there are none.
func (t *task) stands(out *Outcome) bool {
	if _, temporal := t.claim.Property.(*asm.Temporal); !temporal || !out.Inductive {
		return true
	}
	return !slices.ContainsFunc(t.m.Claims, func(c *asm.Claim) bool {
		if _, builtin := c.Property.(asm.Builtin); !builtin {
			return false
		}
		check, err := t.check(c)
		return err != nil || check.Verdict != Proved && check.Verdict != Vacuous
	})
}

// observed decides a safety property of a machine whose conditions count also before a faulty move.
func (t *task) observed(s *asm.Safety) (*Outcome, error) {
	out, err := t.safety(s)
	var goals []goal
	for i, c := range s.Clauses {
		name, bad := clauseName(t.claim, s, i)+" at a faulty move", c.Negated()
		if c.OnMove {
			goals = append(goals, goal{name: name, encode: func(in *instance) transition.Predicate {
				return transition.Predicate{Name: name, Place: transition.OnMove, Term: in.System().B.And(in.Condition(name, bad).Term, in.faulty())}
			}, meets: &sim.Goal{Condition: bad, EvenFaulty: true}})
		}
	}
	if err != nil || goals == nil || out.Verdict == Refuted || !out.decided() && !t.opts.SearchOnly {
		return out, err
	}
	last, err := t.never(goals, nil)
	if err != nil || !last.decided() && !t.opts.SearchOnly || last.Verdict == Refuted {
		return last, err
	}
	out.Obligations = slices.Concat(out.Obligations, last.Obligations)
	return out, nil
}

// faulty says that a move has a fault of any kind.
func (in *instance) faulty() *logic.Term {
	return in.System().B.Or(in.Fault(asm.NoClash).Term, in.Fault(asm.InDomain).Term, in.Fault(asm.Defined).Term)
}

// part returns the task for a property that the claim is reduced to. What is known of the claim is not known of it.
func (t *task) part(name string) *task {
	part, claim := *t, *t.claim
	claim.ID += " (" + name + ")"
	part.claim = &claim
	return &part
}

// temporal decides a formula through what it can be reduced to. It is unknown, for no reason, if that is nothing.
func (t *task) temporal(p *asm.Temporal) (*Outcome, error) {
	if p.Target != nil {
		return t.possibility(p)
	}
	if p.Response != nil {
		return t.leadsTo(p.Response)
	}
	if p.Sufficient != nil && !t.opts.SearchOnly {
		switch out, err := t.part("on all paths").observed(p.Sufficient); {
		case err == nil && out.Verdict == Proved && len(t.m.Fairness) > 0:
			// The proof needs no fairness, but the claim says nothing unless some run is fair.
			return t.substantiateResponse(out, &asm.LeadsTo{Start: never.Negated(), Goal: never})
		case err != nil || out.Verdict == Proved || out.Verdict == Vacuous:
			return out, err
		}
	}
	if p.Necessary != nil {
		if out, err := t.part("in part").observed(p.Necessary); err != nil || out.Verdict == Refuted {
			return out, err
		}
	}
	if t.opts.SearchOnly {
		return &Outcome{Verdict: Unknown, Reason: "a bounded search cannot decide this formula"}, nil
	}
	return &Outcome{Verdict: Unknown}, nil
}

// possibility decides that a target can be reached from every initial state. One run shows that only if there is one.
func (t *task) possibility(p *asm.Temporal) (*Outcome, error) {
	out, err := t.reachability(p.Target)
	if err != nil || out.Verdict != Proved {
		return out, err
	}
	w := out.Witness
	// A run that reads nothing in which the initial states differ is a run from each.
	if len(w.World.Start()) > 0 || len(w.Steps) > 0 && len(w.Steps[0].Moves[0].Externals())+len(w.Steps[0].Moves[0].Choices) > 0 {
		out.Verdict, out.Reason = Unknown, "a run reaches it, but no proof was found that one does whatever the constants and the first inputs and choices are"
	}
	return out, nil
}
