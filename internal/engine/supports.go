package engine

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
)

// findSupports goes from the open lemmas to the proved ones that they rest on, and so on. The unsat cores of a small
// instance give a support quickly. That of a general cell is then checked for all sizes, and widened if need be.
func (a adviser) findSupports(ctx context.Context) error {
	done := map[*Lemma]bool{}
	for {
		var general, small []place
		for _, l := range a.Lemmas {
			for i := 1; i < len(l.Cells) && !done[l]; i++ {
				switch {
				case l.Cells[i].Status != Preserved:
				case l.Cells[i].General && a.w.relational():
					general = append(general, place{l, i})
				default:
					small = append(small, place{l, i})
				}
			}
			done[l] = l.Cells != nil
		}
		if len(general)+len(small) == 0 {
			return nil
		}
		if err := a.findCores(ctx, a.w.m.Fill(a.w.opts.Sizes, usualSize-1), general); err != nil {
			return err
		}
		if err := a.findCores(ctx, a.Sizes, small); err != nil {
			return err
		}
		if err := a.widenSupports(ctx, general); err != nil {
			return err
		}
	}
}

func (a adviser) findCores(ctx context.Context, sizes asm.Sizes, places []place) error {
	return a.w.examine(ctx, sizes, a.examiner(Cause{Kind: ByAction}), len(places), func(e *examiner, i int) error {
		p := places[i]
		e = a.narrowed(e, p.Lemma)
		broken, _ := e.breach(p.Fact)
		needed, ok, err := e.support(func(f kernel.Fact) bool { return f == p.Fact }, broken, e.happens(a.Causes[p.cause], a.Causes))
		a.Partial = a.Partial || !ok
		a.addSupport(p, needed)
		return err
	})
}

func (a adviser) widenSupports(ctx context.Context, places []place) error {
	return a.w.examineAll(ctx, a.examiner(Cause{Kind: ByAction}), len(places), func(e *examiner, i int) error {
		p := places[i]
		e = a.narrowed(e, p.Lemma)
		have, when := []kernel.Fact{p.Fact}, e.happens(a.Causes[p.cause], a.Causes)
		for _, l := range p.cell().Support {
			have = append(have, l.Fact)
		}
		more, err := e.widen(ctx, p.Fact, when, have)
		if len(more) == 0 || err != nil {
			return err
		}
		// A lemma that took a deeper induction does not follow from all.
		enough, err := e.follows(ctx, p.Fact, when, slices.Concat(have, more))
		if enough {
			a.addSupport(p, more)
		}
		a.Partial = a.Partial || !enough
		return err
	})
}

// narrowed leaves a proved lemma only with the hypotheses that its proof can have used.
func (a adviser) narrowed(e *examiner, l *Lemma) *examiner {
	if !l.Proved {
		return e
	}
	return e.restricted(func(f kernel.Fact) bool { return a.lemma(f).Proved && (f != l.Fact || f.OfStates()) })
}

// addSupport gives cells to each proved lemma that is now rested on.
func (a adviser) addSupport(p place, needed []kernel.Fact) {
	for _, f := range needed {
		l := a.lemma(f)
		p.cell().Support = append(p.cell().Support, l)
		if l.Cells == nil {
			l.Cells = slices.Repeat([]Cell{{Status: Preserved, General: true}}, len(a.Causes))
		}
	}
}

func (a adviser) lemma(f kernel.Fact) *Lemma {
	return a.Lemmas[slices.IndexFunc(a.Lemmas, func(l *Lemma) bool { return l.Fact == f })]
}
