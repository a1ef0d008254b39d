package smt

import "strconv"

// Solvers differ much in what they do about quantifiers, and a query that one way does not answer in a minute another
// often answers at once. So a dialogue can ask for one of several strategies.

// A Strategy is a way to instantiate quantifiers. The zero Strategy is what the solver does of its own accord; each
// positive one tries every instance in the end, and differs from the one before.
type Strategy int

// options returns the commands that select a strategy. They must come before the logic is set.
func (f family) options(s Strategy) string {
	switch {
	case s == 0:
	case f == z3Family && s > 1:
		return "(set-option :smt.random_seed " + strconv.Itoa(int(s)) + ")\n"
	case f == cvc5Family && s%2 == 1:
		return "(set-option :finite-model-find true)\n(set-option :e-matching true)\n"
	case f == cvc5Family:
		// Its option mbqi answers as much, but does not keep to a bound on work.
		return "(set-option :enum-inst true)\n"
	}
	return ""
}
