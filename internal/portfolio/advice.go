package portfolio

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
)

// The work for advice: for one query about conjectures, for the table of lemmas, and to see which invariants a proof needs.
const salvaging, advising, trimming = 2 * second, 8 * second, 8 * second

// advises reports whether a claim gets advice if it stays open.
func (p *Portfolio) advises(n *claims.Node) bool {
	_, refinement := n.Claim.Property.(*asm.Refinement)
	return p.opts.Advise && !p.opts.SearchOnly && p.states[n].wanted && !refinement && goalsOf(n) != nil
}

// scheduleCutoff stops the engines shortly before the deadline, if there is then a claim to give advice on. They hold
// the solvers for long, so advice cannot be worked out beside them.
func (p *Portfolio) scheduleCutoff() {
	var cut context.CancelFunc
	p.cutoff, cut = context.WithCancel(context.Background())
	deadline, ok := p.ctx.Deadline()
	left := time.Until(deadline)
	timer := time.AfterFunc(left-reserve(left), func() {
		if ok && p.advisees.Load() > 0 {
			cut()
		}
	})
	context.AfterFunc(p.ctx, func() { timer.Stop() })
}

// reserve is the part of some time that is kept for advice.
func reserve(whole time.Duration) time.Duration {
	const usual, longest = 3 * time.Second, 30 * time.Second
	return min(whole/8, max(usual, whole/20), longest)
}

// halfway returns a context that ends after half of the time that ctx has left.
func halfway(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok {
		return context.WithTimeout(ctx, time.Until(deadline)/2)
	}
	return context.WithCancel(ctx)
}

// searching returns the context for the engines of a claim.
func (p *Portfolio) searching(ctx context.Context, n *claims.Node) (_ context.Context, done func()) {
	var advisee int64
	// An AsmetaL model has no hints to add, so advice is not worth the time of its engines.
	if p.advises(n) && !n.Machine.FaultsEndRuns {
		advisee = 1
	}
	p.advisees.Add(advisee)
	ctx, cancel := context.WithCancelCause(ctx)
	unhook := context.AfterFunc(p.cutoff, func() { cancel(context.DeadlineExceeded) })
	return ctx, func() {
		p.advisees.Add(-advisee)
		unhook()
		cancel(nil)
	}
}

func timedOut(ctx context.Context) bool {
	return errors.Is(context.Cause(ctx), context.DeadlineExceeded)
}

// conjectures returns what the engines believe, those that began last first.
func (l *lineup) conjectures() []asm.Term {
	var all []asm.Term
	for _, e := range slices.Backward(l.stepped) {
		if c, ok := e.(engine.Conjecturer); ok {
			all = append(all, c.Conjectures()...)
		}
	}
	return all
}

// knowledge returns what the inductions of a claim have proved by now.
func (l *lineup) knowledge() *engine.Knowledge {
	var pieces []*engine.Knowledge
	for _, e := range l.stepped {
		switch e := e.(type) {
		case *engine.Induction:
			pieces = append(pieces, e.Known)
		case *engine.Recall:
			pieces = append(pieces, e.Known)
		}
	}
	return l.w.Gather(pieces...)
}

// advise adds advice to the open outcome of a claim, as far as there is time. If the conjectures turn out to prove
// the claim, that wins instead.
func (l *lineup) advise(ctx context.Context, n *claims.Node, s *settlement) error {
	q := engine.Question{Title: n.Claim.ID, Facts: goalsOf(n), Given: s.given}
	known, conjectures := l.knowledge(), l.conjectures()
	s.open.Found = l.w.Keepsakes(known, conjectures)
	if ctx.Err() != nil || l.induction != nil && l.limits[l.induction] != nil {
		return nil
	}
	l.opts.Log.Debug("advice", "claim", l.title, "conjectures", len(conjectures))
	salvaged, proof, err := l.salvage(ctx, q, known, conjectures)
	if err != nil {
		return err
	}
	if proof != nil {
		proof, err = l.trimmed(ctx, q, proof)
		s.win, s.open, s.salvaged = &win{Finding: proof, rank: unbounded}, nil, true
		return err
	}
	_, s.dropped = salvaged.Hints()
	s.undecided = salvaged.Undecided()
	s.open.Found = l.w.Keepsakes(salvaged, conjectures)
	l.opts.Log.Debug("advice", "claim", l.title, "kept", len(s.open.Found))
	s.open.Advice, err = l.w.Advise(ctx, q, salvaged, advising)
	l.opts.Log.Debug("advice", "claim", l.title, "counterexamples", len(s.open.Advice.Failures), "partial", s.open.Advice.Partial)
	for _, f := range s.open.Advice.Failures {
		if f.Lemma.Goal && f.Cause > 0 {
			s.open.Lead = f.Run
			break
		}
	}
	return err
}

// salvage leaves time for the table of lemmas.
func (l *lineup) salvage(ctx context.Context, q engine.Question, known *engine.Knowledge, conjectures []asm.Term) (*engine.Knowledge, *engine.Finding, error) {
	ctx, cancel := halfway(ctx)
	defer cancel()
	known, err := l.w.Salvage(ctx, known, conjectures, salvaging)
	if err != nil {
		return nil, nil, err
	}
	proof, err := l.w.ProveFrom(ctx, q, known)
	if ctx.Err() != nil || engine.Limited(err) {
		err = nil
	}
	return known, proof, err
}

// addRecall gives the invariants of earlier runs a lane of their own, before the other provers.
func (l *lineup) addRecall(q engine.Question) {
	l.asked = q
	if recall := l.w.NewRecall(q); recall != nil {
		l.lanes = append(l.lanes, laneOf(proofs, 0, 0, recall))
	}
}

// trim leaves a proof that has invariants of earlier runs with those that it needs, and names them.
func (l *lineup) trim(ctx context.Context, s *settlement) (err error) {
	if s.win.Denies || !l.w.Recalls(s.win.Finding) {
		return nil
	}
	s.win.Finding, err = l.trimmed(ctx, l.asked, s.win.Finding)
	s.salvaged = err == nil && l.w.Recalls(s.win.Finding)
	return err
}

// trimmed leaves time for what follows a proof.
func (l *lineup) trimmed(ctx context.Context, q engine.Question, proof *engine.Finding) (*engine.Finding, error) {
	ctx, cancel := halfway(ctx)
	defer cancel()
	return l.w.Trim(ctx, q, proof, trimming)
}
