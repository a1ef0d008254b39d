package asmeta

import (
	"slices"
	"strings"
)

func predefined(text string, kind domainKind) *domain {
	return &domain{name: name{text: text}, kind: kind}
}

// The domains of the standard library that no model can change.
var (
	anything  = predefined("Any", anyDomain)
	undefined = predefined("Undef", anyDomain)
	booleans  = predefined("Boolean", basicDomain)
	integers  = predefined("Integer", basicDomain)
	naturals  = predefined("Natural", basicDomain)
	reals     = predefined("Real", basicDomain)
	complexes = predefined("Complex", basicDomain)
	texts     = predefined("String", basicDomain)
	chars     = predefined("Char", basicDomain)
)

func structure(kind domainKind, args ...*domain) *domain {
	for text, k := range structured {
		if k == kind {
			return &domain{name: name{text: text}, kind: kind, args: args}
		}
	}
	return anything
}

func (d *domain) String() string {
	if d.kind < prodDomain || len(d.args) == 0 {
		return d.text
	}
	return d.text + "(" + describe(d.args) + ")"
}

func describe(domains []*domain) string {
	parts := make([]string, len(domains))
	for i, d := range domains {
		parts[i] = d.String()
	}
	return strings.Join(parts, ", ")
}

// base returns the domain that d is a subset of, which is d itself unless d is concrete.
func (d *domain) base() *domain {
	for d.kind == concreteDomain {
		d = d.args[0]
	}
	return d
}

// within reports whether d is declared as other or as a subset of it.
func (d *domain) within(other *domain) bool {
	return d == other || d.kind == concreteDomain && d.args[0].within(other)
}

func (d *domain) isNumber() bool {
	return slices.Contains([]*domain{integers, naturals, reals, complexes}, d.base())
}

// element returns the type of the members of a collection, or nil for other types.
func (d *domain) element() *domain {
	switch d = d.base(); d.kind {
	case setDomain, seqDomain, bagDomain:
		return d.args[0]
	case anyDomain:
		return anything
	}
	return nil
}

// unfit is the distance between types that have nothing in common.
const unfit = 1 << 20

// distance says how far a term of one type is from fitting another, to choose among overloads. All numbers
// fit each other, since they are mathematical here; an update checks that its value is in the range.
func distance(from, to *domain) int {
	a, b := from.base(), to.base()
	switch {
	case from == to:
		return 0
	case from.within(to):
		return 1
	case a == b && to.within(from):
		return 2
	case a == b:
		return 3
	case a.kind == anyDomain || b.kind == anyDomain:
		return 4
	case a.isNumber() && b.isNumber():
		return 5
	case a.kind == ruleDomain && b.kind == ruleDomain:
		return 0
	case a.kind == b.kind && a.kind >= prodDomain:
		return distances(a.args, b.args)
	}
	return unfit
}

func distances(from, to []*domain) int {
	if len(from) != len(to) {
		return unfit
	}
	sum := 0
	for i := range from {
		sum = min(sum+distance(from[i], to[i]), unfit)
	}
	return sum
}

// join returns a type for a term that is of one of two types.
func join(a, b *domain) *domain {
	switch {
	case a == undefined || a.within(b):
		return b
	case b == undefined || b.within(a):
		return a
	case a.base() == b.base():
		return a.base()
	case a.isNumber() && b.isNumber():
		for _, wide := range []*domain{complexes, reals} {
			if a.base() == wide || b.base() == wide {
				return wide
			}
		}
		return integers
	case distance(a, b) < unfit && a.kind >= prodDomain:
		return a
	}
	return anything
}
