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
const salvaging, advising, trimming = second, 8 * second, 8 * second

// advises reports whether a claim gets advice if it stays open.
func (p *Portfolio) advises(n *claims.Node) bool {
	_, refinement := n.Claim.Property.(*asm.Refinement)
	return p.opts.Advise && !p.opts.SearchOnly && p.states[n].wanted && !refinement && goalsOf(n) != nil
}

// scheduleCutoff stops the engines shortly before the deadline, if there is then a claim to give advice on. They hold
// the solvers for long, so advice cannot be worked out beside them.
func (p *Portfolio) scheduleCutoff() {
	const share, longest = 8, 3 * time.Second
	var cut context.CancelFunc
	p.cutoff, cut = context.WithCancel(context.Background())
	deadline, ok := p.ctx.Deadline()
	left := time.Until(deadline)
	timer := time.AfterFunc(left-min(left/share, longest), func() {
		if ok && p.advisees.Load() > 0 {
			cut()
		}
	})
	context.AfterFunc(p.ctx, func() { timer.Stop() })
}

// searching returns the context for the engines of a claim.
func (p *Portfolio) searching(ctx context.Context, n *claims.Node) (_ context.Context, done func()) {
	var advisee int64
	if p.advises(n) {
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
		proof, err = l.w.Trim(ctx, q, proof, trimming)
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

// salvage leaves the table of lemmas most of the time that is left.
func (l *lineup) salvage(ctx context.Context, q engine.Question, known *engine.Knowledge, conjectures []asm.Term) (*engine.Knowledge, *engine.Finding, error) {
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)*2/5)
		defer cancel()
	}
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
	s.win.Finding, err = l.w.Trim(ctx, l.asked, s.win.Finding, trimming)
	s.salvaged = err == nil && l.w.Recalls(s.win.Finding)
	return err
}
