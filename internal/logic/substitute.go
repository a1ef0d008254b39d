package logic

import "slices"

// A Lambda defines a function by a term.
type Lambda struct {
	Params []*Term
	Body   *Term
}

// Beta applies a lambda.
func (b *Builder) Beta(l Lambda, args []*Term) *Term { return b.Instantiate(l.Body, l.Params, args) }

// Instantiate replaces variables by terms. It renames bound variables where they would capture.
func (b *Builder) Instantiate(t *Term, vars, values []*Term) *Term {
	if !slices.ContainsFunc(vars, t.Mentions) || slices.Equal(vars, values) {
		return t
	}
	in := instantiation{b: b, vars: vars, values: values, done: map[*Term]*Term{}}
	return in.term(t)
}

type instantiation struct {
	b            *Builder
	vars, values []*Term
	done         map[*Term]*Term
}

func (in *instantiation) term(t *Term) *Term {
	if t.Closed() || !slices.ContainsFunc(in.vars, t.Mentions) {
		return t
	}
	if t.Op == OpVar {
		return in.values[slices.Index(in.vars, t)]
	}
	r := in.done[t]
	if r == nil {
		if t.Op == OpForall {
			r = in.quantifier(t)
		} else {
			r = in.b.Map(t, in.term)
		}
		in.done[t] = r
	}
	return r
}

func (in *instantiation) quantifier(t *Term) *Term {
	bound, body := t.Body()
	bound = slices.Clone(bound)
	var vars, values []*Term
	for i, v := range in.vars {
		if t.Mentions(v) {
			vars, values = append(vars, v), append(values, in.values[i])
		}
	}
	for i, v := range bound {
		taken := func(w *Term) bool { return slices.ContainsFunc(values, func(x *Term) bool { return x.Mentions(w) }) }
		if !taken(v) {
			continue
		}
		for taken(bound[i]) || body.Mentions(bound[i]) {
			bound[i] = in.b.Var(bound[i].Name+"~", v.Sort)
		}
		vars, values = append(vars, v), append(values, bound[i])
	}
	return in.b.Forall(bound, in.b.Instantiate(body, vars, values))
}

// A Rewriter replaces applications of functions throughout terms. It is not safe for concurrent use.
type Rewriter struct {
	b       *Builder
	replace func(f *Func, args []*Term) *Term
	done    map[*Term]*Term
}

// Rewriter returns a rewriter. Replace returns nil to keep an application. Its result may have no
// free variables but those of args.
func (b *Builder) Rewriter(replace func(f *Func, args []*Term) *Term) *Rewriter {
	return &Rewriter{b: b, replace: replace, done: map[*Term]*Term{}}
}

// Rewrite returns t with the replacements made, simplified.
func (r *Rewriter) Rewrite(t *Term) *Term {
	if t.value || t.Op == OpVar {
		return t
	}
	if done := r.done[t]; done != nil {
		return done
	}
	var result *Term
	if t.Op == OpApply {
		args := make([]*Term, len(t.Args))
		for i, a := range t.Args {
			args[i] = r.Rewrite(a)
		}
		if result = r.replace(t.Func, args); result == nil {
			result = r.b.Apply(t.Func, args...)
		}
	} else {
		result = r.b.Map(t, r.Rewrite)
	}
	r.done[t] = result
	return result
}

// Map rebuilds t from the images of its arguments. It skips those that cannot matter.
func (b *Builder) Map(t *Term, f func(*Term) *Term) *Term {
	var buffer [small]*Term
	a := buffer[:0]
	for _, arg := range t.Args {
		switch a = append(a, f(arg)); {
		case t.Op == OpAnd && a[len(a)-1] == b.False, t.Op == OpOr && a[len(a)-1] == b.True:
			return a[len(a)-1]
		case t.Op == OpIte && a[0] == b.True:
			return f(t.Args[1])
		case t.Op == OpIte && a[0] == b.False:
			return f(t.Args[2])
		}
	}
	if slices.Equal(a, t.Args) {
		return t
	}
	return b.Rebuild(t, a)
}

// Rebuild applies the head of t, which is no number and no variable, to other arguments.
func (b *Builder) Rebuild(t *Term, a []*Term) *Term {
	switch t.Op {
	case OpTrue, OpFalse:
		return b.Truth(t.Op == OpTrue)
	case OpApply:
		return b.Apply(t.Func, a...)
	case OpConstruct:
		return b.Construct(t.Ctor, a...)
	case OpIs:
		return b.Is(t.Ctor, a[0])
	case OpSelect:
		return b.Select(t.Ctor, t.Field, a[0])
	case OpForall:
		return b.Forall(a[:len(a)-1], a[len(a)-1])
	case OpNot:
		return b.Not(a[0])
	case OpAnd:
		return b.And(a...)
	case OpOr:
		return b.Or(a...)
	case OpIte:
		return b.Ite(a[0], a[1], a[2])
	case OpEq:
		return b.Eq(a[0], a[1])
	case OpLe:
		return b.Le(a[0], a[1])
	case OpAdd:
		return b.Add(a[0], a[1])
	case OpSub:
		return b.Sub(a[0], a[1])
	case OpMul:
		return b.Mul(a[0], a[1])
	case OpDivide:
		return b.Divide(a[0], a[1])
	case OpDiv:
		return b.Div(a[0], a[1])
	case OpToReal:
		return b.ToReal(a[0])
	case OpToInt:
		return b.ToInt(a[0])
	default:
		return b.IsInt(a[0])
	}
}

// Abstract turns the functions that picks accepts into variables, and returns those. A function with
// arguments becomes a constant one. No variable of t may have a name that starts with prefix.
func (b *Builder) Abstract(t *Term, prefix string, picks func(*Func) bool) (vars []*Term, body *Term) {
	body = b.Rewriter(func(f *Func, _ []*Term) *Term {
		if !picks(f) {
			return nil
		}
		v := b.Var(prefix+f.Name, f.Result)
		if !slices.Contains(vars, v) {
			vars = append(vars, v)
		}
		return v
	}).Rewrite(t)
	return vars, body
}
