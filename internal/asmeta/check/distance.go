package check

import "github.com/blprove/blprove/internal/asmeta/syntax"

// unfit is the distance between types that have nothing in common.
const unfit = 1 << 20

// distance says how far a term of one type is from fitting another, to choose among overloads. All numbers
// fit each other, since they are mathematical here; an update checks that its value is in the range.
func distance(from, to *syntax.Domain) int {
	a, b := from.Base(), to.Base()
	switch {
	case from == to:
		return 0
	case from.Within(to):
		return 1
	case a == b && to.Within(from):
		return 2
	case a == b:
		return 3
	case a.Kind == syntax.AnyDomain || b.Kind == syntax.AnyDomain:
		return 4
	case a.IsNumber() && b.IsNumber():
		return 5
	case a.Kind == syntax.RuleDomain && b.Kind == syntax.RuleDomain:
		return 0
	case a.Kind == b.Kind && a.Kind >= syntax.ProdDomain:
		return distances(a.Args, b.Args)
	}
	return unfit
}

func distances(from, to []*syntax.Domain) int {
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
func join(a, b *syntax.Domain) *syntax.Domain {
	switch {
	case a == syntax.Undef || a.Within(b):
		return b
	case b == syntax.Undef || b.Within(a):
		return a
	case a.Base() == b.Base():
		return a.Base()
	case a.IsNumber() && b.IsNumber():
		for _, wide := range []*syntax.Domain{syntax.Complex, syntax.Real} {
			if a.Base() == wide || b.Base() == wide {
				return wide
			}
		}
		return syntax.Integer
	case distance(a, b) < unfit && a.Kind >= syntax.ProdDomain:
		return a
	}
	return syntax.Any
}
