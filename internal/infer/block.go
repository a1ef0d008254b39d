package infer

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
)

// learnFrom blocks the first state of the solver's counterexample to the induction of c, or else gives c up.
func (s *session) learnFrom(c *clause, failure *logic.Term) error {
	first := s.state(s.step, 0)
	matters := s.relevant(first, failure)
	sorts := slices.DeleteFunc(s.sorts(), func(u *asm.Universe) bool { return u != indices && !s.involves(first, u, matters) })
	switch {
	case s.block(s.ctx, first, sorts, matters):
	case c == &s.goal:
		return ErrStuck
	default:
		s.accept(c, sorts, first, s.state(s.step, 1))
	}
	return nil
}

// state returns state k of a path in the solver's model. It can be read until the next check.
func (s *session) state(path *transition.Path, k int) sample {
	run, fill := s.Decode(transition.Trace{Arbitrary: true, Open: true, Value: func(_ int, t *logic.Term) *logic.Term { return s.value(path.At(k, t)) }})
	x, err := sim.Replay(s.m, run, fill)
	if err != nil {
		logic.Abort(fmt.Errorf("%w: %w", ErrStuck, err))
	}
	state := sample{world: x.World, state: x.First}
	for _, index := range s.indices {
		state.indices = append(state.indices, asm.Number{Rat: s.value(index).Num})
	}
	return state
}

func (s *session) value(t *logic.Term) *logic.Term {
	value, err := s.solver.Value(t)
	if err != nil {
		logic.Abort(err)
	}
	return value
}

// sorts lists the universes and pools that some function is about.
func (l *Learner) sorts() []*asm.Universe {
	sorts := slices.DeleteFunc(slices.Clone(l.m.Universes), func(u *asm.Universe) bool {
		return !slices.ContainsFunc(l.m.Functions, func(f *asm.Function) bool {
			return f.Dynamic() && slices.ContainsFunc(f.Params, func(p *asm.Variable) bool { return p.Type.Has(asm.Element{Universe: u}) })
		})
	})
	if hasIndices(l.m) {
		sorts = append(sorts, indices)
	}
	return sorts
}

// combinations lists the multisets of n items.
func combinations(items []*asm.Universe, n int) [][]*asm.Universe {
	if n == 0 {
		return [][]*asm.Universe{nil}
	}
	var all [][]*asm.Universe
	for i, item := range items {
		for _, rest := range combinations(items[i:], n-1) {
			all = append(all, append([]*asm.Universe{item}, rest...))
		}
	}
	return all
}

// block adds clauses that exclude a state, and reports whether there are any. It prefers those that are
// only about what matters, and then those with few variables.
func (l *Learner) block(ctx context.Context, s sample, sorts []*asm.Universe, matters relevance) bool {
	for _, matters := range []relevance{matters, func(asm.Location) bool { return true }} {
		for vars := 1; vars <= l.width.Vars; vars++ {
			all := combinations(sorts, vars)
			if vars == 1 {
				all = append(all, nil)
			}
			var separators []*separator
			for _, sorts := range all {
				if !s.fits(sorts) {
					continue
				}
				t := l.template(ctx, sorts)
				for _, p := range t.points(s) {
					if r := t.evaluate(p); !t.knows(r) {
						separators = append(separators, newSeparator(t, r, t.within(p, matters), l.width))
					}
				}
			}
			if l.separate(separators) {
				return true
			}
		}
	}
	return false
}

// involves reports whether a location of an element of u matters.
func (l *Learner) involves(s sample, u *asm.Universe, matters relevance) bool {
	for _, f := range l.m.Functions {
		for i := 0; f.Dynamic() && i < s.world.Sizes.Of(u); i++ {
			e := asm.Element{Universe: u, Index: i}
			if slices.ContainsFunc(f.Params, func(p *asm.Variable) bool { return p.Type.Has(e) }) &&
				(len(f.Params) > 1 || matters(asm.Location{Func: f, Args: []asm.Value{e}})) {
				return true
			}
		}
	}
	return false
}

// separate adds the best few of the shortest clauses that the separators find.
func (l *Learner) separate(separators []*separator) bool {
	const perState = 2
	for length := 1; length <= l.width.Atoms; length++ {
		var cubes []cube
		for _, sep := range separators {
			if c, ok := sep.findOwn(length); ok {
				cubes = append(cubes, c)
			}
		}
		slices.SortStableFunc(cubes, func(a, b cube) int { return cmp.Compare(a.cost(), b.cost()) })
		before := len(l.clauses)
		for _, c := range cubes {
			known := slices.ContainsFunc(l.clauses, func(old *clause) bool {
				return old.template == c.template && slices.Equal(old.atoms, c.atoms) && old.covers(c.of)
			})
			if !known && len(l.clauses) < before+perState {
				l.proposed++
				l.clauses = append(l.clauses, &clause{cube: c, formula: c.formula()})
			}
		}
		if len(l.clauses) > before {
			return true
		}
	}
	return false
}
