package transition

import (
	"strconv"
	"sync"

	"github.com/blprove/blprove/internal/logic"
)

// A Path unrolls a system: step k leads from state k to state k+1. It is safe for concurrent use.
type Path struct {
	*System
	start func(f *logic.Func, args []*logic.Term) *logic.Term
	fixed map[int]Case

	mu     sync.Mutex
	frames []*logic.Rewriter
}

// FromInit returns a path from an initial state. Fixed restricts some steps to one case.
func (s *System) FromInit(fixed map[int]Case) *Path {
	return &Path{System: s, fixed: fixed, start: func(f *logic.Func, args []*logic.Term) *logic.Term {
		if init, ok := s.Init[f]; ok {
			return s.B.Beta(init, args)
		}
		return s.copyAt(f, 0, args)
	}}
}

// FromAny returns a path from any state that is within ranges, which may be nil.
func (s *System) FromAny(ranges Ranges, fixed map[int]Case) *Path {
	return &Path{System: s, fixed: fixed, start: func(f *logic.Func, args []*logic.Term) *logic.Term {
		return ranges.confine(s.B, f, s.copyAt(f, 0, args))
	}}
}

func (s *System) copyAt(f *logic.Func, k int, args []*logic.Term) *logic.Term {
	return s.B.Apply(s.B.Func(f.Name+"@"+strconv.Itoa(k), f.Result, f.Params...), args...)
}

// At returns t about state k and step k.
func (p *Path) At(k int, t *logic.Term) *logic.Term {
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(p.frames) <= k {
		p.frames = append(p.frames, p.frame(len(p.frames)))
	}
	return p.frames[k].Rewrite(t)
}

func (p *Path) frame(k int) *logic.Rewriter {
	return p.B.Rewriter(func(f *logic.Func, args []*logic.Term) *logic.Term {
		next, isState := p.Next[f]
		switch {
		case isState && k == 0:
			return p.start(f, args)
		case isState:
			return p.B.Instantiate(p.frames[k-1].Rewrite(next.Body), next.Params, args)
		case !p.Inputs[f]:
			return nil
		case p.fixed[k].Inputs[f] != nil:
			return p.fixed[k].Inputs[f]
		}
		return p.copyAt(f, k, args)
	})
}

// Facts returns facts about state k and step k, but for those that are plainly true.
func (p *Path) Facts(k int, groups ...[]logic.Fact) []logic.Fact {
	var out []logic.Fact
	for _, group := range groups {
		for _, f := range group {
			if t := p.At(k, f.Term); t != p.B.True {
				out = append(out, logic.Fact{Label: f.Label + " @" + strconv.Itoa(k), Term: t})
			}
		}
	}
	return out
}

// Busy is the fact that a step is not idle.
func (s *System) Busy() []logic.Fact {
	return []logic.Fact{{Label: "the move is not idle", Term: s.B.Not(s.Idle)}}
}

// A Trace is a path in a solver's model.
type Trace struct {
	Steps int
	// Open is set if the last step need not complete, and Arbitrary if the first state need not be initial.
	Open, Arbitrary bool
	// Loop is the number of steps at the end that repeat for ever.
	Loop int
	// Value returns the literal that a term has in state k and step k, if it has no quantifier.
	Value func(k int, t *logic.Term) *logic.Term
	// Samples are the values that falsify the universals of the goal.
	Samples []*logic.Term
	// Sizes, if set, has the sizes of the uninterpreted sorts; 1 where it is silent. Value then gives each Element too.
	Sizes map[*logic.Sort]int
}
