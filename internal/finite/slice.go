// Package finite turns a transition relation for any size into circuits for all sizes up to some bounds, and
// walks them at random. It is not trusted: only searches use it.
//
// Each element has a pin that says whether it exists, so one circuit stands for every smaller instance too, uneven
// ones included. The integers are treated as one more sort: a short window, which no step may leave.
//
// Pointers can lead out of any finite part of a state, and what holds of every finite list may still have no proof by
// induction. So a sort with pointers gets one more element, outside: functions know it, but quantifiers and inputs do not.
package finite

import (
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// ErrInfinite is the error for a question that depends on what has no circuit.
var ErrInfinite = errors.New("it depends on reals, lists, products or large numbers")

// A Slice is the part of a system that some goals depend on.
type Slice struct {
	sys           *transition.System
	lemmas, goals []transition.Predicate
	ranges        transition.Ranges
	// funcs lists the functions that matter, and sorts those of their sorts that need a bound.
	funcs []*logic.Func
	sorts []*logic.Sort
	// linked holds the sorts that a function of the state leads back into.
	linked map[*logic.Sort]bool
	seen   map[*logic.Term]bool
	// least is the first integer of the window.
	least int
	nodes compiler
}

// NewSlice returns the slice for some goals, or ErrInfinite. It takes in what the wishes are about where it
// can, and assumes those lemmas that are about nothing else.
func NewSlice(sys *transition.System, lemmas, goals, wishes []transition.Predicate) (*Slice, error) {
	s := &Slice{sys: sys, goals: goals, ranges: sys.FindRanges(), linked: map[*logic.Sort]bool{}, seen: map[*logic.Term]bool{}, nodes: newCompiler()}
	var roots []*logic.Term
	for _, f := range slices.Concat(sys.Always, sys.Initially, sys.Move, sys.Completion) {
		roots = append(roots, f.Term)
	}
	for _, g := range goals {
		roots = append(roots, g.Term)
	}
	if !s.finite(roots...) {
		return nil, ErrInfinite
	}
	for _, w := range wishes {
		if s.finite(w.Term) {
			roots = append(roots, w.Term)
		}
	}
	s.reach(s.seen, s.enter, roots...)
	for _, l := range lemmas {
		if s.Covers(l.Term) {
			s.lemmas = append(s.lemmas, l)
		}
	}
	return s, nil
}

// reach visits the subterms of some terms, and of the definitions of their functions.
func (s *Slice) reach(seen map[*logic.Term]bool, visit func(*logic.Term), terms ...*logic.Term) {
	for len(terms) > 0 {
		var definitions []*logic.Term
		logic.Visit(seen, func(t *logic.Term) {
			visit(t)
			for _, l := range []logic.Lambda{s.sys.Init[t.Func], s.sys.Next[t.Func]} {
				if l.Body != nil {
					definitions = append(definitions, l.Body)
				}
			}
		}, terms...)
		terms = definitions
	}
}

func (s *Slice) finite(terms ...*logic.Term) bool {
	all := true
	s.reach(map[*logic.Term]bool{}, func(t *logic.Term) { all = all && hasCircuit(t) }, terms...)
	return all
}

// hasCircuit reports whether the head of a term can be grounded.
func hasCircuit(t *logic.Term) bool {
	const largest = 1 << 20
	switch t.Op {
	case logic.OpMul, logic.OpDivide, logic.OpDiv, logic.OpToReal, logic.OpToInt, logic.OpIsInt, logic.OpSelect, logic.OpIs:
		return false
	case logic.OpNumber:
		return t.Sort == logic.Int && t.Num.Num().IsInt64() && -largest < integer(t) && integer(t) < largest
	}
	return t.Sort != logic.Real && !slices.ContainsFunc(t.Sort.Ctors, func(c *logic.Ctor) bool { return len(c.Fields) > 0 })
}

func integer(t *logic.Term) int { return int(t.Num.Num().Int64()) }

func (s *Slice) enter(t *logic.Term) {
	if t.Func != nil && !slices.Contains(s.funcs, t.Func) {
		s.funcs = append(s.funcs, t.Func)
		_, changing := s.sys.Next[t.Func]
		s.linked[t.Sort] = s.linked[t.Sort] || changing && t.Sort.Uninterpreted() && slices.Contains(t.Func.Params, t.Sort)
	}
	if t.Op == logic.OpNumber && integer(t) == -1 {
		s.least = -1
	}
	free := t.Op == logic.OpVar || t.Op == logic.OpApply
	if free && bounded(t.Sort) && !slices.Contains(s.sorts, t.Sort) {
		s.sorts = append(s.sorts, t.Sort)
	}
}

func bounded(sort *logic.Sort) bool { return sort == logic.Int || sort.Uninterpreted() }

// Sorts lists the sorts that need a bound: those of open universes, and the integers.
func (s *Slice) Sorts() []*logic.Sort { return s.sorts }

// Linked reports whether a sort has an element outside.
func (s *Slice) Linked(sort *logic.Sort) bool { return s.linked[sort] }

// Covers reports whether a term has a circuit, and is about the slice only.
func (s *Slice) Covers(t *logic.Term) bool {
	covered := true
	logic.Visit(map[*logic.Term]bool{}, func(sub *logic.Term) {
		switch sub.Op {
		case logic.OpVar:
			covered = covered && slices.Contains(s.sorts, sub.Sort)
		case logic.OpApply:
			covered = covered && slices.Contains(s.funcs, sub.Func)
		default:
			covered = covered && hasCircuit(sub)
		}
	}, t)
	return covered
}

// AllowNegative makes the window of the integers begin below 0. It must come before any instance.
func (s *Slice) AllowNegative() { s.least = -1 }
