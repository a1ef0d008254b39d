package kernel

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/transition"
)

// A LeadsTo proposes that no fair run that diverges meets the start of a property and then never its goal. For a
// fact of the kind NeverFair, the goal is false. The property's variables are split by their sorts into cases,
// each of which has a Derivation.
type LeadsTo struct {
	Fact Fact
	// While and By are the guides, over the property's variables.
	While asm.Term
	By    []asm.Guide
	Cases []*Derivation
}

// A Derivation is a tree of inferences about the late steps of such a run, whose leaves are contradictions.
type Derivation struct {
	Rule Rule `json:"rule"`
	// Subject names the fairness or the guide that the rule is about, and Nth tells those of one name apart.
	Subject string `json:"subject,omitempty"`
	Nth     int    `json:"nth,omitempty"`
	// Then has a derivation for each case of the rule.
	Then []*Derivation `json:"then,omitempty"`
}

func (l *LeadsTo) apply(p *proof) error {
	tails, err := p.Tails(l, p.known)
	if err != nil {
		return err
	}
	if err := require(EveryCase, len(l.Cases) == len(tails)); err != nil {
		return err
	}
	var obligations []Obligation
	for i := range min(len(tails), len(l.Cases)) {
		more, err := tails[i].Obligations(l.Cases[i])
		if err != nil {
			return err
		}
		obligations = append(obligations, more...)
	}
	p.theorem.facts = []Fact{l.Fact}
	return p.discharge(NoStep, p.Paths().B, obligations...)
}

// Tails returns the cases of a proposal, given some facts. It does not look at the derivations.
func (t *Theory) Tails(l *LeadsTo, known []Fact) ([]*Tail, error) {
	guides := []asm.Term{l.While}
	for _, g := range l.By {
		guides = append(guides, g.Term)
	}
	aboutMoves := slices.ContainsFunc(guides, func(g asm.Term) bool { return asm.ConditionOf(g).OnMove })
	liveness := !l.Fact.Denied && (l.Fact.Kind == Responds || l.Fact.Kind == NeverFair)
	if err := require(WellFormed, liveness && !aboutMoves); err != nil {
		return nil, err
	}
	property := l.Fact.Property()
	property.While, property.By = l.While, l.By
	var responses []*asm.Claim
	for _, f := range known {
		if f.Kind == Responds && !f.Denied {
			responses = append(responses, &asm.Claim{ID: f.Name, Property: f.LeadsTo})
		}
	}
	var tails []*Tail
	for _, r := range t.Encoding().Responses(property, responses) {
		tails = append(tails, NewTail(t.Paths(), t.Predicates(known...), r))
	}
	return tails, nil
}

// Property returns the leads-to property that a fact of the kind Responds or NeverFair states, with no guides.
func (f Fact) Property() *asm.LeadsTo {
	l := &asm.LeadsTo{Vars: f.LeadsTo.Vars, Start: f.LeadsTo.Start, Goal: f.LeadsTo.Goal}
	if f.Kind == NeverFair {
		l.Goal = noInstant
	}
	return l
}

// Obligations returns the premises of all inferences of a derivation.
func (t *Tail) Obligations(d *Derivation) ([]Obligation, error) { return t.obligations(d, nil) }

func (t *Tail) obligations(d *Derivation, findings []transition.Predicate) ([]Obligation, error) {
	in := t.find(d)
	if in == nil {
		return nil, &Refusal{Premise: WellFormed}
	}
	if err := require(EveryBranch, len(d.Then) == len(in.Cases)); err != nil {
		return nil, err
	}
	all := []Obligation{{Name: t.response.Name + " " + in.Premise.Label, Sequent: t.Sequent(findings, in)}}
	for i := range min(len(d.Then), len(in.Cases)) {
		more, err := t.obligations(d.Then[i], append(slices.Clip(findings), in.Cases[i]))
		if err != nil {
			return nil, err
		}
		all = append(all, more...)
	}
	return all, nil
}

func (t *Tail) find(d *Derivation) *Inference {
	for _, in := range t.Inferences {
		if d != nil && in.Rule == d.Rule && in.Subject == d.Subject && in.Nth == d.Nth {
			return in
		}
	}
	return nil
}
