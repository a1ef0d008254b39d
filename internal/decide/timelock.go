package decide

import (
	"errors"
	"fmt"
	"slices"

	"github.com/blprove/blprove/bmc"
	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
)

// lookahead is the most moves in one instant that are considered for lifting a deadline.
const lookahead = 3

func (t *task) timelock() (*Outcome, error) {
	for _, a := range t.m.Assumptions {
		if a.Scope == asm.EveryState && asm.NeedsOf(a.Formula)&asm.NeedsTime != 0 {
			return &Outcome{Verdict: Unsupported, Reason: fmt.Sprintf("%s: an assumption on states that reads CT can stop time; write it as a deadline", a.Pos)}, nil
		}
	}
	if len(t.m.Deadlines) == 0 {
		return &Outcome{Verdict: Proved, Method: "no deadline"}, nil
	}
	for _, d := range t.m.Deadlines {
		for _, v := range d.Vars {
			if _, finite := v.Type.Values(t.m.Fill(nil, 1)); !finite {
				return &Outcome{Verdict: Unsupported, Reason: fmt.Sprintf("%s: a deadline for infinitely many values", d.Pos)}, nil
			}
		}
	}
	var frontiers []*frontier
	for moves := 0; moves <= lookahead; moves++ {
		if out, err := t.released(moves); out != nil || err != nil {
			return out, err
		}
		if moves == 0 {
			continue
		}
		var out *Outcome
		var err error
		if out, frontiers, err = t.jam(moves); out != nil || err != nil {
			return out, err
		}
		// If no state needs more moves than these, looking further ahead only costs time.
		if !slices.ContainsFunc(frontiers, func(f *frontier) bool { return f.closed != "" }) {
			break
		}
	}
	return t.undecided(frontiers, "timelock"), nil
}

// released tries to prove that so many moves lift every deadline that is due.
func (t *task) released(moves int) (*Outcome, error) {
	if t.opts.SearchOnly {
		return nil, nil
	}
	known, err := t.know(min(moves, 1))
	if errors.Is(err, encode.ErrOpenPool) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	in, err := t.general(t.ctx)
	if err != nil {
		return nil, err
	}
	effort := levelAt(1).effort
	obligations, ok, err := in.Implied(t.ctx, t.lemmas(in, known), []transition.Predicate{in.Releasable(moves)}, effort)
	if !ok {
		return nil, err
	}
	return t.substantiate(t.outcome(Proved, &proof{k: known.k, known: known, obligations: obligations}), nil, nil)
}

// jam looks for a run to a deadline that so many moves cannot lift, and then shows that no number can.
func (t *task) jam(moves int) (out *Outcome, frontiers []*frontier, err error) {
	frontiers = t.frontiers()
	for slice := range t.rounds {
		for _, f := range frontiers {
			var frozen func() (*Outcome, error)
			run, err := t.advance(f, t.m, t.opts.Depth, slice, func(in *instance, bounds bmc.Bounds, found **sim.Execution) (bmc.Progress, error) {
				return in.Search(t.ctx, []transition.Predicate{in.Jammed(moves)}, bounds, func(_ int, trace transition.Trace) (err error) {
					*found, err = in.replay(trace, func(x *sim.Execution) error {
						_, err := x.Stopped()
						return err
					}, false)
					sys, unchanged := in.Frozen(trace)
					frozen = func() (*Outcome, error) { return t.frozen(*found, sys, append(unchanged, in.Stopped())) }
					return err
				})
			})
			if run != nil {
				if out, err = frozen(); out == nil {
					f.closed = fmt.Sprintf("after %d moves a deadline stops time, and it is open whether further moves lift it", len(run.Steps))
					return nil, frontiers, err
				}
			}
			if out != nil || err != nil {
				return out, frontiers, err
			}
		}
		if t.exhausted(frontiers) {
			break
		}
	}
	return nil, frontiers, t.ctx.Err()
}

// frozen shows that time never passes after x: by trying all moves or, where there are too many, by
// an induction whose last candidate is that time is stopped.
func (t *task) frozen(x *sim.Execution, sys *transition.System, candidates []transition.Predicate) (*Outcome, error) {
	stop, err := x.Stopped()
	if err != nil {
		return nil, err
	}
	out := &Outcome{Verdict: Refuted, Method: "bmc", Trace: x}
	out.Reason = fmt.Sprintf("a timelock: the deadline %s stops time at %s, and no moves let it go on", stop, stop.Time.RatString())
	if locked, err := x.Timelocked(); !errors.Is(err, sim.ErrUndecided) {
		if !locked {
			return nil, err
		}
		return out, nil
	}
	result, err := bmc.New(t.pool, sys).Induct(t.ctx, 1, nil, candidates, levelAt(1).effort)
	if err != nil || !result.Holds[len(candidates)-1] {
		return nil, err
	}
	out.Obligations = named(t.claim.ID+" frozen", result.Obligations)
	return out, nil
}
