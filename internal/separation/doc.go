// Package separation infers invariants with both quantifiers. It is not trusted: it returns lemmas, and the caller proves them.
//
// It is Houdini, run lazily over all lemmas of a level that hold in some samples. A SAT solver looks for a
// counterexample to the induction of a needed lemma, at all sizes up to a bound (checker.go). The cheapest lemma that
// separates its first state from the samples then joins the hypotheses (separate.go; Koenig, Padon, Immerman and Aiken,
// "First-order quantified separators"). The unsat cores say which lemmas are needed, and only those are ever checked.
//
// If no lemma separates that state, every inductive set of the level's lemmas has it, and all that follows it. These
// states become samples, which refutes the lemma at hand. If they break a goal, the next level begins (houdini.go).
//
// A lemma denies a cube: some literals about distinct elements, and at most one cover, which says that every element
// of a sort meets one of a few literals. Denied, the cover is an existential (cube.go). The atoms come from the machine's
// functions and its text (atoms.go), and what a lemma costs from how likely it is to hold by chance (cost.go).
//
// If the caller cannot prove a solution that may hold only of finite sorts, the level is tried once without such lemmas (circular.go).
//
// Samples are columns of bits, one for each atom at each tuple of elements, so that a cube is tried on a thousand
// states at once (table.go).
package separation
