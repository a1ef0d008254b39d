package transition

import (
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// Ranges holds, for some state functions of a finite sort, the values that they can ever have.
type Ranges map[*logic.Func][]*logic.Term

// FindRanges returns the least ranges that hold the initial values and are closed under Next, as far
// as simplification shows. A function that may name any agent mostly names those of one pool, and
// knowing that removes most terms, and so most instances, from a proof.
func (s *System) FindRanges() Ranges {
	ranges := Ranges{}
	for _, f := range s.State {
		if init, ok := s.Init[f]; ok && s.B.Enumerate(f.Result) != nil {
			ranges[f] = nil
			ranges.admit(f, init.Body, map[*logic.Term]bool{})
		}
	}
	for grew := true; grew; {
		grew = false
		known := maps.Clone(ranges)
		within := s.B.Rewriter(func(f *logic.Func, args []*logic.Term) *logic.Term {
			return known.confine(s.B, f, s.B.Apply(f, args...))
		})
		for _, f := range s.State {
			if before := len(ranges[f]); before > 0 {
				ranges.admit(f, within.Rewrite(s.Next[f].Body), map[*logic.Term]bool{})
				grew = grew || len(ranges[f]) != before
			}
		}
	}
	return ranges
}

// admit adds the values that t can have. A function that can have all is dropped.
func (r Ranges) admit(f *logic.Func, t *logic.Term, seen map[*logic.Term]bool) {
	if _, tracked := r[f]; !tracked || seen[t] {
		return
	}
	switch seen[t] = true; {
	case t.Op == logic.OpIte:
		r.admit(f, t.Args[1], seen)
		r.admit(f, t.Args[2], seen)
	case !t.Literal():
		delete(r, f)
	case !slices.Contains(r[f], t):
		if r[f] = append(slices.Clip(r[f]), t); len(r[f]) == max(len(f.Result.Ctors), 2) {
			delete(r, f)
		}
	}
}

// confine returns a term that equals t where t is in the range of f, and is in it anyway.
func (r Ranges) confine(b *logic.Builder, f *logic.Func, t *logic.Term) *logic.Term {
	values := r[f]
	if len(values) == 0 {
		return t
	}
	out := values[0]
	for _, v := range values[1:] {
		out = b.Ite(b.Eq(t, v), v, out)
	}
	return out
}
