// Package kernel holds the proof rules, and is the only place where a verdict is made.
//
// It follows LCF (Gordon, Milner and Wadsworth): a Theorem has no exported field, and Theory.Check is the only
// function that returns one. Check takes a Proposal from an engine, and earlier theorems as lemmas. It generates the
// obligations of the proposal's rule itself, from the machine, and has a Solver decide them. So an engine, or a stored
// certificate, can be wrong in any way without a false claim being proved.
//
// Each rule has a file. Each of its premises is named in premise.go and in docs/semantics.md, and passes through
// require or demand, so that a test can take it away and see a false claim go through.
//
// Nothing here reads a clock, starts a goroutine or knows a budget.
package kernel
