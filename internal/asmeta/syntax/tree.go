package syntax

import "github.com/blprove/blprove/internal/source"

// A Name is an identifier where it is written.
type Name struct {
	Pos  source.Pos
	Text string
}

// A File is one asm or module. The parser builds its tree, and the checker fills in what names refer to.
type File struct {
	Name
	Imports []*Import
	// Exports lists what the file gives to others, unless it exports everything.
	Exports    []Name
	ExportsAll bool

	Domains     []*Domain
	Functions   []*Function
	Extents     []*Definition
	Definitions []*Definition
	Macros      []*Macro
	Main        *Macro
	Properties  []*Property
	Inits       []*Initial
	Start       *Initial
}

// An Import names another file, and perhaps the only names to take from it.
type Import struct {
	Name
	Only []Name
	// File is nil for a library that needs no declarations.
	File *File
}

// A DomainKind says how a domain is declared or built. The structured ones come last, from ProdDomain on.
type DomainKind uint8

const (
	// NamedDomain is a reference that the checker has yet to resolve.
	NamedDomain DomainKind = iota
	AnyDomain
	BasicDomain
	EnumDomain
	AbstractDomain
	ConcreteDomain
	ProdDomain
	SeqDomain
	SetDomain
	BagDomain
	MapDomain
	RuleDomain
)

// A Domain is a type.
type Domain struct {
	Name
	Kind DomainKind
	// Args are the parts of a structured domain, or the one domain that a concrete domain is a subset of.
	Args     []*Domain
	Literals []Name
	// Extent lists a concrete domain. Extended is set if some rule adds elements.
	Extent   *Term
	Extended bool
}

// A Role is the word that declares a function.
type Role string

const (
	Static     Role = "static"
	Derived    Role = "derived"
	Controlled Role = "controlled"
	Monitored  Role = "monitored"
	Shared     Role = "shared"
	Out        Role = "out"
	Local      Role = "local"
)

// A Function is a declaration in a signature.
type Function struct {
	Name
	Role   Role
	Params []*Domain
	Result *Domain
	// Definition is the body of a static or derived function, and the initial value of any other.
	Definition *Definition
}

// A Definition gives a function or a domain its value.
type Definition struct {
	Name
	Params []*Variable
	Body   *Term
}

// A Variable is a parameter, which has a declared type, or is bound to a term or to the members of one.
type Variable struct {
	Name
	Type *Domain
	Term *Term
}

// A Macro is a named rule.
type Macro struct {
	Name
	Params []*Variable
	Body   *Rule
	// Turbo rules take their arguments by value.
	Turbo bool
}

// A PropertyKind is the keyword of a property, in capitals.
type PropertyKind string

const (
	Invariant  PropertyKind = "INVARIANT"
	CTLSpec    PropertyKind = "CTLSPEC"
	LTLSpec    PropertyKind = "LTLSPEC"
	Invar      PropertyKind = "INVAR"
	Justice    PropertyKind = "JUSTICE"
	Compassion PropertyKind = "COMPASSION"
)

// A Property is a claim or an assumption. Its name may be empty.
type Property struct {
	Name
	Kind  PropertyKind
	Over  []Name
	Terms []*Term
	// Statement is the text of the terms.
	Statement string
}

// An Initial is an init block.
type Initial struct {
	Extents, Values []*Definition
	Programs        []*Program
}

// A Program is the rule that the agents of a domain run.
type Program struct {
	Agents *Domain
	Call   *Rule
}

// A TermKind says what the text, the arguments and the variables of a term are.
type TermKind uint8

const (
	NumberTerm TermKind = iota
	// SymbolTerm is true, false, undef, a string or a character.
	SymbolTerm
	// CapitalTerm is an enum literal or a domain, until the checker turns it into one of them.
	CapitalTerm
	DomainTerm
	VariableTerm
	// ApplyTerm has the name of a function; an operator has the name of its function.
	ApplyTerm
	// IfTerm has a guard and two branches. SwitchTerm has a subject, pairs of a case and its value, and a default.
	IfTerm
	SwitchTerm
	LetTerm
	TupleTerm
	RuleTerm
	// The text of a collection is its opening bracket. The items of a map are tuples of a key and a value.
	ListTerm
	RangeTerm
	ComprehensionTerm
	MapTerm
	// QuantifierTerm has the text forall, exists or unique.
	QuantifierTerm
)

// A Term is an expression.
type Term struct {
	Name
	Kind TermKind
	Args []*Term
	Vars []*Variable

	// Domain is what a DomainTerm stands for; Signature tells overloads apart in a RuleTerm.
	Domain    *Domain
	Signature []*Domain
	// Function is nil in an application of a library function.
	Function *Function
	Variable *Variable
	Macro    *Macro
}

// A RuleKind says what the terms, the variables and the parts of a rule are.
type RuleKind uint8

const (
	UpdateRule RuleKind = iota
	// ParRule is skip if it has no parts.
	ParRule
	SeqRule
	IfRule
	// SwitchRule has a subject and its cases as terms, and a rule for each case and for the default.
	SwitchRule
	LetRule
	ForallRule
	ChooseRule
	ExtendRule
	// CallRule names a macro or a turbo rule. RunRule runs its first term on the others.
	CallRule
	RunRule
	// LoopRule is while, whilerec or iterate.
	LoopRule
	LocalRule
)

// A Rule has its keyword as its text, or the name of what it calls or updates.
type Rule struct {
	Name
	Kind  RuleKind
	Terms []*Term
	Vars  []*Variable
	Rules []*Rule

	// Target receives the result of a turbo call.
	Target *Term
	Macro  *Macro
	Local  *Function
}

// A Command has its keyword as its text.
type Command struct {
	Name
	// Terms holds the location and value of a set, the condition of a check or an until, or the value of a pick.
	Terms []*Term
	// Statement is the text of the last term.
	Statement string
	Rule      *Rule
	// Subject is the variable of a pick, or the name of a block. In is the pick's rule, or the block's scenario.
	Subject, In Name
	Signature   []*Domain
	Picks       []*Variable
	Body        []*Command
}

// A Script is a parsed Avalla file.
type Script struct {
	Load       Name
	Invariants []*Property
	Commands   []*Command
}
