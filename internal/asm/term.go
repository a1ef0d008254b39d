package asm

import "github.com/blprove/blprove/internal/source"

// A Term denotes a value. Where a truth value is needed, everything but true counts as false.
type Term interface{ term() }

// A Variable is bound by a quantifier, a rule, a parameter list or a pattern.
type Variable struct {
	Name string
	Type Type
}

type (
	// Literal is a fixed value.
	Literal struct {
		Pos   source.Pos
		Value Value
	}
	// Me is the agent that moves.
	Me struct{}
	// Now is CT, the current time.
	Now struct{}
	// Changed is true if the update set of the move is not empty.
	Changed struct{}
	// Consistent is true if the updates of the step do not clash.
	Consistent struct{}
	// Read is the content of a location; undef if an argument lies outside the domain.
	Read struct {
		Pos  source.Pos
		Func *Function
		Args []Term
		// Primed reads the state after the move. The arguments are read before it.
		Primed bool
	}
	// Use applies a derived function.
	Use struct {
		Derived *Derived
		Args    []Term
		Primed  bool
	}
	// Operation applies a built-in operator. All operands are evaluated.
	Operation struct {
		Pos  source.Pos
		Op   Op
		Args []Term
	}
	// Member tests whether a value is in a type.
	Member struct {
		Term Term
		Type Type
	}
	// Conditional evaluates one of two terms.
	Conditional struct{ If, Then, Else Term }
	// Quantified ranges over the types of its variables.
	Quantified struct {
		Pos    source.Pos
		Forall bool
		Vars   []*Variable
		Body   Term
	}
	// Binding names a value in a term.
	Binding struct {
		Var         *Variable
		Value, Body Term
	}
	// Occurs is true if the move has an event that matches.
	Occurs struct{ Pattern *Pattern }
)

func (*Variable) term()    {}
func (*Literal) term()     {}
func (Me) term()           {}
func (Now) term()          {}
func (Changed) term()      {}
func (Consistent) term()   {}
func (*Read) term()        {}
func (*Use) term()         {}
func (*Operation) term()   {}
func (*Member) term()      {}
func (*Conditional) term() {}
func (*Quantified) term()  {}
func (*Binding) term()     {}
func (*Occurs) term()      {}

// An Op is a built-in operator. Its value is its spelling.
type Op string

// Arithmetic gives undef unless its operands are numbers, and so does division by zero.
// An order comparison is false unless its operands are numbers.
const (
	Not     Op = "not"
	And     Op = "and"
	Or      Op = "or"
	Implies Op = "implies"
	Iff     Op = "iff"
	Eq      Op = "="
	Ne      Op = "!="
	Lt      Op = "<"
	Le      Op = "<="
	Gt      Op = ">"
	Ge      Op = ">="
	Add     Op = "+"
	Sub     Op = "-"
	Mul     Op = "*"
	Divide  Op = "/"
	// Div rounds towards zero, and Mod has the sign of the dividend. Both need integers.
	Div Op = "div"
	Mod Op = "mod"
	// Floor has one operand, and rounds it down.
	Floor Op = "floor"
	// MakeList builds a list of its operands.
	MakeList Op = "list"
	// Nth takes a list and a literal position from 1; undef if there is no such element.
	Nth Op = "Nth"
	// Length is undef for what is not a list.
	Length Op = "Length"
	// Component is the module of an agent; undef for what is not an agent.
	Component Op = "Component"
)

// An EventKind says what a move did.
type EventKind uint8

// The events of a move are derived from its rules, in the order of the program text.
const (
	// Ran carries the arguments of a macro.
	Ran EventKind = iota
	// Chose carries the arguments of a macro whose body is a choose, and then what it chose.
	Chose
	// WasRead carries the arguments of a location.
	WasRead
	// WasWritten carries the arguments of a location, and then the new value.
	WasWritten
)

// A Source is one kind of event of one macro or function.
type Source struct {
	Kind  EventKind
	Macro *Macro
	Func  *Function
}

// A Pattern binds Vars to the values that an event carries, and matches if Where is then true.
type Pattern struct {
	Pos    source.Pos
	Source Source
	Vars   []*Variable
	Where  Term
}

// Constant returns v as a term.
func Constant(v Value) Term { return &Literal{Value: v} }

// Apply returns op applied to args.
func Apply(op Op, args ...Term) Term { return &Operation{Op: op, Args: args} }

// All returns the conjunction of terms.
func All(terms ...Term) Term {
	switch len(terms) {
	case 0:
		return Constant(True)
	case 1:
		return terms[0]
	}
	return Apply(And, terms...)
}

// Quantify closes body over vars, of which there may be none.
func Quantify(forall bool, vars []*Variable, body Term) Term {
	if len(vars) == 0 {
		return body
	}
	return &Quantified{Forall: forall, Vars: vars, Body: body}
}

// Opposite returns the order comparison that two numbers meet exactly if they do not meet op.
func (op Op) Opposite() Op { return opposites[op] }

var opposites = map[Op]Op{Lt: Ge, Le: Gt, Gt: Le, Ge: Lt}
