package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/finite"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/separation"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/validity"
)

// A Separation looks for helper invariants with both quantifiers, in a machine without reals. Its random runs may
// also break the facts.
type Separation struct {
	*coroutine
	w *Workspace
	q Question

	base    *Knowledge
	learner *separation.Learner
	// seeds holds the fact of each formula that the learner may hand back.
	seeds map[asm.Term]kernel.Fact
	// unpaid is the learner's work that is not counted yet.
	unpaid int
	// stopped ends the time that is being counted.
	stopped func()

	found *Finding
	why   error
}

// NewSeparation returns the engine for a question about safety facts. The caller must Close it.
func (w *Workspace) NewSeparation(q Question) *Separation {
	s := &Separation{w: w, q: q, seeds: map[asm.Term]kernel.Fact{}}
	s.coroutine = newCoroutine(s.run)
	return s
}

// Step implements Engine.
func (s *Separation) Step(ctx context.Context, b Budget) (*Finding, error) {
	err := s.step(ctx, b.Inference)
	return s.found, err
}

// Progress implements Engine.
func (s *Separation) Progress() Progress {
	p := Progress{Engine: "separation", Reached: "no lemma yet", Done: s.done}
	switch {
	case s.why != nil:
		p.Reached = s.why.Error()
	case s.learner != nil && s.learner.Proposed() > 0:
		p.Reached = fmt.Sprintf("%d lemmas, of which %d are in use", s.learner.Proposed(), len(s.Conjectures()))
	}
	return p
}

// Conjectures implements Conjecturer.
func (s *Separation) Conjectures() []asm.Term {
	if s.learner == nil {
		return nil
	}
	return s.learner.Conjectures()
}

func (s *Separation) run() (err error) {
	if s.w.m.Timed {
		s.why = finite.ErrInfinite
		return nil
	}
	if s.base, err = s.w.Base(s.ctx); err != nil {
		return err
	}
	s.stopped = meter.Start(s.ctx)
	defer func() { s.stopped() }()
	err = attempt(s.learn)
	breach, broken := errors.AsType[*separation.Breach](err)
	switch {
	case broken:
		s.why = breach
		return s.offClock(func() error { return s.refute(breach.Run) })
	case errors.Is(err, finite.ErrInfinite) || errors.Is(err, separation.ErrNotFound):
		s.why = err
		return nil
	}
	return err
}

// offClock runs work that waits, or counts its own time.
func (s *Separation) offClock(work func() error) error {
	s.stopped()
	defer func() { s.stopped = meter.Start(s.ctx) }()
	return work()
}

func (s *Separation) learn() (err error) {
	// The claims that are given are left out, since the kernel proves the lemmas without them.
	p := separation.Problem{
		Machine: s.w.m, Encoding: s.w.Encoding(), Sizes: s.w.opts.Sizes,
		Lemmas: s.w.Predicates(kernel.FactsOf(s.base.theorems...)...), Goals: s.w.Predicates(s.q.Facts...),
	}
	for _, f := range s.base.open {
		if f.Kind == kernel.Always && !slices.Contains(s.q.Facts, f) {
			s.seeds[f.Condition.Formula] = f
			p.Seeds = append(p.Seeds, f.Condition.Formula)
		}
	}
	if s.learner, err = separation.NewLearner(p, s.spend); err != nil {
		return err
	}
	return s.learner.Learn(func(solution *separation.Solution, quick bool) (bool, error) {
		err := s.offClock(func() error { return s.confirm(solution, quick) })
		return s.found != nil, err
	})
}

// spend implements finite.Spend.
func (s *Separation) spend(work int) {
	const perUnit, batch = 150, 1 << 20
	s.unpaid += work
	if s.unpaid < batch {
		return
	}
	s.spent.Add(int64(s.unpaid / perUnit))
	s.unpaid = 0
	err := s.offClock(func() error {
		_, err := s.wait()
		return err
	})
	if err := cmp.Or(err, s.ctx.Err()); err != nil {
		logic.Abort(err)
	}
}

// confirm puts a solution through the same induction as a hint.
func (s *Separation) confirm(solution *separation.Solution, quick bool) (err error) {
	const little, much = 8_000_000, 32_000_000
	lemmas := make([]kernel.Fact, len(solution.Lemmas))
	for i, formula := range solution.Lemmas {
		lemmas[i] = cmp.Or(s.seeds[formula], kernel.Invariant(formula))
	}
	solver := validity.Solver{Pool: s.w.pool, Rounds: 2, AllOrNone: true, Work: much}
	if quick {
		solver.Work, solver.Quick = little, true
	}
	e := effort{k: 1, Solver: solver, vetted: true, support: supportOf(s.q.Facts, lemmas, solution.Support, solution.Goals)}
	s.found, _, err = s.w.proveWith(s.ctx, s.q, s.base, lemmas, e)
	if s.found != nil {
		s.found.Method = "inference, " + s.found.Method
		s.found.Inferred = slices.DeleteFunc(s.found.Inferred, func(f kernel.Fact) bool { return !f.Inferred })
	}
	return err
}

// supportOf turns the places of the lemmas that preserve each lemma, and the goals, into facts. Each may rest on the goals too.
func supportOf(goals, lemmas []kernel.Fact, ofLemmas [][]int, ofGoals []int) map[kernel.Fact][]kernel.Fact {
	support := map[kernel.Fact][]kernel.Fact{}
	enter := func(f kernel.Fact, places []int) {
		support[f] = slices.Clone(goals)
		for _, i := range places {
			support[f] = append(support[f], lemmas[i])
		}
	}
	for i, lemma := range lemmas {
		enter(lemma, ofLemmas[i])
	}
	for _, goal := range goals {
		enter(goal, ofGoals)
	}
	return support
}

// refute has the interpreter replay a run. It may be none of the machine, where the integers that it lacks matter.
func (s *Separation) refute(r *finite.Run) error {
	sought := quarryOf(s.q.Facts)
	keep := sought.filter(s.ctx)
	run, fill := s.w.Encoding().Decode(r.Trace())
	x, err := sim.Replay(s.w.m, run, fill)
	if err != nil || keep(x) == nil {
		return nil
	}
	x, err = s.w.shrunk(s.ctx, x, keep)
	if x == nil {
		return err
	}
	s.found, err = sought.report(s.ctx, s.w, x, "simulation")
	return err
}
