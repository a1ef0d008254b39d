package encode

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// Sort returns the sort of a universe, or nil if it has a fixed size.
func (e *Encoding) Sort(u *asm.Universe) *logic.Sort {
	if e.sizes.Of(u) > 0 {
		return nil
	}
	return e.sorts[u]
}

// Lambda encodes a formula about states with free variables. The type of each is one open universe, or integers.
func (e *Encoding) Lambda(vars []*asm.Variable, formula asm.Term) logic.Lambda {
	s := e.in(nil)
	values := make([]value, len(vars))
	for i, v := range vars {
		part := e.sortals(v.Type, 0)[0]
		values[i] = e.of(part, s.variable(v.Name, e.sortOf(part)))
	}
	return logic.Lambda{Params: s.bound, Body: s.binding(vars, values).formula(formula)}
}
