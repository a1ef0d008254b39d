package asm

import (
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// A Hint is a helper invariant. It is proved before it is used, and dropped if it cannot be.
type Hint struct {
	Pos     source.Pos
	Name    string
	Formula Term
	// Bulky marks a list of cases that a program has written. Queries with alternating quantifiers go without it.
	Bulky bool
}

// A Claim holds if its own property does, and its parts, and the claims that it includes.
// Its parts are the claims whose ids extend its own by a dot.
type Claim struct {
	Pos  source.Pos
	ID   string
	Text string
	// Uses are claims that the proof may rely on once they are proved.
	Uses     []string
	Includes []string
	// Property is nil for a claim that only gathers others.
	Property Property
	// Caveat, if set, says how the verdict may differ from that of the source language's own tools.
	Caveat string
}

// A Property is a Safety, Reachability, LeadsTo, Refinement, Builtin, Temporal or Unsupported.
type Property interface{ property() }

// A Condition is a formula about a state or, if OnMove is set, about a move and the state before it.
type Condition struct {
	Formula Term
	OnMove  bool
}

// A Clause is always true. Its Premise, if it has one, must be reachable, or the clause says nothing.
type Clause struct {
	Condition
	Premise *Condition
}

type (
	// Safety is a set of invariants and step properties.
	Safety struct{ Clauses []Clause }
	// Reachability holds if some run meets the condition.
	Reachability struct{ Condition }
	// LeadsTo holds if in every fair run in which time diverges, and for all values of Vars,
	// Goal is true at or after every move at which Start is true.
	LeadsTo struct {
		Vars        []*Variable
		Start, Goal Condition
		// While and By guide the proof. While holds from Start until Goal. A Boolean in By is a
		// phase that settles, an integer a rank that never grows, any number a time that passes.
		While Term
		By    []Guide
	}
	// Refinement holds if every run, seen through Visible, is a run of Spec up to stuttering.
	Refinement struct {
		// Spec shares its universes, symbols and static functions with the claim's machine.
		Spec *Machine
		// Maps define Spec's controlled functions, and some of its externals, in the claim's machine.
		Maps map[*Function]*Derived
		// Mover is the agent of Spec that matches a move.
		Mover Term
		// Environment holds the pools whose moves both machines make together, on the same inputs.
		Environment []*Universe
		Visible     []Observation
	}
	// Builtin is a check that every machine gets. Its value is its claim id.
	Builtin string
)

// A Guide is a term that helps a liveness proof, with its type.
type Guide struct {
	Term Term
	Type Type
}

// An Observation is a term of a specification, for all values of Vars.
type Observation struct {
	Vars []*Variable
	Term Term
}

// The built-in checks.
const (
	NoClash    Builtin = "builtin.consistent"
	InDomain   Builtin = "builtin.domains"
	Defined    Builtin = "builtin.defined"
	NoTimelock Builtin = "builtin.timelock"
)

func (*Safety) property()       {}
func (*Reachability) property() {}
func (*LeadsTo) property()      {}
func (*Refinement) property()   {}
func (Builtin) property()       {}

// Negated returns the opposite condition.
func (c Condition) Negated() Condition { return Condition{Apply(Not, c.Formula), c.OnMove} }

// Builtins returns the claims that every machine gets.
func Builtins(pos source.Pos) []*Claim {
	claim := func(b Builtin, text string) *Claim { return &Claim{Pos: pos, ID: string(b), Text: text, Property: b} }
	return []*Claim{
		claim(NoClash, "No move gives one location two different values."),
		claim(InDomain, "No move updates a function outside its domain or its range."),
		claim(NoTimelock, "No deadline stops time for good."),
	}
}

// Within reports whether id is the claim whole or one of its parts.
func Within(id, whole string) bool {
	rest, ok := strings.CutPrefix(id, whole)
	return ok && (rest == "" || rest[0] == '.')
}

// PremiseOf returns "exists x: P" for "forall x: P implies Q", and nil for other formulas.
// "P implies false" has no premise: it is a way to say never.
func PremiseOf(t Term) Term {
	switch t := t.(type) {
	case *Quantified:
		if inner := PremiseOf(t.Body); t.Forall && inner != nil {
			return &Quantified{Pos: t.Pos, Vars: t.Vars, Body: inner}
		}
	case *Operation:
		if t.Op != Implies {
			return nil
		}
		if l, ok := t.Args[1].(*Literal); !ok || l.Value != False {
			return t.Args[0]
		}
	}
	return nil
}

// Always returns the clause that c is always true, with its premise.
func Always(c Condition) Clause {
	if premise := PremiseOf(c.Formula); premise != nil {
		return Clause{c, &Condition{premise, c.OnMove}}
	}
	return Clause{Condition: c}
}
