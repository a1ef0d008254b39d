package kernel

import (
	"slices"

	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A Tail is the part of a run from an instant at which the start of a response is true, if its goal never is
// again. A finding is a predicate that holds of all its steps from some step on. Each inference has one first-order
// premise about such a step, and cases of which one is then a finding.
type Tail struct {
	// Inferences lists all that may be made.
	Inferences []*Inference

	*transition.Paths
	step     *transition.Path
	response transition.Response
	lemmas   []transition.Predicate
	// given holds of every step of the tail.
	given []logic.Fact
}

// A Rule is a kind of inference.
type Rule string

// The rules.
const (
	// ByWhile: the guide holds after the step that follows the start, and is preserved. So it holds for ever.
	ByWhile Rule = "while"
	// ByContradiction: there is no such step.
	ByContradiction Rule = "contradiction"
	// ByFairness: the conclusion of a Streett pair is impossible. So one of its premises is false for ever.
	ByFairness Rule = "fairness"
	// ByRank: an integer is not negative and does not grow. So it is constant in the end.
	ByRank Rule = "rank"
	// ByTimer: a time does not grow. So the clock is past it in the end.
	ByTimer Rule = "timer"
	// ByPhase: a formula, or its negation, is preserved. So it is true for ever or false for ever.
	ByPhase Rule = "phase"
)

// An Inference is a rule with its subject.
type Inference struct {
	Rule    Rule
	Subject string
	Nth     int
	Premise logic.Fact
	Cases   []transition.Predicate
	// Pair is the Streett pair of ByFairness.
	Pair transition.Streett
}

// NewTail returns the tail of a response, given lemmas that always hold.
func NewTail(paths *transition.Paths, lemmas []transition.Predicate, r transition.Response) *Tail {
	t := &Tail{Paths: paths, step: paths.Arbitrary(), response: r, lemmas: lemmas}
	t.given = t.step.Facts(0, t.Always, t.Move, t.Completion,
		transition.About(transition.OnState, lemmas), transition.About(transition.OnStep, lemmas), transition.About(transition.OnMove, lemmas),
		[]logic.Fact{{Label: "the types of the claim's variables", Term: r.Given}})
	never := t.Not(r.Goal)
	never.Name = "the goal is never met"
	t.given = append(t.given, t.Finding(never))
	if never.Place == transition.OnState && t.ReadsTime(never.Term) {
		inside := t.B.And(t.During(t.Now, never.Term), t.After(t.Inside(), never.Term))
		t.given = append(t.given, logic.Fact{Label: "the goal is not met during the delay", Term: t.step.At(0, inside)})
	}
	t.offerWhile()
	t.offer(&Inference{Rule: ByContradiction}, "no step is possible", demand(NoStep, t.B, t.B.False))
	t.offerFairness()
	t.offerQuantities()
	t.offerPhases()
	return t
}

// Finding says that p holds of a step, and of the state after it if it is about states.
func (t *Tail) Finding(p transition.Predicate) logic.Fact {
	term := t.step.At(0, p.Term)
	if p.Place == transition.OnState {
		term = t.B.And(term, t.step.At(1, p.Term))
	}
	return logic.Fact{Label: "from some step on, " + p.Name, Term: term}
}

// Sequent returns the premises of some inferences. Its first facts are the findings, in their order.
func (t *Tail) Sequent(findings []transition.Predicate, inferences ...*Inference) logic.Sequent {
	var s logic.Sequent
	for _, in := range inferences {
		s.Goals = append(s.Goals, in.Premise)
		if in.Rule == ByWhile {
			findings = nil // its premise is about every step of the tail, not only the late ones
		}
	}
	for _, p := range findings {
		s.Facts = append(s.Facts, t.Finding(p))
	}
	s.Facts = slices.Concat(s.Facts, t.given)
	return s
}

func (t *Tail) offer(in *Inference, label string, premise *logic.Term) {
	for _, other := range t.Inferences {
		if other.Rule == in.Rule && other.Subject == in.Subject {
			in.Nth++
		}
	}
	in.Premise = logic.Fact{Label: label, Term: premise}
	t.Inferences = append(t.Inferences, in)
}

func (t *Tail) offerWhile() {
	b, while := t.B, t.response.While
	if while == nil {
		return
	}
	begins := demand(WhileBegins, b, b.Implies(t.step.At(0, t.started()), t.step.At(1, while)))
	stays := demand(WhileStays, b, b.Implies(t.step.At(0, while), t.step.At(1, while)))
	in := &Inference{Rule: ByWhile, Cases: []transition.Predicate{{Name: "the claim is pending", Term: while}}}
	t.offer(in, "the claim's while holds after its start, and is preserved", b.And(begins, stays))
}

// started says of the first step of the tail that the start is true of it, or was at an instant of the delay before it.
func (t *Tail) started() *logic.Term {
	b, start, goal := t.B, t.response.Start, t.response.Goal
	if start.Place != transition.OnState || !t.ReadsTime(start.Term) {
		return start.Term
	}
	since := b.Const("CT~since", logic.Real)
	then := b.And(start.Term, t.All(t.Always), t.All(transition.About(transition.OnState, t.lemmas)))
	started := b.And(b.Le(since, t.Now), t.Retimed(since, then))
	if goal.Place == transition.OnState {
		return b.And(started, t.Since(since, b.Not(goal.Term)))
	}
	return started
}

func (t *Tail) offerFairness() {
	b := t.B
	for _, pair := range t.response.Fair {
		in := &Inference{Rule: ByFairness, Subject: pair.Label, Pair: pair}
		for _, p := range pair.If {
			in.Cases = append(in.Cases, transition.Predicate{Name: "not " + p.Name, Place: p.Place, Term: b.Not(p.Term)})
		}
		t.offer(in, "the conclusion of "+pair.Label+" is impossible", demand(Impossible, b, b.Not(t.step.At(0, pair.Then.Term))))
	}
}

func (t *Tail) offerQuantities() {
	b, at := t.B, t.step.At
	neverGrows := func(premise Premise, q transition.Quantity) *logic.Term {
		return demand(premise, b, b.Implies(at(1, q.Defined), b.And(at(0, q.Defined), b.Le(at(1, q.Value), at(0, q.Value)))))
	}
	for _, q := range t.response.Ranks {
		bounded := demand(RankBounded, b, at(0, b.Implies(q.Defined, b.Le(b.Int(0), q.Value))))
		constant := b.Implies(q.Defined, b.And(t.Primed(q.Defined), b.Eq(q.Value, t.Primed(q.Value))))
		in := &Inference{Rule: ByRank, Subject: q.Name, Cases: []transition.Predicate{{Name: q.Name + " is constant", Place: transition.OnStep, Term: constant}}}
		t.offer(in, "the rank "+q.Name+" is not negative and does not grow", b.And(neverGrows(RankFalls, q), bounded))
	}
	for _, q := range t.response.Timers {
		past := transition.Predicate{Name: "the time is past " + q.Name, Term: b.Implies(q.Defined, b.Lt(q.Value, t.Now))}
		in := &Inference{Rule: ByTimer, Subject: q.Name, Cases: []transition.Predicate{past}}
		t.offer(in, "the timer "+q.Name+" does not grow", neverGrows(TimerFalls, q))
	}
}

func (t *Tail) offerPhases() {
	b := t.B
	for _, phase := range t.response.Phases {
		cases := []transition.Predicate{phase, {Name: "not (" + phase.Name + ")", Term: b.Not(phase.Term)}}
		for _, p := range cases {
			kept := demand(PhaseKept, b, b.Implies(t.step.At(0, p.Term), t.step.At(1, p.Term)))
			t.offer(&Inference{Rule: ByPhase, Subject: p.Name, Cases: cases}, p.Name+" is preserved", kept)
		}
	}
}
