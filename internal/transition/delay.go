package transition

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// A state of a System is the last instant of a delay. The methods here speak of the other instants.
//
// That a formula holds at all instants of an interval is written without a quantifier, as its instances at test
// points (Loos and Weispfenning): the ends, the times at which one of its comparisons turns, and a time between
// any two of those. The instances always follow from the statement, so a proof may assume them. They also imply it if
// the formula is linear in the time and has no quantifier; a run that a search finds is checked by the interpreter anyway.

// maxRoots bounds the turning times of one formula that are tested.
const maxRoots = 8

// ReadsTime reports whether a delay can change a term.
func (s *System) ReadsTime(t *logic.Term) bool {
	return s.Now != nil && s.Retimed(s.instant(), t) != t
}

// Retimed returns a formula about a state as it reads at another time.
func (s *System) Retimed(time, t *logic.Term) *logic.Term {
	return s.B.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
		if f == s.Now.Func {
			return time
		}
		return nil
	}).Rewrite(t)
}

// After says of a step that a formula holds at a time of its delay.
func (s *System) After(time, t *logic.Term) *logic.Term {
	// The updates read the time of the move, so the formula's own time is set aside while they are substituted.
	instant := s.instant()
	return s.B.Instantiate(s.Primed(s.Retimed(instant, t)), []*logic.Term{instant}, []*logic.Term{time})
}

// Inside is an arbitrary time of the step's delay.
func (s *System) Inside() *logic.Term {
	b, time := s.B, s.B.Const("CT~inside", logic.Real)
	return b.Ite(b.And(b.Le(s.Now, time), b.Le(time, s.Later)), time, s.Later)
}

// Since says of a state that a formula has held from a time until the present.
func (s *System) Since(from, t *logic.Term) *logic.Term { return s.throughout(from, s.Now, t) }

// During says of a step that a formula holds from a time of its delay until the end.
func (s *System) During(from, t *logic.Term) *logic.Term {
	ends := []*logic.Term{s.B.Var("CT~from", logic.Real), s.B.Var("CT~to", logic.Real)}
	return s.B.Instantiate(s.Primed(s.throughout(ends[0], ends[1], t)), ends, []*logic.Term{from, s.Later})
}

func (s *System) instant() *logic.Term { return s.B.Var("CT~instant", logic.Real) }

func (s *System) throughout(from, to, t *logic.Term) *logic.Term {
	b, instant := s.B, s.instant()
	var instances []*logic.Term
	for _, part := range Conjuncts(s.Retimed(instant, t)) {
		at := func(time *logic.Term) *logic.Term {
			return b.Instantiate(part, []*logic.Term{instant}, []*logic.Term{time})
		}
		instances = append(instances, at(from), at(to))
		for _, time := range s.testPoints(from, to, part) {
			instances = append(instances, b.Implies(b.And(b.Le(from, time), b.Le(time, to)), at(time)))
		}
	}
	return b.And(instances...)
}

// testPoints lists the times, beside the ends, at which a formula over the instant is tested.
func (s *System) testPoints(from, to, t *logic.Term) []*logic.Term {
	b := s.B
	var comparisons []*logic.Term
	logic.Visit(map[*logic.Term]bool{}, func(t *logic.Term) {
		if (t.Op == logic.OpLe || t.Op == logic.OpEq) && t.Args[0].Sort == logic.Real && t.Mentions(s.instant()) {
			comparisons = append(comparisons, t)
		}
	}, t)
	// With one inequality the formula turns at most once, so its ends tell all.
	if len(comparisons) == 0 || len(comparisons) == 1 && comparisons[0].Op == logic.OpLe {
		return nil
	}
	points, known := []*logic.Term{from, to}, map[*logic.Term][]line{}
	for _, c := range comparisons {
		for _, l := range s.lines(b.Sub(c.Args[0], c.Args[1]), known) {
			if l.slope.Sign() == 0 || !l.offset.Closed() || len(points) == 2+maxRoots {
				continue
			}
			root := b.Divide(l.offset, b.Number(new(big.Rat).Neg(l.slope), logic.Real))
			if !slices.Contains(points, root) {
				points = append(points, root)
			}
		}
	}
	tests := slices.Clone(points[2:])
	for i, x := range points {
		for _, y := range points[:i] {
			tests = append(tests, b.Divide(b.Add(x, y), b.Int(2)))
		}
	}
	return tests
}

// A line is slope * instant + offset.
type line struct {
	slope  *big.Rat
	offset *logic.Term
}

// lines returns the lines that a number follows in its branches, as far as they are lines, and few.
func (s *System) lines(t *logic.Term, known map[*logic.Term][]line) []line {
	b := s.B
	all, done := known[t]
	switch {
	case done:
	case !t.Mentions(s.instant()):
		return []line{{new(big.Rat), t}}
	case t.Op == logic.OpVar:
		return []line{{big.NewRat(1, 1), b.Default(logic.Real)}}
	case t.Op == logic.OpIte:
		all = slices.Concat(s.lines(t.Args[1], known), s.lines(t.Args[2], known))
	case t.Op == logic.OpMul && t.Args[0].Literal():
		for _, l := range s.lines(t.Args[1], known) {
			all = append(all, line{new(big.Rat).Mul(t.Args[0].Num, l.slope), b.Mul(t.Args[0], l.offset)})
		}
	case t.Op == logic.OpAdd || t.Op == logic.OpSub:
		slope, offset := (*big.Rat).Add, b.Add
		if t.Op == logic.OpSub {
			slope, offset = (*big.Rat).Sub, b.Sub
		}
		right := s.lines(t.Args[1], known)
		for _, x := range s.lines(t.Args[0], known) {
			for _, y := range right {
				all = append(all, line{slope(new(big.Rat), x.slope, y.slope), offset(x.offset, y.offset)})
			}
		}
	}
	known[t] = all[:min(len(all), maxRoots)]
	return known[t]
}
