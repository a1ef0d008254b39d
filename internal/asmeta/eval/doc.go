// Package eval gives the terms and rules of AsmetaL their meaning, by partial evaluation.
//
// A term evaluates to a Value: its shape (scalar, tuple, set and so on) is known, and its scalars are terms of
// the machine. Macros, definitions and quantifiers over finite domains are written out, and whatever is constant
// is folded. A rule evaluates to a rule of the machine.
//
// AsmetaL's three-valued logic is spelled out in two-valued terms. Each way in which ASMETA's simulator aborts is
// a Hazard: a condition that collects the guards around it, and becomes an abort before the rule that it is in.
//
// Locations live in a World. In that of package translate they are terms. In that of package interpret they hold
// constants, so everything folds and the same evaluator runs the model. A construct that has no meaning here
// panics with an Unsupported, which Attempt catches.
package eval
