package sim

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// Reasons say why a run of at most one move meets a goal. They are for people, and no verdict depends on them.
type Reasons struct {
	// Read lists the locations of the first state that the move and the goal depend on. Whatever the others hold, the
	// same move meets the goal, if it is possible and has no fault. With a sequence of rules, or with observers that read
	// each other's updates, a few may be missing.
	Read []asm.Location
	// Written lists the locations whose new contents the goal depends on.
	Written []asm.Location
	// Vars are the leading variables of the goal, and Values those with which it is met.
	Vars   []*asm.Variable
	Values []asm.Value
}

// Reasons explains a run of at most one move that meets a goal. A true disjunction needs only one operand and a true
// existential only one witness, and likewise their duals: it takes those that add the fewest locations.
func (x *Execution) Reasons(g Goal) (Reasons, error) {
	r := &reasoner{evaluator: evaluator{w: x.World, state: x.Last}, relevant: map[*asm.Function]bool{}, all: g.OnMove()}
	if len(x.Steps) > 0 {
		r.step = x.Steps[0]
	}
	if g.Fault == "" {
		r.goal(g.Condition)
	}
	if r.step == nil {
		return r.Reasons, r.err
	}
	if x.Last.Time.Cmp(r.step.Before.Time) > 0 {
		r.deadlines()
	}
	for _, r.move = range r.step.Moves {
		r.moved()
	}
	return r.Reasons, r.err
}

type reasoner struct {
	evaluator
	Reasons
	// relevant holds the functions that are read after the move. All is set if the whole move matters.
	relevant map[*asm.Function]bool
	all      bool
	// choices are those of the move that the walk over its rules has not come to, and lost is set if it cannot follow.
	choices [][]asm.Value
	lost    bool
}

// A reading is a location before the move, or after it.
type reading struct {
	asm.Location
	after bool
}

func hasLocation(all []asm.Location, loc asm.Location) bool {
	return slices.ContainsFunc(all, func(other asm.Location) bool { return keyOf(other) == keyOf(loc) })
}

func (r *reasoner) note(readings []reading) {
	for _, read := range readings {
		list := &r.Read
		if read.after {
			r.relevant[read.Func] = true
			r.all = r.all || read.Func.Role == asm.Ghost // an observer may watch any event
		}
		if read.after && r.written(read.Location) {
			list = &r.Written
		}
		if !hasLocation(*list, read.Location) {
			*list = append(*list, read.Location)
		}
	}
}

func (r *reasoner) written(loc asm.Location) bool { return r.step.After.updated(keyOf(loc)) != nil }

func (r *reasoner) goal(c asm.Condition) {
	if c.OnMove {
		r.state = r.step.Before
		for _, r.move = range r.step.Moves {
			if r.holds(c.Formula, nil) {
				break
			}
		}
	}
	t, truth := c.Formula, true
	var env *Env
	for {
		not, negation := t.(*asm.Operation)
		q, quantified := t.(*asm.Quantified)
		switch {
		case negation && not.Op == asm.Not:
			t, truth = not.Args[0], !truth
		case quantified && q.Forall != truth:
			values, _ := r.witness(q, env)
			if values == nil {
				return
			}
			r.Vars, r.Values = append(r.Vars, q.Vars...), append(r.Values, values...)
			t, env = q.Body, env.Bind(q.Vars, values)
		default:
			r.note(r.why(t, env))
			return
		}
	}
}

// deadlines explains that time could pass.
func (r *reasoner) deadlines() {
	r.state = r.step.After
	for _, d := range r.w.Machine.Deadlines {
		r.search(d.Vars, nil, filter{}, func(env *Env, _ []asm.Value) bool {
			r.note(r.why(d.When, env))
			if r.holds(d.When, env) {
				r.note(r.why(d.Bound, env))
			}
			return false
		})
	}
}

// why returns the readings that give a term its value.
func (r *reasoner) why(t asm.Term, env *Env) []reading {
	switch t := t.(type) {
	case *asm.Read:
		found := r.whyAll(t.Args, env)
		loc := asm.Location{Func: t.Func, Args: r.terms(t.Args, env)}
		if t.Func.Role == asm.External || !r.inDomain(t.Func.Params, loc.Args) {
			return found
		}
		return append(found, reading{loc, r.step != nil && (t.Primed || r.state != r.step.Before)})
	case *asm.Use:
		found, args := r.whyAll(t.Args, env), r.terms(t.Args, env)
		if !r.inDomain(t.Derived.Params, args) {
			return found
		}
		if t.Primed {
			defer func(s *State) { r.state = s }(r.state)
			r.state = r.step.After
		}
		return append(found, r.why(t.Derived.Body, (*Env)(nil).Bind(t.Derived.Params, args))...)
	case *asm.Operation:
		return r.whyOperation(t, env)
	case *asm.Member:
		return r.why(t.Term, env)
	case *asm.Conditional:
		if r.holds(t.If, env) {
			return r.whyAll([]asm.Term{t.If, t.Then}, env)
		}
		return r.whyAll([]asm.Term{t.If, t.Else}, env)
	case *asm.Quantified:
		_, found := r.witness(t, env)
		return found
	case *asm.Binding:
		return append(r.why(t.Value, env), r.why(t.Body, &Env{t.Var, r.term(t.Value, env), env})...)
	case *asm.Occurs:
		var found []reading
		for _, ev := range r.move.Events {
			if ev.Source == t.Pattern.Source {
				found = append(found, r.why(t.Pattern.Where, env.Bind(t.Pattern.Vars, ev.Values))...)
			}
		}
		return found
	}
	return nil
}

func (r *reasoner) whyAll(terms []asm.Term, env *Env) []reading {
	var found []reading
	for _, t := range terms {
		found = append(found, r.why(t, env)...)
	}
	return found
}

func (r *reasoner) whyOperation(t *asm.Operation, env *Env) []reading {
	var best []reading
	decided := false
	for i, arg := range t.Args {
		decisive := t.Op == asm.Or || t.Op == asm.Implies && i == 1
		if t.Op != asm.And && t.Op != asm.Or && t.Op != asm.Implies || r.holds(arg, env) != decisive {
			continue
		}
		if found := r.why(arg, env); !decided || r.cost(found) < r.cost(best) {
			best, decided = found, true
		}
	}
	if decided {
		return best
	}
	return r.whyAll(t.Args, env)
}

// witness explains a quantifier by the best values that decide it or, if none do, by all.
func (r *reasoner) witness(q *asm.Quantified, env *Env) (values []asm.Value, best []reading) {
	var others []reading
	r.search(q.Vars, env, filter{}, func(env *Env, tuple []asm.Value) bool {
		switch {
		case r.holds(q.Body, env) != q.Forall:
			if found := r.why(q.Body, env); values == nil || r.cost(found) < r.cost(best) {
				values, best = slices.Clone(tuple), found
			}
		case values == nil:
			others = append(others, r.why(q.Body, env)...)
		}
		return false
	})
	if values == nil {
		return nil, others
	}
	return values, best
}

// cost counts the readings that are not noted yet.
func (r *reasoner) cost(readings []reading) int {
	n := 0
	for _, read := range readings {
		if !hasLocation(r.Read, read.Location) {
			n++
		}
	}
	return n
}

// moved explains the updates of a move that matter, and the lack of others.
func (r *reasoner) moved() {
	r.state, r.choices, r.lost = r.step.Before, r.move.Choices, false
	r.follow(r.w.Machine.ModuleOf(r.move.Agent.Universe).Body, nil)
	for _, ev := range r.move.Events {
		if r.lost && ev.Source.Kind == asm.WasRead && ev.Source.Func.Role != asm.External && r.inDomain(ev.Source.Func.Params, ev.Values) {
			r.note([]reading{{Location: asm.Location{Func: ev.Source.Func, Args: ev.Values}}})
		}
	}
	r.all, r.lost = false, false
	for _, ev := range r.move.Events {
		for _, h := range r.w.Machine.Handlers {
			if h.Pattern.Source == ev.Source {
				r.follow(&asm.If{Guard: h.Pattern.Where, Then: h.Body, Else: &asm.Block{}}, (*Env)(nil).Bind(h.Pattern.Vars, ev.Values))
			}
		}
	}
}

// follow walks a rule as the move has run it.
func (r *reasoner) follow(rule asm.Rule, env *Env) {
	if r.lost {
		return
	}
	explain := func(env *Env, terms ...asm.Term) {
		if r.matters(rule) {
			r.note(r.whyAll(terms, env))
		}
	}
	switch rule := rule.(type) {
	case *asm.Block:
		for _, part := range rule.Rules {
			r.follow(part, env)
		}
	case *asm.Update:
		explain(env, rule.Args...)
		if r.all || hasLocation(r.Written, asm.Location{Func: rule.Func, Args: r.terms(rule.Args, env)}) {
			explain(env, rule.Value)
		}
	case *asm.If:
		explain(env, rule.Guard)
		if r.holds(rule.Guard, env) {
			r.follow(rule.Then, env)
		} else {
			r.follow(rule.Else, env)
		}
	case *asm.Choose:
		r.followChoose(rule, env, explain)
	case *asm.Forall:
		r.search(rule.Vars, env, filter{rule.Guard, true}, func(env *Env, _ []asm.Value) bool {
			r.follow(&asm.If{Guard: rule.Guard, Then: rule.Body, Else: &asm.Block{}}, env)
			return false
		})
	case *asm.Let:
		explain(env, rule.Value)
		r.follow(rule.Body, &Env{rule.Var, r.term(rule.Value, env), env})
	case *asm.Call:
		explain(env, rule.Args...)
		r.follow(rule.Macro.Body, (*Env)(nil).Bind(rule.Macro.Params, r.terms(rule.Args, env)))
	case *asm.Seq:
		r.lost = true // its parts run in states that were not kept
	}
}

func (r *reasoner) followChoose(rule *asm.Choose, env *Env, explain func(*Env, ...asm.Term)) {
	if len(r.choices) == 0 {
		r.lost = true
		return
	}
	chosen := r.choices[0]
	r.choices = r.choices[1:]
	if chosen == nil {
		explain(env, asm.Quantify(false, rule.Vars, rule.Guard))
		r.follow(rule.IfNone, env)
		return
	}
	env = env.Bind(rule.Vars, chosen)
	explain(env, rule.Guard)
	r.follow(rule.Body, env)
}

// matters reports whether a rule can update a function that is read after the move.
func (r *reasoner) matters(rule asm.Rule) bool {
	found := r.all
	w := asm.Walker{OnRule: func(p *asm.Rule) {
		if u, ok := (*p).(*asm.Update); ok && r.relevant[u.Func] {
			found = true
		}
	}}
	w.Rule(&rule)
	return found
}
