package sim

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A picker finds one candidate of a choose without listing all: it binds the variables one by one, and backs up as
// soon as a conjunct of the guard is false. It remembers a plan for each rule.
type picker map[*asm.Choose][]binding

// A binding is a variable, by its index in the rule, with the conjuncts that can be tested once it is bound.
type binding struct {
	index int
	tests []asm.Term
}

// tuples counts the values of the variables of a choose, up to maxTuples. It is 0 if they cannot be listed.
func (c *Choice) tuples() int {
	count := 1
	for _, v := range c.Rule.Vars {
		d := c.x.listed(v)
		if !d.all {
			return 0
		}
		count = min(count*len(d.values), maxTuples)
	}
	return count
}

// pick returns a candidate, or nil if there is none. The values of the variables must be finite. Those of each are
// tried from the index that first gives.
func (p picker) pick(c *Choice, first func(values []asm.Value) int) ([]asm.Value, error) {
	if p[c.Rule] == nil {
		p[c.Rule] = planOf(c.Rule)
	}
	tuple, room := make([]asm.Value, len(c.Rule.Vars)), maxTuples
	var bind func(plan []binding, env *Env) bool
	bind = func(plan []binding, env *Env) bool {
		if len(plan) == 0 {
			return true
		}
		v := c.Rule.Vars[plan[0].index]
		values := c.x.listed(v).values
		from := first(values)
		for i := 0; i < len(values) && room > 0 && c.x.err == nil; i++ {
			room--
			inner := &Env{v, values[(from+i)%len(values)], env}
			fails := func(test asm.Term) bool { return !c.x.holds(test, inner) }
			if !slices.ContainsFunc(plan[0].tests, fails) && bind(plan[1:], inner) {
				tuple[plan[0].index] = inner.value
				return true
			}
		}
		return false
	}
	switch {
	case bind(p[c.Rule], c.env):
		return tuple, nil
	case room == 0:
		return nil, tooMany(c.Rule.Pos, c.Rule.Vars)
	}
	return nil, nil
}

// planOf binds next a variable of the conjunct that lacks fewest, so that tests come early.
func planOf(r *asm.Choose) []binding {
	var plan []binding
	bound := make([]bool, len(r.Vars))
	lacking := func(t asm.Term) (indices []int) {
		for i, v := range r.Vars {
			if !bound[i] && mentions(t, v) {
				indices = append(indices, i)
			}
		}
		return indices
	}
	pending := conjuncts(r.Guard)
	for range r.Vars {
		next, fewest := binding{index: slices.Index(bound, false)}, len(r.Vars)+1
		for _, t := range pending {
			if lacks := lacking(t); len(lacks) > 0 && len(lacks) < fewest {
				next.index, fewest = lacks[0], len(lacks)
			}
		}
		bound[next.index] = true
		var later []asm.Term
		for _, t := range pending {
			if lacking(t) == nil {
				next.tests = append(next.tests, t)
			} else {
				later = append(later, t)
			}
		}
		plan, pending = append(plan, next), later
	}
	return plan
}

func conjuncts(t asm.Term) []asm.Term {
	and, ok := t.(*asm.Operation)
	if !ok || and.Op != asm.And {
		return []asm.Term{t}
	}
	var all []asm.Term
	for _, arg := range and.Args {
		all = append(all, conjuncts(arg)...)
	}
	return all
}

func mentions(t asm.Term, v *asm.Variable) bool {
	return t == asm.Term(v) || slices.ContainsFunc(asm.Subterms(t), func(sub *asm.Term) bool { return mentions(*sub, v) })
}
