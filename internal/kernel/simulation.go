package kernel

import "github.com/blprove/blprove/internal/asm"

// Simulation returns the safety facts that make the maps of a refinement a forward simulation with stuttering.
// By induction on a run, its image is then a run of the specification that matches it.
func Simulation(c *asm.Claim) []Fact {
	var facts []Fact
	if inForce(StartsAlike) {
		facts = append(facts, Fact{Name: "claim " + c.ID + ", first state", Kind: MapsStart, Claim: c})
	}
	if inForce(StepsAlike) {
		facts = append(facts, Fact{Name: "claim " + c.ID + ", steps", Kind: MapsStep, Claim: c})
	}
	return facts
}

// Inclusion returns the fact that a refinement holds. A run that the specification cannot match denies it.
func Inclusion(c *asm.Claim) Fact { return Fact{Name: "claim " + c.ID, Kind: Refines, Claim: c} }
