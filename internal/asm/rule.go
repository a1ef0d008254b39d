package asm

import "github.com/blprove/blprove/internal/source"

// A Rule yields a set of updates in a state.
type Rule interface{ rule() }

type (
	// Block is the union of its rules' updates. The empty block is skip.
	Block struct{ Rules []Rule }
	// Update puts a value into a location.
	Update struct {
		Pos   source.Pos
		Func  *Function
		Args  []Term
		Value Term
	}
	// If runs Then if its guard is true, and otherwise Else.
	If struct {
		Pos        source.Pos
		Guard      Term
		Then, Else Rule
	}
	// Choose runs Body for some values that satisfy the guard, or IfNone if there are none.
	Choose struct {
		Pos          source.Pos
		Vars         []*Variable
		Guard        Term
		Body, IfNone Rule
	}
	// Forall runs Body for all values that satisfy the guard.
	Forall struct {
		Pos   source.Pos
		Vars  []*Variable
		Guard Term
		Body  Rule
	}
	// Let names a value in a rule.
	Let struct {
		Pos   source.Pos
		Var   *Variable
		Value Term
		Body  Rule
	}
	// Seq runs each of its rules in the state that those before it leave. Later updates win.
	Seq struct{ Rules []Rule }
	// Abort gives the move a fault, of the kind Defined or InDomain.
	Abort struct {
		Pos     source.Pos
		Kind    Builtin
		Message string
	}
	// Call runs a macro. Its arguments are evaluated once, at the call.
	Call struct {
		Pos   source.Pos
		Macro *Macro
		Args  []Term
	}
)

func (*Block) rule()  {}
func (*Update) rule() {}
func (*If) rule()     {}
func (*Choose) rule() {}
func (*Forall) rule() {}
func (*Let) rule()    {}
func (*Seq) rule()    {}
func (*Abort) rule()  {}
func (*Call) rule()   {}

// IsSkip reports whether r is the empty block.
func IsSkip(r Rule) bool {
	b, ok := r.(*Block)
	return ok && len(b.Rules) == 0
}

// PosOf returns where r is written. A block has no position of its own.
func PosOf(r Rule) source.Pos {
	switch r := r.(type) {
	case *Update:
		return r.Pos
	case *If:
		return r.Pos
	case *Choose:
		return r.Pos
	case *Forall:
		return r.Pos
	case *Let:
		return r.Pos
	case *Abort:
		return r.Pos
	case *Call:
		return r.Pos
	}
	return source.Pos{}
}

// A Macro is a named rule: an abbreviation, in the paper's words. Macros are not recursive.
type Macro struct {
	Pos    source.Pos
	Name   string
	Params []*Variable
	Body   Rule
}

// Declared returns the macro's name.
func (m *Macro) Declared() string { return m.Name }
