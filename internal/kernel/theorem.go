package kernel

import (
	"cmp"
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/transition"
)

// A Proposal is what an engine offers as a proof: one use of a rule. The types of this package are the only ones.
type Proposal interface {
	// apply checks the premises of the rule, and enters its conclusion in p.
	apply(p *proof) error
}

// An Obligation is a sequent that a rule needs to be valid.
type Obligation struct {
	Name string
	logic.Sequent
	// Narrow, if not nil, returns the sequent with only one goal and the facts that it is likely to need.
	Narrow func(goal int) logic.Sequent
}

// An Answer says which goals of an obligation follow from its facts.
type Answer struct {
	Valid []bool
	// Evidence holds the sequents that were found valid, as the solver got them.
	Evidence []logic.Sequent
	// GaveUp is the reason for an unknown answer, if there was one. It is not about the goals that Refuted, if set, marks.
	GaveUp  string
	Refuted []bool
}

func (a Answer) gaveUpOn(goal int) bool {
	return a.GaveUp != "" && (a.Refuted == nil || !a.Refuted[goal])
}

// A Solver decides obligations. It may call a valid goal invalid, but never the reverse.
type Solver interface {
	Decide(ctx context.Context, b *logic.Builder, obligations []Obligation) ([]Answer, error)
}

// A Theorem is facts that are established, or the verdict on a claim. It never changes.
type Theorem struct {
	theory   *Theory
	title    string
	proposal Proposal
	lemmas   []*Theorem
	evidence []transition.Obligation

	facts   []Fact
	claim   *asm.Claim
	verdict Verdict
	run     *sim.Execution
}

// A proof is a theorem in the making.
type proof struct {
	*Theory
	ctx     context.Context
	solver  Solver
	theorem *Theorem
	// known holds the facts of the lemmas.
	known []Fact
}

// Check makes a theorem of a proposal, with earlier theorems as lemmas, or returns a *Refusal or the error
// of the solver. The title names its obligations. A rule that has none needs no solver.
func (t *Theory) Check(ctx context.Context, solver Solver, title string, proposal Proposal, lemmas ...*Theorem) (_ *Theorem, err error) {
	defer logic.Recover(&err)
	p := &proof{Theory: t, ctx: ctx, solver: solver, theorem: &Theorem{theory: t, title: title, proposal: proposal}}
	for _, lemma := range lemmas {
		if err := require(SameTheory, lemma.theory == t); err != nil {
			return nil, err
		}
		if !slices.Contains(p.theorem.lemmas, lemma) {
			p.theorem.lemmas = append(p.theorem.lemmas, lemma)
		}
	}
	p.known = FactsOf(lemmas...)
	if err := proposal.apply(p); err != nil {
		return nil, err
	}
	return p.theorem, nil
}

// FactsOf lists the facts of some theorems, each once.
func FactsOf(theorems ...*Theorem) []Fact {
	var facts []Fact
	seen := map[Fact]bool{}
	for _, th := range theorems {
		for _, f := range th.facts {
			if !seen[f] {
				seen[f] = true
				facts = append(facts, f)
			}
		}
	}
	return facts
}

// discharge refuses the proposal unless every goal of every obligation is valid.
func (p *proof) discharge(premise Premise, b *logic.Builder, obligations ...Obligation) error {
	answers, err := p.solver.Decide(p.ctx, b, obligations)
	if err != nil {
		return err
	}
	refusal := &Refusal{Premise: premise}
	invalid := map[int]bool{}
	for i, o := range obligations {
		for goal := range o.Goals {
			if !answers[i].Valid[goal] {
				refusal.Failed = append(refusal.Failed, goal)
				refusal.GaveUp = cmp.Or(refusal.GaveUp, answers[i].GaveUp)
				invalid[goal] = invalid[goal] || !answers[i].gaveUpOn(goal)
			}
		}
		for _, s := range answers[i].Evidence {
			p.theorem.evidence = append(p.theorem.evidence, transition.Obligation{Name: p.theorem.title + " " + o.Name, Sequent: s})
		}
	}
	if refusal.Failed == nil {
		return nil
	}
	slices.Sort(refusal.Failed)
	refusal.Failed = slices.Compact(refusal.Failed)
	refusal.Undecided = slices.DeleteFunc(slices.Clone(refusal.Failed), func(goal int) bool { return invalid[goal] })
	return refusal
}

// Theory returns what the theorem is about.
func (th *Theorem) Theory() *Theory { return th.theory }

// Title returns the name that it was checked under.
func (th *Theorem) Title() string { return th.title }

// Proposal returns the proposal that was checked.
func (th *Theorem) Proposal() Proposal { return th.proposal }

// Lemmas returns the theorems that it was checked with.
func (th *Theorem) Lemmas() []*Theorem { return slices.Clone(th.lemmas) }

// Evidence returns the sequents that the solver found valid for it, without those of its lemmas.
func (th *Theorem) Evidence() []transition.Obligation { return slices.Clone(th.evidence) }

// Establishes reports whether f is among its facts.
func (th *Theorem) Establishes(f Fact) bool { return slices.Contains(th.facts, f) }

// Verdict returns the claim that it decides, and how; nil if it only establishes facts.
func (th *Theorem) Verdict() (*asm.Claim, Verdict) { return th.claim, th.verdict }

// Run returns the run that shows its fact, if it rests on one.
func (th *Theorem) Run() *sim.Execution { return th.run }

// Closure lists the theorems and all that they rest on, lemmas first.
func Closure(theorems ...*Theorem) []*Theorem {
	var all []*Theorem
	seen := map[*Theorem]bool{}
	var visit func(th *Theorem)
	visit = func(th *Theorem) {
		if seen[th] {
			return
		}
		seen[th] = true
		for _, lemma := range th.lemmas {
			visit(lemma)
		}
		all = append(all, th)
	}
	for _, th := range theorems {
		visit(th)
	}
	return all
}
