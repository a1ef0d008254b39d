package portfolio

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
)

// An inferring is the lane that looks for helper invariants: by the quick plan in round 0, and then by the thorough one.
type inferring struct {
	w        *engine.Workspace
	question engine.Question
	// relays is nil if the question shares no memory with others.
	relays   map[*engine.Plan]*relay
	borrower *borrower

	quick, thorough *engine.Inference
	// spent is set if the quick plan has run out of work, here or before.
	spent     bool
	unreserve func()
}

func (in *inferring) round(ctx context.Context, t *turn) (more bool, err error) {
	if t.opts.NoInference {
		return in.borrower.round(ctx, t)
	}
	if t.budget.Round == 0 {
		return true, in.glance(ctx, t)
	}
	if in.thorough == nil {
		if err := in.begin(ctx, t); err != nil || t.found != nil {
			return false, err
		}
	}
	more, err = t.step(ctx, inference, in.thorough)
	if err != nil || t.found != nil {
		return false, err
	}
	if !more {
		in.unreserve()
	}
	if !more || t.budget.Round == lending {
		in.relays[engine.Thorough].hand(baton{})
	}
	borrowing, err := in.borrower.round(ctx, t)
	return more || borrowing, err
}

func (in *inferring) glance(ctx context.Context, t *turn) error {
	from, err := in.relays[engine.Quick].receive(ctx)
	in.spent = from.spent
	if err != nil || in.spent {
		return err
	}
	in.quick = in.w.NewInference(in.question, engine.Quick, from.memory)
	in.spent, err = t.step(ctx, inference, in.quick)
	return err
}

// begin waits for the claims before. Those of them that this one uses may make inference needless.
func (in *inferring) begin(ctx context.Context, t *turn) error {
	in.unreserve = t.queue.reserve()
	context.AfterFunc(ctx, in.unreserve)
	from, err := in.relays[engine.Thorough].receive(ctx)
	if err != nil {
		return err
	}
	wanted := slices.DeleteFunc(slices.Clone(in.borrower.supports), func(n *claims.Node) bool { return !t.states[n].wanted })
	if err := in.borrower.borrow(ctx, t, wanted, lending); err != nil || t.found != nil {
		return err
	}
	in.thorough = in.w.NewInference(in.question, engine.Thorough, from.memory)
	return nil
}

// passed hands on the quick plan's baton once round 0 has ended without a finding.
func (in *inferring) passed(r rank) {
	if r >= 0 {
		in.relays[engine.Quick].hand(baton{spent: in.spent})
	}
}

// finish hands on the batons. They depend only on the winner, which may be nil.
func (in *inferring) finish(w *win) {
	for plan, e := range map[*engine.Plan]*engine.Inference{engine.Quick: in.quick, engine.Thorough: in.thorough} {
		if e != nil {
			e.Close()
		}
		switch {
		case w == nil:
			in.relays[plan].hand(baton{})
		case w.finder == engine.Engine(e):
			in.relays[plan].hand(baton{memory: e.Memory()})
		default:
			borrowed := w.rank == 1 && w.finder == in.borrower.prover
			in.relays[plan].hand(baton{untouched: w.rank == prompt || plan == engine.Thorough && (w.rank == 0 || borrowed)})
		}
	}
}
