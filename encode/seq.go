package encode

import (
	"errors"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// errOpenSeq is the error for a sequence with a forall rule, in or around it, that is not written out.
var errOpenSeq = errors.New("a sequence of rules cannot be combined with a forall over unboundedly many values")

// seq encodes each part in the state that the earlier ones leave. An update stands unless a later one has its location.
func (x *executor) seq(s scope, r *asm.Seq) {
	outer := x.updates
	var done []update
	for _, part := range r.Rules {
		x.updates = nil
		x.rule(s, part)
		s.state = x.apply(s.state, x.b.True)
		for _, later := range x.updates {
			if x.b.Tick(); len(later.bound) > 0 {
				logic.Abort(errOpenSeq)
			}
			for i, u := range done {
				if u.family == later.family {
					done[i].guard = x.b.And(u.guard, x.b.Not(x.b.And(later.guard, x.allEqual(u.args, later.args))))
				}
			}
		}
		done = append(done, x.updates...)
	}
	x.updates = append(outer, done...)
}
