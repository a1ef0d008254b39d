package kernel

import (
	"errors"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// An Induction proposes that some safety facts are k-inductive together (Sheeran, Singh and Stålmarck): they hold
// of the first K states of a run and the steps between them, and after K such states, of the next step and state.
// Only the last step may be idle, since a shortest counterexample has no other idle step.
type Induction struct {
	K     int
	Facts []Fact
	// Support, if set, has for each fact the inferred ones that are likely to preserve it.
	Support [][]Fact
	// LemmasAtEnd assumes the lemmas in the last state too. There they rarely help, and double the instances.
	LemmasAtEnd bool
}

func (in *Induction) apply(p *proof) error {
	malformed := slices.ContainsFunc(in.Facts, func(f Fact) bool { return !p.wellFormed(f) })
	if err := errors.Join(require(WellFormed, !malformed), require(PositiveDepth, in.K >= 1)); err != nil {
		return err
	}
	lemmas := slices.DeleteFunc(slices.Clone(p.known), func(f Fact) bool { return !f.IsSafety() })
	rule := Inductor{Paths: p.Paths(), K: in.K, Lemmas: p.Predicates(lemmas...), Candidates: p.Predicates(in.Facts...), LemmasAtEnd: in.LemmasAtEnd}
	for i := range min(len(in.Support), len(rule.Candidates)) {
		rule.Candidates[i].Support = []string{}
		for _, f := range in.Support[i] {
			rule.Candidates[i].Support = append(rule.Candidates[i].Support, f.Name)
		}
	}
	for i, f := range lemmas {
		if f.Inferred && in.Support != nil {
			rule.Lemmas[i].Support = []string{}
		}
	}
	p.theorem.facts = slices.Clone(in.Facts)
	return p.discharge(Consecution, rule.B, slices.Concat(rule.Base(), rule.Step())...)
}

// An Inductor writes the obligations of k-induction on a transition relation. Each has a goal for each candidate.
type Inductor struct {
	*transition.Paths
	K                  int
	Lemmas, Candidates []transition.Predicate
	LemmasAtEnd        bool
}

// Base returns the obligations about the beginning of a run. They assume no candidate.
func (in Inductor) Base() []Obligation {
	var all []Obligation
	for n := range in.K {
		all = append(all, Obligation{Name: "initiation " + strconv.Itoa(n), Sequent: in.sequent(Initiation, in.Initial(), n)})
	}
	return all
}

// Step returns an obligation for each case of the last step.
func (in Inductor) Step() []Obligation {
	var all []Obligation
	for i := 0; i < len(in.Cases) && in.K > 0; i++ {
		path := in.Ending(in.K-1, i)
		o := Obligation{Name: "consecution " + in.Cases[i].Name, Sequent: in.sequent(Consecution, path, in.K)}
		if slices.ContainsFunc(in.Candidates, func(c transition.Predicate) bool { return c.Support != nil }) {
			o.Narrow = func(goal int) logic.Sequent { return in.narrowed(path, goal) }
		}
		all = append(all, o)
	}
	return all
}

// narrowed leaves out the predicates that have a support, and are not in that of the goal.
func (in Inductor) narrowed(path *transition.Path, goal int) logic.Sequent {
	own := in.Candidates[goal]
	foreign := func(c transition.Predicate) bool {
		return c.Support != nil && c.Term != own.Term && !slices.Contains(own.Support, c.Name)
	}
	before := slices.DeleteFunc(slices.Clone(in.Candidates[:goal]), foreign)
	in.Lemmas = slices.DeleteFunc(slices.Clone(in.Lemmas), foreign)
	in.Candidates = slices.DeleteFunc(slices.Clone(in.Candidates), foreign)
	in.LemmasAtEnd = false
	s := in.sequent(Consecution, path, in.K)
	s.Goals = s.Goals[len(before):][:1]
	return s
}

// sequent says that the candidates hold at the end of a path of n steps.
func (in Inductor) sequent(premise Premise, path *transition.Path, n int) logic.Sequent {
	b := in.B
	// A candidate about moves that need not complete keeps the completion of the last step out of the facts.
	partial := slices.ContainsFunc(in.Candidates, func(c transition.Predicate) bool { return c.Place == transition.OnMove })
	s := logic.Sequent{Facts: in.hypotheses(premise, path, n, partial)}
	completes := b.True
	if partial && n > 0 {
		completes = in.All(path.Facts(n-1, in.Completion, transition.About(transition.OnStep, in.Lemmas)))
	}
	known := map[*logic.Term]bool{}
	for _, f := range s.Facts {
		for _, part := range transition.Conjuncts(f.Term) {
			known[part] = true
		}
	}
	for _, c := range in.Candidates {
		goal := b.True
		switch {
		case c.Place == transition.OnState, c.Place == transition.OnStart && n == 0:
			goal = b.Implies(completes, path.At(n, c.Term))
		case c.Place == transition.OnStep && n > 0:
			goal = b.Implies(completes, path.At(n-1, c.Term))
		case c.Place == transition.OnMove && n > 0:
			goal = path.At(n-1, c.Term)
		}
		unknown := slices.DeleteFunc(slices.Clone(transition.Conjuncts(goal)), func(t *logic.Term) bool { return known[t] })
		s.Goals = append(s.Goals, logic.Fact{Label: c.Name, Term: demand(premise, b, b.And(unknown...))})
	}
	return s
}

func (in Inductor) hypotheses(premise Premise, path *transition.Path, n int, partial bool) []logic.Fact {
	facts, assumed := path.Facts(0, in.Always), in.Candidates
	if premise == Initiation {
		facts, assumed = append(facts, path.Facts(0, in.Initially)...), nil
	}
	add := func(k int, groups ...[]logic.Fact) { facts = append(facts, path.Facts(k, groups...)...) }
	for k := range n {
		last := k == n-1
		add(k, in.Move, transition.About(transition.OnState, in.Lemmas), transition.About(transition.OnMove, in.Lemmas))
		if !last || !partial {
			add(k, in.Completion, transition.About(transition.OnStep, in.Lemmas))
		}
		if !last {
			add(k, in.Busy())
		}
		add(k, transition.About(transition.OnState, assumed))
		if !last {
			add(k, transition.About(transition.OnStep, assumed), transition.About(transition.OnMove, assumed))
		}
	}
	if in.LemmasAtEnd && !partial {
		add(n, transition.About(transition.OnState, in.Lemmas))
	}
	return facts
}
