package synth

import (
	"slices"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A threshold is a comparison of the time with a stamp, or with the origin, that stays true once it is. Past all
// its thresholds a stamp only grows older, so zones can forget by how much. That is what extrapolation does for
// timed automata, with bounds that may be parameters.
type threshold struct {
	// stamp is nil for the origin.
	stamp  *logic.Term
	passed *logic.Term
}

// comparisonsOf lists the comparisons of reals in a system and some goals.
func comparisonsOf(sys *transition.System, goals []transition.Predicate) []*logic.Term {
	terms := []*logic.Term{sys.All(sys.Always), sys.All(sys.Move), sys.All(sys.Completion)}
	for _, g := range goals {
		terms = append(terms, g.Term)
	}
	for _, f := range sys.State {
		terms = append(terms, sys.Next[f].Body)
	}
	// That time starts at 0 limits the states, and not what happens in them.
	seen := map[*logic.Term]bool{sys.B.Le(sys.B.Int(0), sys.Now): true}
	var all []*logic.Term
	logic.Visit(seen, func(t *logic.Term) {
		if (t.Op == logic.OpLe || t.Op == logic.OpEq) && t.Args[0].Sort == logic.Real {
			all = append(all, t)
		}
	}, terms...)
	return all
}

// findThresholds enters those of some comparisons, and returns the comparisons that are not about the origin.
func (l *layout) findThresholds(comparisons []*logic.Term) (relative []*logic.Term) {
	for _, c := range comparisons {
		thresholds, absolute := l.thresholdsOf(c)
		absolute = absolute && len(thresholds) > 0
		for _, t := range thresholds {
			if absolute || t.stamp != nil {
				l.thresholds = append(l.thresholds, t)
			}
		}
		if !absolute {
			relative = append(relative, c)
		}
	}
	return relative
}

// thresholdsOf lists those of a comparison. It reports whether they are all about the origin, and there is nothing else to it.
func (l *layout) thresholdsOf(comparison *logic.Term) (all []threshold, absolute bool) {
	b, sys := l.b, l.e.System()
	gaps := branches(b, b.Sub(comparison.Args[1], comparison.Args[0]))
	absolute = gaps != nil
	for _, gap := range gaps {
		gap = replace(b, gap, sys.Later, sys.Now)
		others := slices.DeleteFunc(applicationsIn(gap), func(x *logic.Term) bool { return x == sys.Now || slices.Contains(l.parameters, x) })
		absolute = absolute && len(others) == 0
		at := func(time int) *logic.Term {
			return b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term { return b.Default(f.Result) }).
				Rewrite(replace(b, gap, sys.Now, b.ToReal(b.Int(time))))
		}
		slope := b.Sub(at(1), at(0))
		if len(others) > 1 || !gap.Closed() || !slope.Literal() || slope.Num.Sign() == 0 {
			continue
		}
		t := threshold{passed: b.Lt(b.Int(0), b.Mul(slope, gap))}
		if len(others) == 1 {
			t.stamp = others[0]
		}
		all = append(all, t)
	}
	return all, absolute
}

// branches lists what a number can be, whatever its conditionals decide. It returns nil if those are many.
func branches(b *logic.Builder, t *logic.Term) []*logic.Term {
	const most = 32
	var all []*logic.Term
	switch t.Op {
	case logic.OpIte, logic.OpAdd, logic.OpSub, logic.OpMul:
	default:
		return []*logic.Term{t}
	}
	left := branches(b, t.Args[len(t.Args)-2])
	if left == nil {
		return nil
	}
	right := branches(b, t.Args[len(t.Args)-1])
	if t.Op == logic.OpIte {
		all = slices.Concat(left, right)
	}
	for i := 0; i < len(left) && t.Op != logic.OpIte; i++ {
		for _, y := range right {
			all = append(all, b.Rebuild(t, []*logic.Term{left[i], y}))
		}
	}
	if right == nil || len(all) > most {
		return nil
	}
	return all
}

func applicationsIn(t *logic.Term) []*logic.Term {
	var all []*logic.Term
	logic.Visit(map[*logic.Term]bool{}, func(t *logic.Term) {
		if t.Op == logic.OpApply {
			all = append(all, t)
		}
	}, t)
	return all
}

// replace puts a term in the place of a constant.
func replace(b *logic.Builder, t, constant, by *logic.Term) *logic.Term {
	return b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
		if f == constant.Func {
			return by
		}
		return nil
	}).Rewrite(t)
}

// expired says that a stamp, or the origin, is past all its thresholds. It is nil if there are none.
func (l *layout) expired(stamp *logic.Term) *logic.Term {
	var all []*logic.Term
	for _, t := range l.thresholds {
		if t.stamp == stamp {
			all = append(all, t.passed)
		}
	}
	if all == nil {
		return nil
	}
	return l.b.And(all...)
}
