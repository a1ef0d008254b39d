package encode

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// Simulation encodes that the maps of r are a forward simulation with stuttering: the first state
// maps to an initial one, and each step to no change or to a move of the specification.
// It may be called only once with each name.
func (e *Encoding) Simulation(name string, r *asm.Refinement) []transition.Predicate {
	own := *e.vocabulary
	spec := newEncoding(&own, r.Spec)
	var state []*asm.Function
	for _, f := range r.Spec.Functions {
		switch f.Role {
		case asm.Controlled:
			state = append(state, f)
		case asm.Static:
			spec.families[f] = e.families[f]
		}
	}
	spec.declare(name+"~", state)
	// agree says that the image of a state gives each location the content that want does.
	agree := func(in view, want func(s scope, f *asm.Function, args []value, got value) *logic.Term) *logic.Term {
		var all []*logic.Term
		for _, f := range state {
			all = append(all, e.in(nil).forall(f.Params, func(s scope) *logic.Term {
				args := make([]value, len(f.Params))
				for i, p := range f.Params {
					args[i] = s.env.lookup(p)
				}
				after := s
				after.state = in
				return want(s, f, args, after.use(r.Maps[f], args))
			}))
		}
		return e.b.And(all...)
	}

	image := view{}
	for _, f := range state {
		spec.define(image, spec.families[f], func(args []value) value { return e.in(nil).use(r.Maps[f], args) })
	}
	start := []logic.Fact{{Term: agree(nil, func(s scope, f *asm.Function, args []value, got value) *logic.Term {
		if f.Init == nil {
			return e.member(got, f.Result)
		}
		s.Encoding = spec
		return e.equal(got, s.term(f.Init))
	})}}
	spec.assumed(&start, asm.InitialState, spec.in(image))
	spec.assumed(&start, asm.EveryState, spec.in(image))

	movers, shared := e.counterparts(name, r, spec, image)
	spec.encodeMove(movers, image)
	var fires []*logic.Term
	for _, m := range movers {
		fires = append(fires, m.fires)
	}
	stutters := agree(e.next, func(s scope, f *asm.Function, args []value, got value) *logic.Term {
		return e.equal(got, s.use(r.Maps[f], args))
	})
	follows := agree(e.next, func(_ scope, f *asm.Function, args []value, got value) *logic.Term {
		return e.equal(got, spec.read(spec.next, spec.families[f], args))
	})
	vars, moves := e.b.Abstract(e.b.And(e.b.Or(fires...), e.sys.All(spec.sys.Move), e.sys.All(spec.sys.Completion), follows),
		"spec~", func(f *logic.Func) bool { return spec.inputs[f] })
	return []transition.Predicate{
		{Name: name + ": the first state maps to an initial state", Place: transition.OnStart, Term: e.sys.All(start)},
		{Name: name + ": the step maps to no change or to a move", Place: transition.OnStep, Term: e.b.Or(e.b.And(e.b.Not(shared), stutters), e.b.Exists(vars, moves))},
	}
}

// counterparts returns the movers of the specification, and says when the environment moves.
// It adds the externals that have a map to image.
func (e *Encoding) counterparts(name string, r *asm.Refinement, spec *Encoding, image view) (movers []*mover, shared *logic.Term) {
	ofMove := func(term func(scope) value) value {
		var branches []branch
		for _, m := range e.movers {
			s := e.in(nil)
			s.mover = m
			branches = append(branches, branch{m.fires, term(s)})
		}
		return e.union(branches...)
	}
	externals := spec.externals("~" + name)
	twins := maps.Clone(externals)
	for _, f := range r.Spec.Functions {
		if d := r.Maps[f]; d != nil && f.Role == asm.External {
			spec.define(image, externals[f], func(args []value) value { return ofMove(func(s scope) value { return s.use(d, args) }) })
		}
		if twin := e.m.Twin(f); twin != nil && f.Role == asm.External {
			twins[f] = e.movers[0].externals[twin]
		}
	}
	me := ofMove(func(s scope) value { return s.mover.me })
	counterpart := ofMove(func(s scope) value { return s.term(r.Mover) })
	shared = e.member(me, asm.Type{Universes: r.Environment})
	for _, part := range e.sortals(r.Spec.Agents(), 0) {
		pool := part.open
		if agent, ok := part.constant.(asm.Element); ok {
			pool = agent.Universe
		}
		agent, when, inputs := counterpart, e.b.Not(shared), externals
		if slices.Contains(r.Environment, pool) {
			agent, when, inputs = me, shared, twins
		}
		if guard, payload := e.narrow(agent, part); guard != e.b.False {
			m := spec.mover(alternative{e.b.And(when, guard), part.kind, payload})
			m.name, m.externals = name+"~"+m.name, inputs
			movers = append(movers, m)
		}
	}
	return movers, shared
}
