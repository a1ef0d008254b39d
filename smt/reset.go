package smt

import (
	"fmt"
	"io"
	"slices"
)

// Every dialogue gets a solver that has forgotten all, so that no answer depends on which ones came before.

// preamble returns what every dialogue but a script begins with.
func (p *Pool) preamble() string {
	return p.tactic("smt") + "(set-option :produce-models true)\n(set-option :produce-unsat-assumptions true)\n(set-logic ALL)\n(push 1)\n"
}

// tactic sets Z3's default tactic, which a dialogue in a scope never uses. Building the usual one is two thirds of a reset.
func (p *Pool) tactic(name string) string {
	version := make([]int, 3)
	_, err := fmt.Sscanf(p.version, "z3 %d.%d.%d", &version[0], &version[1], &version[2])
	if err != nil || slices.Compare(version, []int{4, 8, 12}) < 0 {
		return ""
	}
	return "(set-option :tactic.default_tactic " + name + ")\n"
}

// clear prepares a process for its next dialogue. It does not wait, so the solver is ready by the time it is needed.
func (p *Pool) clear(proc *process) {
	text := "(reset)\n" + p.preamble()
	if p.family == z3Family {
		text = p.family.limit(0) + text // a reset keeps it
	}
	if p.family == z3Family && proc.tuned {
		text = "(set-option :smt.random_seed 0)\n" + text // and this too
	}
	_, _ = io.WriteString(proc.stdin, text) // a failure shows as a missing reply
	proc.prepared = true
}

// begin returns the commands that a dialogue has to start with.
func (p *Pool) begin(proc *process, bare bool, strategy Strategy) string {
	options := p.family.options(strategy)
	proc.tuned = options != ""
	switch {
	case bare && proc.prepared:
		return "(reset)\n" + p.tactic("||") + options
	case bare:
		return options
	case !proc.prepared:
		return options + p.preamble()
	case proc.tuned:
		return "(reset)\n" + options + p.preamble()
	}
	return ""
}
