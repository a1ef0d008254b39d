package infer

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// indices stands for the sort of a variable over the integers, which are arguments of some functions:
// positions, rounds or sequence numbers. A clause has at most one such variable.
var indices = &asm.Universe{Name: "N"}

func typeOf(sort *asm.Universe) asm.Type {
	if sort == indices {
		return asm.IntType
	}
	return asm.Type{Universes: []*asm.Universe{sort}}
}

// isIndexType reports whether t has more integers than are worth listing, and no other numbers.
func isIndexType(t asm.Type) bool {
	if t.Numbers == nil || t.Numbers.Real {
		return false
	}
	count, finite := t.Numbers.Count()
	return !finite || count > fewConstants
}

func hasIndices(m *asm.Machine) bool {
	return slices.ContainsFunc(m.Functions, func(f *asm.Function) bool {
		return f.Dynamic() && slices.ContainsFunc(f.Params, func(p *asm.Variable) bool { return isIndexType(p.Type) })
	})
}

// values lists what a variable of a sort stands for in a sample. The indices of a state of a run are those
// at and next to its integers.
func (s sample) values(sort *asm.Universe) []asm.Value {
	if sort != indices {
		values, _ := typeOf(sort).Values(s.world.Sizes)
		return values
	} else if s.indices != nil {
		return s.indices
	}
	near := map[int]bool{-1: true, 0: true, 1: true}
	for a := range s.state.Cells() {
		integers := a.Args
		if !a.Func.Result.Covers(asm.RealType) {
			integers = append(slices.Clip(integers), a.Value)
		}
		for _, v := range integers {
			if n, ok := v.(asm.Number); ok && n.Rat.IsInt() && n.Rat.Num().BitLen() < 31 {
				i := int(n.Rat.Num().Int64())
				near[i-1], near[i], near[i+1] = true, true, true
			}
		}
	}
	var values []asm.Value
	for _, i := range slices.Sorted(maps.Keys(near)) {
		values = append(values, asm.Int(i))
	}
	return values
}

// indexOf returns the constant that b.Open puts in place of the first variable over the integers.
func indexOf(b *logic.Builder) (index *logic.Term) {
	n := b.Var("n", logic.Int)
	b.Open(b.Forall([]*logic.Term{n}, b.Le(n, b.Int(0))), indexPrefix, func(name *logic.Term) { index = name })
	return index
}

const indexPrefix = "index"

// indicesIn lists the integers at which some formulas apply a function, and the session's index.
func (s *session) indicesIn(formulas ...*logic.Term) (terms []*logic.Term) {
	const most = 12
	terms = append(terms, s.index)
	logic.Visit(map[*logic.Term]bool{}, func(t *logic.Term) {
		for i := 0; t.Op == logic.OpApply && i < len(t.Args) && len(terms) < most; i++ {
			if a := t.Args[i]; a.Sort == logic.Int && a.Closed() && !a.Quantified && !slices.Contains(terms, a) {
				terms = append(terms, a)
			}
		}
	}, formulas...)
	return terms
}

// instances says that an open formula holds at some indices. The solver gets no more than that of a clause
// over the integers, since its models for quantifiers are slow to come and hard to read.
func (s *session) instances(open *logic.Term, at []*logic.Term) *logic.Term {
	var all []*logic.Term
	for _, index := range at {
		all = append(all, s.b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
			if f == s.index.Func {
				return index
			}
			return nil
		}).Rewrite(open))
	}
	return s.b.And(all...)
}
