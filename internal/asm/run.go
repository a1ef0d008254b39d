package asm

import (
	"math/big"

	"github.com/blprove/blprove/internal/source"
)

// A Location is a function with its arguments.
type Location struct {
	Func *Function
	Args []Value
}

func (l Location) String() string {
	if len(l.Args) == 0 {
		return l.Func.Name
	}
	return l.Func.Name + "(" + Join(l.Args) + ")"
}

// An Assignment is the content of a location.
type Assignment struct {
	Location
	Value Value
}

// A Run holds every decision of a finite run, or of a lasso; the rules determine the rest.
// A free location that it does not mention has the first value of its type.
type Run struct {
	Sizes Sizes
	// Start holds the static functions, and the dynamic ones that have no initial value.
	Start []Assignment
	// Arbitrary makes Start hold all functions and Begin the time: the state need not be reachable.
	Arbitrary bool
	Begin     *big.Rat
	Steps     []Step
	// End is the time after the last delay, or nil if the run ends with a move.
	End *big.Rat
	// Loop is the number of steps at the end that repeat for ever. The second round begins at End.
	Loop int
	// Samples are values worth trying where a quantifier ranges over infinitely many.
	Samples []Value
}

// A Step is one move, or several at once, at a time.
type Step struct {
	Time  *big.Rat
	Moves []Move
}

// A Move is an agent with its inputs.
type Move struct {
	Agent     Element
	Externals []Assignment
	// Choices holds what each choose took, in the order of execution; nil where there was no candidate.
	Choices [][]Value
	// Offers, if set, stands in for Choices where it is not known which chooses run, or which find a candidate.
	Offers []Offer
}

// An Offer is what a choose takes if it runs and has a candidate. Offers are in the order of execution.
type Offer struct {
	Rule *Choose
	// Calls are the calls of macros that lead to the rule, outermost first.
	Calls  []source.Pos
	Values []Value
}

// A Filler supplies the free locations that a Run leaves out, or returns nil. Step is -1 for the start.
type Filler func(step int, agent Element, loc Location) Value
