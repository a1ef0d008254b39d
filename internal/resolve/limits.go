package resolve

import (
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/syntax"
)

// The limits keep every later pass within its time, memory and stack.
const (
	// MaxExpansion is the size of a declaration with its macros and definitions written out.
	MaxExpansion = 1_000_000
	// MaxExpandedDepth is its nesting.
	MaxExpandedDepth = 10_000
	// MaxChain is the length of a chain of declarations, each of which uses a later one.
	MaxChain = 200
	// MaxListIndex is the length of a written list, and the largest position in one.
	MaxListIndex = 32
)

// measured is an *asm.Macro or an *asm.Derived.
type measured interface{ Declared() string }

type extent struct{ size, depth int }

func (e extent) with(part extent) extent {
	return extent{min(e.size+part.size, MaxExpansion+1), max(e.depth, part.depth+1)}
}

func (r *resolver) measureTerm(t asm.Term) extent {
	e := extent{size: 1}
	for _, sub := range asm.Subterms(t) {
		e = e.with(r.measureTerm(*sub))
	}
	if use, ok := t.(*asm.Use); ok {
		e = e.with(r.extent[use.Derived])
	}
	return e
}

func (r *resolver) measureRule(rule asm.Rule) extent {
	e := extent{size: 1}
	terms, rules := asm.Parts(rule)
	for _, t := range terms {
		e = e.with(r.measureTerm(*t))
	}
	for _, sub := range rules {
		e = e.with(r.measureRule(*sub))
	}
	if call, ok := rule.(*asm.Call); ok {
		e = e.with(r.extent[call.Macro])
	}
	return e
}

func (r *resolver) boundTerm(owner syntax.Ident, t asm.Term) bool {
	return r.within(owner, r.measureTerm(t))
}

func (r *resolver) boundRule(owner syntax.Ident, rule asm.Rule) {
	r.within(owner, r.measureRule(rule))
}

// within reports only the first declaration past a limit, since all that use it are past it too.
func (r *resolver) within(owner syntax.Ident, e extent) bool {
	switch {
	case r.oversized:
	case e.size > MaxExpansion:
		r.errs.Add(owner.Pos, "%s expands to more than the limit of %d terms and rules", owner.Name, MaxExpansion)
		r.oversized = true
	case e.depth > MaxExpandedDepth:
		r.errs.Add(owner.Pos, "%s expands deeper than the limit of %d levels", owner.Name, MaxExpandedDepth)
		r.oversized = true
	}
	return !r.oversized
}
