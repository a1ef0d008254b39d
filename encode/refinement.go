package encode

import (
	"errors"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

var errSimultaneous = errors.New("a machine whose agents move simultaneously cannot be shown to refine another")

// Simulation encodes that the maps of r are a forward simulation with stuttering: the first state
// maps to an initial one, and each step to no change or to a move of the specification.
// It may be called only once with each name.
//
// Neither predicate means anything without the other. The specification moves from an image that is stored in its
// own types, and that is the true image only because the first one is in those types and each step keeps it so.
func (e *Encoding) Simulation(name string, r *asm.Refinement) []transition.Predicate {
	if e.m.Simultaneous {
		logic.Abort(errSimultaneous)
	}
	own := *e.vocabulary
	s := &simulation{impl: e, spec: newEncoding(&own, r.Spec), r: r, name: name, image: view{}}
	for _, f := range r.Spec.Functions {
		switch f.Role {
		case asm.Controlled:
			s.state = append(s.state, f)
		case asm.Static:
			s.spec.families[f] = e.families[f]
		}
	}
	// No name of the implementation has this form, whatever the claim is called.
	s.spec.declare(name+"~has~", s.state)
	for _, f := range s.state {
		s.spec.define(s.image, s.spec.families[f], func(args []value) value { return e.in(nil).use(r.Maps[f], args) })
	}
	return []transition.Predicate{
		{Name: name + ": the first state maps to an initial state", Place: transition.OnStart, Term: s.start()},
		{Name: name + ": the step maps to no change or to a move", Place: transition.OnStep, Term: s.step()},
	}
}

// A simulation is the encoding of a specification over the terms of an implementation.
type simulation struct {
	impl, spec *Encoding
	r          *asm.Refinement
	name       string
	// state lists the controlled functions of the specification.
	state []*asm.Function
	// image defines those, and the externals that have a map or are borrowed.
	image view
	// borrowed lists the externals whose namesakes in the implementation have another type.
	borrowed []*asm.Function
}

// agree says that the maps, in a state of the implementation, give each location a content that want accepts.
func (s *simulation) agree(in view, want func(at scope, f *asm.Function, args []value, got value) *logic.Term) *logic.Term {
	var all []*logic.Term
	for _, f := range s.state {
		all = append(all, s.impl.in(nil).forall(f.Params, func(at scope) *logic.Term {
			args := at.env.lookupAll(f.Params)
			there := at
			there.state = in
			return want(at, f, args, there.use(s.r.Maps[f], args))
		}))
	}
	return s.impl.b.And(all...)
}

func (s *simulation) start() *logic.Term {
	initial := s.agree(nil, func(at scope, f *asm.Function, _ []value, got value) *logic.Term {
		if f.Init == nil {
			return s.impl.member(got, f.Result)
		}
		at.Encoding = s.spec
		return s.impl.equal(got, at.term(f.Init))
	})
	facts := []logic.Fact{{Term: initial}}
	s.spec.assumed(&facts, asm.InitialState, s.spec.in(s.image))
	s.spec.assumed(&facts, asm.EveryState, s.spec.in(s.image))
	return s.impl.sys.All(facts)
}

func (s *simulation) step() *logic.Term {
	e, spec, b := s.impl, s.spec, s.impl.b
	movers, shared := s.counterparts()
	spec.encodeMove(movers, s.image)
	var fires, typed []*logic.Term
	for _, m := range movers {
		fires = append(fires, m.fires)
		if slices.Contains(s.r.Environment, m.module.Pool) {
			typed = append(typed, b.Implies(m.fires, s.readsInType(m)))
		}
	}
	stutters := s.agree(e.next, func(at scope, f *asm.Function, args []value, got value) *logic.Term {
		return e.equal(got, at.use(s.r.Maps[f], args))
	})
	follows := s.agree(e.next, func(_ scope, f *asm.Function, args []value, got value) *logic.Term {
		return e.equal(got, spec.read(spec.next, spec.families[f], args))
	})
	move := b.And(b.Or(fires...), e.sys.All(spec.sys.Move), e.sys.All(spec.sys.Completion), follows, b.And(typed...))
	inputs, move := b.Abstract(move, "spec~", func(f *logic.Func) bool { return spec.inputs[f] })
	return b.Or(b.And(b.Not(shared), stutters), b.Exists(inputs, move))
}

// ofMove returns the value of a term about the implementation's move.
func (s *simulation) ofMove(term func(scope) value) value {
	var branches []branch
	for _, m := range s.impl.movers {
		at := s.impl.in(nil)
		at.mover = m
		branches = append(branches, branch{m.fires, term(at)})
	}
	return s.impl.union(branches...)
}

// counterparts returns the movers of the specification, and says when the environment moves.
func (s *simulation) counterparts() (movers []*mover, shared *logic.Term) {
	e := s.impl
	own, coupled := s.externals()
	me := s.ofMove(func(at scope) value { return at.mover.me })
	counterpart := s.ofMove(func(at scope) value { return at.term(s.r.Mover) })
	shared = e.member(me, asm.Type{Universes: s.r.Environment})
	for _, part := range e.sortals(s.r.Spec.Agents(), 0) {
		pool := part.open
		if agent, ok := part.constant.(asm.Element); ok {
			pool = agent.Universe
		}
		agent, when, inputs := counterpart, e.b.Not(shared), own
		if slices.Contains(s.r.Environment, pool) {
			agent, when, inputs = me, shared, coupled
		}
		guard, payload := e.narrow(agent, part)
		if guard != e.b.False {
			m := s.spec.mover(alternative{e.b.And(when, guard), part.kind, payload})
			m.name, m.externals = s.name+"~by~"+m.name, inputs
			movers = append(movers, m)
		}
	}
	return movers, shared
}

// externals returns the inputs of the specification's own agents, and those of the environment.
func (s *simulation) externals() (own, coupled map[*asm.Function]*family) {
	own = s.spec.externals("~of~" + s.name + "~")
	coupled = maps.Clone(own)
	for _, f := range s.r.Spec.Functions {
		if f.Role != asm.External {
			continue
		}
		if d := s.r.Maps[f]; d != nil {
			s.defineInType(own[f], func(args []value) value { return s.ofMove(func(at scope) value { return at.use(d, args) }) })
		}
		switch twin := s.impl.m.Twin(f); {
		case twin != nil:
			coupled[f] = s.impl.movers[0].externals[twin]
		case s.impl.m.External(f.Name) != nil:
			coupled[f] = s.spec.family(f, f.Name+"~from~"+s.name+"~")
			s.defineInType(coupled[f], func(args []value) value { return s.namesake(f, args) })
			s.spec.watched[asm.Source{Kind: asm.WasRead, Func: f}] = true
			s.borrowed = append(s.borrowed, f)
		}
	}
	return own, coupled
}

// defineInType gives an external the values of a term where those are in its type, and elsewhere some that are.
func (s *simulation) defineInType(fam *family, body func(args []value) value) {
	s.spec.define(s.image, fam, body)
	for _, c := range fam.cells {
		for i, payload := range c.payloads {
			if payload != nil {
				s.image[payload] = s.spec.clamp(c.parts[i], s.image[payload])
			}
		}
	}
}

// namesake reads the implementation's external that has the name of f.
func (s *simulation) namesake(f *asm.Function, args []value) value {
	g := s.impl.m.External(f.Name)
	if len(g.Params) != len(args) {
		return s.impl.undef()
	}
	return s.impl.read(nil, s.impl.movers[0].externals[g], args)
}

// readsInType says that each borrowed location that a move of the environment reads has a value of its type.
func (s *simulation) readsInType(m *mover) *logic.Term {
	b := s.impl.b
	unrecorded := unrecordedReads(s.r.Spec, m.module)
	var all []*logic.Term
	for _, f := range s.borrowed {
		fits := func(args []value) *logic.Term {
			return b.Implies(s.impl.inDomain(f.Params, args), s.impl.member(s.namesake(f, args), f.Result))
		}
		if unrecorded[f] {
			all = append(all, s.impl.in(nil).forall(f.Params, func(at scope) *logic.Term { return fits(at.env.lookupAll(f.Params)) }))
			continue
		}
		eachEvent(m.effects, func(ev *event) {
			if ev.source == (asm.Source{Kind: asm.WasRead, Func: f}) {
				all = append(all, b.Forall(ev.bound, b.Implies(ev.guard, fits(ev.values))))
			}
		})
	}
	return b.And(all...)
}

// unrecordedReads returns the functions that a move of a module may read without an event: in a quantifier, in
// the guard of a choose or a forall, or in an assumption.
func unrecordedReads(m *asm.Machine, module *asm.Module) map[*asm.Function]bool {
	found := map[*asm.Function]bool{}
	reads := asm.Walker{OnTerm: func(p *asm.Term) {
		if read, ok := (*p).(*asm.Read); ok {
			found[read.Func] = true
		}
	}}
	rules := asm.Walker{
		OnTerm: func(p *asm.Term) {
			if _, ok := (*p).(*asm.Quantified); ok {
				reads.Term(p)
			}
		},
		OnRule: func(p *asm.Rule) {
			switch r := (*p).(type) {
			case *asm.Choose:
				reads.Term(&r.Guard)
			case *asm.Forall:
				reads.Term(&r.Guard)
			}
		},
	}
	rules.Rule(&module.Body)
	for _, a := range m.Assumptions {
		reads.Term(&a.Formula)
	}
	return found
}
