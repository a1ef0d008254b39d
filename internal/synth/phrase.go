package synth

import (
	"cmp"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

// phrase writes a conjunction of clauses for a reader: as it is or as a list of cases, whichever is shorter.
func (s *simplifier) phrase(clauses []clause) asm.Term {
	var units, choices, disjuncts []asm.Term
	for _, c := range clauses {
		if len(c) == 1 {
			units = append(units, c[0])
		} else {
			choices = append(choices, anyOf(paired(ordered(c, asm.Lt, asm.Le), asm.Lt, asm.Ne)))
		}
	}
	slices.SortStableFunc(units, func(a, b asm.Term) int { return s.subject(a) - s.subject(b) })
	best := asm.All(append(bounds(units), choices...)...)
	cases, listed := s.cases(clauses)
	for _, c := range cases {
		disjuncts = append(disjuncts, c.opposite())
	}
	// What lies below some bound comes first, and what lies above one last.
	slices.SortStableFunc(disjuncts, func(a, b asm.Term) int { return cmp.Or(height(a)-height(b), byBound(a, b)) })
	if listed && len(cases) > 1 && len(clauses) > 1 && comparisons(anyOf(disjuncts)) <= comparisons(best) {
		best = anyOf(disjuncts)
	}
	plain := conjunction(clauses)
	if !s.implies(best, plain) || !s.implies(plain, best) {
		return plain
	}
	return best
}

// subject is the position of the first parameter that a comparison reads.
func (s *simplifier) subject(t asm.Term) int {
	read := asm.ConstantsOf(t)
	return slices.IndexFunc(s.parameters, func(f *asm.Function) bool { return slices.Contains(read, f) })
}

// Format writes a condition with the brackets that a reader wants, and the language does not need.
func Format(condition asm.Term) string {
	o, ok := condition.(*asm.Operation)
	if !ok || o.Op != asm.Or {
		return asm.Format(condition)
	}
	var cases []string
	for _, c := range o.Args {
		text := asm.Format(c)
		if len(asm.Conjuncts(c)) > 1 {
			text = "(" + text + ")"
		}
		cases = append(cases, text)
	}
	return strings.Join(cases, " or ")
}

// cases returns the clauses of the opposite condition, unless they are many. Each is false in one convex case.
func (s *simplifier) cases(clauses []clause) (cases []clause, listed bool) {
	const most = 12
	cases = []clause{{}}
	for _, c := range clauses {
		var split []clause
		for _, old := range cases {
			for _, t := range c {
				split = append(split, append(slices.Clone(old), opposite(t)))
			}
		}
		cases = s.simplify(split)
		if len(cases) > most {
			return nil, false
		}
	}
	return cases, true
}

// bounds rewrites comparisons that all hold, with lower bounds before upper ones.
func bounds(comparisons []asm.Term) []asm.Term {
	return paired(ordered(comparisons, asm.Gt, asm.Ge), asm.Le, asm.Eq)
}

func (c clause) opposite() asm.Term { return asm.All(bounds(c.opposites())...) }

// ordered moves each comparison with one of some operators before the others that have the same left side.
func ordered(terms []asm.Term, first ...asm.Op) []asm.Term {
	var out []asm.Term
	for _, t := range terms {
		o := t.(*asm.Operation)
		place := slices.IndexFunc(out, func(other asm.Term) bool { return side(other, 0) == side(t, 0) })
		if place < 0 || !slices.Contains(first, o.Op) {
			place = len(out)
		}
		out = slices.Insert(out, place, t)
	}
	return out
}

// paired writes a comparison by op and its converse as one comparison by both.
func paired(terms []asm.Term, op, both asm.Op) []asm.Term {
	var out []asm.Term
	for _, t := range terms {
		o := t.(*asm.Operation)
		twin := slices.IndexFunc(out, func(other asm.Term) bool {
			return other.(*asm.Operation).Op == converse[o.Op] && side(other, 0) == side(t, 0) && side(other, 1) == side(t, 1)
		})
		if twin >= 0 && (o.Op == op || o.Op == converse[op]) {
			out[twin] = asm.Apply(both, o.Args...)
		} else {
			out = append(out, t)
		}
	}
	return out
}

func side(t asm.Term, i int) string { return asm.Format(t.(*asm.Operation).Args[i]) }

// height is negative for a case with only upper bounds, and positive for one with only lower bounds.
func height(t asm.Term) int {
	has := func(ops ...asm.Op) bool {
		return slices.ContainsFunc(asm.Conjuncts(t), func(c asm.Term) bool {
			o, ok := c.(*asm.Operation)
			return ok && slices.Contains(ops, o.Op)
		})
	}
	switch {
	case !has(asm.Gt, asm.Ge, asm.Eq):
		return -1
	case !has(asm.Lt, asm.Le, asm.Eq):
		return 1
	}
	return 0
}

// byBound orders two cases by the numbers that their first comparisons have.
func byBound(a, b asm.Term) int {
	var numbers []asm.Number
	for _, t := range []asm.Term{a, b} {
		for _, operand := range asm.Subterms(asm.Conjuncts(t)[0]) {
			if l, ok := (*operand).(*asm.Literal); ok {
				numbers = append(numbers, l.Value.(asm.Number))
			}
		}
	}
	if len(numbers) != 2 {
		return 0
	}
	return numbers[0].Cmp(numbers[1])
}

func comparisons(t asm.Term) int {
	o, ok := t.(*asm.Operation)
	if !ok || o.Op != asm.And && o.Op != asm.Or {
		return 1
	}
	count := 0
	for _, a := range o.Args {
		count += comparisons(a)
	}
	return count
}
