package separation

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A cost is higher for what is harder to read, more likely to hold in the samples by chance, and less likely to be part of a proof.
const (
	plainCost = 4
	seedCost  = 1
	// nestingCost is for each argument that is a term.
	nestingCost    = 1
	quantifierCost = 2
	quorumCost     = 7
	// looseCost is for a cover that is not about the members of a set.
	looseCost = 5
	// strayCost is for a variable that only occurs in what has not happened.
	strayCost = 3
	// asideCost is for a fact that the counterexample does not depend on.
	asideCost = 2
)

// textCost is that of a formula of the machine's text.
func textCost(formula asm.Term) int {
	cost := 0
	w := asm.Walker{OnTerm: func(t *asm.Term) {
		switch t := (*t).(type) {
		case *asm.Quantified:
			cost += quantifierCost * len(t.Vars)
		case *asm.Read:
			cost += plainCost - 1
		}
	}}
	w.Term(&formula)
	return max(cost, plainCost)
}

// derivedCost is less than that of its text: what has a name is likely to matter.
func derivedCost(d *asm.Derived) int { return plainCost + (textCost(d.Body)-plainCost)/2 }

// selects reports whether a literal of a cover restricts it to the members of a set.
func (l *literal) selects() bool { return l.member >= 0 && !l.positive && l.args[l.member] == bound }

func (c cover) cost() int {
	if c.literals == nil {
		return 0
	}
	cost, loose := quantifierCost, looseCost
	for _, l := range c.literals {
		if l.selects() && loose > 0 {
			loose = 0
		} else {
			cost += l.cost - 1
		}
	}
	return cost + loose
}

// variablesCost is for the variables of a cube, and their disequalities.
func (c *cube) variablesCost() int {
	var anchored, once uint64
	for l := range c.all {
		if l.positive && !l.static || l.selects() {
			anchored |= l.variables()
		}
		if l.static {
			anchored |= l.variables() & once
			once |= l.variables()
		}
	}
	for l := range c.all {
		if !l.static {
			anchored |= l.variables() & once
		}
	}
	return len(c.sorts) + strayCost*(len(c.sorts)-count(anchored)) + len(c.distinct)
}

func (c *cube) cost() int {
	cost := c.variablesCost() + c.cover.cost()
	for _, l := range c.literals {
		cost += l.cost
	}
	return cost
}

func (c cover) exotic() bool {
	return len(c.literals) == 1 || !slices.ContainsFunc(c.literals, func(l literal) bool { return l.selects() }) ||
		slices.ContainsFunc(c.literals, func(l literal) bool { return l.exotic })
}
