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
	sizes = sizes[min(1, len(sizes)-1):]
	if state.learner == nil {
		stop := meter.Start(t.ctx)
		// The samples must be whole whoever asks first, so only the end of the run stops them.
		state.learner = infer.NewLearner(t.Prover.ctx, t.m, sizes)
		stop()
	}
	widths := []infer.Width{{Vars: 1, Atoms: 4}, {Vars: 2, Atoms: 4}, {Vars: 2, Atoms: 5}, {Vars: 3, Atoms: 5}}
	if state.learner.Sorts() <= 2 {
		widths = widths[1:]
	}
	for _, width := range widths {
		for _, size := range sizes {
			found, err := t.strengthening(goals, size, width)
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
	var candidates []invariant
	var formulas []string
	for _, formula := range found {
		formulas = append(formulas, asm.Format(formula))
		if name := "inferred " + asm.Format(formula); !known.has(name) {
			candidates = append(candidates, invariant{name: name, formula: formula})
		}
	}
	for _, g := range goals {
		if g.meets != nil && !g.meets.OnMove() && !known.has(g.name) {
			candidates = append(candidates, invariant{name: g.name, formula: g.meets.Condition.Negated().Formula})
		}
	}
	stronger, err := t.strengthen(t.ctx, known, candidates, levelAt(0))
	if err != nil {
		return nil, err
	}
	stronger.open, t.inference.known = known.open, stronger
	pr, _, err := t.inductWith(goals, stronger, levelAt(0))
	if pr != nil {
		pr.inferred = slices.DeleteFunc(formulas, func(formula string) bool { return !stronger.has("inferred " + formula) })
		pr.method = "inferred invariant, "
	}
	return pr, err
}
