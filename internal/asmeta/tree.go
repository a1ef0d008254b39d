package asmeta

import "github.com/blprove/blprove/internal/source"

// A name is an identifier where it is written.
type name struct {
	pos  source.Pos
	text string
}

// A file is one asm or module. The parser builds its tree, and the checker fills in what names refer to.
type file struct {
	name
	imports []*importDecl
	// exports lists what the file gives to others, unless it exports everything.
	exports    []name
	exportsAll bool

	domains     []*domain
	functions   []*function
	extents     []*definition
	definitions []*definition
	macros      []*macro
	main        *macro
	properties  []*property
	inits       []*initial
	start       *initial
}

type importDecl struct {
	name
	only []name
	// file is nil for a library that needs no declarations.
	file *file
}

type domainKind uint8

const (
	// namedDomain is a reference that the checker has yet to resolve.
	namedDomain domainKind = iota
	anyDomain
	basicDomain
	enumDomain
	abstractDomain
	concreteDomain
	prodDomain
	seqDomain
	setDomain
	bagDomain
	mapDomain
	ruleDomain
)

// A domain is a type.
type domain struct {
	name
	kind domainKind
	// args are the parts of a structured domain, or the one domain that a concrete domain is a subset of.
	args     []*domain
	literals []name
	// extent lists a concrete domain. Extended is set if some rule adds elements.
	extent   *term
	extended bool
}

// A role is the word that declares a function.
type role string

const (
	static     role = "static"
	derived    role = "derived"
	controlled role = "controlled"
	monitored  role = "monitored"
	shared     role = "shared"
	out        role = "out"
	local      role = "local"
)

type function struct {
	name
	role   role
	params []*domain
	result *domain
	// definition is the body of a static or derived function, and the initial value of any other.
	definition *definition
}

// A definition gives a function or a domain its value.
type definition struct {
	name
	params []*variable
	body   *term
}

// A variable is a parameter, which has a declared type, or is bound to a term or to the members of one.
type variable struct {
	name
	typ  *domain
	term *term
}

type macro struct {
	name
	params []*variable
	body   *rule
	// turbo rules take their arguments by value.
	turbo bool
}

// A propertyKind is the keyword of a property, in capitals.
type propertyKind string

const (
	invariant  propertyKind = "INVARIANT"
	ctlSpec    propertyKind = "CTLSPEC"
	ltlSpec    propertyKind = "LTLSPEC"
	invar      propertyKind = "INVAR"
	justice    propertyKind = "JUSTICE"
	compassion propertyKind = "COMPASSION"
)

type property struct {
	name
	kind  propertyKind
	over  []name
	terms []*term
	// statement is the text of the terms.
	statement string
}

// An initial is an init block.
type initial struct {
	extents, values []*definition
	programs        []*program
}

// A program is the rule that the agents of a domain run.
type program struct {
	agents *domain
	call   *rule
}

type termKind uint8

const (
	numberTerm termKind = iota
	// symbolTerm is true, false, undef, a string or a character.
	symbolTerm
	// capitalTerm is an enum literal or a domain, until the checker turns it into one of them.
	capitalTerm
	domainTerm
	variableTerm
	// applyTerm has the name of a function; an operator has the name of its function.
	applyTerm
	// ifTerm has a guard and two branches. switchTerm has a subject, pairs of a case and its value, and a default.
	ifTerm
	switchTerm
	letTerm
	tupleTerm
	ruleTerm
	// The text of a collection is its opening bracket. The items of a map are tuples of a key and a value.
	listTerm
	rangeTerm
	comprehensionTerm
	mapTerm
	// quantifierTerm has the text forall, exists or unique.
	quantifierTerm
)

type term struct {
	name
	kind termKind
	args []*term
	vars []*variable

	// domain is what a domainTerm stands for; signature tells overloads apart in a ruleTerm.
	domain    *domain
	signature []*domain
	// function is nil in an application of a library function.
	function *function
	variable *variable
	macro    *macro
}

type ruleKind uint8

const (
	updateRule ruleKind = iota
	// parRule is skip if it has no parts.
	parRule
	seqRule
	ifRule
	// switchRule has a subject and its cases as terms, and a rule for each case and for the default.
	switchRule
	letRule
	forallRule
	chooseRule
	extendRule
	// callRule names a macro or a turbo rule. runRule runs its first term on the others.
	callRule
	runRule
	// loopRule is while, whilerec or iterate.
	loopRule
	localRule
)

type rule struct {
	name
	kind  ruleKind
	terms []*term
	vars  []*variable
	rules []*rule

	// target receives the result of a turbo call.
	target *term
	macro  *macro
	local  *function
}
