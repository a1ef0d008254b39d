// Package resolve turns .bl files into a typed machine.
//
// It works in three passes. The first reads the imports and edits the trees: redefinitions, repairs
// and settings. The second declares every name, and the third resolves each declaration, on demand,
// so that order does not matter and a cycle shows as a declaration that is asked for while it is open.
package resolve

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/syntax"
)

// Options say where files come from and how they are varied. A name that the machine lacks is ignored.
type Options struct {
	Tree source.Tree
	// AsPrinted switches every repair off, and Defects the named ones.
	AsPrinted bool
	Defects   []string
	// Set maps the name of a constant to the text of its new definition.
	Set map[string]string
}

// File returns the machine of a file and of all that it imports, or else the errors in them.
func File(name string, opts Options) (*asm.Machine, source.Errors) {
	r := newResolver(name, opts, new(source.Errors))
	if r.run(name, source.Start(name)); len(*r.errs) > 0 {
		return nil, *r.errs
	}
	return r.m, nil
}

type resolver struct {
	opts Options
	errs *source.Errors
	m    *asm.Machine

	names  map[string]*entity
	labels map[string]source.Pos
	// open holds the declarations being resolved, outermost first.
	open []*entity
	// me is the type of Me where the resolver is.
	me         asm.Type
	extent     map[measured]extent
	oversized  bool
	references []reference

	// freed holds the types of the constants whose definitions are set aside, and limits what they must meet.
	freed  map[string]asm.Type
	limits []asm.Term

	// host is the implementation's resolver if this machine is the specification of a refinement,
	// and pools maps this machine's module names to the host's.
	host  *resolver
	pools map[string]syntax.Ident
}

func newResolver(name string, opts Options, errs *source.Errors) *resolver {
	base := path.Base(filepath.ToSlash(name))
	return &resolver{
		opts: opts, errs: errs,
		m:      &asm.Machine{Name: strings.TrimSuffix(base, path.Ext(base))},
		names:  map[string]*entity{},
		labels: map[string]source.Pos{},
		extent: map[measured]extent{},
	}
}

func (r *resolver) run(name string, from source.Pos) {
	l := loader{r: r, done: map[string]bool{}}
	l.load(name, from)
	if len(*r.errs) > 0 {
		return // names are missing, so further errors would mislead
	}
	decls := r.edit(l.decls)
	if r.oversized {
		return
	}
	if !slices.ContainsFunc(decls, func(d syntax.Decl) bool { _, ok := d.(*syntax.Module); return ok }) {
		// A file of shared definitions can then be checked on its own. No user can write this name.
		decls = append(decls, &syntax.Module{Ident: syntax.Ident{Pos: from, Name: "(idle)"}, Size: &syntax.Node{Kind: syntax.Number, Text: "1"}})
	}
	r.declareBuiltins()
	entities := r.declare(decls)
	r.me = r.m.Agents()
	for _, e := range entities {
		r.complete(e, e.pos)
	}
	r.register(entities)
	// Modules come first: they fix the sizes of the pools, which a refinement compares.
	for _, d := range decls {
		if m, ok := d.(*syntax.Module); ok {
			r.module(m)
		}
	}
	for _, d := range decls {
		r.statement(d)
	}
	if len(*r.errs) == 0 {
		r.m.Claims = append(r.m.Claims, asm.Builtins(source.Pos{File: r.m.Files[0], Line: 1, Col: 1})...)
		r.checkMachine()
	}
}

type loader struct {
	r     *resolver
	stack []string
	names []string
	done  map[string]bool
	decls []syntax.Decl
}

// load appends a file's declarations, with those of each import in the import's place.
func (l *loader) load(name string, from source.Pos) {
	tree := l.r.opts.Tree
	id := tree.Identity(name)
	if i := slices.Index(l.stack, id); i >= 0 {
		l.r.errs.Add(from, "import cycle: %s imports %s", strings.Join(l.names[i:], " imports "), name)
		return
	}
	if l.done[id] {
		return
	}
	l.done[id] = true
	file, err := tree.Read(name)
	if err != nil {
		l.r.errs.Add(from, "cannot read %s: %v", name, err)
		return
	}
	l.r.m.Files = append(l.r.m.Files, file)
	decls, errs := syntax.Parse(file)
	l.r.errs.Merge(errs)

	l.stack, l.names = append(l.stack, id), append(l.names, name)
	for _, d := range decls {
		if imp, ok := d.(*syntax.Import); ok {
			l.load(tree.Join(name, imp.Name), imp.Pos)
		} else {
			l.decls = append(l.decls, d)
		}
	}
	l.stack, l.names = l.stack[:len(l.stack)-1], l.names[:len(l.names)-1]
}
