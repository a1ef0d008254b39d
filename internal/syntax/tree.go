// Package syntax turns the text of a .bl file into a tree.
package syntax

import (
	"slices"

	"github.com/blprove/blprove/internal/source"
)

// A Node is a term, a type or a rule. One shape serves for all, so that a repair can match and
// replace any of them.
type Node struct {
	Pos  source.Pos
	Kind Kind
	Text string
	Kids []*Node

	depth int
}

// A Kind says what a Node is, and what its Text and Kids hold. An absent child is nil.
type Kind string

// Terms.
const (
	Name     Kind = "name"     // Text; Kids are the arguments, if any
	Primed   Kind = "primed"   // as Name
	Number   Kind = "number"   // Text
	Wildcard Kind = "_"        //
	Operator Kind = "operator" // Text; one or more operands
	In       Kind = "in"       // term, type
	IfTerm   Kind = "if-term"  // guard, then, else
	Quantify Kind = "quantify" // Text is forall or exists; Binders, body
	LetTerm  Kind = "let-term" // Text is the name; value, body
	// Event has the Text "reads", "writes" or ""; a Name, a Group of further patterns, the where term.
	Event Kind = "event"
)

// Types are Names, and these.
const (
	Union Kind = "union" // alternatives
	Range Kind = "range" // low, high
)

// Rules.
const (
	Block  Kind = "block"  // rules
	Update Kind = "update" // Name, value
	Call   Kind = "call"   // as Name
	If     Kind = "if"     // guard, Block, Block
	Choose Kind = "choose" // Binders, guard, Block, Block
	Forall Kind = "forall" // Binders, guard, Block
	Let    Kind = "let"    // Text is the name; value, Block
)

// Parts of other nodes.
const (
	Group  Kind = "group"  // any nodes; a Group of Binder is called Binders above
	Binder Kind = "binder" // Text is the name, or ""; type
)

// Equal reports whether two trees are the same but for their positions.
func Equal(a, b *Node) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Kind == b.Kind && a.Text == b.Text && slices.EqualFunc(a.Kids, b.Kids, Equal)
}

// String writes the tree on one line, in prefix form.
func (n *Node) String() string {
	if n == nil {
		return "-"
	}
	head := string(n.Kind)
	switch {
	case n.Kind == Name || n.Kind == Number || n.Kind == Operator:
		head = n.Text
	case n.Text != "":
		head += " " + n.Text
	}
	if len(n.Kids) == 0 && n.Kind != Block {
		return head
	}
	for _, k := range n.Kids {
		head += " " + k.String()
	}
	return "(" + head + ")"
}

// An Ident is a name, a dotted claim id or a string, with its position.
type Ident struct {
	Pos  source.Pos
	Name string
}

// A Decl is a declaration.
type Decl interface{ Head() Ident }

// Head returns the name of a declaration.
func (id Ident) Head() Ident { return id }

type (
	// Import names a file.
	Import struct{ Ident }
	// Universe is open, has a Size, or is another name for a Type.
	Universe struct {
		Ident
		Size, Type *Node
	}
	// Enum declares distinguished elements.
	Enum struct {
		Ident
		Members []Ident
	}
	// Function is declared with the Keyword const, function, external, ghost or derived.
	Function struct {
		Ident
		Keyword       Keyword
		Params        []*Node
		Result, Value *Node
		Redefine      bool
	}
	// Macro is a named rule.
	Macro struct {
		Ident
		Params   []*Node
		Body     *Node
		Redefine bool
	}
	// Module is the program of a pool of agents.
	Module struct {
		Ident
		Size, Body *Node
	}
	// Formula is declared with the Keyword assume, initially or hint, or by the where of a const.
	Formula struct {
		Ident
		Keyword Keyword
		Term    *Node
	}
	// Deadline stops time.
	Deadline struct {
		Ident
		Binders, When, Bound *Node
	}
	// Fairness restricts infinite runs.
	Fairness struct {
		Ident
		Binders *Node
		If      []*Node
		Then    *Node
	}
	// Handler is a rule of an observer.
	Handler struct {
		Ident
		Event, Body *Node
	}
	// Simultaneous lets agents move together.
	Simultaneous struct{ Ident }
	// Repair is an overlay that can be switched off.
	Repair struct {
		Ident
		Text    string
		Patches []Patch
		Decls   []Decl
	}
	// Defect ties a repair to the claim that fails without it.
	Defect struct {
		Ident
		Where, Text string
		Claim       Ident
	}
	// Claim has clauses, or one of Reachable, LeadsTo and Refines, or nothing of its own.
	Claim struct {
		Ident
		Text           string
		Uses, Includes []Ident
		Clauses        []Clause
		Reachable      *Node
		LeadsTo        *LeadsTo
		Refines        *Refines
	}
)

// A Patch replaces every Old in the declaration Target by New.
type Patch struct {
	Target   Ident
	Old, New *Node
}

// A Clause is "always Term", "never Term", or "on Event holds Term".
type Clause struct {
	Keyword     Keyword
	Event, Term *Node
}

// LeadsTo is a liveness property with its guides.
type LeadsTo struct {
	Binders, Start, Goal, While *Node
	By                          []*Node
}

// Refines names a specification and maps onto it.
type Refines struct {
	File Ident
	// Pools holds pairs: a module of the specification, and the module that stands for it.
	Pools       [][2]Ident
	Environment []Ident
	Maps        []*Function
	// Visible holds Groups of Binders and a term.
	Visible []*Node
}
