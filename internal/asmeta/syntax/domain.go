package syntax

import (
	"slices"
	"strings"
)

// ExtentOf counts the domains that d is made of. It stops above MaxNesting, and jumps there on meeting whole.
func ExtentOf(d, whole *Domain, count int) int {
	count++
	if d == whole {
		return MaxNesting + 1
	}
	for i := 0; i < len(d.Args) && count <= MaxNesting; i++ {
		count = ExtentOf(d.Args[i], whole, count)
	}
	return count
}

// Predefined returns a new domain that no file declares.
func Predefined(text string, kind DomainKind) *Domain {
	return &Domain{Name: Name{Text: text}, Kind: kind}
}

// The domains of the standard library that no model can change.
var (
	Any     = Predefined("Any", AnyDomain)
	Undef   = Predefined("Undef", AnyDomain)
	Boolean = Predefined("Boolean", BasicDomain)
	Integer = Predefined("Integer", BasicDomain)
	Natural = Predefined("Natural", BasicDomain)
	Real    = Predefined("Real", BasicDomain)
	Complex = Predefined("Complex", BasicDomain)
	String  = Predefined("String", BasicDomain)
	Char    = Predefined("Char", BasicDomain)
)

// Structure returns a product, a collection type or a rule type.
func Structure(kind DomainKind, args ...*Domain) *Domain {
	for text, k := range structured {
		if k == kind {
			return &Domain{Name: Name{Text: text}, Kind: kind, Args: args}
		}
	}
	return Any
}

func (d *Domain) String() string {
	if d.Kind < ProdDomain || len(d.Args) == 0 {
		return d.Text
	}
	return d.Text + "(" + Describe(d.Args) + ")"
}

// Describe lists domains for a message.
func Describe(domains []*Domain) string {
	parts := make([]string, len(domains))
	for i, d := range domains {
		parts[i] = d.String()
	}
	return strings.Join(parts, ", ")
}

// Base returns the domain that d is a subset of, which is d itself unless d is concrete.
func (d *Domain) Base() *Domain {
	for d.Kind == ConcreteDomain {
		d = d.Args[0]
	}
	return d
}

// Within reports whether d is declared as other or as a subset of it.
func (d *Domain) Within(other *Domain) bool {
	return d == other || d.Kind == ConcreteDomain && d.Args[0].Within(other)
}

// IsNumber reports whether d is a domain of numbers.
func (d *Domain) IsNumber() bool {
	return slices.Contains([]*Domain{Integer, Natural, Real, Complex}, d.Base())
}

// Element returns the type of the members of a collection, or nil for other types.
func (d *Domain) Element() *Domain {
	d = d.Base()
	switch d.Kind {
	case SetDomain, SeqDomain, BagDomain:
		return d.Args[0]
	case AnyDomain:
		return Any
	}
	return nil
}

// Checked reports whether the simulator checks the values that are put into d.
func (d *Domain) Checked() bool {
	return d.Extent != nil || d.Kind == ConcreteDomain && d.Args[0].Checked()
}

// MayHoldText reports whether a value of d can be, or contain, a string that the model does not list.
func (d *Domain) MayHoldText() bool {
	return d == String || d.Kind == AnyDomain || !d.Checked() && slices.ContainsFunc(d.Args, (*Domain).MayHoldText)
}
