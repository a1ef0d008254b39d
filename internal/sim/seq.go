package sim

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// seq runs each part in the state that the earlier ones leave. A part's faults stand, whatever follows.
func (x *executor) seq(r *asm.Seq, env *Env) {
	outer, before := x.updates, x.state
	var done []Update
	for _, part := range r.Rules {
		x.updates = nil
		x.rule(part, env)
		x.state = x.state.with(x.w.admissible(x.faults, x.updates))
		written := make(map[key]bool, len(x.updates))
		for _, u := range x.updates {
			written[keyOf(u.Location)] = true
		}
		done = append(slices.DeleteFunc(done, func(u Update) bool { return written[keyOf(u.Location)] }), x.updates...)
	}
	x.updates, x.state = append(outer, done...), before
}
