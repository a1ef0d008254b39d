package infer

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
)

// A sample is a state of an instance.
type sample struct {
	world *sim.World
	state *sim.State
	// indices, if set, holds the only integers at which the state is known to make sense.
	indices []asm.Value
}

// fits reports whether the sample has different elements for variables of these sorts.
func (s sample) fits(sorts []*asm.Universe) bool {
	needs := map[*asm.Universe]int{}
	return !slices.ContainsFunc(sorts, func(u *asm.Universe) bool {
		needs[u]++
		return u == indices && needs[u] > 1 || u != indices && needs[u] > s.world.Sizes.Of(u)
	})
}

// A sampler makes the random runs of one instance.
type sampler struct {
	explorer *sim.Explorer
	states   []sample
	// left counts the runs to come.
	left int
	// cornered is set once the corners are among the states.
	cornered bool
}

// sample makes sure that the learner has random runs of an instance. After an interruption it goes on where it was.
func (l *Learner) sample(ctx context.Context, p Problem) error {
	const steps = 40
	defer meter.Start(ctx)()
	s := l.samplers[p.Instance]
	if s == nil {
		// Further sizes only correct the first.
		s = &sampler{explorer: sim.NewExplorer(l.m, p.Sizes, uint64(len(l.samplers))).StartFrom(p.Starts), left: l.runs}
		if len(l.samplers) > 0 {
			s.left = max(l.runs/4, 2)
		}
		l.samplers[p.Instance] = s
	}
	for ; s.left > 0; s.left-- {
		x, err := s.explorer.Run(ctx, steps)
		if ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			s.left = 0
			break
		}
		for _, state := range statesOf(x) {
			s.states = append(s.states, sample{world: x.World, state: state})
		}
	}
	if p.Corners != nil && !s.cornered {
		corners := p.Corners(ctx)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		for _, x := range corners {
			s.states = append(s.states, sample{world: x.World, state: x.Last})
		}
		s.cornered = true
	}
	if s.states != nil {
		for _, t := range l.templates {
			t.study(ctx, s.states)
		}
		l.samples, s.states = append(l.samples, s.states...), nil
		l.prune(nil)
	}
	return nil
}

func statesOf(x *sim.Execution) []*sim.State {
	states := []*sim.State{x.First}
	for _, step := range x.Steps {
		if step.Before.Time.Cmp(states[len(states)-1].Time) != 0 {
			states = append(states, step.Before)
		}
		if step.Faults == nil {
			states = append(states, step.After)
		}
	}
	return append(states, x.Last)
}
