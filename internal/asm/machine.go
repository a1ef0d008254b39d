// Package asm is the typed machine and its claims: what a front end produces and every engine reads.
//
// A run starts at time 0 with a delay, and then alternates moves and delays. A move is one agent
// running its module: the update set is computed in the old state and applied at once. A delay may
// be zero, and may not pass a deadline. A move whose updates clash or leave their domains is a
// fault, and ends the run.
package asm

import (
	"slices"
	"strconv"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// A Machine is one system of agents, with what is assumed and claimed of it.
type Machine struct {
	// Name tells the machine from others in the same run.
	Name  string
	Files []*source.File

	Universes []*Universe
	Symbols   []*Symbol
	Functions []*Function
	Derived   []*Derived
	// There is at least one module.
	Modules []*Module
	// Timed is set if anything reads CT or there is a deadline.
	Timed bool
	// Simultaneous lets any set of agents move in one step.
	Simultaneous bool
	// FaultsEndRuns makes a fault the proper end of a run, so that a safety claim does not rest on there being none.
	// Such a machine has one agent, no time, and only assumptions about moves.
	FaultsEndRuns bool

	Assumptions []*Assumption
	Deadlines   []*Deadline
	Fairness    []*Fairness

	Handlers []*Handler
	Hints    []*Hint
	Claims   []*Claim

	// Constants names the constants, free or defined, that can be set.
	Constants []string
	Repairs   []*Repair
	Defects   []*Defect
	Warnings  source.Errors
}

// A Role says who decides the values of a function.
type Role uint8

// The roles.
const (
	// Static functions never change.
	Static Role = iota
	// Controlled functions are updated by rules.
	Controlled
	// External functions take any value at each move.
	External
	// Ghost functions are updated by observers, and are invisible to rules.
	Ghost
)

// A Function is a family of locations. The types of Params are its domain.
type Function struct {
	Pos    source.Pos
	Name   string
	Role   Role
	Params []*Variable
	Result Type
	// Init gives the initial values, from Params and static functions. If it is nil they are arbitrary.
	Init Term
	// Among, if set, lists the only values of Result that a function without Init takes.
	Among []Value
}

// Dynamic reports whether f is part of the changing state.
func (f *Function) Dynamic() bool { return f.Role == Controlled || f.Role == Ghost }

// A Derived function is a named term; undef outside its domain. Derived functions are not recursive.
type Derived struct {
	Pos    source.Pos
	Name   string
	Params []*Variable
	Body   Term
	Result Type
}

// Declared returns the function's name.
func (d *Derived) Declared() string { return d.Name }

// A Module is the program of a pool of agents.
type Module struct {
	Pos  source.Pos
	Name string
	Pool *Universe
	Body Rule
}

// A Handler is a rule of an observer. It runs once for each matching event, in the order of the
// events, and sees the ghost updates of earlier handlers and the machine before the move.
type Handler struct {
	Pattern *Pattern
	Body    Rule
}

// A Scope says where an assumption is made.
type Scope uint8

// EveryState means at time 0, after each move and after each delay.
const (
	InitialState Scope = iota
	EveryState
	EveryMove
)

// An Assumption discards the runs that break it.
type Assumption struct {
	Pos     source.Pos
	Name    string
	Scope   Scope
	Formula Term
}

// A Deadline stops time at Bound, for all values of Vars for which When is true and Bound is a number.
// Neither reads CT, so a delay does not change them.
type Deadline struct {
	Pos         source.Pos
	Name        string
	Vars        []*Variable
	When, Bound Term
}

// Fairness admits an infinite run only if, for all values of Vars, Then is true of infinitely many
// moves or one of If is true of only finitely many.
type Fairness struct {
	Pos  source.Pos
	Name string
	Vars []*Variable
	If   []Term
	Then Term
}

// A Repair is a named overlay of the machine's text.
type Repair struct {
	Pos     source.Pos
	Name    string
	Text    string
	Applied bool
}

// A Defect says that without the repair of the same name, a claim is refuted or vacuous.
type Defect struct {
	Pos   source.Pos
	Name  string
	Where string
	Text  string
	Claim string
}

// Open lists the universes and pools that are of any size.
func (m *Machine) Open() []*Universe {
	var open []*Universe
	for _, u := range m.Universes {
		if u.Size == 0 {
			open = append(open, u)
		}
	}
	return open
}

// Fill returns fixed with every other open universe at size n.
func (m *Machine) Fill(fixed Sizes, n int) Sizes {
	sizes := Sizes{}
	for _, u := range m.Open() {
		if sizes[u] = fixed[u]; sizes[u] == 0 {
			sizes[u] = n
		}
	}
	return sizes
}

// Agents is the type of all agents.
func (m *Machine) Agents() Type {
	var t Type
	for _, mod := range m.Modules {
		t.Universes = append(t.Universes, mod.Pool)
	}
	return t
}

// ModuleOf returns the module that the agents of pool run, or nil.
func (m *Machine) ModuleOf(pool *Universe) *Module {
	for _, mod := range m.Modules {
		if mod.Pool == pool {
			return mod
		}
	}
	return nil
}

// Twin returns the function of m with the name, role and type of another machine's f, or nil.
func (m *Machine) Twin(f *Function) *Function {
	for _, g := range m.Functions {
		if g.Name == f.Name && g.Role == f.Role && g.Result.Same(f.Result) &&
			slices.EqualFunc(g.Params, f.Params, func(a, b *Variable) bool { return a.Type.Same(b.Type) }) {
			return g
		}
	}
	return nil
}

// External returns the external function of that name, or nil.
func (m *Machine) External(name string) *Function {
	for _, f := range m.Functions {
		if f.Name == name && f.Role == External {
			return f
		}
	}
	return nil
}

// Describe writes the sizes that are fixed, as in "Caller=2 Mem=1".
func (m *Machine) Describe(sizes Sizes) string {
	var parts []string
	for _, u := range m.Open() {
		if sizes[u] > 0 {
			parts = append(parts, u.Name+"="+strconv.Itoa(sizes[u]))
		}
	}
	return strings.Join(parts, " ")
}

// Unobserved returns m without its observers. Only claims that do not read them can be asked of it.
func (m *Machine) Unobserved() *Machine {
	bare := *m
	bare.Functions = slices.DeleteFunc(slices.Clone(m.Functions), func(f *Function) bool { return f.Role == Ghost })
	bare.Handlers, bare.Hints = nil, nil
	return &bare
}
