package portfolio

import (
	"context"
	"slices"
	"sync"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/claims"
	"github.com/blprove/blprove/internal/engine"
)

// A state is what other claims can see of the work on a claim.
type state struct {
	// wanted is set if its verdict will be asked for. The work on it then never stops early.
	wanted bool
	// relays has a relay for each plan of inference, if the claim takes part in them.
	relays map[*engine.Plan]*relay

	mu sync.Mutex
	// passed is the rank up to which it has no proof. That stays true if its work is stopped and begun again.
	passed rank
	moved  chan struct{}
}

// statesOf lines up the wanted claims of each machine for inference, supports first.
func statesOf(graph claims.Graph, wanted []*claims.Node) map[*claims.Node]*state {
	states := map[*claims.Node]*state{}
	for _, n := range graph {
		states[n] = &state{wanted: slices.Contains(wanted, n), passed: prompt - 1, moved: make(chan struct{})}
	}
	last := map[*asm.Machine]map[*engine.Plan]*relay{}
	for _, n := range claims.SupportsFirst(slices.DeleteFunc(slices.Clone(graph), func(n *claims.Node) bool { return !states[n].wanted })) {
		if !states[n].wanted || goalsOf(n) == nil {
			continue
		}
		states[n].relays = map[*engine.Plan]*relay{}
		for _, plan := range []*engine.Plan{engine.Quick, engine.Thorough} {
			states[n].relays[plan] = &relay{before: last[n.Machine][plan], ready: make(chan struct{})}
		}
		last[n.Machine] = states[n].relays
	}
	return states
}

func (s *state) pass(r rank) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r > s.passed {
		s.passed = r
		close(s.moved)
		s.moved = make(chan struct{})
	}
}

func (s *state) watch() (passed rank, moved <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.passed, s.moved
}

// upTo returns the finding on a claim if it is made by some rank, and else nil. Past rank 0, only proofs count.
func (p *Portfolio) upTo(ctx context.Context, n *claims.Node, r rank) (*engine.Finding, error) {
	passed, moved := p.states[n].watch()
	if passed >= r {
		return nil, nil
	}
	job, release := p.settlements.Need(ctx, n)
	defer release()
	for passed < r && !job.Finished() {
		select {
		case <-job.Done:
		case <-moved:
			passed, moved = p.states[n].watch()
		case <-ctx.Done():
			if !job.Finished() {
				return nil, ctx.Err()
			}
		}
	}
	if passed >= r {
		return nil, nil
	}
	if job.Err != nil {
		return nil, job.Err
	}
	if w := job.Value.win; w != nil && w.rank <= r && (r <= 0 || !w.Denies) {
		return w.Finding, nil
	}
	return nil, nil
}

// proofsOf returns the proofs that some claims have by a rank.
func (p *Portfolio) proofsOf(ctx context.Context, nodes []*claims.Node, r rank) ([]*engine.Finding, error) {
	found, errs := make([]*engine.Finding, len(nodes)), make([]error, len(nodes))
	var group sync.WaitGroup
	for i, n := range nodes {
		group.Go(func() { found[i], errs[i] = p.upTo(ctx, n, r) })
	}
	group.Wait()
	for _, err := range errs {
		if err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(found, func(f *engine.Finding) bool { return f == nil || f.Denies || f.Theorems == nil }), nil
}

// usable lists the supports of a claim that its kind of proof can use.
func usable(n *claims.Node) []*claims.Node {
	_, liveness := n.Claim.Property.(*asm.LeadsTo)
	return slices.DeleteFunc(n.Supports(), func(s *claims.Node) bool {
		_, safety := s.Claim.Property.(*asm.Safety)
		_, response := s.Claim.Property.(*asm.LeadsTo)
		return !safety && (!liveness || !response)
	})
}

// A borrower tries a proof again with the supports that were not proved at once.
type borrower struct {
	question  engine.Question
	supports  []*claims.Node
	newProver func(engine.Question) engine.Engine
	prover    engine.Engine
	holding   bool
}

// borrow waits for some of the supports until a rank, and makes a first attempt if there are new proofs.
func (b *borrower) borrow(ctx context.Context, t *turn, supports []*claims.Node, r rank) error {
	given, err := t.proofsOf(ctx, supports, r)
	given = slices.DeleteFunc(given, func(f *engine.Finding) bool { return slices.Contains(b.question.Given, f) })
	if len(given) == 0 {
		return err
	}
	b.question.Given = slices.Concat(b.question.Given, given)
	b.prover = b.newProver(b.question)
	later := t.budget
	t.budget = preludeBudget
	_, err = t.step(ctx, others, b.prover)
	t.budget = later
	return err
}

// round is for a lane whose own means have had their first rounds.
func (b *borrower) round(ctx context.Context, t *turn) (more bool, err error) {
	if t.budget.Round < lending || len(b.supports) == 0 {
		return len(b.supports) > 0, nil
	}
	for i := 0; i < len(b.supports) && !b.holding; i++ {
		_, release := t.settlements.Need(ctx, b.supports[i])
		context.AfterFunc(ctx, release)
	}
	b.holding = true
	if err := b.borrow(ctx, t, b.supports, rank(t.budget.Round)); err != nil {
		return false, err
	}
	if b.prover != nil {
		more, err = t.step(ctx, others, b.prover)
	}
	return more || slices.ContainsFunc(b.supports, func(n *claims.Node) bool { return t.mayYetProve(ctx, n, t.budget.Round) }), err
}

// mayYetProve reports whether a claim can have a proof of a later rank than a round.
func (p *Portfolio) mayYetProve(ctx context.Context, n *claims.Node, round int) bool {
	job, release := p.settlements.Need(ctx, n)
	defer release()
	if job.Finished() {
		return job.Err == nil && job.Value.win != nil && job.Value.win.rank > rank(round)
	}
	passed, _ := p.states[n].watch()
	return passed < unbounded
}

// A relay hands the memory of one plan of inference from claim to claim. A claim hands on its own if inference
// has proved it, and the one before it if it has not come to use that. Otherwise the next starts afresh: how far a
// search that was in vain has come may depend on when it was stopped.
type relay struct {
	before *relay
	once   sync.Once
	ready  chan struct{}
	baton
}

type baton struct {
	memory *engine.Memory
	// untouched stands for the baton of the claim before, and spent says that the plan's budget is too small for the machine.
	untouched, spent bool
}

// hand passes a baton on, unless one has been. A nil relay has no one to hand it to.
func (r *relay) hand(b baton) {
	if r == nil {
		return
	}
	r.once.Do(func() {
		r.baton = b
		close(r.ready)
	})
}

// receive waits for the baton of the claims before.
func (r *relay) receive(ctx context.Context) (baton, error) {
	if r == nil {
		return baton{}, nil
	}
	for from := r.before; from != nil; from = from.before {
		select {
		case <-from.ready:
		case <-ctx.Done():
			return baton{}, ctx.Err()
		}
		if !from.untouched {
			return from.baton, nil
		}
	}
	return baton{}, nil
}
