package asmeta

import (
	"maps"
	"slices"
)

// A scope holds what the names of one file can mean, the nearest first.
type scope struct {
	domains   map[string]*domain
	literals  map[string]*domain
	functions map[string][]*function
	macros    map[string][]*macro
}

// gives reports whether importing f, as imp does, is meant to bring in a name.
func (imp *importDecl) gives(text string) bool {
	has := func(names []name) bool {
		return slices.ContainsFunc(names, func(n name) bool { return n.text == text })
	}
	return (imp.only == nil || has(imp.only)) && (imp.file.exportsAll || has(imp.file.exports))
}

// newScope returns the scope of f. What an import does not export comes last, so it hides nothing.
func newScope(f *file, scopes map[*file]*scope) *scope {
	s := &scope{map[string]*domain{}, map[string]*domain{}, map[string][]*function{}, map[string][]*macro{}}
	for _, d := range slices.Backward(f.domains) {
		s.domains[d.text] = d
		for _, l := range d.literals {
			s.literals[l.text] = d
		}
	}
	for _, fn := range f.functions {
		s.functions[fn.text] = append(s.functions[fn.text], fn)
	}
	for _, m := range f.macros {
		s.macros[m.text] = append(s.macros[m.text], m)
	}
	for _, exported := range []bool{true, false} {
		for _, imp := range f.imports {
			if imp.file == nil {
				continue
			}
			from, wanted := scopes[imp.file], func(text string) bool { return imp.gives(text) == exported }
			inherit(s.domains, from.domains, wanted)
			inherit(s.literals, from.literals, wanted)
			inheritOverloads(s.functions, from.functions, wanted)
			inheritOverloads(s.macros, from.macros, wanted)
		}
	}
	return s
}

func inherit(into, from map[string]*domain, wanted func(string) bool) {
	for text, d := range from {
		if into[text] == nil && wanted(text) {
			into[text] = d
		}
	}
}

func inheritOverloads[T comparable](into, from map[string][]T, wanted func(string) bool) {
	for text, overloads := range from {
		for _, o := range overloads {
			if wanted(text) && !slices.Contains(into[text], o) {
				into[text] = append(into[text], o)
			}
		}
	}
}

func keys[T any](m map[string]T) []string { return slices.Collect(maps.Keys(m)) }

// nearest returns the first of the overloads that fit some arguments best.
func nearest[T any](overloads []*T, params func(*T) []*domain, args []*domain) (best *T) {
	least := unfit
	for _, o := range overloads {
		if d := distances(args, params(o)); d < least {
			best, least = o, d
		}
	}
	return best
}

func (fn *function) parameters() []*domain { return fn.params }
func (m *macro) parameters() []*domain     { return typesOf(m.params) }

func typesOf(vars []*variable) []*domain {
	types := make([]*domain, len(vars))
	for i, v := range vars {
		types[i] = v.typ
	}
	return types
}
