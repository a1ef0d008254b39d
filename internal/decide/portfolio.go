package decide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
)

// An answer says whether some run meets one of some goals: by such a run, by a proof, or by neither.
type answer struct {
	run    *sim.Execution
	method string
	proof  *proof

	frontiers []*frontier
	// level is the next level of induction; noProof says why none can work, and gaveUp why one did not.
	level           int
	noProof, gaveUp string
}

func (a *answer) settled() bool { return a.run != nil || a.proof != nil }

// An expectation says which answer is likely, and so what to try first.
type expectation uint8

const (
	expectProof expectation = iota
	expectRun
)

// firstSlice is the time that each engine gets in the first round; each later round gives four times as much.
const firstSlice, longest = time.Second, time.Hour

// rounds yields the time slice of each round. A patient prover has more, and with a deadline no end of them.
func (t *task) rounds(yield func(time.Duration) bool) {
	const impatient, patient = 2, 5
	_, endless := t.ctx.Deadline()
	for i, slice := 0, firstSlice; (i < impatient || t.opts.Patient && (i < patient || endless)) && t.ctx.Err() == nil && yield(slice); i++ {
		slice = min(4*slice, longest)
	}
}

// settle runs the portfolio: cheap attempts first, and then all engines in turn, for longer each round.
func (t *task) settle(goals []goal, expect expectation) (*answer, error) {
	a := &answer{frontiers: t.frontiers()}
	induct := func() error { return t.nextLevel(a, goals) }
	attempts := []func() error{t.searching(a, goals, a.frontiers[0], firstSlice), induct, func() error { return t.simulating(a, goals) }}
	if expect == expectProof {
		attempts = []func() error{induct, func() error { return t.firstLook(a, goals) }}
	}
	if err := untilSettled(a, attempts); err != nil || a.settled() {
		return a, err
	}
	if expect == expectProof {
		t.stalled()
	}
	var rivals []func(*task) (*proof, error)
	if t.canProve(a) && !t.opts.NoInference {
		rivals = append(rivals, func(t *task) (*proof, error) { return t.infer(goals, thorough) })
		if t.canSpacer() {
			rivals = append(rivals, func(t *task) (*proof, error) { return t.spacer(goals) })
		}
	}
	return a, t.race(a, rivals, func(t *task) error { return t.inTurn(a, goals) })
}

// glance is the time that inference gets before the searches for a counterexample have had their first turn.
const glance = 500 * time.Millisecond

// firstLook makes the cheap searches. Inference runs beside them, and on a small machine it is often done first.
func (t *task) firstLook(a *answer, goals []goal) error {
	var rivals []func(*task) (*proof, error)
	if t.canProve(a) && !t.opts.NoInference {
		rivals = append(rivals, func(t *task) (*proof, error) {
			return t.within(glance, func(t *task) (*proof, error) { return t.infer(goals, hasty) })
		})
	}
	return t.race(a, rivals, func(t *task) error {
		return untilSettled(a, []func() error{t.searching(a, goals, a.frontiers[0], firstSlice), func() error { return t.simulating(a, goals) }})
	})
}

func (t *task) simulating(a *answer, goals []goal) (err error) {
	if !t.opts.SearchOnly {
		a.run, err = t.simulate(goals)
		a.method = "simulation"
	}
	return err
}

func (t *task) searching(a *answer, goals []goal, f *frontier, slice time.Duration) func() error {
	return func() (err error) {
		a.run, err = t.extend(f, goals, t.opts.Depth, slice)
		a.method = "bmc"
		return err
	}
}

// inTurn gives the searches at each size, and deeper induction, longer and longer turns.
func (t *task) inTurn(a *answer, goals []goal) error {
	for slice := range t.rounds {
		if len(a.frontiers) == 1 && !t.canProve(a) && t.opts.Patient {
			slice = longest // there is nothing to take turns with, and each turn starts afresh
		}
		var attempts []func() error
		for _, f := range a.frontiers {
			attempts = append(attempts, t.seated(t.searching(a, goals, f, slice)))
		}
		attempts = append(attempts, t.seated(func() error { return t.deepen(a, goals, slice) }))
		if err := untilSettled(a, attempts); err != nil || a.settled() {
			return err
		}
		if t.exhausted(a.frontiers) && (slice > firstSlice || !t.canProve(a)) {
			break
		}
	}
	return t.ctx.Err()
}

// race runs main beside some rivals that look for a proof, until one settles the answer or all have ended.
func (t *task) race(a *answer, rivals []func(*task) (*proof, error), main func(*task) error) error {
	racing := *t
	var stop context.CancelFunc
	racing.ctx, stop = context.WithCancel(t.ctx)
	defer stop()
	proofs, errs := make([]*proof, len(rivals)), make([]error, len(rivals)+1)
	var group sync.WaitGroup
	for i, rival := range rivals {
		group.Go(func() {
			if proofs[i], errs[i] = rival(&racing); unconfirmed(errs[i]) {
				errs[i] = nil
			}
			if proofs[i] != nil || errs[i] != nil {
				stop()
			}
		})
	}
	func() {
		defer logic.Recover(&errs[len(rivals)])
		errs[len(rivals)] = main(&racing)
	}()
	if a.settled() || errs[len(rivals)] != nil {
		stop()
	}
	group.Wait()
	if a.proof = cmp.Or(append(proofs, a.proof)...); a.proof != nil && a.run != nil {
		return fmt.Errorf("%w: two engines disagree on %s", ErrInternal, t.claim.ID)
	}
	for _, err := range errs {
		if err != nil && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) {
			return err
		}
	}
	if a.settled() {
		return nil
	}
	return t.ctx.Err()
}

func untilSettled(a *answer, attempts []func() error) error {
	for _, attempt := range attempts {
		if err := attempt(); err != nil || a.settled() {
			return err
		}
	}
	return nil
}

func (t *task) exhausted(frontiers []*frontier) bool {
	return !slices.ContainsFunc(frontiers, func(f *frontier) bool { return f.closed == "" && f.next <= t.opts.Depth })
}

func (t *task) canProve(a *answer) bool {
	return !t.opts.SearchOnly && a.noProof == "" && a.level <= maxK
}

func (t *task) nextLevel(a *answer, goals []goal) (err error) {
	if !t.canProve(a) {
		return nil
	}
	var gaveUp string
	a.proof, gaveUp, err = t.induct(goals, a.level)
	if a.level++; a.level == 1 {
		a.gaveUp = gaveUp
	}
	if errors.Is(err, encode.ErrOpenPool) || a.level > 1 && unconfirmed(err) {
		a.noProof, err = err.Error(), nil
	}
	return err
}

// deepen tries further levels of induction for about one time slice.
func (t *task) deepen(a *answer, goals []goal, slice time.Duration) error {
	timed := *t
	ctx, spent := meter.With(t.ctx)
	timed.ctx = ctx
	defer func() { meter.Add(t.ctx, spent.Total()) }()
	for t.canProve(a) && a.proof == nil {
		if err := timed.nextLevel(a, goals); err != nil {
			return err
		}
		if known, err := t.know(a.level - 1); err != nil || spent.Total()+known.cost > slice {
			break
		}
	}
	return nil
}

// shorten looks for a shorter run than the one found, at all sizes, for a short while.
func (t *task) shorten(a *answer, goals []goal) error {
	smaller := true
	for _, f := range a.frontiers {
		// At a smaller size, a run of the same length is better too.
		depth := len(a.run.Steps)
		if smaller = smaller && !maps.Equal(f.sizes, a.run.World.Sizes); !smaller {
			depth--
		}
		depth = min(depth, t.opts.Depth)
		shorter, err := t.extend(f, goals, depth, 2*firstSlice)
		switch {
		case t.ctx.Err() != nil:
			return nil // the run that is known stands
		case err != nil:
			return err
		case shorter != nil:
			a.run, a.method, smaller = shorter, "bmc", false
		case f.next <= depth:
			return nil // larger sizes would be slower still
		}
	}
	return nil
}

// undecided is the outcome of a search that found nothing.
func (t *task) undecided(frontiers []*frontier, what string, reasons ...string) *Outcome {
	out := &Outcome{Verdict: Bounded, Method: "bmc", Depth: t.opts.Depth, Searched: frontiers[len(frontiers)-1].sizes}
	var reached []string
	for _, f := range frontiers {
		if f.closed != "" {
			return &Outcome{Verdict: Unknown, Method: "bmc", Reason: f.closed}
		}
		out.Depth = min(out.Depth, f.next-1)
		reached = append(reached, fmt.Sprintf("%d moves at %s", f.next-1, t.m.Describe(f.sizes)))
	}
	out.Reason = fmt.Sprintf("no %s within %d moves", what, out.Depth)
	switch largest := t.m.Describe(out.Searched); {
	case out.Depth < 0:
		return &Outcome{Verdict: Unknown, Method: "bmc", Reason: "the solver ran out of time"}
	case largest == "":
	case t.exhausted(frontiers):
		out.Reason += " at sizes up to " + largest
	default:
		out.Reason = fmt.Sprintf("no %s within %s", what, strings.Join(reached, "; "))
	}
	if why := cmp.Or(reasons...); why != "" {
		out.Reason += "; no proof, since " + why
	}
	return out
}
