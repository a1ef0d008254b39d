package zone

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// A binder is some variables, each with a slot of the frame. Nothing is recursive, so no binder is entered twice at once.
type binder struct {
	first int
	sets  []*set
	// tuples counts their values. Infinite is set if they cannot be listed.
	tuples   int
	infinite error
}

// bind gives variables slots until leave is called.
func (c *compiler) bind(pos source.Pos, vars []*asm.Variable) (b *binder, leave func()) {
	b = &binder{first: c.frame, tuples: 1}
	outer := len(c.scope)
	for _, v := range vars {
		s := c.set(v.Type)
		c.scope = append(c.scope, slot{v, c.frame})
		c.frame++
		b.sets, b.tuples = append(b.sets, s), min(b.tuples*len(s.values), mostSteps)
		if !s.finite || b.tuples == mostSteps {
			b.infinite = unfit("%s: %s has too many values", pos, asm.FormatBinders(vars))
		}
	}
	return b, func() { c.scope = c.scope[:outer] }
}

func (b *binder) slots(x *executor) []value { return x.frame[b.first:][:len(b.sets)] }

// count returns the number of tuples that are to be tried.
func (b *binder) count(x *executor) int {
	if b.infinite != nil {
		x.fail(b.infinite)
	}
	if x.over() {
		return 0
	}
	x.steps += int64(b.tuples)
	return b.tuples
}

// assign binds the variables to their nth tuple.
func (b *binder) assign(x *executor, n int) {
	if len(b.sets) == 1 {
		x.frame[b.first] = b.sets[0].values[n]
		return
	}
	for i := len(b.sets) - 1; i >= 0; i-- {
		values := b.sets[i].values
		x.frame[b.first+i] = values[n%len(values)]
		n /= len(values)
	}
}

// admit binds the variables to some values, and reports whether those are of their types.
func (b *binder) admit(x *executor, values []value) bool {
	copy(b.slots(x), values)
	for i, s := range b.sets {
		if !x.has(s, values[i]) {
			return false
		}
	}
	return true
}
