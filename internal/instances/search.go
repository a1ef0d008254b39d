package instances

import (
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// A Search looks for lemmas with which some formulas contradict each other.
type Search struct {
	b           *logic.Builder
	abstraction *logic.Abstraction
	formulas    []*node

	nodes        map[*logic.Term]*node
	tables       map[*logic.Func]table
	universes    []*universe
	applications []*node
	watched      []*logic.Term

	// model has the values of the watched terms, and relevant the universals whose truth in it matters.
	model    []value
	relevant []*node
	// The counters tell what is up to date.
	models, passes, changes int
	steps, mostSteps        int
}

// New starts a search on closed formulas that Supports accepts.
func New(b *logic.Builder, abstraction *logic.Abstraction, formulas []*logic.Term) *Search {
	s := &Search{b: b, abstraction: abstraction, nodes: map[*logic.Term]*node{}, tables: map[*logic.Func]table{}}
	for _, f := range formulas {
		n := s.node(f)
		s.formulas = append(s.formulas, n)
		if f.Op == logic.OpNot && f.Args[0].Op == logic.OpForall {
			s.addWitness(n.args[0], 0)
		}
	}
	return s
}

// Watched lists the terms whose values Refine needs. Later calls only add to it.
func (s *Search) Watched() []*logic.Term { return s.watched }

// Steps counts the work so far, in terms that were evaluated.
func (s *Search) Steps() int { return s.steps }

func (s *Search) exhausted() bool { return s.steps > s.mostSteps }

// An Outcome says what came of a model.
type Outcome uint8

// The outcomes.
const (
	// Exhausted says that the steps ran out.
	Exhausted Outcome = iota
	// Refined says that the abstraction has new lemmas.
	Refined
	// Satisfied says that the formulas have a finite model.
	Satisfied
	// Saturated says that they hold as far as the integers in sight tell.
	Saturated
)

// mostInstances bounds the new instances of one universal for one model.
const mostInstances = 12

// A candidate is an instance of a universal, or without terms its witness.
type candidate struct {
	universal *node
	terms     []*node
	// depth is that of the deepest term that it would bring in, or 0 if there is none.
	depth int
}

// Refine takes the values of the watched terms in a model of the abstract formulas and the lemmas, and adds lemmas
// against it, within some more steps.
func (s *Search) Refine(model []int64, steps int) Outcome {
	s.model, s.mostSteps = model, s.steps+steps
	s.models++
	s.build()
	var candidates []candidate
	for _, universal := range s.relevant {
		switch {
		case s.solved(universal) == 1:
			candidates = append(candidates, s.violations(universal)...)
		case universal.witness == nil && s.evaluate(universal) == 1:
			candidates = append(candidates, candidate{universal: universal, depth: universal.depth + 1})
		}
	}
	switch {
	case s.exhausted():
		return Exhausted
	case len(candidates) > 0:
		s.addShallowest(candidates)
		return Refined
	case s.quantifiesIntegers():
		return Saturated
	}
	return Satisfied
}

func (s *Search) quantifiesIntegers() bool {
	for t := range s.nodes {
		if t.Op == logic.OpVar && t.Sort == logic.Int {
			return true
		}
	}
	return false
}

// violations returns new instances of a universal that fail in the structure.
func (s *Search) violations(universal *node) []candidate {
	var found []candidate
	var taken map[uint64]bool
	s.counterexamples(universal, func() bool {
		if taken == nil {
			taken = map[uint64]bool{}
			for _, in := range universal.instances {
				taken[key(in.terms, s.solved)] = true
			}
		}
		tuple := key(universal.vars(), s.evaluate)
		if !taken[tuple] {
			taken[tuple] = true
			found = append(found, s.candidateAt(universal))
		}
		return len(found) < mostInstances
	})
	return found
}

// candidateAt returns the instance at the values that the variables are bound to.
func (s *Search) candidateAt(universal *node) candidate {
	c := candidate{universal: universal}
	for _, v := range universal.vars() {
		c.terms = append(c.terms, v.universe.elements[v.universe.index(v.bound)].term)
	}
	vars, body := universal.Body()
	c.depth, _ = s.novelty(s.b.Instantiate(body, vars, termsOf(c.terms)), map[*logic.Term][2]int{})
	return c
}

// novelty returns the depth of the deepest new application in a term, or 0; and the depth of the term.
func (s *Search) novelty(t *logic.Term, done map[*logic.Term][2]int) (novel, depth int) {
	if n := s.nodes[t]; n != nil {
		return 0, n.depth
	}
	if both, known := done[t]; known {
		return both[0], both[1]
	}
	for _, a := range t.Args {
		n, d := s.novelty(a, done)
		novel, depth = max(novel, n), max(depth, d)
	}
	if t.Op == logic.OpApply && t.Sort != logic.Bool && t.Closed() {
		novel, depth = depth+1, depth+1
	}
	done[t] = [2]int{novel, depth}
	return novel, depth
}

func (s *Search) addShallowest(candidates []candidate) {
	least := slices.MinFunc(candidates, func(a, b candidate) int { return a.depth - b.depth }).depth
	for _, c := range candidates {
		switch {
		case c.depth > least:
		case c.terms == nil:
			s.addWitness(c.universal, c.depth)
		default:
			formula := s.node(s.abstraction.Instance(c.universal.Term, termsOf(c.terms)))
			c.universal.instances = append(c.universal.instances, instance{c.terms, formula})
		}
	}
}

func (s *Search) addWitness(universal *node, depth int) {
	constants, formula := s.abstraction.Witness(universal.Term)
	for _, c := range constants {
		s.node(c).depth = depth
	}
	universal.witness = s.node(formula)
}

func termsOf(nodes []*node) []*logic.Term {
	terms := make([]*logic.Term, len(nodes))
	for i, n := range nodes {
		terms[i] = n.Term
	}
	return terms
}
