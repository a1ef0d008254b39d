package resolve

import (
	"maps"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/syntax"
)

// An entity is what a global name stands for. Most have one meaning; a module is both a type, its
// pool of agents, and a symbol.
type entity struct {
	name string
	pos  source.Pos
	decl syntax.Decl
	// state moves from declared through resolving to resolved.
	state progress

	typ      *asm.Type
	symbol   *asm.Symbol
	function *asm.Function
	derived  *asm.Derived
	macro    *asm.Macro
	module   *asm.Module
	builtin  builtin
}

type progress uint8

const (
	declared progress = iota
	resolving
	resolved
)

// A scope is a chain of local variables.
type scope struct {
	variable *asm.Variable
	used     bool
	outer    *scope
}

func (s *scope) find(name string) *scope {
	for ; s != nil; s = s.outer {
		if s.variable.Name == name {
			return s
		}
	}
	return nil
}

// bind adds a variable. Shadowing is refused: in a specification it is far more often a slip than meant.
func (r *resolver) bind(s *scope, pos source.Pos, name string, typ asm.Type) *scope {
	if name != "" && (s.find(name) != nil || r.names[name] != nil) {
		r.errs.Add(pos, "%s is already declared%s", name, r.names[name].place())
	}
	return &scope{variable: &asm.Variable{Name: name, Type: typ}, outer: s}
}

// binders binds each syntax.Binder. One without a type gets the type otherwise.
func (r *resolver) binders(s *scope, nodes []*syntax.Node, otherwise asm.Type) (*scope, []*asm.Variable) {
	var vars []*asm.Variable
	for _, n := range nodes {
		typ := otherwise
		if n.Kids[0] != nil {
			typ = r.typeOf(n.Kids[0])
		}
		s = r.bind(s, n.Pos, n.Text, typ)
		vars = append(vars, s.variable)
	}
	return s, vars
}

func (e *entity) place() string {
	if e == nil || e.pos.File == nil {
		return ""
	}
	return " at " + e.pos.String()
}

func (r *resolver) add(id syntax.Ident, e *entity) *entity {
	e.name, e.pos = id.Name, id.Pos
	switch old := r.names[id.Name]; {
	case old == nil:
		r.names[id.Name] = e
	case old.pos.File == nil:
		r.errs.Add(id.Pos, "%s is built in", id.Name)
	default:
		r.errs.Add(id.Pos, "%s is already declared%s", id.Name, old.place())
	}
	return e
}

// lookup returns the resolved entity that n names, or nil after an error.
func (r *resolver) lookup(s *scope, n *syntax.Node) *entity {
	if e := r.names[n.Text]; e != nil {
		if r.complete(e, n.Pos) {
			return e
		}
		return nil
	}
	if s.find(n.Text) != nil {
		r.errs.Add(n.Pos, "%s is a variable, and cannot be used here", n.Text)
		return nil
	}
	r.errs.Add(n.Pos, "%s is not declared%s", n.Text, r.suggest(s, n.Text))
	return nil
}

func (r *resolver) suggest(s *scope, name string) string {
	if len(*r.errs) >= source.MaxErrors {
		return ""
	}
	known := slices.Collect(maps.Keys(r.names))
	for ; s != nil; s = s.outer {
		known = append(known, s.variable.Name)
	}
	return source.Suggest(name, known)
}

// complete resolves e's declaration if that is still to do, and reports whether e can be used.
func (r *resolver) complete(e *entity, use source.Pos) bool {
	switch {
	case e.state == resolved || e.decl == nil:
		return true
	case e.state == resolving:
		var cycle []string
		for _, o := range r.open[slices.Index(r.open, e):] {
			cycle = append(cycle, o.name)
		}
		r.errs.Add(use, "cycle: %s uses %s", strings.Join(cycle, " uses "), e.name)
		return false
	case len(r.open) >= MaxChain:
		r.errs.Add(use, "definitions rest on each other deeper than the limit of %d levels", MaxChain)
		return false
	}
	me := r.me
	e.state, r.open, r.me = resolving, append(r.open, e), r.m.Agents()
	r.define(e)
	e.state, r.open, r.me = resolved, r.open[:len(r.open)-1], me
	return true
}
