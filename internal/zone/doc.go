// Package zone decides facts about a machine of fixed size by forward search over zones, as a checker of timed automata does.
//
// A location that holds CT, another such location, or either plus a number, is a clock: its age. The rules are
// compiled to closures (term.go, rule.go) that compute with such values. A comparison of two yields a constraint on
// clocks, and a branch on that forks the execution (executor.go). All paths from one discrete state are its edges, which
// are made once, when a zone first arrives there (automaton.go). So the automaton is built on the fly, and only as far as it is reached.
//
// Zones are exact. One is dropped if another of its state simulates it for the guards that can follow. Those are not
// known in advance: they flow backwards along the edges that fire, and where they grow, dropped zones are
// offered again (search.go; Herbreteau, Kini, Srivathsan and Walukiewicz, 2011). A proof does not rest on that book-keeping.
// It rests on one last pass, which finds the guards complete and each successor of each zone simulated (report.go).
//
// Discrete states are kept few by guesses: that a location is dead, that some counters matter only relative to each other,
// and that one denominator fits all numbers (guesses.go). An execution that meets a wrong guess says so, and the search
// starts again without it. States that differ by a renaming of elements are mostly merged (symmetry.go).
//
// Leads-to is a search for a fair cycle of a monitor (response.go, cycles.go), and timelock a backward search (timelock.go).
// A path becomes a run with exact times, for the interpreter to replay (run.go, schedule.go).
package zone
