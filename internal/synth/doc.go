// Package synth finds the condition on a machine's numeric constants under which safety claims hold.
//
// It is a loop that counterexamples guide. The condition is a conjunction of clauses, and starts as true.
//
//  1. Decide the claims under the condition. If they are proved, the condition is sufficient.
//  2. Otherwise take a counterexample. Write the formula of all runs of its size and length that break the
//     claim, and fix all but the reals and the parameters at their values in a model. What is left is about
//     the times of these same moves.
//  3. Project that formula onto the parameters (package linear). The result is a convex region, and the
//     solver confirms that at each of its points some times make the moves a counterexample.
//  4. Add the clause that excludes the region, and start again.
//
// The invariant is that each point which the types and the wheres allow, and the condition does not, lies in
// a region, or makes the file invalid. So the condition is necessary as long as every region was confirmed.
// Clauses are shortened only by what the types and the wheres of the parameters say: any other assumption may
// hold at one size and not at another, and where it fails the claims hold for want of runs.
package synth
