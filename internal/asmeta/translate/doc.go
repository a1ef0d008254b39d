// Package translate turns a checked AsmetaL model into a machine with one agent, whose move is the main rule.
//
// Each function of the model becomes a store: one function of the machine for each scalar of its values. The
// type of a store depends on the whole model: on whether a rule can make it undef, whether an input is tested
// for undef, and which strings there are. So the translation is repeated until it finds nothing new of that kind.
//
// An invariant becomes a safety claim. A temporal formula is kept for a search of the state graph, and is also
// reduced, with ghost flags that remember the past, to invariants that follow from it or imply it. LTL is first
// rewritten to CTL where the two agree. What cannot be translated makes the claims that depend on it unsupported,
// and a claim that depends on a difference from ASMETA gets a caveat.
//
// The package also writes a run of the machine back as a scenario, and looks for rules that never fire.
package translate
