package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/infer"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/validity"
	"github.com/blprove/blprove/smt"
)

// A Plan says how many random runs inference makes, and which kinds of clause it tries.
type Plan struct {
	runs   int
	widths []infer.Width
	// fallback is tried afresh if what was found holds at small sizes only.
	fallback []infer.Width
	// query is the least work that one query may take.
	query smt.Work
}

// widths lists the kinds of clause, narrowest first. The fewer there are, the fewer hold by chance.
var widths = []infer.Width{
	{Vars: 1, Atoms: 3, Relations: 1, Guarded: true},
	{Vars: 2, Atoms: 4, Relations: 1, Guarded: true},
	{Vars: 1, Atoms: 3, Relations: 2, Guarded: true},
	{Vars: 1, Atoms: 3, Relations: 1, Guarded: true, Sums: true},
	{Vars: 2, Atoms: 4, Relations: 2, Guarded: true},
	{Vars: 3, Atoms: 4, Relations: 2, Guarded: true},
	{Vars: 2, Atoms: 5, Relations: 2},
	{Vars: 3, Atoms: 6, Relations: 6},
	{Vars: 2, Atoms: 4, Relations: 1, Guarded: true, Sums: true},
}

// The quick plan is enough for most small machines, and costs little where it is not.
var (
	Quick    = &Plan{runs: 4, widths: widths[:2], query: 2_000_000}
	Thorough = &Plan{runs: 160, widths: widths, query: 60_000_000, fallback: []infer.Width{{Vars: 3, Atoms: 4, Relations: 2, Guarded: true, Flat: true}}}
)

// A Memory is the samples and clauses of an inference that has succeeded. One later inference can build on it.
type Memory struct {
	learner *infer.Learner
	known   *Knowledge
	facts   map[asm.Term]kernel.Fact
}

// An Inference looks for helper invariants.
type Inference struct {
	w      *Workspace
	q      Question
	plan   *Plan
	memory *Memory

	*coroutine
	// query bounds one query.
	query smt.Work

	base  *Knowledge
	width infer.Width
	found *Finding
}

// NewInference returns the engine for a question about safety facts. The memory may be nil. All its steps must
// get the same context, and the caller must Close it.
func (w *Workspace) NewInference(q Question, plan *Plan, memory *Memory) *Inference {
	in := &Inference{w: w, q: q, plan: plan, memory: memory}
	in.coroutine = newCoroutine(in.run)
	return in
}

// Step implements Engine.
func (in *Inference) Step(ctx context.Context, b Budget) (*Finding, error) {
	in.query = max(in.plan.query, b.Proof*smt.Work(min(b.Round, 1)))
	err := in.step(ctx, b.Inference)
	return in.found, err
}

// Memory returns what a successful search has learnt.
func (in *Inference) Memory() *Memory { return in.memory }

// Progress implements Engine.
func (in *Inference) Progress() Progress {
	p := Progress{Engine: "inference", Reached: "no clause yet", Done: in.done}
	switch {
	case in.done && in.found == nil:
		p.Reached = "no invariant of the forms that it knows"
	case in.width.Vars > 0:
		p.Reached = fmt.Sprintf("%d clauses of up to %d atoms and %d variables", in.memory.learner.Proposed(), in.width.Atoms, in.width.Vars)
	}
	return p
}

// Renew implements infer.Allowance.
func (in *Inference) Renew() (left, query smt.Work, err error) {
	left, err = in.wait()
	return left, in.query, err
}

// run tries wider and wider clauses, until some are inductive.
func (in *Inference) run() (err error) {
	if in.base, err = in.w.Base(in.ctx); err != nil {
		return err
	}
	if in.memory == nil {
		in.memory = &Memory{learner: infer.NewLearner(in.w.m, in.plan.runs), known: in.base, facts: map[asm.Term]kernel.Fact{}}
	}
	in.memory.learner.Begin()
	err = in.widen(in.plan.widths)
	if in.found == nil && err == nil {
		in.memory.learner.Discard()
		err = in.widen(in.plan.fallback)
	}
	if errors.Is(err, infer.ErrStuck) {
		return nil
	}
	return err
}

// widen ends with the first width that does not get stuck.
func (in *Inference) widen(widths []infer.Width) error {
	for _, in.width = range widths {
		err := in.learn()
		// The next width does not include the sums, so it may do better where they hold at small sizes only.
		unconfirmed := in.width.Sums && in.found == nil && err == nil
		if !unconfirmed && !errors.Is(err, infer.ErrStuck) && !Limited(err) {
			return err
		}
	}
	return infer.ErrStuck
}

// learn finds clauses of one width at the small sizes, and proves them for all sizes.
func (in *Inference) learn() error {
	sizes := in.w.SmallSizes()
	if len(sizes) == 1 {
		return in.tour(sizes)
	}
	sizes[0], sizes[1] = sizes[1], sizes[0] // size 2 tells most
	if err := in.tour(sizes); in.found != nil || err != nil {
		return err
	}
	// A clause about three agents may be broken by the move of a fourth.
	return in.tour(slices.Insert(sizes, 0, in.w.m.Fill(in.w.opts.Sizes, len(sizes)+1)))
}

// tour visits some sizes in turn, until what it has found is proved or no visit adds to it.
func (in *Inference) tour(sizes []asm.Sizes) error {
	var last *infer.Solution
	for visit, settled := 0, 0; settled < len(sizes); visit++ {
		solution, err := in.strengthen(sizes[visit%len(sizes)])
		if err != nil {
			return err
		}
		settled++
		if visit == 0 || !slices.Equal(last.Clauses, solution.Clauses) {
			if err := in.confirm(solution, validity.Solver{Rounds: in.firstRounds()}); in.found != nil || err != nil {
				return err
			}
			settled = 1
		}
		last = solution
	}
	// A chain of pointers needs a round of instances for each link.
	return in.confirm(last, validity.Solver{Rounds: 4, Native: true})
}

// firstRounds is how often the quantifiers of a new solution are instantiated. A failure costs a visit to each
// size, but each round multiplies the instances of clauses with several variables.
func (in *Inference) firstRounds() int {
	if in.width.Vars == 1 {
		return 3
	}
	return 2
}

func (in *Inference) strengthen(sizes asm.Sizes) (solution *infer.Solution, err error) {
	// A model that cannot be read is bad luck, and the clauses so far are kept.
	const tries = 6
	for range tries {
		err = attempt(func() (err error) {
			at := in.w.instance(in.ctx, in.w.m, sizes)
			// The claims that are given are left out: what is found must serve the other claims too.
			problem := infer.Problem{
				Instance: at.Encoding(), Sizes: sizes, Ranges: at.ranges(), Allowance: in, Starts: in.w.starts.NewSource().Start,
				Lemmas: at.Predicates(kernel.FactsOf(in.base.theorems...)...), Goals: at.Predicates(in.q.Facts...),
			}
			if in.plan == Thorough {
				problem.Corners = func(ctx context.Context) []*sim.Execution { return in.w.corners(ctx, in.q.Facts, sizes) }
			}
			solution, err = in.memory.learner.Strengthen(in.ctx, in.w.pool, problem, in.width)
			return err
		})
		if !Limited(err) {
			break
		}
	}
	return solution, err
}

// confirm puts a solution through the same induction as a hint.
func (in *Inference) confirm(solution *infer.Solution, solver validity.Solver) error {
	_, query, err := in.Renew()
	if err != nil {
		return err
	}
	solver.Pool, solver.AllOrNone, solver.Work = in.w.pool, true, query
	clauses := in.memory.factsOf(solution.Clauses)
	e := effort{k: 1, Solver: solver, vetted: true, support: supportOf(in.q.Facts, clauses, solution.Support, solution.Goals)}
	var stronger *Knowledge
	in.found, stronger, err = in.w.proveWith(in.ctx, in.q, in.memory.known, clauses, e)
	if stronger != nil && len(unproved(clauses, stronger.theorems)) == 0 {
		in.memory.known = stronger
		in.memory.learner.Settle()
	}
	if in.found != nil {
		in.found.Method = "inference, " + in.found.Method
	}
	return err
}

// factsOf gives equal clauses one fact, so that one that was proved is known as such.
func (m *Memory) factsOf(clauses []asm.Term) []kernel.Fact {
	var facts []kernel.Fact
	for _, clause := range clauses {
		if _, known := m.facts[clause]; !known {
			m.facts[clause] = m.twin(kernel.Invariant(clause))
		}
		facts = append(facts, m.facts[clause])
	}
	return facts
}

func (m *Memory) twin(f kernel.Fact) kernel.Fact {
	for _, known := range kernel.FactsOf(m.known.theorems...) {
		if known.Name == f.Name {
			return known
		}
	}
	return f
}

// proveWith proves some invariants, together with the goals about states, on which they may rest; and then the goals.
func (w *Workspace) proveWith(ctx context.Context, q Question, known *Knowledge, invariants []kernel.Fact, e effort) (*Finding, *Knowledge, error) {
	goals := slices.DeleteFunc(slices.Clone(q.Facts), func(f kernel.Fact) bool { return !f.OfStates() })
	candidates := unproved(slices.Concat(invariants, goals), known.theorems)
	stronger, err := w.strengthen(ctx, known, candidates, e)
	if err != nil || e.AllOrNone && len(unproved(invariants, stronger.theorems)) > 0 {
		return nil, nil, err
	}
	stronger.open = unproved(known.open, stronger.theorems)
	found, _, err := w.prove(ctx, q, stronger, e)
	if found != nil {
		failed := unproved(invariants, stronger.theorems)
		found.Inferred = slices.DeleteFunc(slices.Clone(invariants), func(f kernel.Fact) bool { return slices.Contains(failed, f) })
	}
	return found, stronger, err
}
