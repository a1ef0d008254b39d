package transition

import (
	"errors"
	"fmt"

	"github.com/blprove/blprove/internal/logic"
)

// A Horn problem is satisfiable exactly if no run meets a goal. A solution for Inv is an invariant that shows it.
type Horn struct {
	Inv *logic.Func
	// Args are the constants, state and rigid, that the arguments of Inv stand for.
	Args    []*logic.Term
	Clauses []Clause
}

// A Clause says that Body implies Head, for all values of Vars.
type Clause struct {
	Label      string
	Vars       []*logic.Term
	Body, Head *logic.Term
}

// ErrNotHorn is the cause of errors about a system that has no Horn problem over scalars.
var ErrNotHorn = errors.New("this has no Horn problem")

// Horn returns the problem for some goals, over only the state that they and the assumptions depend on.
func (s *System) Horn(goals []Predicate, lemmas []Predicate) (*Horn, error) {
	b := s.B
	known := s.All(s.Always)
	for _, l := range lemmas {
		if l.Place == OnState {
			known = b.And(known, l.Term)
		}
	}
	moves, completes := b.And(known, s.All(s.Move)), s.All(s.Completion)
	roots := []*logic.Term{moves, completes, s.All(s.Initially)}
	for _, g := range goals {
		roots = append(roots, g.Term)
	}
	args, err := s.cone(roots)
	if err != nil {
		return nil, err
	}
	h := &Horn{Inv: &logic.Func{Name: "Invariant", Result: logic.Bool}, Args: args}
	var after, starts, steps []*logic.Term
	for _, a := range args {
		h.Inv.Params = append(h.Inv.Params, a.Sort)
		if init, ok := s.Init[a.Func]; ok {
			starts = append(starts, b.Eq(a, init.Body))
		}
		if next, ok := s.Next[a.Func]; ok {
			a = b.Const(a.Func.Name+"~after", a.Sort)
			steps = append(steps, b.Eq(a, next.Body))
		}
		after = append(after, a)
	}
	add := func(label string, c Case, body, head *logic.Term) {
		clause := Clause{Label: label}
		variables := b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
			if f == h.Inv || c.Inputs[f] != nil {
				return c.Inputs[f]
			}
			clause.Vars = append(clause.Vars, b.Var(f.Name, f.Result))
			return clause.Vars[len(clause.Vars)-1]
		})
		if clause.Body, clause.Head = variables.Rewrite(body), variables.Rewrite(head); clause.Body != b.False {
			clause.matchFields(b)
			h.Clauses = append(h.Clauses, clause)
		}
	}
	holds, start := b.Apply(h.Inv, args...), b.And(b.And(starts...), known, s.All(s.Initially))
	add("the initial states", Case{}, start, holds)
	for _, c := range s.Cases {
		add("a move of "+c.Name, c, b.And(holds, moves, completes, b.And(steps...)), b.Apply(h.Inv, after...))
	}
	for _, g := range goals {
		situation := map[Place]*logic.Term{OnStart: start, OnState: b.And(holds, known), OnMove: b.And(holds, moves), OnStep: b.And(holds, moves, completes)}
		add(g.Name, Case{}, b.And(situation[g.Place], g.Term), b.False)
	}
	return h, nil
}

// matchFields replaces testers and selectors, which Spacer rejects, with equations between a term and a
// constructor over fresh variables. The body gains that each such term is built by some constructor.
func (c *Clause) matchFields(b *logic.Builder) {
	var shapes []*logic.Term
	patterns, done := map[*logic.Term]map[*logic.Ctor]*logic.Term{}, map[*logic.Term]*logic.Term{}
	pattern := func(x *logic.Term, ctor *logic.Ctor) *logic.Term {
		if patterns[x] == nil {
			patterns[x] = map[*logic.Ctor]*logic.Term{}
			var cases []*logic.Term
			for _, each := range x.Sort.Ctors {
				first := len(c.Vars)
				for _, sort := range each.Fields {
					c.Vars = append(c.Vars, b.Var(fmt.Sprint("field~", len(c.Vars)), sort))
				}
				patterns[x][each] = b.Construct(each, c.Vars[first:]...)
				cases = append(cases, b.Eq(x, patterns[x][each]))
			}
			shapes = append(shapes, b.Or(cases...))
		}
		return patterns[x][ctor]
	}
	var match func(t *logic.Term) *logic.Term
	match = func(t *logic.Term) *logic.Term {
		switch {
		case len(t.Args) == 0:
			return t
		case done[t] != nil:
		case t.Op == logic.OpIs:
			done[t] = b.Eq(match(t.Args[0]), pattern(match(t.Args[0]), t.Ctor))
		case t.Op == logic.OpSelect:
			done[t] = pattern(match(t.Args[0]), t.Ctor).Args[t.Field]
		default:
			done[t] = b.Map(t, match)
		}
		return done[t]
	}
	body := match(c.Body)
	c.Body = b.And(append(shapes, body)...)
}

// cone lists the state and rigid constants that some terms depend on, in any number of steps.
func (s *System) cone(terms []*logic.Term) (constants []*logic.Term, err error) {
	for seen := map[*logic.Term]bool{}; len(terms) > 0; terms = terms[1:] {
		logic.Visit(seen, func(t *logic.Term) {
			switch {
			case t.Op == logic.OpForall:
				err = fmt.Errorf("%w: it has a quantifier over many values", ErrNotHorn)
			case t.Op != logic.OpApply:
			case len(t.Args) > 0 || t.Sort.Uninterpreted():
				err = fmt.Errorf("%w: %s has a domain or a range of no fixed size", ErrNotHorn, t.Func.Name)
			case !s.Inputs[t.Func]:
				constants = append(constants, t)
				for _, definitions := range []map[*logic.Func]logic.Lambda{s.Init, s.Next} {
					if l, ok := definitions[t.Func]; ok {
						terms = append(terms, l.Body)
					}
				}
			}
		}, terms[0])
	}
	return constants, err
}
