package check

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// A scope holds what the names of one file can mean, the nearest first.
type scope struct {
	domains   map[string]*syntax.Domain
	literals  map[string]*syntax.Domain
	functions map[string][]*syntax.Function
	macros    map[string][]*syntax.Macro
}

// newScope returns the scope of f. What an import does not export comes last, so it hides nothing.
func newScope(f *syntax.File, scopes map[*syntax.File]*scope) *scope {
	s := &scope{map[string]*syntax.Domain{}, map[string]*syntax.Domain{}, map[string][]*syntax.Function{}, map[string][]*syntax.Macro{}}
	for _, d := range slices.Backward(f.Domains) {
		s.domains[d.Text] = d
		for _, l := range d.Literals {
			s.literals[l.Text] = d
		}
	}
	for _, fn := range f.Functions {
		s.functions[fn.Text] = append(s.functions[fn.Text], fn)
	}
	for _, m := range f.Macros {
		s.macros[m.Text] = append(s.macros[m.Text], m)
	}
	for _, exported := range []bool{true, false} {
		for _, imp := range f.Imports {
			if imp.File == nil {
				continue
			}
			from, wanted := scopes[imp.File], func(text string) bool { return imp.Gives(text) == exported }
			inherit(s.domains, from.domains, wanted)
			inherit(s.literals, from.literals, wanted)
			inheritOverloads(s.functions, from.functions, wanted)
			inheritOverloads(s.macros, from.macros, wanted)
		}
	}
	return s
}

func inherit(into, from map[string]*syntax.Domain, wanted func(string) bool) {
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
func nearest[T any](overloads []*T, params func(*T) []*syntax.Domain, args []*syntax.Domain) (best *T) {
	least := unfit
	for _, o := range overloads {
		if d := distances(args, params(o)); d < least {
			best, least = o, d
		}
	}
	return best
}
