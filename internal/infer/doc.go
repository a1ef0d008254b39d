// Package infer finds helper invariants for machines with time, numbers and lists. It is not trusted: it returns
// candidates, and the caller proves them.
//
// The search is Houdini (Flanagan and Leino), run lazily over all clauses of a Width that hold in some random runs.
// No clause is made until a counterexample to induction calls for it.
//
// # Atoms
//
// A harvest reads the tests, phases, updates and constants off the machine's text. A template is a list of variables
// with the atoms over them: the harvested tests, memberships, equalities, differences against bounds, and the linear
// equations of the samples (affine.go). A template with sums also has the inequalities that weakest preconditions
// and the machine's comparisons make of those in the claims (sums.go).
//
// # Samples
//
// Each state of a random run, under each binding of the variables, gives a row: one bit for each atom. A circuit
// recomputes only the terms that read what a move has changed, and the atoms about numbers are compared in machine
// integers where those suffice (evaluate.go). A table keeps the rows without repeats, and the same bits by column.
// The invariant of the search is that every clause which is not yet a theorem holds in every row of its table.
//
// # Search
//
// A session works at one small size. It takes the goal, or the nearest clause that the goal rests on, and asks the
// solver whether the move of some pool can break it.
//
//   - If none can, the unsat cores are its support. Only clauses in the support of the goal, directly or not, are ever
//     checked, and one that is not needed yet enters a support only if the others do not suffice.
//   - If one can, the first state of that move is blocked. A separator finds a shortest cube that is true in the
//     state's row and in no row of the table, preferably about the locations that the breach depends on. That is a
//     hitting set, solved for a few near rows at a time. The negation of the cube is a new clause.
//   - If there is no such cube, the state is as good as reachable: it and its successor become rows, which removes the
//     clauses that they break, and reopens those that rested on them. If it was the goal that broke, the width is stuck.
//
// The search ends when the goal and all that it rests on are preserved. Once the caller has proved those clauses
// for all sizes, later goals use them without a check.
package infer
