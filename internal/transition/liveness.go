package transition

import "github.com/blprove/blprove/internal/logic"

// An Obligation is a valid sequent that a proof rests on.
type Obligation struct {
	Name string
	logic.Sequent
}

// A Streett pair holds of a run if Then is true infinitely often, or one of If is not.
type Streett struct {
	// Name is that of the assumption or claim, and Label that of this instance of it.
	Name, Label string
	If          []Predicate
	Then        Predicate
	// Lemma is set if the pair follows from a claim, and is not assumed.
	Lemma bool
}

// A Response is one instance of a leads-to property.
type Response struct {
	Name        string
	Start, Goal Predicate
	// Given holds of the rigid functions that stand for the property's variables.
	Given *logic.Term
	Fair  []Streett
	// While is expected to hold from Start until Goal; it may be nil. The rest guides the proof.
	While         *logic.Term
	Phases        []Predicate
	Ranks, Timers []Quantity
}

// A Quantity is a number that has a value where Defined holds.
type Quantity struct {
	Name           string
	Defined, Value *logic.Term
}

// A Recurrence says when a path has come back to where it was.
type Recurrence struct {
	// Now is the time, or nil.
	Now *logic.Term
	// Same are the parts of the state that must be equal, for all values of their params.
	Same []logic.Lambda
	// Drifting are numbers that may instead have grown: by the time that passed, or all by the same amount.
	Drifting []Quantity
	// Scale exceeds every duration that the system compares times with.
	Scale *logic.Term
}
