// Package transition is the transition relation that the encoder produces and the engines read.
package transition

import "github.com/blprove/blprove/internal/logic"

// A System has state functions, input functions that are free at each step, and rigid functions,
// which are all the others. The next state is a function of the state and the inputs, so paths are
// built by substitution, and hold only what their formulas depend on.
type System struct {
	B *logic.Builder
	// State lists the state functions. Next has an entry for each; one that Init lacks starts arbitrary.
	State      []*logic.Func
	Init, Next map[*logic.Func]logic.Lambda
	Inputs     map[*logic.Func]bool
	// Now is the time, and Later the input that is the time after the step's delay. Both are nil in an untimed system.
	Now, Later *logic.Term

	// Initially holds in the first state of a run, and Always in all.
	Initially, Always []logic.Fact
	// Move says which inputs are possible, and Completion when the step has a next state.
	Move, Completion []logic.Fact
	// Idle is true of steps that can be left out of a run without changing the states that follow.
	Idle *logic.Term
	// Cases split the steps; together they cover all.
	Cases []Case
	// Mentions lists where a step picks among interchangeable elements, in a fixed order.
	Mentions []Mention
}

// A Case fixes some inputs.
type Case struct {
	Name   string
	Inputs map[*logic.Func]*logic.Term
}

// A Mention holds, for each element of a set, the condition that the step picks it. Permuting a set
// turns runs into runs, so a search may assume that elements are first picked in order.
type Mention struct {
	Set   string
	Picks []*logic.Term
}

// A Place says what a Predicate is about.
type Place uint8

// The places.
const (
	OnState Place = iota
	// OnStep is about a state and the inputs of a step that completes.
	OnStep
	// OnMove is about a step that need not complete.
	OnMove
	// OnStart is about the first state of a run.
	OnStart
)

// A Predicate is a named formula over the functions of a System.
type Predicate struct {
	Name  string
	Place Place
	Term  *logic.Term
	// Support, if not nil, names the predicates that are likely to preserve it, among those that have a support too.
	Support []string
}

// Not negates a predicate.
func (s *System) Not(p Predicate) Predicate {
	return Predicate{Name: p.Name, Place: p.Place, Term: s.B.Not(p.Term)}
}

// Primed returns the formula that says of a step that t holds in its next state.
func (s *System) Primed(t *logic.Term) *logic.Term {
	return s.B.Rewriter(func(f *logic.Func, args []*logic.Term) *logic.Term {
		if next, ok := s.Next[f]; ok {
			return s.B.Beta(next, args)
		}
		return nil
	}).Rewrite(t)
}

// All returns the conjunction of facts.
func (s *System) All(facts []logic.Fact) *logic.Term {
	terms := make([]*logic.Term, len(facts))
	for i, f := range facts {
		terms[i] = f.Term
	}
	return s.B.And(terms...)
}
