package resolve

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/syntax"
)

// refinement resolves the specification as a machine of its own, over the host's universes.
func (r *resolver) refinement(d *syntax.Claim) asm.Property {
	decl := d.Refines
	name := r.opts.Tree.Join(d.Pos.Name(), decl.File.Name)
	spec := newResolver(name, r.opts, new(source.Errors))
	spec.host, spec.pools = r, map[string]syntax.Ident{}
	for _, pair := range decl.Pools {
		spec.pools[pair[0].Name] = pair[1]
	}
	defer func() { r.errs.Merge(*spec.errs) }()
	if spec.run(name, decl.File.Pos); len(*spec.errs) > 0 {
		return nil
	}
	r.adopt(spec.m)
	if spec.m.Timed || spec.m.Simultaneous {
		r.errs.Add(decl.File.Pos, "a specification that is refined must be untimed, and its agents must interleave")
	}
	for _, pair := range decl.Pools {
		spec.moduleNamed(pair[0])
	}
	ref := &asm.Refinement{Spec: spec.m, Maps: map[*asm.Function]*asm.Derived{}, Mover: asm.Me{}}
	for _, id := range decl.Environment {
		if m := spec.moduleNamed(id); m != nil {
			ref.Environment = append(ref.Environment, m.Pool)
		}
	}
	for _, m := range decl.Maps {
		r.mapping(ref, spec, m)
	}
	for _, f := range spec.m.Functions {
		if ref.Maps[f] == nil && f.Role == asm.Controlled {
			r.defaultMapping(ref, f, decl.File.Pos)
		}
	}
	for _, n := range decl.Visible {
		s, vars := spec.binders(nil, kids(n.Kids[0]), spec.m.Agents())
		t, _ := spec.term(s, n.Kids[1])
		if spec.boundTerm(d.Ident, t) {
			spec.restrict(n.Kids[1].Pos, "what is visible", t, asm.NeedsState)
		}
		ref.Visible = append(ref.Visible, asm.Observation{Vars: vars, Term: t})
	}
	if len(ref.Visible) == 0 {
		r.errs.Add(d.Pos, `a refinement needs a "visible" term, or it says nothing`)
	}
	return ref
}

// adopt makes the specification's files and repairs count as the host's.
func (r *resolver) adopt(spec *asm.Machine) {
	for _, f := range spec.Files {
		if !slices.ContainsFunc(r.m.Files, func(g *source.File) bool { return g.Name == f.Name }) {
			r.m.Files = append(r.m.Files, f)
		}
	}
	for _, repair := range spec.Repairs {
		if !slices.ContainsFunc(r.m.Repairs, func(o *asm.Repair) bool { return o.Pos.String() == repair.Pos.String() }) {
			r.m.Repairs = append(r.m.Repairs, repair)
		}
	}
}

func (r *resolver) moduleNamed(id syntax.Ident) *asm.Module {
	if e := r.names[id.Name]; e != nil && e.module != nil {
		return e.module
	}
	r.errs.Add(id.Pos, "%s has no module %s%s", r.m.Name, id.Name, r.suggest(nil, id.Name))
	return nil
}

func (r *resolver) mapping(ref *asm.Refinement, spec *resolver, d *syntax.Function) {
	if d.Name == "Me" && len(d.Params) == 0 {
		ref.Mover = r.derived(d).Body
		return
	}
	e := spec.names[d.Name]
	if e == nil || e.function == nil || e.function.Role != asm.Controlled && e.function.Role != asm.External {
		r.errs.Add(d.Pos, "%s has no function %s to map%s", spec.m.Name, d.Name, spec.suggest(nil, d.Name))
		return
	}
	f := e.function
	if !r.arity(&syntax.Node{Pos: d.Pos, Text: d.Name, Kids: d.Params}, len(f.Params)) {
		return
	}
	if ref.Maps[f] != nil {
		r.errs.Add(d.Pos, "%s is mapped twice", d.Name)
	}
	ref.Maps[f] = r.derived(d)
	if f.Role == asm.Controlled && !r.oversized {
		r.restrict(d.Value.Pos, "the map of a function", ref.Maps[f].Body, asm.NeedsState|asm.NeedsGhost)
	}
}

// defaultMapping maps f to the host's function of the same name.
func (r *resolver) defaultMapping(ref *asm.Refinement, f *asm.Function, pos source.Pos) {
	e := r.names[f.Name]
	if e == nil || e.function == nil || !e.function.Dynamic() || len(e.function.Params) != len(f.Params) {
		r.errs.Add(pos, "the specification's %s needs a map", f.Name)
		return
	}
	read := &asm.Read{Pos: pos, Func: e.function}
	for _, p := range f.Params {
		read.Args = append(read.Args, p)
	}
	ref.Maps[f] = &asm.Derived{Pos: pos, Name: f.Name, Params: f.Params, Body: read, Result: e.function.Result}
}

// hostPool returns the host's pool that stands for a module of the specification.
func (r *resolver) hostPool(d *syntax.Module) *asm.Universe {
	id, renamed := r.pools[d.Name]
	if !renamed {
		id = d.Ident
	}
	e := r.host.names[id.Name]
	switch {
	case e == nil || e.module == nil:
		r.errs.Add(id.Pos, `%s has no module %s; name one with "pool %s = ..."`, r.host.m.Name, id.Name, d.Name)
	case r.m.ModuleOf(e.module.Pool) != nil:
		r.errs.Add(id.Pos, "%s stands for two modules of the specification", id.Name)
	default:
		r.m.Universes = append(r.m.Universes, e.module.Pool)
		return e.module.Pool
	}
	return &asm.Universe{Name: d.Name, Component: &asm.Symbol{Name: d.Name}}
}

func (r *resolver) hostUniverse(d *syntax.Universe, own *asm.Universe) *asm.Universe {
	for _, u := range r.host.m.Universes {
		if u.Name == d.Name && u.Component == nil && (own.Size == 0 || own.Size == u.Size) {
			return u
		}
	}
	r.errs.Add(d.Pos, "%s has no universe %s of the same size", r.host.m.Name, d.Name)
	return own
}

func (r *resolver) hostConstant(own *asm.Function) *asm.Function {
	if f := r.host.m.Twin(own); f != nil {
		return f
	}
	r.errs.Add(own.Pos, "%s has no free constant %s of the same type", r.host.m.Name, own.Name)
	return own
}
