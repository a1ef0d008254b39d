package separation

import (
	"slices"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/finite"
	"github.com/blprove/blprove/internal/sat"
)

// A checker asks a SAT solver whether lemmas are inductive in an instance.
type checker struct {
	in *instance
	// target is the lemma that stands for the goals.
	target      *lemma
	start, step *circuit.Query
	// switches has, for each lemma that step knows, the literal that assumes it.
	switches map[*lemma]sat.Lit
	// asked counts the queries of step, which keeps the gates of all.
	asked int
	// exact is set once step knows that a choose takes a candidate if there is one. Proofs seldom need that, and it is most of the gates.
	exact bool
}

func newChecker(in *instance, goal *lemma) *checker {
	ch := &checker{in: in, target: goal, start: in.Query()}
	ch.start.Assert(in.Initial)
	ch.reset()
	return ch
}

func (ch *checker) reset() {
	ch.step, ch.asked, ch.exact = ch.in.Query(), 0, false
	ch.step.Assert(ch.in.Typed)
	ch.switches = map[*lemma]sat.Lit{ch.target: ch.step.Lit(ch.in.Goal)}
}

// misfit returns a first state that breaks a lemma, or nil.
func (ch *checker) misfit(l *lemma) finite.State {
	broken := ch.in.Misfit
	if l != ch.target {
		broken = ch.in.example(&l.cube)
	}
	if ch.start.Solve([]sat.Lit{ch.start.Lit(broken)}, 0) != sat.Sat {
		return nil
	}
	return ch.in.StateOf(ch.start.Pin)
}

// breach says that a move breaks a lemma.
func (ch *checker) breach(l *lemma) circuit.Wire {
	if l == ch.target {
		return ch.in.LeastBreach
	}
	return ch.in.And(ch.in.Completes, ch.in.Primed(ch.in.example(&l.cube)))
}

func (ch *checker) assume(l *lemma) sat.Lit {
	if on, known := ch.switches[l]; known {
		return on
	}
	on := ch.step.Fresh()
	var clause []sat.Lit
	ch.in.assignments(&l.cube, false, func(at *assignment) {
		clause = append(clause[:0], on.Not())
		for _, w := range ch.in.conjuncts(&l.cube, at) {
			clause = append(clause, ch.step.Lit(w.Not()))
		}
		ch.step.Add(clause...)
	})
	ch.switches[l] = on
	return on
}

// preserves asks whether no move breaks a lemma from a state that meets the hypotheses. It returns those that
// are enough if the answer is Unsat. Conflicts is as for sat.Solver.Solve.
func (ch *checker) preserves(l *lemma, hypotheses []*lemma, conflicts int) (sat.Result, []*lemma) {
	const slack, patience, easy = 40, 100, 128
	ch.asked++
	if len(ch.switches) > 2*len(hypotheses)+slack || ch.asked > patience {
		ch.reset()
	}
	result := ch.step.Solve(ch.assumptions(l, hypotheses), easy)
	if result == sat.Unknown {
		if ch.asked > 1 {
			ch.reset() // each conflict would pay for the gates of the earlier queries
		}
		result = ch.step.Solve(ch.assumptions(l, hypotheses), conflicts)
	}
	if result == sat.Sat && !ch.exact && conflicts == 0 {
		ch.exact = true
		ch.step.Assert(ch.in.Move)
		result = ch.step.Solve(ch.assumptions(l, hypotheses), conflicts)
	}
	if result != sat.Unsat {
		return result, nil
	}
	return result, slices.DeleteFunc(slices.Clone(hypotheses), func(h *lemma) bool { return !slices.Contains(ch.step.Core(), ch.switches[h]) })
}

func (ch *checker) assumptions(l *lemma, hypotheses []*lemma) []sat.Lit {
	var lits []sat.Lit
	for _, h := range hypotheses {
		lits = append(lits, ch.assume(h))
	}
	return append(lits, ch.step.Lit(ch.breach(l)))
}

// A counterexample is a move that breaks a lemma, from a state that need not be reachable.
type counterexample struct {
	before, after finite.State
	// truth evaluates wires, and known those that are the same in every state from which its inputs do that.
	truth, known *circuit.Valuation
}

// counterexample follows a query of preserves that had one. It has few elements, and so few facts that play no part.
func (ch *checker) counterexample(l *lemma, hypotheses []*lemma) counterexample {
	const conflicts = 100
	in, q := ch.in, ch.step
	model := q.Model()
	assumptions := ch.assumptions(l, hypotheses)
	for _, s := range in.Sorts() {
		for _, exists := range slices.Backward(in.Exists(s)) {
			if exists == circuit.True {
				break
			}
			fewer := append(slices.Clip(assumptions), q.Lit(exists.Not()))
			if model(exists) {
				if q.Solve(fewer, conflicts) != sat.Sat {
					break
				}
				model = q.Model()
			}
			assumptions = fewer
		}
	}
	breach := ch.breach(l)
	c := counterexample{before: in.StateOf(model), truth: in.Valuation(func(pin circuit.Wire) circuit.Truth { return circuit.TruthOf(model(pin)) })}
	c.after = in.StateOf(func(pin circuit.Wire) bool { return c.truth.Of(in.Primed(pin)) == circuit.Yes })
	matters := c.truth.Justify(finite.Changing, breach, in.Move)
	for _, pins := range in.Locations() {
		if slices.ContainsFunc(pins, func(pin circuit.Wire) bool { return matters[pin] }) {
			for _, pin := range pins {
				matters[pin] = true
			}
		}
	}
	c.known = in.Valuation(func(pin circuit.Wire) circuit.Truth {
		if in.Tier(pin) == finite.Changing && !matters[pin] {
			return circuit.Maybe
		}
		return c.truth.Of(pin)
	})
	in.spend(4 * in.Size())
	return c
}
