package zone

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// guesses shape the discrete states. None has to be right: an execution that needs more than they leave fails with a *miss.
type guesses struct {
	// scale is the denominator of all numbers.
	scale int64
	// window is the number of locations that a function over the integers has.
	window int
	// counters holds the functions whose integers are kept relative to the least of them all.
	counters map[*asm.Function]bool
	// stamps holds the functions that are clocks even while their numbers are plain, as in "next := next + Period".
	stamps map[*asm.Function]bool
	deaths []death
}

// A death says that nothing reads a location before it is written again, once another has some value.
// That one has the same arguments.
type death struct {
	of, when *asm.Function
	is       *asm.Symbol
}

// A miss is the error for a wrong guess. One of its fields is set.
type miss struct {
	// factor is missing from the scale.
	factor int64
	narrow bool
	// absolute lists counters whose own values matter.
	absolute []*asm.Function
	alive    *death
	// noStamps is for a machine that is unfit while plain numbers are taken for stamps.
	noStamps bool
}

func (*miss) Error() string { return "a guess was wrong" }

const mostScale = 1 << 20

func firstGuesses(p *Problem, functions []*asm.Function) *guesses {
	dynamic := slices.DeleteFunc(slices.Clone(functions), func(f *asm.Function) bool { return !f.Dynamic() })
	g := &guesses{scale: 1, window: 4, counters: map[*asm.Function]bool{}, stamps: likelyStamps(p), deaths: likelyDeaths(dynamic)}
	for _, f := range dynamic {
		if endless(f.Result) {
			g.counters[f] = true
		}
	}
	return g
}

// likelyDeaths returns a few hundred at most, since each wrong one costs a start. Those that save more come first.
func likelyDeaths(functions []*asm.Function) (deaths []death) {
	const most = 400
	sameType := func(a, b *asm.Variable) bool { return a.Type.Same(b.Type) }
	widest := slices.Clone(functions)
	slices.SortStableFunc(widest, func(a, b *asm.Function) int { return len(b.Params) - len(a.Params) })
	for _, f := range widest {
		for _, when := range functions {
			if when == f || !slices.EqualFunc(f.Params, when.Params, sameType) || slices.ContainsFunc(f.Params, windowed) {
				continue
			}
			// One phase seldom makes another stale.
			if f.Result.Numbers == nil && !when.Result.Same(asm.BoolType) && !f.Result.Same(asm.BoolType) {
				continue
			}
			for _, is := range when.Result.Symbols {
				deaths = append(deaths, death{f, when, is})
			}
			if len(deaths) >= most {
				return deaths[:most]
			}
		}
	}
	return deaths
}

// likelyStamps returns the real functions that are updated from real ones, and so may run through infinitely many numbers.
func likelyStamps(p *Problem) map[*asm.Function]bool {
	stamps := map[*asm.Function]bool{}
	reals := func(f *asm.Function) bool { return f.Dynamic() && f.Result.Numbers != nil && f.Result.Numbers.Real }
	p.rules(func(r asm.Rule) {
		update, updates := r.(*asm.Update)
		if !updates || !reals(update.Func) || !p.Machine.Timed {
			return
		}
		_, passed := update.Value.(*asm.Variable)
		if passed {
			stamps[update.Func] = true
		}
		w := asm.Walker{OnTerm: func(t *asm.Term) {
			if read, reads := (*t).(*asm.Read); reads && reals(read.Func) {
				stamps[update.Func] = true
			}
		}}
		w.Term(&update.Value)
	})
	return stamps
}

// endless reports whether the numbers of a type are Int or Nat.
func endless(t asm.Type) bool {
	n := t.Numbers
	return n != nil && !n.Real && n.Hi == nil && (n.Lo == nil || n.Lo.Sign() == 0)
}

func windowed(param *asm.Variable) bool { return endless(param.Type) }

// mend withdraws a wrong guess. If it was found late, so are others like it, since each might cost as much.
func (g *guesses) mend(m *miss, late bool) error {
	switch {
	case m.factor > mostScale/g.scale:
		return unfit("its numbers have no common denominator up to %d", mostScale)
	case m.factor > 0:
		g.scale *= m.factor
	case m.noStamps:
		clear(g.stamps)
	case m.narrow:
		g.window *= 2
	case m.alive != nil:
		alive := *m.alive
		g.deaths = slices.DeleteFunc(slices.Clone(g.deaths), func(d death) bool { return d == alive || late && d.of == alive.of })
	}
	for _, f := range m.absolute {
		delete(g.counters, f)
	}
	return nil
}
