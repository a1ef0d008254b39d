package kernel

import (
	"errors"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A Verdict is what a theorem says of a claim.
type Verdict string

// The verdicts. A Vacuous claim holds, and is shown to say nothing.
const (
	Proved  Verdict = "proved"
	Refuted Verdict = "refuted"
	Vacuous Verdict = "vacuous"
)

// A Conclusion proposes that the lemmas give the property of a claim a verdict.
type Conclusion struct {
	Claim   *asm.Claim
	Verdict Verdict
}

// A Ground is facts that together settle a claim.
type Ground struct {
	Facts []Fact
	Holds bool
	// Faultless is set if that also needs no move to be faulty, since a fault hides what would have followed it.
	Faultless bool
}

func (c *Conclusion) apply(p *proof) error {
	if !slices.Contains(p.m.Claims, c.Claim) || !slices.Contains([]Verdict{Proved, Refuted, Vacuous}, c.Verdict) {
		return &Refusal{Premise: WellFormed}
	}
	p.theorem.claim, p.theorem.verdict = c.Claim, c.Verdict
	empty := slices.ContainsFunc(Emptiness(p.m, c.Claim), p.knows)
	if err := require(SaysNothing, c.Verdict != Vacuous || empty); err != nil {
		return err
	}
	refusal := require(Established, false)
	for _, g := range Grounds(p.m, c.Claim) {
		if g.Holds != (c.Verdict != Refuted) || !p.knowsAll(g.Facts) {
			continue
		}
		refusal = errors.Join(require(Faultless, !g.Faultless || p.knowsAll(Faults(p.m))), require(OneStart, p.fromEveryStart(c.Claim, g)))
		if refusal == nil {
			break
		}
	}
	return refusal
}

func (p *proof) knows(f Fact) bool { return slices.Contains(p.known, f) }

func (p *proof) knowsAll(facts []Fact) bool {
	return !slices.ContainsFunc(facts, func(f Fact) bool { return !p.knows(f) })
}

// fromEveryStart is false if a formula, which has to hold in every initial state, rests on a run from only one.
func (p *proof) fromEveryStart(c *asm.Claim, g Ground) bool {
	_, temporal := c.Property.(*asm.Temporal)
	if !temporal || !g.Holds || !g.Facts[0].Denied {
		return true
	}
	return slices.ContainsFunc(p.theorem.lemmas, func(th *Theorem) bool { return th.Establishes(g.Facts[0]) && th.FromEveryStart() })
}

// FromEveryStart reports whether the theorem has a run that reads nothing in which the initial states differ.
func (th *Theorem) FromEveryStart() bool {
	x := th.run
	if x == nil || len(x.World.Start()) > 0 {
		return false
	}
	return len(x.Steps) == 0 || len(x.Steps[0].Moves[0].Externals()) == 0 && len(x.Steps[0].Moves[0].Choices) == 0
}

// Faults returns the facts that no move of a machine is faulty.
func Faults(m *asm.Machine) []Fact {
	var facts []Fact
	for _, c := range m.Claims {
		if kind, builtin := c.Property.(asm.Builtin); builtin && kind != asm.NoTimelock {
			facts = append(facts, FreeOf(kind))
		}
	}
	return facts
}

// Grounds lists the ways in which a claim can be settled.
func Grounds(m *asm.Machine, c *asm.Claim) []Ground {
	switch p := c.Property.(type) {
	case *asm.Safety:
		clauses := Clauses(m, c, "", p)
		return append(denials(clauses...), Ground{Facts: clauses, Holds: true, Faultless: !m.FaultsEndRuns})
	case *asm.Reachability:
		return reached(Unreached(c, p), !m.FaultsEndRuns)
	case *asm.LeadsTo:
		return either(Response(c, p), true)
	case *asm.Refinement:
		return append(denials(Inclusion(c)), Ground{Facts: Simulation(c), Holds: true, Faultless: true})
	case *asm.Temporal:
		return temporalGrounds(m, c, p)
	case asm.Builtin:
		if p == asm.NoTimelock {
			return either(NoTimelock, len(m.Deadlines) > 0)
		}
		return either(FreeOf(p), false)
	}
	return nil
}

// The parts of a temporal property that are safety properties.
const (
	SufficientPart = " (on all paths)"
	NecessaryPart  = " (in part)"
)

func temporalGrounds(m *asm.Machine, c *asm.Claim, p *asm.Temporal) []Ground {
	var grounds []Ground
	for _, evenFaulty := range []bool{true, false} {
		holds, _ := temporalFacts(c, evenFaulty)
		grounds = append(grounds,
			Ground{Facts: []Fact{holds}, Holds: true, Faultless: !evenFaulty},
			Ground{Facts: []Fact{holds.Denial()}, Faultless: !evenFaulty})
	}
	if p.Target != nil {
		grounds = append(grounds, reached(Unreached(c, p.Target), true)...)
	}
	if p.Response != nil {
		grounds = append(grounds, either(Response(c, p.Response), true)...)
	}
	if p.Sufficient != nil {
		grounds = append(grounds, Ground{Facts: Clauses(m, c, SufficientPart, p.Sufficient), Holds: true, Faultless: true})
	}
	return append(grounds, denials(Clauses(m, c, NecessaryPart, p.Necessary)...)...)
}

// denials returns the grounds on which a claim that implies some facts fails.
func denials(facts ...Fact) []Ground {
	var grounds []Ground
	for _, f := range facts {
		grounds = append(grounds, Ground{Facts: []Fact{f.Denial()}})
	}
	return grounds
}

// either returns the grounds of a claim that says the same as a fact.
func either(f Fact, faultless bool) []Ground {
	return append(denials(f), Ground{Facts: []Fact{f}, Holds: true, Faultless: faultless})
}

// reached returns the grounds of a claim that says the opposite of a fact.
func reached(never Fact, faultless bool) []Ground {
	return []Ground{{Facts: []Fact{never.Denial()}, Holds: true}, {Facts: []Fact{never}, Faultless: faultless}}
}
