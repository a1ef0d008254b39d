package kernel

import (
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A Consequence proposes that some facts about states hold in every state in which the lemmas do.
type Consequence struct{ Facts []Fact }

func (c *Consequence) apply(p *proof) error {
	for _, f := range c.Facts {
		if err := errors.Join(require(WellFormed, p.wellFormed(f)), require(AboutStates, f.OfStates())); err != nil {
			return err
		}
	}
	p.theorem.facts = slices.Clone(c.Facts)
	return p.implies(Implied, p.Predicates(c.Facts...)...)
}

func (p *proof) implies(premise Premise, goals ...transition.Predicate) error {
	paths := p.Paths()
	for i := range goals {
		goals[i].Term = demand(premise, paths.B, goals[i].Term)
	}
	return p.discharge(premise, paths.B, Implication(paths, p.Predicates(p.known...), goals))
}

// Implication is the obligation that the goals about states follow from the lemmas about states.
func Implication(paths *transition.Paths, lemmas, goals []transition.Predicate) Obligation {
	path := paths.Arbitrary()
	s := logic.Sequent{Facts: path.Facts(0, paths.Always, transition.About(transition.OnState, lemmas))}
	for _, g := range transition.About(transition.OnState, goals) {
		s.Goals = append(s.Goals, logic.Fact{Label: g.Label, Term: path.At(0, g.Term)})
	}
	return Obligation{Name: "consequence", Sequent: s}
}
