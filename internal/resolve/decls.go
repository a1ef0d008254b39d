package resolve

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/syntax"
)

// declare enters every global name, and returns the entities that have a body to resolve.
func (r *resolver) declare(decls []syntax.Decl) []*entity {
	var pending []*entity
	components := asm.Type{}
	for _, d := range decls {
		switch d := d.(type) {
		case *syntax.Enum:
			var members asm.Type
			for _, id := range d.Members {
				members.Symbols = append(members.Symbols, r.add(id, &entity{symbol: r.symbol(id.Name)}).symbol)
			}
			r.add(d.Ident, &entity{typ: &members})
		case *syntax.Module:
			module := &asm.Module{Pos: d.Pos, Name: d.Name, Pool: r.pool(d)}
			r.m.Modules = append(r.m.Modules, module)
			components.Symbols = append(components.Symbols, module.Pool.Component)
			pool := &asm.Type{Universes: []*asm.Universe{module.Pool}}
			r.add(d.Ident, &entity{typ: pool, symbol: module.Pool.Component, module: module})
		case *syntax.Universe, *syntax.Function, *syntax.Macro:
			pending = append(pending, r.add(d.Head(), &entity{decl: d}))
		}
	}
	*r.names["Agent"].typ, *r.names["Components"].typ = r.m.Agents(), components
	return pending
}

// symbol returns a new symbol, or the host's of that name.
func (r *resolver) symbol(name string) *asm.Symbol {
	owner := r
	if r.host != nil {
		owner = r.host
		if i := slices.IndexFunc(owner.m.Symbols, func(s *asm.Symbol) bool { return s.Name == name }); i >= 0 {
			return owner.m.Symbols[i]
		}
	}
	s := &asm.Symbol{Name: name}
	owner.m.Symbols = append(owner.m.Symbols, s)
	return s
}

func (r *resolver) pool(d *syntax.Module) *asm.Universe {
	if r.host != nil {
		return r.hostPool(d)
	}
	u := &asm.Universe{Name: d.Name, Component: r.symbol(d.Name)}
	r.m.Universes = append(r.m.Universes, u)
	return u
}

// register lists the entities in the machine in source order, whatever order resolved them.
func (r *resolver) register(entities []*entity) {
	for _, e := range entities {
		switch d, isUniverse := e.decl.(*syntax.Universe); {
		case e.function != nil:
			r.m.Functions = append(r.m.Functions, e.function)
		case e.derived != nil:
			r.m.Derived = append(r.m.Derived, e.derived)
		case isUniverse && d.Type == nil:
			r.m.Universes = append(r.m.Universes, e.typ.Universes...)
		}
	}
}

func (r *resolver) define(e *entity) {
	switch d := e.decl.(type) {
	case *syntax.Universe:
		typ := r.universe(d)
		e.typ = &typ
	case *syntax.Macro:
		s, params := r.binders(nil, d.Params, asm.AnyType)
		e.macro = &asm.Macro{Pos: d.Pos, Name: d.Name, Params: params, Body: r.rule(s, d.Body)}
		r.extent[e.macro] = r.measureRule(e.macro.Body)
		r.within(d.Ident, r.extent[e.macro])
	case *syntax.Function:
		_, freed := r.freed[d.Name]
		switch {
		case freed:
			e.function = r.free(d)
		case d.Keyword == syntax.KwDerived || d.Keyword == syntax.KwConst && d.Value != nil:
			e.derived = r.derived(d)
			r.extent[e.derived] = r.measureTerm(e.derived.Body)
		default:
			e.function = r.function(d)
		}
	}
}

func (r *resolver) universe(d *syntax.Universe) asm.Type {
	if d.Type != nil {
		return r.typeOf(d.Type)
	}
	u := &asm.Universe{Name: d.Name, Size: r.size(d.Size)}
	if r.host != nil {
		u = r.hostUniverse(d, u)
	}
	return asm.Type{Universes: []*asm.Universe{u}}
}

func (r *resolver) derived(d *syntax.Function) *asm.Derived {
	s, params := r.binders(nil, d.Params, asm.AnyType)
	body, typ := r.term(s, d.Value)
	if d.Result != nil {
		r.fits(d.Value, body, typ, r.typeOf(d.Result), d.Name)
	}
	if r.boundTerm(d.Ident, body) && d.Keyword == syntax.KwConst {
		r.restrict(d.Value.Pos, "a constant", body, 0)
	}
	return &asm.Derived{Pos: d.Pos, Name: d.Name, Params: params, Body: body, Result: typ}
}

var roles = map[syntax.Keyword]asm.Role{
	syntax.KwConst: asm.Static, syntax.KwFunction: asm.Controlled, syntax.KwExternal: asm.External, syntax.KwGhost: asm.Ghost,
}

func (r *resolver) function(d *syntax.Function) *asm.Function {
	s, params := r.binders(nil, d.Params, asm.AnyType)
	f := &asm.Function{Pos: d.Pos, Name: d.Name, Role: roles[d.Keyword], Params: params, Result: r.typeOf(d.Result)}
	if d.Value != nil {
		var typ asm.Type
		f.Init, typ = r.term(s, d.Value)
		r.fits(d.Value, f.Init, typ, f.Result, d.Name)
		if r.boundTerm(d.Ident, f.Init) {
			r.restrict(d.Value.Pos, "an initial value", f.Init, 0)
		}
	}
	if r.host != nil && f.Role == asm.Static {
		return r.hostConstant(f)
	}
	return f
}

// statement resolves the declarations that no name refers to.
func (r *resolver) statement(d syntax.Decl) {
	switch d := d.(type) {
	case *syntax.Formula:
		r.formula(d)
	case *syntax.Deadline:
		r.warnOfNamesake(d.Ident, "deadline")
		s, vars := r.binders(nil, kids(d.Binders), r.m.Agents())
		bound, _ := r.number(s, d.Bound)
		when := r.guard(s, d.When)
		if both := asm.Apply(asm.MakeList, when, bound); r.boundTerm(d.Ident, both) {
			r.restrict(d.Pos, "a deadline", both, asm.NeedsState)
		}
		r.m.Deadlines = append(r.m.Deadlines, &asm.Deadline{Pos: d.Pos, Name: d.Name, Vars: vars, When: when, Bound: bound})
	case *syntax.Fairness:
		r.warnOfNamesake(d.Ident, "fairness")
		s, vars := r.binders(nil, kids(d.Binders), r.m.Agents())
		f := &asm.Fairness{Pos: d.Pos, Name: d.Name, Vars: vars, Then: r.checked(s, d.Ident, "fairness", d.Then, ^asm.NeedsGhost)}
		for _, n := range d.If {
			f.If = append(f.If, r.checked(s, d.Ident, "fairness", n, ^asm.NeedsGhost))
		}
		r.m.Fairness = append(r.m.Fairness, f)
	case *syntax.Simultaneous:
		r.m.Simultaneous = true
	default:
		if r.host == nil { // what is claimed of a specification is not part of it
			r.proof(d)
		}
	}
}

func (r *resolver) module(d *syntax.Module) {
	e := r.names[d.Name]
	if e.module == nil || e.module.Pos != d.Pos {
		return // declared twice
	}
	if size := r.size(d.Size); r.host == nil {
		e.module.Pool.Size = size
	} else if size != 0 && size != e.module.Pool.Size {
		r.errs.Add(d.Pos, "%s has another size in the implementation", d.Name)
	}
	r.me = *e.typ
	e.module.Body = r.rule(nil, d.Body)
	r.me = r.m.Agents()
	r.boundRule(d.Ident, e.module.Body)
}

const onStates = asm.NeedsState | asm.NeedsTime | asm.NeedsGhost

func (r *resolver) formula(d *syntax.Formula) {
	a := &asm.Assumption{Pos: d.Pos, Name: d.Name}
	switch d.Keyword {
	case syntax.KwHint:
		r.unique(d.Ident, "hint")
		r.m.Hints = append(r.m.Hints, &asm.Hint{Pos: d.Pos, Name: d.Name, Formula: r.checked(nil, d.Ident, "a hint", d.Term, onStates)})
		return
	case syntax.KwConst:
		a.Scope, a.Formula = asm.EveryState, r.checked(nil, d.Ident, "a condition on constants", d.Term, 0)
		a.Name = asm.Format(a.Formula)
	case syntax.KwInitially:
		r.warnOfNamesake(d.Ident, "assumption")
		a.Scope, a.Formula = asm.InitialState, r.checked(nil, d.Ident, "an initial condition", d.Term, asm.NeedsState)
	default:
		r.warnOfNamesake(d.Ident, "assumption")
		a.Scope, a.Formula = asm.EveryState, r.checked(nil, d.Ident, "an assumption", d.Term, ^asm.NeedsGhost)
		if asm.ConditionOf(a.Formula).OnMove {
			a.Scope = asm.EveryMove
		}
	}
	r.m.Assumptions = append(r.m.Assumptions, a)
}

// checked resolves a formula that may depend only on what is allowed.
func (r *resolver) checked(s *scope, owner syntax.Ident, what string, n *syntax.Node, allowed asm.Needs) asm.Term {
	t := r.guard(s, n)
	if r.boundTerm(owner, t) {
		r.restrict(n.Pos, what, t, allowed)
	}
	return t
}

// unique keeps the names of hints, claims and defects apart, each in a space of their own.
func (r *resolver) unique(id syntax.Ident, space string) {
	if old := r.labels[space+" "+id.Name]; old.File != nil {
		r.errs.Add(id.Pos, "%s %s is already declared at %s", space, id.Name, old)
		return
	}
	r.labels[space+" "+id.Name] = id.Pos
}

// warnOfNamesake warns of two assumptions, deadlines or fairness declarations of one name. Both are in force.
func (r *resolver) warnOfNamesake(id syntax.Ident, kind string) {
	old := r.labels[kind+" "+id.Name]
	if old.File == nil {
		r.labels[kind+" "+id.Name] = id.Pos
		return
	}
	r.m.Warnings.Add(id.Pos, "%s %s is already declared at %s; both hold, and --without %[2]s drops both", kind, id.Name, old)
}
