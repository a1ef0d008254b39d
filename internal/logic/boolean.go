package logic

import "slices"

// Truth returns True or False.
func (b *Builder) Truth(v bool) *Term {
	if v {
		return b.True
	}
	return b.False
}

// Not negates a formula.
func (b *Builder) Not(t *Term) *Term {
	switch t.Op {
	case OpTrue:
		return b.False
	case OpFalse:
		return b.True
	case OpNot:
		return t.Args[0]
	}
	return b.intern(Term{Op: OpNot, Sort: Bool, Args: []*Term{t}})
}

// And is conjunction.
func (b *Builder) And(ts ...*Term) *Term { return b.junction(OpAnd, b.True, b.False, ts) }

// Or is disjunction.
func (b *Builder) Or(ts ...*Term) *Term { return b.junction(OpOr, b.False, b.True, ts) }

// Implies is implication.
func (b *Builder) Implies(p, q *Term) *Term { return b.Or(b.Not(p), q) }

// small is the length up to which junctions are flattened and searched; beyond it that would be quadratic.
const small = 8

func (b *Builder) junction(op Op, unit, zero *Term, ts []*Term) *Term {
	var buffer [2 * small]*Term
	args := buffer[:0]
	for _, t := range ts {
		parts := []*Term{t}
		if t.Op == op && len(t.Args) <= small {
			parts = t.Args
		}
		for _, p := range parts {
			recent := args[max(0, len(args)-4*small):]
			switch {
			case p == unit || slices.Contains(recent, p):
			case p == zero || slices.ContainsFunc(recent, func(q *Term) bool { return opposite(p, q) || op == OpAnd && exclusive(p, q) }):
				return zero
			default:
				args = append(args, p)
			}
		}
	}
	switch len(args) {
	case 0:
		return unit
	case 1:
		return args[0]
	}
	return b.intern(Term{Op: op, Sort: Bool, Args: args})
}

func opposite(p, q *Term) bool {
	return p.Op == OpNot && p.Args[0] == q || q.Op == OpNot && q.Args[0] == p
}

// exclusive reports whether p and q equate one term with two different literals.
func exclusive(p, q *Term) bool {
	return p.Op == OpEq && q.Op == OpEq && p.Args[0] == q.Args[0] && p.Args[1].value && q.Args[1].value && p != q
}

// Ite is if-then-else.
func (b *Builder) Ite(c, x, y *Term) *Term {
	if c.Op == OpNot {
		c, x, y = c.Args[0], y, x
	}
	x, y = b.align(x, y)
	if x.Op == OpIte && x.Args[0] == c {
		x = x.Args[1]
	}
	if y.Op == OpIte && y.Args[0] == c {
		y = y.Args[2]
	}
	switch {
	case c == b.True || x == y:
		return x
	case c == b.False:
		return y
	case x == b.True || x == c:
		return b.Or(c, y)
	case x == b.False:
		return b.And(b.Not(c), y)
	case y == b.True:
		return b.Or(b.Not(c), x)
	case y == b.False || y == c:
		return b.And(c, x)
	case y.Op == OpIte && y.Args[1] == x:
		return b.Ite(b.Or(c, y.Args[0]), x, y.Args[2])
	}
	return b.intern(Term{Op: OpIte, Sort: x.Sort, Args: []*Term{c, x, y}})
}

// Eq is equality. A literal stands on the right.
func (b *Builder) Eq(x, y *Term) *Term {
	x, y = b.align(x, y)
	if rank(x) > rank(y) || rank(x) == rank(y) && x.hash > y.hash {
		x, y = y, x
	}
	switch {
	case x == y:
		return b.True
	case x.value:
		return b.False
	case y == b.True:
		return x
	case y == b.False:
		return b.Not(x)
	case y.Op == OpConstruct && (x.Op == OpConstruct || x.Op == OpIte && len(y.Args) > 0):
		parts := []*Term{b.Is(y.Ctor, x)}
		for i := 0; i < len(y.Args) && parts[0] != b.False; i++ {
			parts = append(parts, b.Eq(b.Select(y.Ctor, i, x), y.Args[i]))
		}
		return b.And(parts...)
	case y.value && x.Op == OpIte && (x.choice || y.Op == OpConstruct):
		return b.lift(lift{op: OpEq, of: x, with: y}, func(t *Term) *Term { return b.Eq(t, y) })
	}
	return b.intern(Term{Op: OpEq, Sort: Bool, Args: []*Term{x, y}})
}

func rank(t *Term) int {
	switch {
	case t.value:
		return 2
	case t.Op == OpConstruct:
		return 1
	}
	return 0
}

// A lift is an operation that is pushed into the branches of an if-then-else.
type lift struct {
	op       Op
	of, with *Term
	ctor     *Ctor
	field    int
}

// lift applies f to both branches. Where f returns nil, any value will do.
func (b *Builder) lift(key lift, f func(*Term) *Term) *Term {
	b.mu.Lock()
	t, ok := b.lifts[key]
	b.mu.Unlock()
	if ok {
		return t
	}
	switch x, y := f(key.of.Args[1]), f(key.of.Args[2]); {
	case x == nil:
		t = y
	case y == nil:
		t = x
	default:
		t = b.Ite(key.of.Args[0], x, y)
	}
	b.mu.Lock()
	b.lifts[key] = t
	b.mu.Unlock()
	return t
}

// Construct applies a constructor.
func (b *Builder) Construct(c *Ctor, args ...*Term) *Term {
	return b.intern(Term{Op: OpConstruct, Sort: c.Sort, Ctor: c, Args: args})
}

// Is tests for a constructor.
func (b *Builder) Is(c *Ctor, t *Term) *Term {
	switch {
	case t.Op == OpConstruct:
		return b.Truth(t.Ctor == c)
	case len(c.Fields) == 0:
		return b.Eq(t, b.Construct(c))
	case t.Op == OpIte:
		return b.lift(lift{op: OpIs, of: t, ctor: c}, func(t *Term) *Term { return b.Is(c, t) })
	}
	return b.intern(Term{Op: OpIs, Sort: Bool, Ctor: c, Args: []*Term{t}})
}

// Select takes a field. If t has another constructor the result is arbitrary, and not even a
// function of t's value: nothing may depend on it unless Is(c, t) holds.
func (b *Builder) Select(c *Ctor, field int, t *Term) *Term {
	if s := b.field(c, field, t); s != nil {
		return s
	}
	return b.Default(c.Fields[field])
}

func (b *Builder) field(c *Ctor, field int, t *Term) *Term {
	switch {
	case t.Op == OpConstruct && t.Ctor == c:
		return t.Args[field]
	case t.Op == OpConstruct:
		return nil
	case t.Op == OpIte:
		return b.lift(lift{op: OpSelect, of: t, ctor: c, field: field}, func(t *Term) *Term { return b.field(c, field, t) })
	}
	return b.intern(Term{Op: OpSelect, Sort: c.Fields[field], Ctor: c, Field: field, Args: []*Term{t}})
}

// Forall quantifies universally. It writes out the variables that have only a few values.
func (b *Builder) Forall(vars []*Term, body *Term) *Term {
	var kept []*Term
	for _, v := range vars {
		if !body.Mentions(v) {
			continue
		}
		values := b.Enumerate(v.Sort)
		if values == nil {
			kept = append(kept, v)
			continue
		}
		for i, value := range values {
			values[i] = b.Instantiate(body, []*Term{v}, []*Term{value})
		}
		body = b.And(values...)
	}
	if body.Op == OpForall {
		inner, rest := body.Body()
		kept = append(slices.DeleteFunc(kept, func(v *Term) bool { return slices.Contains(inner, v) }), inner...)
		body = rest
	}
	if kept = slices.DeleteFunc(kept, func(v *Term) bool { return !body.Mentions(v) }); len(kept) == 0 {
		return body
	}
	return b.intern(Term{Op: OpForall, Sort: Bool, Args: append(kept, body)})
}

// Exists quantifies existentially.
func (b *Builder) Exists(vars []*Term, body *Term) *Term { return b.Not(b.Forall(vars, b.Not(body))) }

// Enumerate lists the values of Bool or of an enumeration, and returns nil for other sorts.
func (b *Builder) Enumerate(s *Sort) []*Term {
	if s == Bool {
		return []*Term{b.True, b.False}
	}
	var values []*Term
	for _, c := range s.Ctors {
		if len(c.Fields) > 0 {
			return nil
		}
		values = append(values, b.Construct(c))
	}
	return values
}
