package engine

import (
	"context"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/smt"
)

// Shorten looks for a run that is shorter than one that was found, and then for one with fewer elements. It returns
// the best that it knows.
func (s *Search) Shorten(ctx context.Context, found *Finding, work smt.Work) (*Finding, error) {
	for _, improve := range []func(context.Context, *Finding, smt.Work) (*Finding, error){s.shorterInPlace, s.shorterAtFrontiers, s.smaller} {
		better, err := improve(ctx, found, work)
		if better != nil {
			found = better
		}
		if ctx.Err() != nil {
			break
		}
		if err != nil && !Limited(err) {
			return found, err
		}
	}
	return found, nil
}

func (s *Search) frontierAt(sizes asm.Sizes) int {
	return slices.IndexFunc(s.All, func(f *Frontier) bool { return maps.Equal(f.Sizes, sizes) })
}

// shorterInPlace keeps the sizes of the run, if they are those of no frontier.
func (s *Search) shorterInPlace(ctx context.Context, found *Finding, work smt.Work) (*Finding, error) {
	sizes := found.Run.World.Sizes
	if s.frontierAt(sizes) >= 0 {
		return nil, nil
	}
	return s.extend(ctx, &Frontier{Sizes: sizes, passing: true}, min(len(found.Run.Steps)-1, s.w.opts.Depth), work/4)
}

// shorterAtFrontiers tries the small equal sizes. Those that exceed the run's get little work, as they are slow.
func (s *Search) shorterAtFrontiers(ctx context.Context, found *Finding, work smt.Work) (*Finding, error) {
	const slowest = 50
	for _, f := range s.All {
		sizes, depth, allowed := found.Run.World.Sizes, len(found.Run.Steps), work
		if !within(f.Sizes, sizes) {
			allowed = work / 8
			if extent(s.w.m, f.Sizes) > slowest*extent(s.w.m, sizes) {
				break
			}
		}
		// At a smaller size, a run of the same length is better too.
		if !within(f.Sizes, sizes) || maps.Equal(f.Sizes, sizes) {
			depth--
		}
		depth = min(depth, s.w.opts.Depth)
		shorter, err := s.extend(ctx, f, depth, allowed)
		switch {
		case err != nil:
			return found, err
		case shorter != nil:
			found = shorter
		case f.Next <= depth:
			return found, nil // larger sizes would be slower still
		}
	}
	return found, nil
}

// smaller takes elements from each universe in turn, as long as the solver soon finds a run that is no longer.
func (s *Search) smaller(ctx context.Context, found *Finding, work smt.Work) (*Finding, error) {
	const tries = 8
	limit := s.spent + work/2
	for _, u := range s.w.free() {
		for found.Run.World.Sizes[u] > 1 && s.spent < limit && len(found.Run.Steps) <= s.w.opts.Depth {
			f := &Frontier{Sizes: maps.Clone(found.Run.World.Sizes), passing: true}
			f.Sizes[u]--
			if i := s.frontierAt(f.Sizes); i >= 0 {
				f = s.All[i]
			}
			better, err := s.leap(ctx, f, len(found.Run.Steps), work/tries)
			if err != nil {
				return found, err
			}
			if better == nil {
				break
			}
			found = better
		}
	}
	return found, nil
}

func within(sizes, bounds asm.Sizes) bool {
	for u, n := range sizes {
		if n > bounds[u] {
			return false
		}
	}
	return true
}

// pared returns a run that breaks a fact as x does, without the steps and elements that it plainly does not need.
func (w *Workspace) pared(ctx context.Context, x *sim.Execution, broken kernel.Fact) *sim.Execution {
	least := func(u *asm.Universe) bool { return x.World.Sizes[u] == 1 }
	universes := slices.DeleteFunc(w.free(), least)
	if len(universes) == 0 {
		return x
	}
	check := breaking(broken)
	small := sim.Shrink(ctx, x, universes, func(edited *sim.Execution) *sim.Execution {
		if check(edited) != nil {
			return nil
		}
		return edited
	})
	replayed, err := sim.Replay(x.World.Machine, small.Run(), nil)
	if err != nil || check(replayed) != nil {
		return x
	}
	return replayed
}
