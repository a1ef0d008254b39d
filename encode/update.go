package encode

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// An update is made for all values of bound for which guard holds.
type update struct {
	family *family
	bound  []*logic.Term
	guard  *logic.Term
	args   []value
	value  value
}

func (u update) mapTerms(f func(*logic.Term) *logic.Term) update {
	return update{u.family, u.bound, f(u.guard), mapValues(u.args, f), u.value.mapTerms(f)}
}

// An updateSet finds the clashes between rules that run together. The branches of one conditional
// never do, so comparing only across the parts of blocks keeps the count of pairs small.
type updateSet struct {
	x       *executor
	earlier map[*family][]update
}

func (x *executor) updateSet(s scope) updateSet {
	if len(s.bound) > 0 {
		return updateSet{x: x} // the enclosing forall compares all pairs
	}
	return updateSet{x, map[*family][]update{}}
}

func (set updateSet) add(run func()) {
	from := len(set.x.updates)
	if run(); set.earlier == nil {
		return
	}
	added := set.x.updates[from:]
	for _, u := range added {
		for _, old := range set.earlier[u.family] {
			set.x.clash(old, u)
		}
	}
	for _, u := range added {
		set.earlier[u.family] = append(set.earlier[u.family], u)
	}
}

// clashAmong also compares each update with itself, for other values of its variables.
func (x *executor) clashAmong(updates []update) {
	for i, u := range updates {
		for _, other := range updates[i:] {
			if other.family == u.family {
				x.clash(u, other)
			}
		}
	}
}

func (x *executor) clash(u, other update) {
	x.b.Tick()
	s := x.in(nil)
	s.bound = u.bound
	_, rename := s.rebind(other.bound)
	other = other.mapTerms(rename)
	if meet := x.b.And(u.guard, other.guard, x.allEqual(u.args, other.args)); meet != x.b.False {
		x.clashes = append(x.clashes, x.b.Exists(s.bound, x.b.And(meet, x.b.Not(x.equal(u.value, other.value)))))
	}
}

func (x *executor) changed() *logic.Term {
	var some []*logic.Term
	for _, u := range x.updates {
		some = append(some, x.b.Exists(u.bound, u.guard))
	}
	return x.b.Or(some...)
}

// apply returns state with the updates made where when holds. One that leaves its domain is a stray, and is not made.
func (x *executor) apply(state view, when *logic.Term) view {
	if len(x.updates) == 0 {
		return state
	}
	next := make(view, len(state))
	maps.Copy(next, state)
	for _, u := range x.updates {
		fits := x.member(u.value, u.family.Result)
		inside := x.b.And(x.inDomain(u.family.Params, u.args), fits)
		x.strays = append(x.strays, x.b.Exists(u.bound, x.b.And(u.guard, x.b.Not(inside))))
		x.locate(u.family, u.args, func(c *cell, selected *logic.Term, params []*logic.Term) {
			cond, value := x.target(c, u, x.b.And(u.guard, fits, selected), params)
			if cond = x.b.And(when, cond); cond != x.b.False {
				x.store(next, c, cond, value)
			}
		})
	}
	return next
}

// target says, over the params of c, when u updates c, and to what.
func (x *executor) target(c *cell, u update, cond *logic.Term, args []*logic.Term) (*logic.Term, value) {
	// A variable that is itself an argument is just that param.
	var solved, params, rest []*logic.Term
	for _, v := range u.bound {
		if i := slices.Index(args, v); i >= 0 {
			solved, params = append(solved, v), append(params, c.params[i])
		} else {
			rest = append(rest, v)
		}
	}
	for i, a := range args {
		cond = x.b.And(cond, x.b.Eq(c.params[i], a))
	}
	solve := func(t *logic.Term) *logic.Term { return x.b.Instantiate(t, solved, params) }
	cond, val := solve(cond), u.value.mapTerms(solve)
	depends := false
	val.mapTerms(func(t *logic.Term) *logic.Term {
		depends = depends || slices.ContainsFunc(rest, t.Mentions)
		return t
	})
	if !depends {
		return x.b.Exists(rest, cond), val
	}
	// An input names, for each location, one of the values of the other variables that update it.
	sorts := make([]*logic.Sort, len(c.params))
	for i, p := range c.params {
		sorts[i] = p.Sort
	}
	witnesses := make([]*logic.Term, len(rest))
	for i, v := range rest {
		f := x.b.Func(x.mover.fresh("writer"), v.Sort, sorts...)
		x.inputs[f], witnesses[i] = true, x.b.Apply(f, c.params...)
	}
	witness := func(t *logic.Term) *logic.Term { return x.b.Instantiate(t, rest, witnesses) }
	x.valid = append(x.valid, x.b.Forall(slices.Concat(c.params, rest), x.b.Implies(cond, witness(cond))))
	return witness(cond), val.mapTerms(witness)
}
