package portfolio

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
)

// A settlement is what the engines have found on the property of a claim: a win, or else an outcome without a theorem.
type settlement struct {
	win  *win
	open *Outcome
	// given holds the proofs of its supports, and dropped names the hints that could not be proved.
	given   []*engine.Finding
	dropped []string
	// undecided names those of them that the solver gave up on.
	undecided []string
	// salvaged is set if the proof rests on what a failed search, of this run or an earlier one, has left.
	salvaged bool
}

func (p *Portfolio) settle(ctx context.Context, n *claims.Node) (*settlement, error) {
	state := p.states[n]
	defer func() {
		for _, r := range state.relays {
			r.hand(baton{untouched: true}) // unless it has come as far as inference
		}
	}()
	s, l := &settlement{}, p.newLineup(n.Machine, n.ID, p.rounds)
	if why := unsupported(n); why != "" {
		return l.settleUnsupported(ctx, n, why)
	}
	var refused *engine.Finding
	searching, done := p.searching(ctx, n)
	defer done()
	err := p.lineUp(searching, n, l, s)
	if err == nil {
		l.passed = func(r rank) {
			if l.inferring != nil {
				l.inferring.passed(r)
			}
			state.pass(r)
		}
		if _, temporal := n.Claim.Property.(*asm.Temporal); temporal {
			l.accept = p.standing(n, l.contest, &refused)
		}
		s.win, err = l.run(searching)
	}
	if err == nil {
		err = l.complete(ctx, n, s, refused)
	}
	switch {
	case err == nil:
	case searching.Err() != nil:
		s.win, s.open = nil, l.interrupted(searching)
	case errors.Is(err, logic.ErrTooLarge):
		s.win, s.open = nil, &Outcome{Verdict: claims.Unsupported, Reason: fmt.Sprintf("%s: %v", n.Claim.Pos, err)}
	default:
		return nil, err
	}
	if s.win == nil && s.open.Verdict != claims.Unsupported && p.advises(n) {
		if err := l.advise(ctx, n, s); err != nil {
			return s, err
		}
	}
	if s.win == nil && state.wanted {
		state.pass(unbounded)
		return s, l.persist(ctx, n, s)
	}
	return s, nil
}

// settleUnsupported gives zones a try at a timelock, since they can follow assumptions on time.
func (l *lineup) settleUnsupported(ctx context.Context, n *claims.Node, why string) (_ *settlement, err error) {
	s := &settlement{}
	if n.Claim.Property == asm.NoTimelock {
		l.passed = l.states[n].pass
		s.win, err = l.onlyZones(ctx, engine.Question{Title: n.Claim.ID, Facts: []kernel.Fact{kernel.NoTimelock}})
	}
	if s.win == nil {
		s.open = &Outcome{Verdict: claims.Unsupported, Reason: why}
	}
	return s, err
}

// unsupported says why the solver cannot work on a claim, if it cannot.
func unsupported(n *claims.Node) string {
	m, place := n.Machine, n.Claim.Pos.String()
	switch p := n.Claim.Property.(type) {
	case *asm.Unsupported:
		return p.Reason
	case *asm.LeadsTo:
		if m.Simultaneous {
			return place + ": leadsto with simultaneous moves"
		}
	case *asm.Refinement:
		if m.Simultaneous {
			return place + ": refines with simultaneous moves"
		}
	}
	if n.Claim.Property != asm.NoTimelock {
		return ""
	}
	if a := kernel.TimedAssumption(m); a != nil {
		return fmt.Sprintf("%s: an assumption on states that reads CT can stop time; write it as a deadline", a.Pos)
	}
	if d := kernel.EndlessDeadline(m); d != nil {
		return fmt.Sprintf("%s: a deadline for infinitely many values", d.Pos)
	}
	return ""
}

// lineUp gives a claim its engines.
func (p *Portfolio) lineUp(ctx context.Context, n *claims.Node, l *lineup, s *settlement) (err error) {
	if !p.opts.SearchOnly {
		l.supports = usable(n)
	}
	if s.given, err = p.proofsOf(ctx, l.supports, prompt); err != nil {
		return err
	}
	c := n.Claim
	q := engine.Question{Title: c.ID, Facts: goalsOf(n), Given: s.given}
	switch property := c.Property.(type) {
	case *asm.Reachability:
		q.Facts = []kernel.Fact{kernel.Unreached(c, property)}
		l.addReachability(q)
	case *asm.LeadsTo:
		q.Facts = []kernel.Fact{kernel.Response(c, property)}
		l.addResponse(q)
	case *asm.Refinement:
		l.addSafety(q, "step that the mapping fails on")
	case *asm.Temporal:
		err = l.addTemporal(ctx, c, property)
		l.addGraph(c, nil)
	default:
		if property == asm.NoTimelock {
			q.Facts = []kernel.Fact{kernel.NoTimelock}
			l.addTimelock(q)
			break
		}
		l.addSafety(q, "counterexample")
		l.addGraph(c, q.Facts)
	}
	if l.inferring != nil {
		l.inferring.relays = p.states[n].relays
	}
	return err
}

// standing returns the test whether a finding settles a temporal formula. Most do only if no move is faulty.
// It keeps in refused what the solver has found in vain.
func (p *Portfolio) standing(n *claims.Node, c *contest, refused **engine.Finding) func(context.Context, *engine.Finding) (bool, error) {
	return func(ctx context.Context, f *engine.Finding) (stands bool, err error) {
		ground, settles := groundOf(n, f)
		stands = !settles || !ground.Holds || !f.Denies || f.Theorems[0].FromEveryStart()
		for i := 0; i < len(n.Faults) && ground.Faultless && stands && err == nil; i++ {
			var check *settlement
			check, err = p.settlements.Get(ctx, n.Faults[i])
			stands = err == nil && check.win != nil && !check.win.Denies
		}
		if !stands && f.Method != engine.GraphMethod {
			c.mu.Lock()
			defer c.mu.Unlock()
			if *refused == nil || f.Denies {
				*refused = f
			}
		}
		return stands, err
	}
}

// groundOf returns the way in which a finding settles a claim, if it does.
func groundOf(n *claims.Node, f *engine.Finding) (kernel.Ground, bool) {
	known := kernel.FactsOf(f.Theorems...)
	for _, g := range kernel.Grounds(n.Machine, n.Claim) {
		if !slices.ContainsFunc(g.Facts, func(f kernel.Fact) bool { return !slices.Contains(known, f) }) {
			return g, true
		}
	}
	return kernel.Ground{}, false
}

// complete does what follows a contest: it shortens a counterexample, or says why there is no verdict.
func (l *lineup) complete(ctx context.Context, n *claims.Node, s *settlement, refused *engine.Finding) (err error) {
	if (s.win == nil || s.win.Denies) && !l.opts.SearchOnly && (l.induction != nil || l.response != nil) {
		s.dropped, s.undecided = l.dropped(ctx, s.win == nil)
	}
	if property, refinement := n.Claim.Property.(*asm.Refinement); refinement {
		if s.win == nil || s.win.Denies {
			return l.escape(ctx, n.Claim, property, s)
		}
		s.win.Method = "simulation, " + s.win.Method
	}
	if s.win != nil {
		if err := l.trim(ctx, s); err != nil {
			return err
		}
	}
	switch {
	case s.win == nil && refused != nil && refused.Denies:
		s.open = &Outcome{
			Verdict: claims.Unknown, Method: refused.Method, Witness: refused.Run,
			Reason: "a run reaches it, but no proof was found that one does whatever the constants and the first inputs and choices are",
		}
	case s.win == nil && refused != nil:
		s.win = &win{Finding: refused, rank: unbounded} // the fault checks will be blamed
	case s.win == nil:
		s.open, err = l.undecided(ctx, n)
	case s.win.Theorems == nil:
		s.win, s.open = nil, &Outcome{Verdict: claims.Unknown, Method: s.win.Method, Reason: s.win.Reason}
	case s.win.Method == engine.ZonesMethod && l.w.OneInstance():
		// Their search is nearly breadth first, so the solver would hardly find a shorter run.
	case s.win.Denies && s.win.Method != engine.GraphMethod && l.search != nil:
		if ground, _ := groundOf(n, s.win.Finding); !ground.Holds {
			s.win.Finding, err = l.search.Shorten(ctx, s.win.Finding, shortening)
		}
	}
	return err
}

// dropped names the hints that could not be proved, and those of them that the solver gave up on. How far the
// inductions have come is settled only if all have ended.
func (l *lineup) dropped(ctx context.Context, ended bool) (dropped, undecided []string) {
	known, err := l.w.Hinted(ctx)
	switch {
	case err != nil:
		return nil, nil
	case ended && l.induction != nil && l.induction.Known != nil:
		known = l.induction.Known
	case ended && l.response != nil && l.response.Known != nil:
		known = l.response.Known
	}
	_, dropped = known.Hints()
	return dropped, known.Undecided()
}

// escape goes on with a refinement that is not proved. A step that the maps do not explain refutes only the
// maps; the claim is refuted by a run that no run of the specification matches.
func (l *lineup) escape(ctx context.Context, c *asm.Claim, r *asm.Refinement, s *settlement) error {
	misfit := s.win
	if misfit == nil {
		misfit = &win{Finding: &engine.Finding{}, rank: unbounded}
	}
	found, why, err := l.w.Escape(ctx, c, misfit.Run)
	s.win = nil
	switch {
	case found != nil:
		found.Reason = "no run of " + r.Spec.Name + " looks like this one"
		s.win = &win{Finding: found, rank: misfit.rank}
	case err != nil:
		return err
	case misfit.Run != nil:
		if why == "" {
			why = "no run was found that the specification lacks"
		}
		reason := fmt.Sprintf("the mapping does not fit a run of %d moves; %s", len(misfit.Run.Steps), why)
		s.open = &Outcome{Verdict: claims.Unknown, Method: misfit.Method, Lead: misfit.Run, Reason: reason}
	default:
		s.open, err = l.bounded(ctx, true)
	}
	return err
}
