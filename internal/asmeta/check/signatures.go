package check

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// A signature gives the type of a library function's result, or nil if the arguments do not fit.
type signature func(args []*syntax.Domain) *syntax.Domain

func fixed(result *syntax.Domain, params ...*syntax.Domain) signature {
	return func(args []*syntax.Domain) *syntax.Domain {
		if distances(args, params) == unfit {
			return nil
		}
		return result
	}
}

// computed is the signature of a function whose result depends on the types of its arguments.
func computed(result signature, params ...*syntax.Domain) signature {
	return func(args []*syntax.Domain) *syntax.Domain {
		if distances(args, params) == unfit {
			return nil
		}
		return result(args)
	}
}

func firstArg(args []*syntax.Domain) *syntax.Domain { return args[0].Base() }

func lastArg(args []*syntax.Domain) *syntax.Domain { return args[len(args)-1].Base() }

func member(args []*syntax.Domain) *syntax.Domain { return args[0].Element() }

func joined(args []*syntax.Domain) *syntax.Domain { return join(args[0].Base(), args[1].Base()) }

func signed(args []*syntax.Domain) *syntax.Domain {
	return join(join(firstArg(args), lastArg(args)), syntax.Integer)
}

// Ordinals are the names of the functions that take a tuple apart.
var Ordinals = strings.Fields("first second third fourth fifth sixth seventh eighth ninth")

// library holds the functions of the standard library, with their overloads.
var library = func() map[string][]signature {
	all := map[string][]signature{}
	add := func(names string, overloads ...signature) {
		for n := range strings.FieldsSeq(names) {
			all[n] = append(all[n], overloads...)
		}
	}
	table, sequence := syntax.Structure(syntax.MapDomain, syntax.Any, syntax.Any), syntax.Structure(syntax.SeqDomain, syntax.Any)
	add("not", fixed(syntax.Boolean, syntax.Boolean))
	add("and or xor implies iff", fixed(syntax.Boolean, syntax.Boolean, syntax.Boolean))
	add("eq neq equality", computed(func(args []*syntax.Domain) *syntax.Domain { return fixed(syntax.Boolean, args[0])(args[1:]) }, syntax.Any, syntax.Any))
	add("isDef isUndef", fixed(syntax.Boolean, syntax.Any))
	add("lt le gt ge", fixed(syntax.Boolean, syntax.Real, syntax.Real), fixed(syntax.Boolean, syntax.Char, syntax.Char))
	add("plus mult mod idiv max min", computed(joined, syntax.Real, syntax.Real))
	add("plus abs", computed(firstArg, syntax.Real))
	add("minus", computed(signed, syntax.Real), computed(signed, syntax.Real, syntax.Real))
	add("div pwr", fixed(syntax.Real, syntax.Real, syntax.Real))
	add("floor round rtoi ntoi", fixed(syntax.Integer, syntax.Real))
	add("rton iton", fixed(syntax.Natural, syntax.Real))
	add("itor ntor sqrt re im norm", fixed(syntax.Real, syntax.Real))
	add("iszero", fixed(syntax.Boolean, syntax.Real))
	add("range", fixed(syntax.Structure(syntax.SetDomain, syntax.Natural), syntax.Real, syntax.Real))
	add("currTimeNanosecs currTimeMillisecs currTimeSecs", fixed(syntax.Integer))
	add("pre", computed(firstArg, syntax.Any))
	add("print", func([]*syntax.Domain) *syntax.Domain { return syntax.Integer })
	add("result", fixed(syntax.Any))

	add("toString id", fixed(syntax.String, syntax.Any))
	add("plus concat", fixed(syntax.String, syntax.String, syntax.String))
	add("toUpper toLower", fixed(syntax.String, syntax.String))
	add("subString", fixed(syntax.String, syntax.String, syntax.Integer, syntax.Integer))
	add("split", fixed(syntax.Structure(syntax.SeqDomain, syntax.String), syntax.String, syntax.String))
	add("size", fixed(syntax.Integer, syntax.String))
	add("contains", fixed(syntax.Boolean, syntax.String, syntax.String))
	for _, d := range []*syntax.Domain{syntax.Integer, syntax.Natural, syntax.Real, syntax.Complex, syntax.Char} {
		add("to"+d.Text, fixed(d, syntax.String))
	}
	add("self", fixed(syntax.Any))
	add("getAgent", fixed(syntax.Any, syntax.String))
	add("program", fixed(syntax.Structure(syntax.RuleDomain), syntax.Any))

	for _, kind := range []syntax.DomainKind{syntax.SetDomain, syntax.SeqDomain, syntax.BagDomain} {
		c := syntax.Structure(kind, syntax.Any)
		add("size length", fixed(syntax.Integer, c))
		add("isEmpty notEmpty", fixed(syntax.Boolean, c))
		add("contains notin allin notallin", fixed(syntax.Boolean, c, syntax.Any))
		add("count", fixed(syntax.Natural, c, syntax.Any))
		add("sum chooseone", computed(member, c))
		add("union intersection difference symmetricDifference including excluding append", computed(firstArg, c, syntax.Any))
		for n, to := range map[string]syntax.DomainKind{"asSet": syntax.SetDomain, "asSequence": syntax.SeqDomain, "asBag": syntax.BagDomain} {
			add(n, computed(func(args []*syntax.Domain) *syntax.Domain { return syntax.Structure(to, member(args)) }, c))
		}
	}
	add("first last", computed(member, sequence))
	add("tail", computed(firstArg, sequence))
	add("prepend", computed(lastArg, syntax.Any, sequence))
	add("insertAt replaceAt subSequence", computed(firstArg, sequence, syntax.Natural, syntax.Any))
	add("indexOf", fixed(syntax.Integer, syntax.Any, syntax.Any))
	add("merge", computed(firstArg, table, table))
	add("assign", computed(firstArg, table, syntax.Any, syntax.Any))
	add("at", computed(member, sequence, syntax.Natural), computed(func(args []*syntax.Domain) *syntax.Domain { return firstArg(args).Args[1] }, table, syntax.Any),
		computed(func(args []*syntax.Domain) *syntax.Domain { return orAnything(component(0)(args[:1])) }, syntax.Any, syntax.Natural))
	for i, n := range Ordinals {
		add(n, computed(component(i), syntax.Any))
	}
	return all
}()

func orAnything(d *syntax.Domain) *syntax.Domain {
	if d == nil {
		return nil
	}
	return syntax.Any
}

func component(i int) signature {
	return func(args []*syntax.Domain) *syntax.Domain {
		switch tuple := firstArg(args); {
		case tuple.Kind == syntax.AnyDomain:
			return syntax.Any
		case tuple.Kind == syntax.ProdDomain && i < len(tuple.Args):
			return tuple.Args[i]
		}
		return nil
	}
}

// signatures returns the overloads of a library function.
func signatures(fn string) []signature {
	switch {
	case fn == "axN" || fn == "exN":
		return []signature{fixed(syntax.Boolean, syntax.Boolean, syntax.Natural)}
	case syntax.IsTemporal(fn):
		arity := syntax.Operators[syntax.CTLSpec][fn] + syntax.Operators[syntax.LTLSpec][fn]
		return []signature{fixed(syntax.Boolean, slices.Repeat([]*syntax.Domain{syntax.Boolean}, arity)...)}
	case strings.TrimRight(fn, "0123456789") == "i":
		return []signature{fixed(syntax.Complex)}
	}
	return library[fn]
}
