package encode

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// An event happens for all values of bound for which guard holds.
type event struct {
	source asm.Source
	bound  []*logic.Term
	guard  *logic.Term
	values []value
}

// An effect is an event, or else a fork between two sequences of effects. Observers follow the forks,
// so that a handler does not have to consider events on the other side.
type effect struct {
	event           *event
	cond            *logic.Term
	then, otherwise []effect
}

func (s scope) record(src asm.Source, values []value) {
	if s.events != nil && s.watched[src] {
		*s.events = append(*s.events, effect{event: &event{src, s.bound, s.path, values}})
	}
}

func watchedSources(m *asm.Machine) map[asm.Source]bool {
	watched := map[asm.Source]bool{}
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if t, ok := (*p).(*asm.Occurs); ok {
			watched[t.Pattern.Source] = true
		}
	}}
	w.Machine(m)
	for _, h := range m.Handlers {
		watched[h.Pattern.Source] = true
	}
	return watched
}

func eachEvent(effects []effect, visit func(*event)) {
	for _, e := range effects {
		if e.event != nil {
			visit(e.event)
		}
		eachEvent(e.then, visit)
		eachEvent(e.otherwise, visit)
	}
}

// rebind gives the variables of a forall rule new names, for use in s. It returns the new variables.
func (s *scope) rebind(bound []*logic.Term) (fresh []*logic.Term, rename func(*logic.Term) *logic.Term) {
	for _, v := range bound {
		fresh = append(fresh, s.variable("each", v.Sort))
	}
	b := s.b
	return fresh, func(t *logic.Term) *logic.Term { return b.Instantiate(t, bound, fresh) }
}

func mapValues(values []value, f func(*logic.Term) *logic.Term) []value {
	out := make([]value, len(values))
	for i, x := range values {
		out[i] = x.mapTerms(f)
	}
	return out
}

func (s scope) occurs(p *asm.Pattern) *logic.Term {
	var matches []*logic.Term
	eachEvent(s.mover.effects, func(ev *event) {
		if ev.source != p.Source {
			return
		}
		inner := s
		fresh, rename := inner.rebind(ev.bound)
		where := inner.binding(p.Vars, mapValues(ev.values, rename)).formula(p.Where)
		matches = append(matches, s.b.Exists(fresh, s.b.And(rename(ev.guard), where)))
	})
	return s.b.Or(matches...)
}

// observe runs the handlers on effects, and returns state with their updates.
func (x *executor) observe(effects []effect, state view) view {
	for _, e := range effects {
		if e.event == nil {
			state = x.merge(e.cond, x.observe(e.then, state), x.observe(e.otherwise, state))
			continue
		}
		for _, h := range x.m.Handlers {
			if h.Pattern.Source == e.event.source {
				state = x.handle(h, e.event, state)
			}
		}
	}
	return state
}

func (x *executor) handle(h *asm.Handler, ev *event, state view) view {
	s := x.in(state).binding(h.Pattern.Vars, ev.values)
	s.mover = x.mover
	run := executor{Encoding: x.Encoding, mover: x.mover}
	run.guarded(s, s.formula(h.Pattern.Where), h.Body, &asm.Block{})
	state = run.apply(state, x.b.True)
	x.clashes = append(x.clashes, x.b.And(ev.guard, x.b.Or(run.clashes...)))
	x.strays = append(x.strays, x.b.And(ev.guard, x.b.Or(run.strays...)))
	x.observed = append(x.observed, x.b.And(ev.guard, run.changed()))
	x.valid = append(x.valid, run.valid...)
	return state
}

// merge returns the view that is yes where cond holds, and no elsewhere.
func (e *Encoding) merge(cond *logic.Term, yes, no view) view {
	out := make(view, len(yes))
	for _, f := range slices.Concat(slices.Collect(maps.Keys(yes)), slices.Collect(maps.Keys(no))) {
		if out[f] == nil {
			out[f] = e.b.Ite(cond, e.content(yes, e.cellOf[f], f), e.content(no, e.cellOf[f], f))
		}
	}
	return out
}
