package kernel

import (
	"context"
	"slices"
	"sync"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/explore"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A Theory is a machine with some sizes fixed: what facts are about. It is safe for concurrent use.
// Its methods that encode stop as those of a logic.Builder do.
type Theory struct {
	m     *asm.Machine
	sizes asm.Sizes
	// unobserved is m without its observers.
	unobserved *asm.Machine
	// The transition relation and the state graphs are each made when first needed.
	encoding func() *encode.Encoding
	paths    func() *transition.Paths
	plan     func() (explore.Plan, error)

	mu          sync.Mutex
	predicates  map[Fact]transition.Predicate
	simulations map[*asm.Claim][]transition.Predicate
}

// NewTheory returns the theory of a machine, which can be used until ctx ends.
func NewTheory(ctx context.Context, m *asm.Machine, sizes asm.Sizes) *Theory {
	t := &Theory{m: m, sizes: sizes, predicates: map[Fact]transition.Predicate{}, simulations: map[*asm.Claim][]transition.Predicate{}}
	t.unobserved = m
	if len(m.Handlers) > 0 {
		t.unobserved = m.Unobserved()
	}
	t.encoding = sync.OnceValue(func() *encode.Encoding {
		e, err := encode.New(ctx, m, sizes)
		if err != nil {
			logic.Abort(err)
		}
		return e
	})
	t.paths = sync.OnceValue(func() *transition.Paths { return transition.NewPaths(t.encoding().System()) })
	t.plan = sync.OnceValues(func() (explore.Plan, error) { return explore.NewPlan(ctx, m) })
	return t
}

// Machine returns the machine.
func (t *Theory) Machine() *asm.Machine { return t.m }

// Sizes returns the sizes that are fixed.
func (t *Theory) Sizes() asm.Sizes { return t.sizes }

// Encoding returns the transition relation.
func (t *Theory) Encoding() *encode.Encoding { return t.encoding() }

// Paths returns its unrollings.
func (t *Theory) Paths() *transition.Paths { return t.paths() }

// Views returns the state graphs of a claim. Only a machine in which faults end runs has any.
func (t *Theory) Views(c *asm.Claim) ([]*explore.View, error) {
	if !t.m.FaultsEndRuns {
		return nil, nil
	}
	plan, err := t.plan()
	return plan[c], err
}

// Predicates encodes those of the facts that are safety properties.
func (t *Theory) Predicates(facts ...Fact) []transition.Predicate {
	e := t.encoding()
	t.mu.Lock()
	defer t.mu.Unlock()
	var predicates []transition.Predicate
	for _, f := range facts {
		if !f.IsSafety() {
			continue
		}
		p, known := t.predicates[f]
		if !known {
			p = t.encode(e, f)
			t.predicates[f] = p
		}
		predicates = append(predicates, p)
	}
	return predicates
}

func (t *Theory) encode(e *encode.Encoding, f Fact) transition.Predicate {
	sys, b := e.System(), e.System().B
	switch f.Kind {
	case Encoded:
		return transition.Predicate{Name: f.Name, Term: f.Term}
	case NoFault:
		return sys.Not(e.Fault(f.Fault))
	case MapsStart, MapsStep:
		if t.simulations[f.Claim] == nil {
			t.simulations[f.Claim] = e.Simulation(f.Claim.ID, f.Claim.Property.(*asm.Refinement))
		}
		return t.simulations[f.Claim][f.Kind-MapsStart]
	}
	breach, _ := f.Breach()
	p := sys.Not(e.Condition(f.Name, breach.Condition))
	if f.Kind == Always && !f.Condition.OnMove {
		p = e.Condition(f.Name, f.Condition)
	}
	if !f.EvenFaulty || !breach.OnMove() {
		return p
	}
	p.Place = transition.OnMove
	if !t.m.FaultsEndRuns {
		// A move that has no fault, and whose result breaks an assumption, is no move.
		faulty := b.Or(e.Fault(asm.NoClash).Term, e.Fault(asm.InDomain).Term, e.Fault(asm.Defined).Term)
		p.Term = b.Implies(b.Or(faulty, sys.All(sys.Completion)), p.Term)
	}
	return p
}

// wellFormed reports whether f is a safety property that reads no more than its place has.
func (t *Theory) wellFormed(f Fact) bool {
	switch {
	case !f.IsSafety():
		return false
	case f.Kind == Encoded:
		return f.Term.Closed() && f.Term.Sort == logic.Bool && t.aboutState(f.Term)
	case f.Kind == MapsStart || f.Kind == MapsStep:
		_, refinement := f.Claim.Property.(*asm.Refinement)
		return refinement && !t.m.Simultaneous
	case f.Kind == Always || f.Kind == Never:
		return f.Condition.OnMove || !asm.ConditionOf(f.Condition.Formula).OnMove
	}
	return true
}

// aboutState reports whether a term has only functions of the machine's state and constants.
func (t *Theory) aboutState(term *logic.Term) bool {
	known, plain := t.encoding().Vocabulary(), true
	logic.Visit(map[*logic.Term]bool{}, func(sub *logic.Term) {
		plain = plain && (sub.Func == nil || slices.Contains(known, sub.Func))
	}, term)
	return plain
}
