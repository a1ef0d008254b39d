// Package instances chooses the instances of quantifiers that a proof needs, from the models of a solver (after Ge and
// de Moura, "Complete instantiation for quantified formulas in satisfiability modulo theories", 2009).
//
// The solver sees each universal as a constant, and finds a model. From that model a Search builds a small finite
// structure: it has only the elements, and only the true tuples, that the formulas call for. It then evaluates the
// universals there. One that the solver took as true and that fails gets the instances at which it fails; one that the
// solver took as false and that holds gets a witness. If there is neither, the structure satisfies the formulas.
//
// Witnesses and applications of functions are new terms, and with a cycle of quantifier alternations there is no end
// of them. So they are made only when nothing else is left to add, and the shallowest first. Proofs of invariants seldom
// need deep ones (Feldman et al., "Bounded quantifier instantiation for checking inductive invariants", 2017).
//
// The package is not trusted. It can only ask a logic.Abstraction for lemmas, and all of those are true.
package instances
