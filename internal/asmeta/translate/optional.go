package translate

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// copied records that fn may get the value v.
func (t *translator) copied(fn *syntax.Function, v eval.Value) {
	t.copies[fn] = eval.MergeOrigins(t.copies[fn], v.Origins)
	if v.Shape == eval.Tuple {
		for _, it := range v.Items {
			t.copied(fn, it.Value)
		}
	}
}

// learnOptional records the inputs that are tested for undef. If one is new, the translation is stale.
func (t *translator) learnOptional() {
	seen := map[*syntax.Function]bool{}
	var visit func(fn *syntax.Function)
	visit = func(fn *syntax.Function) {
		if seen[fn] {
			return
		}
		seen[fn] = true
		if fn.IsInput() && check.ClockOf(fn) == nil && !t.optional[fn] {
			t.optional[fn], t.stale = true, true
		}
		for _, origin := range t.copies[fn] {
			visit(origin)
		}
	}
	for fn := range t.Tested {
		visit(fn)
	}
}

// An exclusion is a value that an input is known not to have, in front of others. Nil excludes nothing.
type exclusion struct {
	input *asm.Function
	value asm.Value
	rest  *exclusion
}

// after adds what follows if a formula has a truth value.
func (x *exclusion) after(formula asm.Term, holds bool) *exclusion {
	if inner := eval.Operands(formula, asm.Not); inner != nil {
		return x.after(inner[0], !holds)
	}
	parts := eval.Operands(formula, asm.Or)
	if holds {
		parts = eval.Operands(formula, asm.And)
	}
	for _, part := range parts {
		x = x.after(part, holds)
	}
	read, constant := equation(formula)
	if read != nil && !holds && read.Func.Role == asm.External && len(read.Args) == 0 {
		return &exclusion{read.Func, constant, x}
	}
	return x
}

// testByExclusion records the inputs for which the exclusions that x adds to older ones leave only undef.
func (t *translator) testByExclusion(x, older *exclusion) {
	for newer := x; newer != older; newer = newer.rest {
		left, few := valuesOf(newer.input)
		if !few {
			continue
		}
		for other := x; other != nil; other = other.rest {
			if other.input == newer.input {
				left = slices.DeleteFunc(left, func(v asm.Value) bool { return asm.Equal(v, other.value) })
			}
		}
		for i := 0; i < len(t.declared) && len(left) == 0; i++ {
			if slices.Contains(t.declared[i].cells, newer.input) {
				t.Tested[t.declared[i].fn] = true
			}
		}
	}
}

// valuesOf returns a new list of the values of an input, if they are so few that a model may name them all.
func valuesOf(input *asm.Function) (values []asm.Value, few bool) {
	const most = 256
	if input.Among != nil {
		return slices.Clone(input.Among), len(input.Among) <= most
	}
	if n := input.Result.Numbers; n != nil {
		count, finite := n.Count()
		if !finite || count > most {
			return nil, false
		}
	}
	values, finite := input.Result.Values(nil)
	return slices.Clone(values), finite && len(values) <= most
}

// findTests looks for the branches of a rule that only an undef input can reach.
func (t *translator) findTests(r asm.Rule, known *exclusion) {
	terms, rules := asm.Parts(r)
	for _, x := range terms {
		t.findTestsInTerm(*x, known)
	}
	for i, part := range rules {
		inside := known
		if branch, ok := r.(*asm.If); ok && !asm.IsSkip(*part) {
			inside = known.after(branch.Guard, i == 0)
			t.testByExclusion(inside, known)
		}
		t.findTests(*part, inside)
	}
}

func (t *translator) findTestsInTerm(x asm.Term, known *exclusion) {
	if eval.Operands(x, asm.And) != nil || eval.Operands(x, asm.Or) != nil {
		var none *exclusion
		t.testByExclusion(none.after(x, eval.Operands(x, asm.And) != nil), none)
	}
	for i, sub := range asm.Subterms(x) {
		inside := known
		if branch, ok := x.(*asm.Conditional); ok && i > 0 && eval.ScalarOf(*sub, asm.AnyType).Literal() != asm.Undef {
			inside = known.after(branch.If, i == 1)
			t.testByExclusion(inside, known)
		}
		t.findTestsInTerm(*sub, inside)
	}
}
