// Package encode turns a machine into a transition relation, and a solver's model back into a run.
//
// A step of the relation is a move and the delay after it, and the first state follows a delay too.
// Updates are substituted into terms, so there are no frame axioms. Each pool of agents is a sort of
// its own, or, at a fixed size, so many constants; the relation is then free of quantifiers.
package encode

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// An Encoding is the transition relation of one instance of a machine. It is safe for concurrent use.
// Its methods stop as those of a logic.Builder do.
type Encoding struct {
	*vocabulary
	m   *asm.Machine
	sys *transition.System

	families map[*asm.Function]*family
	cellOf   map[*logic.Func]*cell
	inputs   map[*logic.Func]bool
	watched  map[asm.Source]bool
	// now is CT, and later the input that is CT after the delay.
	now, later *logic.Term
	movers     []*mover
	// next is the state after the move; clash, stray and abort are its faults.
	next                view
	clash, stray, abort *logic.Term
}

// New encodes m with the given universes at fixed sizes and the others open. It works until ctx ends.
func New(ctx context.Context, m *asm.Machine, sizes asm.Sizes) (e *Encoding, err error) {
	defer logic.Recover(&err)
	e = build(ctx, m, sizes, nil)
	if !slices.ContainsFunc(m.Open(), func(u *asm.Universe) bool { return sizes[u] == 0 }) {
		return e, nil
	}
	// Most locations hold only a few of the sortals of their type. Encoding again without the others
	// leaves far fewer terms to instantiate quantifiers with, and is exact in every reachable state.
	held := map[string][]bool{}
	for f, values := range e.sys.FindRanges() {
		for _, tag := range e.cellOf[f].tags {
			held[f.Name] = append(held[f.Name], slices.Contains(values, tag))
		}
	}
	return build(ctx, m, sizes, held), nil
}

func build(ctx context.Context, m *asm.Machine, sizes asm.Sizes, held map[string][]bool) *Encoding {
	b := logic.NewBuilder(ctx)
	e := newEncoding(newVocabulary(b, m, sizes), m)
	e.held = held
	e.declare("", m.Functions)
	if m.Timed {
		e.now, e.later = b.Const("CT", logic.Real), b.Const("CT~next", logic.Real)
	}
	e.encodeStart()
	e.encodeMove(e.agents(), nil)
	e.encodeDelay()
	e.encodeMentions()
	return e
}

func newEncoding(v *vocabulary, m *asm.Machine) *Encoding {
	e := &Encoding{
		vocabulary: v, m: m, watched: watchedSources(m), now: v.b.Default(logic.Real),
		families: map[*asm.Function]*family{}, cellOf: map[*logic.Func]*cell{}, inputs: map[*logic.Func]bool{},
	}
	e.sys = &transition.System{B: v.b, Inputs: e.inputs, Init: map[*logic.Func]logic.Lambda{}, Next: map[*logic.Func]logic.Lambda{}}
	return e
}

// System returns the transition relation.
func (e *Encoding) System() *transition.System { return e.sys }

// declare makes the cells of those functions that are not external.
func (e *Encoding) declare(prefix string, functions []*asm.Function) {
	for _, f := range functions {
		if f.Role == asm.External {
			continue
		}
		e.families[f] = e.family(f, prefix+f.Name)
		for _, c := range e.families[f].cells {
			for _, part := range c.funcs() {
				if e.cellOf[part] = c; f.Dynamic() {
					e.sys.State = append(e.sys.State, part)
				}
			}
		}
	}
}

func (e *Encoding) fact(facts *[]logic.Fact, label string, t *logic.Term) {
	if t != e.b.True {
		*facts = append(*facts, logic.Fact{Label: label, Term: t})
	}
}

// assumed adds the assumptions of a scope, about a state.
func (e *Encoding) assumed(facts *[]logic.Fact, scope asm.Scope, s scope) {
	for _, a := range e.m.Assumptions {
		if a.Scope == scope {
			e.fact(facts, "assumption "+a.Name, s.formula(a.Formula))
		}
	}
}

func (e *Encoding) encodeStart() {
	start := view{}
	for _, f := range e.m.Functions {
		fam := e.families[f]
		if fam == nil {
			continue
		}
		var axioms []*logic.Term
		for _, c := range fam.cells {
			axioms = append(axioms, e.axiom(c))
		}
		e.fact(&e.sys.Always, "the type of "+f.Name, e.b.And(axioms...))
		if f.Init != nil {
			e.define(start, fam, func(args []value) value { return e.in(nil).binding(f.Params, args).term(f.Init) })
		}
	}
	for f, body := range start {
		e.sys.Init[f] = logic.Lambda{Params: e.cellOf[f].params, Body: body}
	}
	e.assumed(&e.sys.Initially, asm.InitialState, e.in(nil))
	e.assumed(&e.sys.Always, asm.EveryState, e.in(nil))
}

// Condition encodes a condition. One about a move is true of a step if it is true of any of its moves.
func (e *Encoding) Condition(name string, c asm.Condition) transition.Predicate {
	if !c.OnMove {
		return transition.Predicate{Name: name, Place: transition.OnState, Term: e.in(nil).formula(c.Formula)}
	}
	return transition.Predicate{Name: name, Place: transition.OnStep, Term: e.happens(c.Formula, nil)}
}

// Fault encodes that a move has a fault of one kind.
func (e *Encoding) Fault(kind asm.Builtin) transition.Predicate {
	p := transition.Predicate{Name: string(kind), Place: transition.OnMove, Term: e.stray}
	switch kind {
	case asm.NoClash:
		p.Term = e.clash
	case asm.Defined:
		p.Term = e.abort
	}
	return p
}

func (e *Encoding) happens(t asm.Term, vars *env) *logic.Term {
	var some []*logic.Term
	for _, m := range e.movers {
		s := e.in(m.before)
		s.mover, s.env = m, vars
		some = append(some, e.b.And(m.fires, s.formula(t)))
	}
	return e.b.Or(some...)
}
