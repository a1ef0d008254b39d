package kernel

import "github.com/blprove/blprove/internal/logic"

// A Premise is one thing that a proof rule asks of a proposal.
type Premise string

// The premises, rule by rule.
const (
	SameTheory Premise = "same theory"
	WellFormed Premise = "well-formed"

	PositiveDepth Premise = "positive depth"
	Initiation    Premise = "initiation"
	Consecution   Premise = "consecution"

	AboutStates Premise = "about states"
	Implied     Premise = "implied"

	EveryCase   Premise = "every case"
	EveryBranch Premise = "every branch"
	WhileBegins Premise = "while begins"
	WhileStays  Premise = "while stays"
	NoStep      Premise = "no step"
	Impossible  Premise = "conclusion impossible"
	RankFalls   Premise = "rank never grows"
	RankBounded Premise = "rank bounded"
	TimerFalls  Premise = "timer never grows"
	PhaseKept   Premise = "phase kept"

	StartsAlike Premise = "starts alike"
	StepsAlike  Premise = "steps alike"

	OnlyDeadlines   Premise = "only deadlines stop time"
	FiniteDeadlines Premise = "finitely many deadlines"
	Liftable        Premise = "liftable"
	TrapEntered     Premise = "trap entered"
	TrapClosed      Premise = "trap closed"

	WholeGraph   Premise = "whole graph"
	SomeNode     Premise = "some node"
	NoBadNode    Premise = "no bad node"
	FaultsKept   Premise = "faults kept"
	GraphAnswers Premise = "graph answers"

	FixedSizes   Premise = "fixed sizes"
	ZonesClosed  Premise = "zones closed"
	NoBadZone    Premise = "no bad zone"
	NoFairCycle  Premise = "no fair cycle"
	TimeAdvances Premise = "time advances"

	FromStart Premise = "from the start"
	InScope   Premise = "in scope"
	Breaks    Premise = "breaks"

	Established Premise = "established"
	Faultless   Premise = "faultless"
	OneStart    Premise = "one start"
	SaysNothing Premise = "says nothing"
)

// require refuses a proposal unless a premise that needs no solver is met.
func require(p Premise, met bool) error {
	if met || !inForce(p) {
		return nil
	}
	return &Refusal{Premise: p}
}

// demand returns a premise that the solver has to show.
func demand(p Premise, b *logic.Builder, goal *logic.Term) *logic.Term {
	if !inForce(p) {
		return b.True
	}
	return goal
}

// A Refusal is the error for a proposal that does not meet a premise, or of which the solver could not show it.
type Refusal struct {
	Premise Premise
	// Failed holds the indices of the proposal's facts that are to blame, if it has several.
	Failed []int
	// Undecided holds those of them that fail only where the solver gave up.
	Undecided []int
	// GaveUp is the solver's reason if it gave no answer. The premise may then hold all the same.
	GaveUp string
}

func (r *Refusal) Error() string {
	if r.GaveUp != "" {
		return "the premise \"" + string(r.Premise) + "\" was not shown: " + r.GaveUp
	}
	return "the premise \"" + string(r.Premise) + "\" is not met"
}
