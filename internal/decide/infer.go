package decide

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/infer"
	"github.com/blprove/blprove/internal/logic"
)

// inference is the search for helper invariants of one machine. Claims take turns at it, and each
// builds on what was found for those before it.
type inference struct {
	once     sync.Once
	turn     *semaphore.Weighted
	learners map[*plan]*infer.Learner
	known    *knowledge
	// left is what remains of the time that a prover without a deadline spends on it.
	left time.Duration
	seat seat
}

const inferenceBudget = 3 * time.Minute

// infer looks for invariants that prove that no goal is met. It returns nil if it finds none.
func (t *task) infer(goals []goal, p *plan) (*proof, error) {
	base, err := t.know(0)
	if err != nil {
		return nil, err
	}
	state := &t.inference
	state.once.Do(func() {
		state.turn, state.learners, state.known, state.left = semaphore.NewWeighted(1), map[*plan]*infer.Learner{}, base, inferenceBudget
	})
	if p == thorough {
		state.seat.join()
		defer state.seat.leave(t.opts.Seats)
	}
	if err := state.turn.Acquire(t.ctx, 1); err != nil {
		return nil, err
	}
	defer state.turn.Release(1)
	if p == thorough {
		if err := state.seat.claim(t.ctx, t.opts.Seats); err != nil {
			return nil, err
		}
	}

	if _, bounded := t.ctx.Deadline(); bounded {
		return t.learn(goals, p)
	}
	defer func(began time.Time) { state.left -= time.Since(began) }(time.Now())
	return t.within(state.left, func(t *task) (*proof, error) { return t.learn(goals, p) })
}

// within stops a search for a proof after some time, which is no error.
func (t *task) within(limit time.Duration, search func(*task) (*proof, error)) (*proof, error) {
	limited := *t
	var stop context.CancelFunc
	limited.ctx, stop = context.WithTimeout(t.ctx, limit)
	defer stop()
	pr, err := search(&limited)
	if limited.ctx.Err() != nil && t.ctx.Err() == nil {
		return pr, nil
	}
	return pr, err
}

// A plan says how many random runs inference makes, and which kinds of clause it tries.
type plan struct {
	runs   int
	widths []infer.Width
}

// widths lists the kinds of clause, narrowest first. The fewer there are, the fewer hold by chance.
var widths = []infer.Width{
	{Vars: 1, Atoms: 3, Relations: 1, Guarded: true},
	{Vars: 2, Atoms: 4, Relations: 1, Guarded: true},
	{Vars: 1, Atoms: 3, Relations: 2, Guarded: true},
	{Vars: 2, Atoms: 4, Relations: 2, Guarded: true},
	{Vars: 3, Atoms: 4, Relations: 2, Guarded: true},
	{Vars: 2, Atoms: 5, Relations: 2},
	{Vars: 3, Atoms: 6, Relations: 6},
}

// A hasty plan is enough for most small machines, and costs little where it is not.
var hasty, thorough = &plan{4, widths[:2]}, &plan{160, widths}

// learn tries wider and wider clauses, until some are inductive at the small sizes.
func (t *task) learn(goals []goal, p *plan) (pr *proof, err error) {
	defer logic.Recover(&err)
	learners := t.inference.learners
	if learners[p] == nil {
		learners[p] = infer.NewLearner(t.m, p.runs)
	}
	learners[p].Begin()
	pr, err = t.widening(learners[p], goals, p.widths)
	if pr == nil && err == nil && p == thorough {
		// What it found holds at small sizes only.
		learners[p].Discard()
		pr, err = t.widening(learners[p], goals, []infer.Width{{Vars: 3, Atoms: 4, Relations: 2, Guarded: true, Flat: true}})
	}
	if errors.Is(err, infer.ErrStuck) {
		return nil, nil
	}
	return pr, err
}

// widening returns the outcome of the first width that does not get stuck.
func (t *task) widening(learner *infer.Learner, goals []goal, widths []infer.Width) (*proof, error) {
	for _, width := range widths {
		if pr, err := t.learnWithin(learner, goals, width); !errors.Is(err, infer.ErrStuck) && !unconfirmed(err) {
			return pr, err
		}
	}
	return nil, infer.ErrStuck
}

// learnWithin finds clauses of one width at the small sizes, and proves them for all sizes.
func (t *task) learnWithin(learner *infer.Learner, goals []goal, width infer.Width) (*proof, error) {
	sizes := t.smallSizes()
	if len(sizes) == 1 {
		return t.tour(learner, goals, width, sizes)
	}
	sizes[0], sizes[1] = sizes[1], sizes[0] // size 2 tells most
	if pr, err := t.tour(learner, goals, width, sizes); pr != nil || err != nil {
		return pr, err
	}
	// A clause about three agents may be broken by the move of a fourth.
	return t.tour(learner, goals, width, slices.Insert(sizes, 0, t.m.Fill(t.opts.Sizes, len(sizes)+1)))
}

// tour visits some sizes in turn, until what it has found is proved or no visit adds to it.
func (t *task) tour(learner *infer.Learner, goals []goal, width infer.Width, sizes []asm.Sizes) (*proof, error) {
	var found *infer.Solution
	for visit, settled := 0, 0; settled < len(sizes); visit++ {
		more, err := t.strengthening(learner, goals, sizes[visit%len(sizes)], width)
		// A model that cannot be read is bad luck, and the clauses so far are kept.
		for retries := 5; unconfirmed(err) && retries > 0; retries-- {
			more, err = t.strengthening(learner, goals, sizes[visit%len(sizes)], width)
		}
		if err != nil {
			return nil, err
		}
		if settled++; visit == 0 || !slices.Equal(found.Clauses, more.Clauses) {
			if pr, err := t.confirm(goals, more, bmc.Effort{Rounds: 2, AllOrNone: true, Limit: 10 * time.Second}); pr != nil || err != nil {
				return pr, err
			}
			settled = 1
		}
		found = more
	}
	// A chain of pointers needs a round of instances for each link.
	return t.confirm(goals, found, bmc.Effort{Rounds: 4, Native: true, AllOrNone: true, Limit: 15 * time.Second})
}

func (t *task) strengthening(learner *infer.Learner, goals []goal, sizes asm.Sizes, width infer.Width) (*infer.Solution, error) {
	in, err := t.instance(t.ctx, t.m, sizes)
	base, knowErr := t.know(0)
	general, generalErr := t.general(t.ctx)
	if err = errors.Join(err, knowErr, generalErr); err != nil {
		return nil, err
	}
	// The claims that are given are left out: what is found must serve the other claims too.
	problem := infer.Problem{Instance: in.Encoding, Sizes: sizes, Ranges: in.RangesIn(general.Encoding), Lemmas: in.invariants(base.proved)}
	for _, g := range goals {
		problem.Goals = append(problem.Goals, in.System().Not(g.encode(in)))
	}
	return learner.Strengthen(t.ctx, t.pool, problem, width)
}

// confirm puts what was found through the same induction as a hint.
func (t *task) confirm(goals []goal, found *infer.Solution, effort bmc.Effort) (*proof, error) {
	known, l := t.inference.known, level{k: 1, effort: effort, vetted: true}
	all := make([]invariant, len(found.Clauses))
	for i, formula := range found.Clauses {
		all[i] = invariant{name: inferredPrefix + asm.Format(formula), formula: formula}
	}
	// Each may rest on the goals too.
	support := func(places []int) (names []string) {
		for _, g := range goals {
			names = append(names, g.name)
		}
		for _, i := range places {
			names = append(names, all[i].name)
		}
		return names
	}
	for i := range all {
		all[i].support = support(found.Support[i])
	}
	goals = slices.Clone(goals)
	for i := range goals {
		goals[i].support = support(found.Goals)
	}
	fresh := slices.DeleteFunc(slices.Clone(all), func(inv invariant) bool { return known.has(inv.name) })
	stronger, err := t.strengthen(t.ctx, known, append(fresh, stateGoals(goals, known)...), l)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(fresh, func(inv invariant) bool { return !stronger.has(inv.name) }) {
		return nil, nil
	}
	stronger.open, t.inference.known = known.open, stronger
	pr, _, err := t.inductWith(goals, stronger, l)
	if pr != nil {
		pr.method, pr.inferred = "inference, ", inferredAmong(all, stronger)
	}
	return pr, err
}

const inferredPrefix = "inferred "

// stateGoals returns the opposites of the goals that are about states, since what is found may rest on them.
func stateGoals(goals []goal, known *knowledge) []invariant {
	var out []invariant
	for _, g := range goals {
		if g.meets != nil && !g.meets.OnMove() && !known.has(g.name) {
			out = append(out, invariant{name: g.name, formula: g.meets.Condition.Negated().Formula, support: g.support})
		}
	}
	return out
}

// inferredAmong writes down the candidates that are proved.
func inferredAmong(candidates []invariant, known *knowledge) []string {
	var formulas []string
	for _, c := range candidates {
		if c.formula != nil && known.has(c.name) {
			formulas = append(formulas, asm.Format(c.formula))
		}
	}
	return formulas
}
