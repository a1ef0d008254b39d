// Package oracle tests the verdicts of package lemmas against an explicit search on small random machines.
//
// It is written from docs/semantics.md, and shares no code with the interpreter, the encoder or the provers.
// Each term is drawn both as text, for the prover, and as a Go function, for the search. Only a contradiction
// or an error fails a test; bounded and unknown verdicts are counted.
//
// # Time
//
// A machine sets time stamps to CT or undef, and compares CT only with c or with stamp + c, for whole numbers c.
// So it is a timed automaton, whose clocks are CT and the ages of the stamps, and the search uses the regions
// of Alur and Dill. A region keeps the whole part of each clock, up to the largest c that it is compared with, and
// the order of the fractional parts. All states of a region agree on every formula, have the same moves into the
// same regions, and pass through the same regions in a delay. So the paths of the graph are exactly the runs.
// A delay edge goes only to the next region, so a path shows every instant, and a delay cannot jump a gap in
// an assumption. For parameters that are halves, the clocks count in half units.
//
// The fractional part of CT is kept for ever. A tick is a delay that ends at a whole time, and a run diverges
// exactly if it has infinitely many ticks.
//
// # Claims
//
// There is no timelock if every reachable state can reach a tick.
//
// A leads-to claim is false if, after an instant of its start, some path avoids the goal for ever, has infinitely many
// moves and ticks, and is fair. Such a path ends up in one strongly connected component of the edges that avoid the
// goal. A path that takes all edges of the component will do, unless the component has every premise of some
// fairness and not its conclusion. Then the path must give up one premise, and the search goes on without its edges.
//
// A refinement is decided by the subset construction: beside each state of the implementation goes the set of the
// states in which a matching run of the specification can be. The claim is false if that set can become empty.
//
// A synthesized condition is evaluated on a grid of values of the parameters, and compared with a search at each.
//
// An open pool is searched at sizes 1 and 2, and a verdict that rests on a run of a larger one is not compared.
package oracle
