package sim

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// Shrink removes steps from x, and elements from some universes, for as long as keep finds a prefix of the result that
// is still of interest. The result has to be replayed.
func Shrink(ctx context.Context, x *Execution, open []*asm.Universe, keep func(*Execution) *Execution) *Execution {
	m := x.World.Machine
	s := shrinker{ctx: ctx, m: assumingOnce(m), quiet: !watchesLocations(m), picker: picker{}, x: x, keep: keep}
	for before := (*Execution)(nil); s.x != before; {
		before = s.x
		for _, u := range open {
			s.dropElements(u)
		}
		if x.Loop == 0 {
			s.dropSteps()
		}
	}
	return s.x
}

type shrinker struct {
	ctx    context.Context
	m      *asm.Machine
	quiet  bool
	picker picker
	// x is the smallest run so far.
	x    *Execution
	keep func(*Execution) *Execution
}

// try goes on with a run if it is one, and of interest.
func (s *shrinker) try(run *asm.Run) bool {
	if s.ctx.Err() != nil {
		return false
	}
	x, err := replay(s.m, run, nil, s.picker.lenient, s.quiet)
	if err != nil {
		return false
	}
	x = s.keep(x)
	if x != nil {
		s.x = x
	}
	return x != nil
}

func (s *shrinker) dropSteps() {
	for _, agent := range s.x.World.Agents() {
		s.tryWithout(func(_ int, step asm.Step) bool { return step.Moves[0].Agent == agent })
	}
	for width := len(s.x.Steps) - 1; width > 0; width = min(width-1, max(width/2, 8)) {
		for from := 0; from+width <= len(s.x.Steps); {
			if !s.tryWithout(func(i int, _ asm.Step) bool { return from <= i && i < from+width }) {
				from += max(1, width/8)
			}
		}
	}
}

func (s *shrinker) tryWithout(drop func(i int, step asm.Step) bool) bool {
	run := s.x.Run()
	var kept []asm.Step
	for i, step := range run.Steps {
		if !drop(i, step) {
			kept = append(kept, step)
		}
	}
	if len(kept) == len(run.Steps) {
		return false
	}
	run.Steps = kept
	return s.try(run)
}

// dropElements tries to do without each element of a universe: with each of a few others in its place, and for
// an agent, without its moves or with the other making them.
func (s *shrinker) dropElements(u *asm.Universe) {
	const heirs = 3
	for i := s.x.World.Sizes[u] - 1; i >= 0; i-- {
		for heir := range min(s.x.World.Sizes[u]-1, heirs) {
			r := removal{gone: asm.Element{Universe: u, Index: i}, heir: asm.Element{Universe: u, Index: heir}}
			if s.try(r.run(s.x.Run(), false)) || u.Component != nil && s.try(r.run(s.x.Run(), true)) {
				break
			}
		}
	}
}

// lenient takes the given choices where they are still candidates, and otherwise the first candidate.
func lenient(choices [][]asm.Value) Chooser { return picker(nil).lenient(choices) }

// lenient takes the first candidate in the picker's order, unless p is nil.
func (p picker) lenient(choices [][]asm.Value) Chooser {
	return func(c *Choice) ([]asm.Value, error) {
		if i := slices.IndexFunc(choices, c.Admits); i >= 0 {
			chosen := choices[i]
			choices = choices[i+1:]
			return chosen, nil
		}
		if p != nil && c.tuples() > 0 {
			return p.pick(c, func([]asm.Value) int { return 0 })
		}
		switch candidates, all := c.Candidates(); {
		case len(candidates) > 0:
			return candidates[0], nil
		case !all:
			return nil, tooMany(c.Rule.Pos, c.Rule.Vars)
		}
		return nil, nil
	}
}
