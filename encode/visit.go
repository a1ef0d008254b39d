package encode

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// A visit is the condition under which a mover comes to a rule. No proof reads it.
type visit struct {
	rule asm.Rule
	path *logic.Term
}

func (m *mover) visit(r asm.Rule, path *logic.Term) {
	if m.repeats == 0 {
		m.visits = append(m.visits, visit{r, path})
	}
}

// Runs encodes that an agent of a module moves, and comes to a rule that is not inside a forall rule.
func (e *Encoding) Runs(module *asm.Module, r asm.Rule) *logic.Term {
	var ways []*logic.Term
	for _, m := range e.movers {
		for _, v := range m.visits {
			if m.module == module && v.rule == r {
				ways = append(ways, e.b.And(m.fires, v.path))
			}
		}
	}
	return e.b.Or(ways...)
}
