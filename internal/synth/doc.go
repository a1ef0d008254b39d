// Package synth finds the condition on a machine's numeric constants under which safety claims hold.
//
// It is a loop that counterexamples guide (solve.go). The condition is a conjunction of clauses, and starts as true.
//
//  1. Decide the claims under the condition. If they are proved, the condition is sufficient.
//  2. Otherwise take a counterexample (lead.go). Write the formula of all runs of its size and length that break
//     the claim, and fix all but the reals and the parameters at their values in a model. What is left is about
//     the times of these same moves (region.go).
//  3. Project that formula onto the parameters (package linear). The result is a region, and the solver confirms
//     that at each of its points some times make the moves a counterexample (coverage.go).
//  4. Add the clause that excludes the region (clause.go), and start again.
//
// The invariant is that each point which the types and the wheres allow, and the condition does not, lies in
// a region, or makes the file invalid. So the condition is necessary as long as every region was confirmed.
// Clauses are shortened only by what the types and the wheres of the parameters say: any other assumption may
// hold at one size and not at another, and where it fails the claims hold for want of runs.
//
// For a timed machine of fixed size, a forward search over polyhedra in the reals and the parameters comes before
// step 1, as in IMITATOR (reach.go). The solver finds a successor that no zone holds, and its case of the
// transition relation is projected to a new zone (image.go). Zones forget the origin of time (drift.go), the reals
// that will not be read (dead.go), and the age of old stamps (expiry.go). One that meets a goal is a lead for step 2,
// at any depth. If the search ends, its zones are a hint for step 1. That is proved like any other, so nothing rests
// on the search. Where sizes are open it runs at size 2, and its constraints become guesses for inference (guess.go).
package synth
