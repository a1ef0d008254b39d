package finite

import (
	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/logic"
)

// Counterexample says that a closed formula is false of elements that its leading variables take in order of first use.
// By symmetry, a step breaks the formula only if another breaks it so, and a solver has far fewer cases to rule out.
func (in *Instance) Counterexample(t *logic.Term) circuit.Wire {
	some := circuit.False
	switch t.Op {
	case logic.OpAnd:
		for _, part := range t.Args {
			some = in.Or(some, in.Counterexample(part))
		}
		return some
	case logic.OpForall:
		vars, body := t.Body()
		return in.firstUses(logic.Lambda{Params: vars, Body: body}, nil)
	}
	return in.Ground(logic.Lambda{Body: t}, nil).Not()
}

// firstUses says that a lambda is false for some arguments, of which the first have some places.
func (in *Instance) firstUses(l logic.Lambda, places []int) circuit.Wire {
	if len(places) == len(l.Params) {
		return in.Ground(l, places).Not()
	}
	sort, used := l.Params[len(places)].Sort, 0
	for i, place := range places {
		if l.Params[i].Sort == sort {
			used = max(used, place+1)
		}
	}
	some := circuit.False
	for place, exists := range in.domain(sort) {
		if place <= used || !sort.Uninterpreted() {
			some = in.Or(some, in.And(exists, in.firstUses(l, append(places, place))))
		}
	}
	return some
}
