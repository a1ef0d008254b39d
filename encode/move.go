package encode

import (
	"errors"
	"maps"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A mover is one agent of a fixed pool, or whichever agent of an open pool moves.
type mover struct {
	name   string
	module *asm.Module
	me     value
	fires  *logic.Term

	externals map[*asm.Function]*family
	effects   []effect
	choices   []choice
	visits    []visit
	// before and after are the states around the move, given that it fires.
	before, after  view
	changed, clash *logic.Term

	names, repeats int
}

// agents returns the movers, with the inputs that select them.
func (e *Encoding) agents() []*mover {
	parts := e.sortals(e.m.Agents(), 0)
	me := e.cell("Me", e.layout("Me", parts), nil)
	e.input(me)
	var movers []*mover
	var externals map[*asm.Function]*family
	for i, a := range e.load(nil, me, nil) {
		m := e.mover(a)
		if e.m.Simultaneous {
			if a.kind.open != nil {
				logic.Abort(ErrOpenPool)
			}
			m.fires, m.externals = e.b.Const(m.name+"~moves", logic.Bool), e.externals("~"+m.name)
			e.inputs[m.fires.Func] = true
		} else {
			if externals == nil {
				externals = e.externals("")
			}
			m.externals = externals
			c := transition.Case{Name: m.name, Inputs: map[*logic.Func]*logic.Term{}}
			if me.tag != nil {
				c.Inputs[me.tag] = me.tags[i]
			}
			e.sys.Cases = append(e.sys.Cases, c)
		}
		movers = append(movers, m)
	}
	if e.m.Simultaneous {
		e.sys.Cases = []transition.Case{{Name: "any agents"}}
	}
	return movers
}

// ErrOpenPool is the error for simultaneous moves of a pool of any size.
var ErrOpenPool = errors.New("agents can move simultaneously only in pools of a fixed size")

func (e *Encoding) mover(a alternative) *mover {
	m := &mover{me: value{{e.b.True, a.kind, a.payload}}, fires: a.guard}
	if agent, ok := a.kind.constant.(asm.Element); ok {
		m.name, m.module = agent.String(), e.m.ModuleOf(agent.Universe)
	} else {
		m.name, m.module = a.kind.open.Name, e.m.ModuleOf(a.kind.open)
	}
	return m
}

func (e *Encoding) externals(suffix string) map[*asm.Function]*family {
	families := map[*asm.Function]*family{}
	for _, f := range e.m.Functions {
		if f.Role != asm.External {
			continue
		}
		families[f] = e.family(f, f.Name+suffix)
		var axioms []*logic.Term
		for _, c := range families[f].cells {
			axioms = append(axioms, e.input(c))
			for _, part := range c.funcs() {
				e.cellOf[part] = c
			}
		}
		e.fact(&e.sys.Move, "the type of "+f.Name, e.b.And(axioms...))
	}
	return families
}

// encodeMove encodes the moves from a state.
func (e *Encoding) encodeMove(movers []*mover, state view) {
	e.movers, e.next = movers, state
	var runs []*executor
	var fires, clashes, strays, aborts, busy []*logic.Term
	for _, m := range movers {
		x := &executor{Encoding: e, mover: m}
		s := e.in(state)
		s.mover, s.events, m.before = m, &m.effects, state
		x.rule(s, m.module.Body)
		m.changed, runs = x.changed(), append(runs, x)
	}
	if e.m.Simultaneous {
		clashes = e.together(runs)
	} else {
		for _, x := range runs {
			x.mover.after = x.apply(x.observe(x.mover.effects, state), e.b.True)
		}
		e.next = e.oneOf(movers, state)
	}
	for _, x := range runs {
		m := x.mover
		fires, busy = append(fires, m.fires), append(busy, e.b.And(m.fires, e.b.Or(append(x.observed, m.changed)...)))
		m.clash = e.b.Or(x.clashes...)
		clashes, strays = append(clashes, e.b.And(m.fires, m.clash)), append(strays, e.b.And(m.fires, e.b.Or(x.strays...)))
		aborts = append(aborts, e.b.And(m.fires, e.b.Or(x.aborts...)))
		e.fact(&e.sys.Move, "the choices of "+m.name, e.b.Implies(m.fires, e.b.And(x.valid...)))
	}
	e.clash, e.stray, e.sys.Idle = e.b.Or(clashes...), e.b.Or(strays...), e.b.Not(e.b.Or(busy...))
	if e.m.Simultaneous {
		e.fact(&e.sys.Move, "some agent moves", e.b.Or(fires...))
		for _, m := range movers {
			m.clash = e.clash
		}
	}
	for _, a := range e.m.Assumptions {
		if a.Scope == asm.EveryMove {
			e.fact(&e.sys.Move, "assumption "+a.Name, e.b.Not(e.happens(asm.Apply(asm.Not, a.Formula), nil)))
		}
	}
	e.fact(&e.sys.Completion, "no updates clash", e.b.Not(e.clash))
	e.fact(&e.sys.Completion, "no update leaves its domain", e.b.Not(e.stray))
	e.abort = e.b.Or(aborts...)
	e.fact(&e.sys.Completion, "no rule aborts", e.b.Not(e.abort))
	e.assumed(&e.sys.Completion, asm.EveryState, e.in(e.next))
}

// oneOf returns the state after the move of whichever mover fires.
func (e *Encoding) oneOf(movers []*mover, state view) view {
	next := view{}
	maps.Copy(next, state)
	for _, m := range movers {
		for f, body := range m.after {
			if body != state[f] {
				next[f] = e.b.Ite(m.fires, body, e.content(next, e.cellOf[f], f))
			}
		}
	}
	return next
}

// together makes all movers that fire update one state, and returns the clashes between them.
func (e *Encoding) together(runs []*executor) []*logic.Term {
	across := &executor{Encoding: e}
	set := across.updateSet(e.in(nil))
	for _, x := range runs {
		e.next = e.merge(x.mover.fires, x.observe(x.mover.effects, e.next), e.next)
		set.add(func() {
			for _, u := range x.updates {
				u.guard = e.b.And(x.mover.fires, u.guard)
				across.updates = append(across.updates, u)
			}
		})
	}
	for _, x := range runs {
		e.next = x.apply(e.next, x.mover.fires)
	}
	for _, x := range runs {
		x.mover.after = e.next
	}
	return across.clashes
}

// encodeDelay completes the step with the delay after the move.
func (e *Encoding) encodeDelay() {
	for _, f := range e.sys.State {
		c := e.cellOf[f]
		e.sys.Next[f] = logic.Lambda{Params: c.params, Body: e.content(e.next, c, f)}
	}
	if !e.m.Timed {
		return
	}
	e.sys.State, e.inputs[e.later.Func] = append(e.sys.State, e.now.Func), true
	e.sys.Next[e.now.Func] = logic.Lambda{Body: e.later}
	e.sys.Now, e.sys.Later = e.now, e.later
	zero := e.b.Default(logic.Real)
	for _, a := range e.sys.Always {
		if e.sys.ReadsTime(a.Term) {
			e.fact(&e.sys.Initially, a.Label+" since time 0", e.sys.Since(zero, a.Term))
			e.fact(&e.sys.Completion, a.Label+" during the delay", e.sys.During(e.now, a.Term))
		}
	}
	e.fact(&e.sys.Always, "time starts at 0", e.b.Le(zero, e.now))
	e.fact(&e.sys.Completion, "time does not go back", e.b.Le(e.now, e.later))
	for _, d := range e.m.Deadlines {
		e.fact(&e.sys.Initially, "deadline "+d.Name, e.meets(d, nil, zero, e.now))
		e.fact(&e.sys.Completion, "deadline "+d.Name, e.meets(d, e.next, e.now, e.later))
	}
}

// meets says that a delay in a state does not pass a deadline. A delay of zero never does.
func (e *Encoding) meets(d *asm.Deadline, state view, from, to *logic.Term) *logic.Term {
	return e.b.Or(e.b.Le(to, from), e.in(state).forall(d.Vars, func(s scope) *logic.Term {
		return e.b.Not(e.b.And(s.formula(d.When), e.compare(asm.Gt, e.number(to), s.term(d.Bound))))
	}))
}

// encodeMentions lists the agent that moves and what it chooses. Choices in a forall rule are left
// out, since their order depends on the order of the elements.
func (e *Encoding) encodeMentions() {
	if e.m.Simultaneous {
		return
	}
	mention := func(branches ...branch) {
		for _, u := range e.m.Universes {
			picks, some := make([]*logic.Term, e.sizes.Of(u)), false
			for i := range picks {
				var ways []*logic.Term
				for _, br := range branches {
					guard, _ := e.project(br.value, kind{constant: asm.Element{Universe: u, Index: i}})
					ways = append(ways, e.b.And(br.when, guard))
				}
				picks[i] = e.b.Or(ways...)
				some = some || picks[i] != e.b.False
			}
			if some && len(picks) > 1 {
				e.sys.Mentions = append(e.sys.Mentions, transition.Mention{Set: u.Name, Picks: picks})
			}
		}
	}
	var me []branch
	for _, m := range e.movers {
		me = append(me, branch{m.fires, m.me})
	}
	mention(me...)
	for _, m := range e.movers {
		for _, c := range m.choices {
			for i := 0; i < len(c.values) && !c.repeated; i++ {
				mention(branch{e.b.And(m.fires, c.reached, c.found), c.values[i]})
			}
		}
	}
}
