// Package linear projects formulas of real arithmetic onto some of their constants.
//
// A model of the formula picks one case of each disjunction (implicant.go). Fourier-Motzkin elimination then
// projects that conjunction exactly, one constant at a time (project.go). Left alone it squares the number of
// constraints at each step, so the cheapest constant goes first, and a simplex drops what is redundant (simplex.go).
//
// The coefficient of a constant may be a polynomial in the others, as a rate is. The model then picks its sign too.
//
// Nothing here is trusted: a projection comes with steps that a solver can check without quantifiers (steps.go).
package linear
