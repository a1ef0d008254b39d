package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/validity"
	"github.com/blprove/blprove/smt"
)

// A level is a strength of induction. Level 0 is 1-induction, level 1 also hands the quantifiers to the solver,
// and each later level n is n-induction.
type level int

const (
	nativeLevel level = 1
	lastLevel   level = 12
)

// firstQuery is the least work for a query at level 0. Most proofs end there, so it is not worth cutting short.
const firstQuery smt.Work = 300_000_000

// An effort is one attempt at an induction.
type effort struct {
	k int
	validity.Solver
	// vetted is set for candidates that are known to be inductive at small sizes, and hopeful for those likely to be.
	vetted, hopeful bool
	// support gives the inferred facts that preserve a fact, if they are known.
	support map[kernel.Fact][]kernel.Fact
}

func (w *Workspace) effortAt(l level, round int) effort {
	solver := validity.Solver{Pool: w.pool, Rounds: 2, Native: l == nativeLevel, Work: w.opts.Budget(round).Proof}
	if l == 0 {
		solver.Work = max(solver.Work, firstQuery)
	}
	return effort{k: max(int(l), 1), Solver: solver, hopeful: l == 0}
}

// Knowledge is the invariants of the machine that are proved up to some level. All claims share it. It never changes.
type Knowledge struct {
	theorems []*kernel.Theorem
	open     []kernel.Fact
	// k is the deepest induction that proved one of them.
	k int
	doubt
	// before counts the theorems that its own level began with, and cost is the work of that level.
	before int
	cost   smt.Work
}

// A doubt is what the solver has left open in an induction.
type doubt struct {
	gaveUp string
	// undecided has the facts that may be inductive all the same: those that it gave up on, and those that failed
	// only after one of these was dropped.
	undecided []kernel.Fact
}

// Hints names the hints that are proved, and those that could not be.
func (k *Knowledge) Hints() (proved, dropped []string) {
	return hintNames(kernel.FactsOf(k.theorems...)), hintNames(k.open)
}

// Undecided names those of the dropped hints that may be inductive, since the solver gave up.
func (k *Knowledge) Undecided() []string { return hintNames(unproved(k.undecided, k.theorems)) }

func hintNames(facts []kernel.Fact) (names []string) {
	for _, f := range facts {
		if f.Hint != nil && !slices.Contains(names, f.Hint.Name) {
			names = append(names, f.Hint.Name)
		}
	}
	return names
}

// unproved returns those of some facts that none of the theorems has.
func unproved(facts []kernel.Fact, theorems []*kernel.Theorem) []kernel.Fact {
	known := kernel.FactsOf(theorems...)
	return slices.DeleteFunc(slices.Clone(facts), func(f kernel.Fact) bool { return slices.Contains(known, f) })
}

// candidates lists what may strengthen an induction. The claimed invariants are among them, since
// hints are often inductive only together with the claim that they serve.
func (w *Workspace) candidates() []kernel.Fact {
	var all []kernel.Fact
	for i := 0; i < len(w.m.Hints) && !w.opts.NoHints; i++ {
		all = append(all, kernel.Hinted(w.m.Hints[i]))
	}
	for _, c := range w.m.Claims {
		if safety, ok := c.Property.(*asm.Safety); ok {
			all = append(all, kernel.Clauses(w.m, c, "", safety)...)
		}
	}
	return slices.DeleteFunc(all, func(f kernel.Fact) bool { return !f.OfStates() })
}

// deadlineInvariants says of each deadline that time has not passed it, which is true unless it can be set in the past.
func (w *Workspace) deadlineInvariants() []kernel.Fact {
	var facts []kernel.Fact
	for _, d := range w.m.Deadlines {
		met := asm.Apply(asm.Not, asm.Apply(asm.Gt, asm.Now{}, d.Bound))
		facts = append(facts, kernel.Invariant(asm.Quantify(true, d.Vars, asm.Apply(asm.Implies, d.When, met))))
	}
	return facts
}

// A stage is a level with the budget of a round.
type stage struct {
	level level
	round int
}

// Hinted returns what the first induction proves.
func (w *Workspace) Hinted(ctx context.Context) (*Knowledge, error) {
	return w.levels.Get(ctx, stage{})
}

// learn computes the knowledge of a stage. That of the round before stands unless more work might add to it.
func (w *Workspace) learn(ctx context.Context, s stage) (_ *Knowledge, err error) {
	before := &Knowledge{open: w.candidates(), k: 1}
	if s.level > 0 {
		if before, err = w.levels.Get(ctx, stage{s.level - 1, s.round}); err != nil {
			return nil, err
		}
	}
	e := w.effortAt(s.level, s.round)
	if s.round > 1 || s.round == 1 && s.level == 0 {
		earlier, err := w.levels.Get(ctx, stage{s.level, s.round - 1})
		if err != nil {
			return nil, err
		}
		noBetter := !outOfBudget(earlier.gaveUp) || e.Work == w.effortAt(s.level, s.round-1).Work
		if noBetter && earlier.before == len(before.theorems) {
			return earlier, nil
		}
	}
	ctx, work := meter.Count(ctx)
	after, err := w.strengthen(ctx, before, before.open, e)
	if err != nil {
		return nil, err
	}
	after.cost = smt.Work(work.Load())
	return after, nil
}

// strengthen returns before with those of the candidates that are inductive. The others are its open ones.
func (w *Workspace) strengthen(ctx context.Context, before *Knowledge, candidates []kernel.Fact, e effort) (*Knowledge, error) {
	after := &Knowledge{theorems: slices.Clip(before.theorems), k: before.k, before: len(before.theorems)}
	th, left, err := w.houdini(ctx, "invariants", candidates, before.theorems, e)
	if th != nil {
		after.theorems, after.k = append(after.theorems, th), max(after.k, e.k)
	}
	after.open, after.doubt = unproved(candidates, after.theorems), left
	undecided := before.undecided
	if e.k == 1 {
		// That a deeper induction is too hard says nothing of a hint, which is meant to be 1-inductive.
		undecided = slices.DeleteFunc(slices.Clone(undecided), func(f kernel.Fact) bool { return slices.Contains(candidates, f) })
		undecided = append(undecided, left.undecided...)
	}
	after.undecided = unproved(undecided, after.theorems)
	return after, err
}

// houdini returns the theorem of the largest inductive set of candidates (Flanagan and Leino), or nil if that is
// empty. It is slow to fail for all sizes, since that takes every instance of every quantifier, so it first drops
// the candidates that fail at a small size.
func (w *Workspace) houdini(ctx context.Context, title string, candidates []kernel.Fact, lemmas []*kernel.Theorem, e effort) (th *kernel.Theorem, left doubt, err error) {
	if len(candidates) == 0 {
		return nil, doubt{}, nil
	}
	w.instance(ctx, w.m, w.opts.Sizes)
	if small := w.SmallSizes(); len(small) > 1 && !e.vetted {
		if e.hopeful {
			quick := e
			quick.Rounds, quick.AllOrNone, quick.Quick = 1, true, true
			th, _, err = w.induct(ctx, title, candidates, lemmas, quick)
			if th != nil || err != nil {
				return th, doubt{}, err
			}
		}
		for i := 0; i < 2 && len(candidates) > 0 && err == nil; i++ {
			var gaveUp string
			candidates, gaveUp, err = w.vet(ctx, small[i], candidates, lemmas, e)
			left.gaveUp = cmp.Or(left.gaveUp, gaveUp)
		}
	}
	for len(candidates) > 0 && err == nil {
		var refused *kernel.Refusal
		th, refused, err = w.induct(ctx, title, candidates, lemmas, e)
		if refused == nil {
			break
		}
		left.gaveUp = cmp.Or(left.gaveUp, refused.GaveUp)
		if left.undecided == nil && len(refused.Undecided) > 0 {
			refuted := slices.DeleteFunc(slices.Clone(refused.Failed), func(i int) bool { return slices.Contains(refused.Undecided, i) })
			left.undecided = without(candidates, refuted)
		}
		if e.AllOrNone || refused.Failed == nil {
			break
		}
		candidates = without(candidates, refused.Failed)
	}
	return th, left, err
}

// induct proposes all of some facts.
func (w *Workspace) induct(ctx context.Context, title string, facts []kernel.Fact, lemmas []*kernel.Theorem, e effort) (*kernel.Theorem, *kernel.Refusal, error) {
	proposal := &kernel.Induction{K: e.k, Facts: facts, LemmasAtEnd: e.Native}
	for i := 0; i < len(facts) && e.support != nil; i++ {
		proposal.Support = append(proposal.Support, e.support[facts[i]])
	}
	th, err := w.Check(ctx, e.Solver, title, proposal, lemmas...)
	refused, err := refusal(err)
	return th, refused, err
}

// vet returns the candidates that are inductive at some sizes, or all if that instance cannot be built. For
// 1-induction it also returns all if the solver gives up, since all sizes at once may be easier.
func (w *Workspace) vet(ctx context.Context, sizes asm.Sizes, candidates []kernel.Fact, lemmas []*kernel.Theorem, e effort) (kept []kernel.Fact, gaveUp string, err error) {
	var result *bmc.Induction
	err = attempt(func() (err error) {
		in := w.instance(ctx, w.m, sizes)
		effort := bmc.Effort{Rounds: e.Rounds, Native: e.Native, Work: e.Work}
		result, err = in.engine().Induct(ctx, e.k, in.Predicates(kernel.FactsOf(lemmas...)...), in.Predicates(candidates...), effort)
		return err
	})
	if Limited(err) || err == nil && e.k == 1 && result.GaveUp != "" {
		return candidates, "", nil
	}
	if err != nil {
		return nil, "", err
	}
	for i, c := range candidates {
		if result.Holds[i] {
			kept = append(kept, c)
		}
	}
	return kept, result.GaveUp, nil
}

// without returns items but for those at some indices.
func without[T any](items []T, indices []int) []T {
	var kept []T
	for i, item := range items {
		if !slices.Contains(indices, i) {
			kept = append(kept, item)
		}
	}
	return kept
}
