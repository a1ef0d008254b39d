package bmc

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A Derivation is the outcome of Engine.Respond.
type Derivation struct {
	Proved      bool
	Obligations []transition.Obligation
	// Used names the Streett pairs that the proof needs; Diverges is set if it needs time to diverge.
	Used     []string
	Diverges bool
	// Stuck lists, if there is no proof, what was known of a run that could not be ruled out.
	Stuck []string
}

// Respond proves that every Start is followed by Goal, given lemmas that always hold.
//
// It supposes a run in which Goal never comes, and collects what is true of all its steps from some
// point on, until that is contradictory. Each rule has one first-order premise about such a step:
//
//   - While holds after Start and is preserved: so it holds for ever.
//   - The Then of a Streett pair is impossible: so one of its Ifs is false for ever.
//   - A phase, or its negation, is preserved: so it is true for ever or false for ever.
//   - A rank is not negative and does not grow: so it is constant in the end.
//   - A timer does not grow: so the time is past it in the end.
func (e *Engine) Respond(ctx context.Context, lemmas []transition.Predicate, r transition.Response, now *logic.Term, effort Effort) (d *Derivation, err error) {
	defer logic.Recover(&err)
	t := tail{Engine: e, ctx: ctx, p: e.path(pathKey{false, -1, 0}), r: r, now: now, effort: effort, out: &Derivation{}}
	t.given = t.p.Facts(0, e.sys.Always, e.sys.Move, e.sys.Completion, facts(lemmas, transition.OnState), facts(lemmas, transition.OnStep),
		[]logic.Fact{{Label: "the types of the claim's variables", Term: r.Given}})
	never := e.sys.Not(r.Goal)
	never.Name = "the goal is never met"
	t.given = append(t.given, t.always(never))
	known, err := t.pending()
	if err != nil {
		return nil, err
	}
	proof, err := t.refute(known, map[int]bool{})
	if err != nil || proof == nil {
		return t.out, err
	}
	t.out.Proved = true
	for _, step := range proof {
		t.out.Obligations = append(t.out.Obligations, step.obligations...)
		if t.out.Diverges = t.out.Diverges || step.diverges; step.pair != "" && !slices.Contains(t.out.Used, step.pair) {
			t.out.Used = append(t.out.Used, step.pair)
		}
	}
	return t.out, nil
}

// A tail reasons about the end of a run that never meets the goal.
type tail struct {
	*Engine
	ctx    context.Context
	p      *transition.Path
	r      transition.Response
	now    *logic.Term
	effort Effort
	given  []logic.Fact
	out    *Derivation
}

// A finding is a fact about all late steps, with the inferences that it rests on.
type finding struct {
	logic.Fact
	rests []*inference
}

// An inference is one use of a rule.
type inference struct {
	obligations []transition.Obligation
	pair        string
	diverges    bool
}

// A rule has a premise, and cases of which one then holds in the end. With no case it is a contradiction.
type rule struct {
	label   string
	premise *logic.Term
	cases   []transition.Predicate
	inference
}

// always says that p holds of a step, and of the state after it if it is about states.
func (t *tail) always(p transition.Predicate) logic.Fact {
	term := t.p.At(0, p.Term)
	if p.Place == transition.OnState {
		term = t.sys.B.And(term, t.p.At(1, p.Term))
	}
	return logic.Fact{Label: "from some step on, " + p.Name, Term: term}
}

func (t *tail) pending() ([]finding, error) {
	if t.r.While == nil {
		return nil, nil
	}
	b := t.sys.B
	s := logic.Sequent{Facts: t.given, Goals: []logic.Fact{{
		Label: "the claim's while holds after its start, and is preserved",
		Term:  b.Implies(b.Or(t.p.At(0, t.r.Start.Term), t.p.At(0, t.r.While)), t.p.At(1, t.r.While)),
	}}}
	v, err := prover{pool: t.pool, b: b, effort: t.effort}.decide(t.ctx, s)
	if err != nil || !v.holds[0] {
		return nil, err
	}
	in := &inference{}
	for _, proof := range v.proofs {
		in.obligations = append(in.obligations, transition.Obligation{Name: t.r.Name + " stays pending", Sequent: proof})
	}
	return []finding{{t.always(transition.Predicate{Name: "the claim is pending", Term: t.r.While}), []*inference{in}}}, nil
}

// rules lists the rules in the order of preference: those that split come last.
func (t *tail) rules() []rule {
	b := t.sys.B
	rules := []rule{{label: "no step is possible", premise: b.False}}
	for _, pair := range t.r.Fair {
		r := rule{label: "the conclusion of " + pair.Label + " is impossible", premise: b.Not(t.p.At(0, pair.Then.Term))}
		for _, p := range pair.If {
			r.cases = append(r.cases, transition.Predicate{Name: "not " + p.Name, Place: p.Place, Term: b.Not(p.Term)})
		}
		r.pair = pair.Name
		rules = append(rules, r)
	}
	shrinks := func(q transition.Quantity) *logic.Term {
		return b.Implies(t.p.At(1, q.Defined), b.And(t.p.At(0, q.Defined), b.Le(t.p.At(1, q.Value), t.p.At(0, q.Value))))
	}
	for _, q := range t.r.Ranks {
		constant := b.Implies(q.Defined, b.And(t.sys.Primed(q.Defined), b.Eq(q.Value, t.sys.Primed(q.Value))))
		rules = append(rules, rule{
			label:   "the rank " + q.Name + " is not negative and does not grow",
			premise: b.And(shrinks(q), t.p.At(0, b.Implies(q.Defined, b.Le(b.Int(0), q.Value)))),
			cases:   []transition.Predicate{{Name: q.Name + " is constant", Place: transition.OnStep, Term: constant}},
		})
	}
	for _, q := range t.r.Timers {
		past := transition.Predicate{Name: "the time is past " + q.Name, Term: b.Implies(q.Defined, b.Lt(q.Value, t.now))}
		rules = append(rules, rule{"the timer " + q.Name + " does not grow", shrinks(q), []transition.Predicate{past}, inference{diverges: true}})
	}
	for _, phase := range t.r.Phases {
		other := transition.Predicate{Name: "not (" + phase.Name + ")", Term: b.Not(phase.Term)}
		for _, p := range []transition.Predicate{phase, other} {
			rules = append(rules, rule{label: p.Name + " is preserved", premise: b.Implies(t.p.At(0, p.Term), t.p.At(1, p.Term)), cases: []transition.Predicate{phase, other}})
		}
	}
	slices.SortStableFunc(rules, func(x, y rule) int { return len(x.cases) - len(y.cases) })
	return rules
}

// refute returns the inferences that show that known is contradictory, or nil.
func (t *tail) refute(known []finding, spent map[int]bool) ([]*inference, error) {
	for rounds := 1; ; {
		applicable, err := t.applicable(known, spent, Effort{Rounds: rounds, Limit: t.effort.Limit})
		if err != nil {
			return nil, err
		}
		before := len(known)
		for _, a := range applicable {
			switch {
			case len(a.cases) == 0:
				return a.rests, nil
			case len(a.cases) == 1:
				known, spent[a.index] = append(known, finding{t.always(a.cases[0]), a.rests}), true
			case len(known) == before:
				spent[a.index] = true
				return t.split(known, spent, a)
			}
		}
		if len(known) > before {
			rounds = 1
		} else if rounds++; rounds > t.effort.Rounds {
			t.out.Stuck = nil
			for _, f := range known {
				t.out.Stuck = append(t.out.Stuck, strings.TrimPrefix(f.Label, "from some step on, "))
			}
			return nil, nil
		}
	}
}

func (t *tail) split(known []finding, spent map[int]bool, a application) ([]*inference, error) {
	var all []*inference
	for _, c := range a.cases {
		proof, err := t.refute(append(slices.Clip(known), finding{t.always(c), a.rests}), maps.Clone(spent))
		if err != nil || !slices.Contains(proof, a.rests[0]) {
			return proof, err // no proof, or one that did not need the split
		}
		all = union(all, proof)
	}
	return all, nil
}

// An application is a rule whose premise holds. Its own inference is the first that it rests on.
type application struct {
	rule
	index int
	rests []*inference
}

// applicable returns the rules whose premise holds and none of whose cases is known already.
func (t *tail) applicable(known []finding, spent map[int]bool, effort Effort) ([]application, error) {
	var s logic.Sequent
	for _, f := range known {
		s.Facts = append(s.Facts, f.Fact)
	}
	s.Facts = append(s.Facts, t.given...)
	rules := t.rules()
	first := map[int]int{}
	for i, r := range rules {
		if !spent[i] {
			first[i], s.Goals = len(s.Goals), append(s.Goals, logic.Fact{Label: r.label, Term: r.premise})
			for _, c := range r.cases {
				s.Goals = append(s.Goals, t.always(c))
			}
		}
	}
	v, err := prover{pool: t.pool, b: t.sys.B, effort: effort, tracked: len(known)}.decide(t.ctx, s)
	if err != nil {
		return nil, err
	}
	var out []application
	for i, r := range rules {
		goal, open := first[i]
		if !open || !v.holds[goal] {
			continue
		}
		if slices.Contains(v.holds[goal+1:goal+1+len(r.cases)], true) {
			spent[i] = true
			continue
		}
		a := application{r, i, []*inference{&r.inference}}
		for j, needed := range v.cores[goal] {
			if needed {
				a.rests = union(a.rests, known[j].rests)
			}
		}
		a.rests[0].obligations = t.obligation(v, r.label, v.cores[goal])
		out = append(out, a)
	}
	return out, nil
}

// obligation cuts a proof down to one goal and to the findings that it needs.
func (t *tail) obligation(v *validity, label string, core []bool) []transition.Obligation {
	for _, proof := range v.proofs {
		if i := slices.IndexFunc(proof.Goals, func(g logic.Fact) bool { return g.Label == label }); i >= 0 {
			s := logic.Sequent{Goals: proof.Goals[i : i+1]}
			for j, f := range proof.Facts {
				if j >= len(core) || core[j] {
					s.Facts = append(s.Facts, f)
				}
			}
			return []transition.Obligation{{Name: t.r.Name + " " + label, Sequent: s}}
		}
	}
	return nil
}

func union(a, b []*inference) []*inference {
	for _, x := range b {
		if !slices.Contains(a, x) {
			a = append(a, x)
		}
	}
	return a
}
