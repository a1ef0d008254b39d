package kernel

import (
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
)

// Premises returns, for each thing that a claim needs to happen in order to say something, the fact that it never does.
func Premises(m *asm.Machine, c *asm.Claim) []Fact {
	name := "the premise of claim " + c.ID + " is never met"
	fairly := func(l *asm.LeadsTo) []Fact {
		return []Fact{
			{Name: name, Kind: NeverStarts, LeadsTo: l},
			{Name: name + " in a fair run", Kind: NeverFair, LeadsTo: l},
		}
	}
	var facts []Fact
	switch p := c.Property.(type) {
	case *asm.Safety:
		for i, clause := range p.Clauses {
			if clause.Premise != nil {
				facts = append(facts, conditionFact(m, name+", clause "+strconv.Itoa(i+1), Never, *clause.Premise))
			}
		}
	case *asm.LeadsTo:
		return fairly(p)
	case *asm.Refinement:
		return []Fact{NoChange}
	case *asm.Temporal:
		if p.Response != nil {
			return fairly(p.Response)
		}
		if len(m.Fairness) > 0 {
			return fairly(anyRun)
		}
	}
	return facts
}

// Emptiness returns the facts each of which makes a claim vacuous.
func Emptiness(m *asm.Machine, c *asm.Claim) []Fact {
	facts := []Fact{NoRun, NoMove}
	if _, builtin := c.Property.(asm.Builtin); !builtin {
		facts = append(facts, NoCompletion)
	}
	if _, temporal := c.Property.(*asm.Temporal); temporal {
		_, withFaults := temporalFacts(c, true)
		_, without := temporalFacts(c, false)
		facts = append(facts, withFaults, without)
	}
	return slices.Concat(facts, Premises(m, c))
}
