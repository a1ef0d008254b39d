package encode

import (
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// due says that a deadline is in force, and that time has reached it.
func (s scope) due(d *asm.Deadline) *logic.Term {
	return s.b.And(s.formula(d.When), s.compare(asm.Le, s.term(d.Bound), s.number(s.now)))
}

// Stopped says that some deadline lets no time pass.
func (e *Encoding) Stopped() transition.Predicate {
	var some []*logic.Term
	for _, d := range e.m.Deadlines {
		some = append(some, e.in(nil).exists(d.Vars, func(s scope) *logic.Term { return s.due(d) }))
	}
	return transition.Predicate{Name: "time is stopped", Term: e.b.Or(some...)}
}

// Jammed says that a deadline is due, and stays due whatever the next few moves are.
func (e *Encoding) Jammed(moves int) transition.Predicate {
	var some []*logic.Term
	for _, d := range e.m.Deadlines {
		some = append(some, e.in(nil).exists(d.Vars, func(s scope) *logic.Term {
			return e.b.And(s.due(d), e.b.Not(e.canReach(e.b.Not(s.due(d)), moves, nil)))
		}))
	}
	return transition.Predicate{Name: "a deadline is jammed", Term: e.b.Or(some...)}
}

// Locked says that time is stopped, and stays so whatever the next few moves are, if by other deadlines.
func (e *Encoding) Locked(moves int) transition.Predicate {
	stopped := e.Stopped().Term
	return transition.Predicate{Name: "time stays stopped", Term: e.b.And(stopped, e.b.Not(e.canReach(e.b.Not(stopped), moves, nil)))}
}

// Releasable says that each deadline that is due can be lifted by at most so many moves, which bring
// no other deadline nearer than a fixed positive step. With moves = 0 one move of the deadline's own agent must do.
//
// If that always holds, time can diverge: only finitely many deadlines lie within the next step, and
// each needs lifting once.
func (e *Encoding) Releasable(moves int) transition.Predicate {
	step := e.b.Int(1)
	for _, d := range e.durations() {
		step = e.b.Ite(e.b.And(e.b.Lt(e.b.Int(0), d), e.b.Lt(d, step)), d, step)
	}
	distant := func(s scope, d *asm.Deadline) *logic.Term {
		return e.b.Not(e.b.And(s.formula(d.When), e.compare(asm.Lt, s.term(d.Bound), e.number(e.b.Add(e.now, step)))))
	}
	// The state before the moves is held in copies, which the moves do not touch.
	before, restore := view{}, map[*logic.Func]*logic.Func{}
	for f, c := range e.cellOf {
		if _, isState := e.sys.Next[f]; isState {
			held := e.b.Func(f.Name+"~held", f.Result, f.Params...)
			before[f], restore[held] = e.b.Apply(held, c.params...), f
		}
	}
	var harmless, all []*logic.Term
	for _, d := range e.m.Deadlines {
		harmless = append(harmless, e.in(nil).forall(d.Vars, func(s scope) *logic.Term {
			old := s
			old.state = before
			return e.b.Or(distant(s, d), e.b.And(old.formula(d.When), e.compare(asm.Le, old.term(d.Bound), s.term(d.Bound))))
		}))
	}
	for _, d := range e.m.Deadlines {
		all = append(all, e.in(nil).forall(d.Vars, func(s scope) *logic.Term {
			var agent value
			if moves == 0 && len(d.Vars) > 0 {
				agent = s.env.lookup(d.Vars[0])
			}
			return e.b.Implies(s.due(d), e.canReach(e.b.And(distant(s, d), e.b.And(harmless...)), max(moves, 1), agent))
		}))
	}
	return transition.Predicate{Name: "every deadline that is due can be lifted", Term: e.b.Rewriter(func(f *logic.Func, args []*logic.Term) *logic.Term {
		if restore[f] != nil {
			return e.b.Apply(restore[f], args...)
		}
		return nil
	}).Rewrite(e.b.And(all...))}
}

// canReach says that at most so many moves, with no delay, lead to goal. If agent is not nil it makes them all.
func (e *Encoding) canReach(goal *logic.Term, moves int, agent value) *logic.Term {
	reach := e.b.False
	for level := range moves {
		step := e.b.And(e.sys.All(e.sys.Move), e.sys.All(e.sys.Completion), e.sys.Primed(e.b.Or(goal, reach)))
		var ways []*logic.Term
		for i, c := range e.sys.Cases {
			vars, body := e.b.Abstract(e.b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
				if f == e.later.Func {
					return e.now
				}
				return c.Inputs[f]
			}).Rewrite(step), "move"+strconv.Itoa(level)+"~", func(f *logic.Func) bool { return e.inputs[f] })
			if agent != nil && !e.m.Simultaneous {
				me := e.movers[i].me[0]
				if me.kind != agent[0].kind {
					continue
				}
				if me.payload != nil {
					self := e.b.Var("move"+strconv.Itoa(level)+"~"+me.payload.Func.Name, me.payload.Sort)
					body = e.b.Instantiate(body, []*logic.Term{self}, []*logic.Term{agent[0].payload})
				}
			}
			ways = append(ways, e.b.Exists(vars, body))
		}
		reach = e.b.Or(ways...)
	}
	return reach
}

// Frozen returns the system that starts in the last state of a trace, and in which no time passes,
// with the predicates that each location keeps its content.
func (e *Encoding) Frozen(t transition.Trace) (sys *transition.System, unchanged []transition.Predicate) {
	frozen := *e.sys
	frozen.Init, frozen.Initially = map[*logic.Func]logic.Lambda{}, nil
	frozen.Completion = append(slices.Clip(frozen.Completion), logic.Fact{Label: "no time passes", Term: e.b.Eq(e.later, e.now)})
	holds := func(f *logic.Func) *logic.Term { return e.b.Eq(e.b.Apply(f), t.Value(t.Steps, e.b.Apply(f))) }
	for _, f := range e.sys.State {
		if len(f.Params) == 0 {
			unchanged = append(unchanged, transition.Predicate{Name: f.Name + " is unchanged", Term: holds(f)})
			e.fact(&frozen.Initially, "the content of "+f.Name, holds(f))
		}
	}
	frozen.Always = slices.Clip(frozen.Always)
	for _, f := range e.m.Functions {
		for i := 0; f.Role == asm.Static && i < len(e.families[f].cells); i++ {
			for _, part := range e.families[f].cells[i].funcs() {
				if len(part.Params) == 0 {
					e.fact(&frozen.Always, "the value of "+part.Name, holds(part))
				}
			}
		}
	}
	return &frozen, unchanged
}
