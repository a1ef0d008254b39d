package decide

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/infer"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
)

// inference is the search for helper invariants of one machine. Claims take turns at it, and each
// builds on what was found for those before it.
type inference struct {
	once    sync.Once
	turn    *semaphore.Weighted
	learner *infer.Learner
	known   *knowledge
	// left is what remains of the time that a prover without a deadline spends on it.
	left time.Duration
}

const inferenceBudget = 3 * time.Minute

// infer looks for invariants that prove that no goal is met. It returns nil if it finds none.
func (t *task) infer(goals []goal) (pr *proof, err error) {
	defer logic.Recover(&err)
	base, err := t.know(0)
	if err != nil {
		return nil, err
	}
	state := &t.inference
	state.once.Do(func() { state.turn, state.known, state.left = semaphore.NewWeighted(1), base, inferenceBudget })
	if err := state.turn.Acquire(t.ctx, 1); err != nil {
		return nil, err
	}
	defer state.turn.Release(1)

	limited := *t
	if _, bounded := t.ctx.Deadline(); !bounded {
		began := time.Now()
		var stop context.CancelFunc
		limited.ctx, stop = context.WithTimeout(t.ctx, state.left)
		defer func() {
			stop()
			state.left -= time.Since(began)
		}()
	}
	if pr, err = limited.learn(goals); limited.ctx.Err() != nil && t.ctx.Err() == nil {
		return pr, nil
	}
	return pr, err
}

// learn tries wider and wider clauses, each at small sizes, until what it finds is inductive for all sizes.
func (t *task) learn(goals []goal) (*proof, error) {
	state, sizes := &t.inference, t.smallSizes()
	// Size 2 tells most. Sizes 1 and 3 then add what it lacks, and may need it to be visited again.
	visits := []int{0}
	if len(sizes) > 1 {
		visits = []int{1, 0, 2, 1, 0, 2}
	}
	if state.learner == nil {
		stop := meter.Start(t.ctx)
		// The samples must be whole whoever asks first, so only the end of the run stops them.
		state.learner = infer.NewLearner(t.Prover.ctx, t.m, sizes[visits[0]:])
		stop()
	}
	state.learner.Begin()
	widths := []infer.Width{{Vars: 2, Atoms: 4, Relations: 1}, {Vars: 2, Atoms: 5, Relations: 2}, {Vars: 3, Atoms: 6, Relations: 6}}
	for _, width := range widths {
		for _, visit := range visits {
			found, err := t.strengthening(goals, sizes[visit], width)
			// A model that cannot be read is bad luck, and the clauses so far are kept.
			for retries := 5; unconfirmed(err) && retries > 0; retries-- {
				found, err = t.strengthening(goals, sizes[visit], width)
			}
			if errors.Is(err, infer.ErrStuck) || unconfirmed(err) {
				break
			} else if err != nil {
				return nil, err
			}
			if pr, err := t.confirm(goals, found); pr != nil || err != nil {
				return pr, err
			}
		}
	}
	return nil, nil
}

func (t *task) strengthening(goals []goal, sizes asm.Sizes, width infer.Width) ([]asm.Term, error) {
	in, err := t.instance(t.ctx, t.m, sizes)
	base, knowErr := t.know(0)
	if err = errors.Join(err, knowErr); err != nil {
		return nil, err
	}
	// The claims that are given are left out: what is found must serve the other claims too.
	problem := infer.Problem{Instance: in.Encoding, Lemmas: in.invariants(base.proved)}
	for _, g := range goals {
		problem.Goals = append(problem.Goals, in.System().Not(g.encode(in)))
	}
	return t.inference.learner.Strengthen(t.ctx, t.pool, problem, width)
}

// confirm puts what was found through the same induction as a hint.
func (t *task) confirm(goals []goal, found []asm.Term) (*proof, error) {
	known := t.inference.known
	var all []invariant
	for _, formula := range found {
		all = append(all, invariant{name: inferredPrefix + asm.Format(formula), formula: formula})
	}
	fresh := slices.DeleteFunc(slices.Clone(all), func(inv invariant) bool { return known.has(inv.name) })
	stronger, err := t.strengthen(t.ctx, known, append(fresh, stateGoals(goals, known)...), levelAt(0))
	if err != nil {
		return nil, err
	}
	stronger.open, t.inference.known = known.open, stronger
	pr, _, err := t.inductWith(goals, stronger, levelAt(0))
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
			out = append(out, invariant{name: g.name, formula: g.meets.Condition.Negated().Formula})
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
