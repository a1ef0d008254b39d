package asmeta

import (
	"slices"
	"strings"
)

// A signature gives the type of a library function's result, or nil if the arguments do not fit.
type signature func(args []*domain) *domain

func fixed(result *domain, params ...*domain) signature {
	return func(args []*domain) *domain {
		if distances(args, params) == unfit {
			return nil
		}
		return result
	}
}

// computed is the signature of a function whose result depends on the types of its arguments.
func computed(result signature, params ...*domain) signature {
	return func(args []*domain) *domain {
		if distances(args, params) == unfit {
			return nil
		}
		return result(args)
	}
}

func firstArg(args []*domain) *domain { return args[0].base() }
func lastArg(args []*domain) *domain  { return args[len(args)-1].base() }
func member(args []*domain) *domain   { return args[0].element() }
func joined(args []*domain) *domain   { return join(args[0].base(), args[1].base()) }

func signed(args []*domain) *domain { return join(join(firstArg(args), lastArg(args)), integers) }

var ordinals = strings.Fields("first second third fourth fifth sixth seventh eighth ninth")

// library holds the functions of the standard library, with their overloads.
var library = func() map[string][]signature {
	all := map[string][]signature{}
	add := func(names string, overloads ...signature) {
		for n := range strings.FieldsSeq(names) {
			all[n] = append(all[n], overloads...)
		}
	}
	table, sequence := structure(mapDomain, anything, anything), structure(seqDomain, anything)
	add("not", fixed(booleans, booleans))
	add("and or xor implies iff", fixed(booleans, booleans, booleans))
	add("eq neq equality", computed(func(args []*domain) *domain { return fixed(booleans, args[0])(args[1:]) }, anything, anything))
	add("isDef isUndef", fixed(booleans, anything))
	add("lt le gt ge", fixed(booleans, reals, reals), fixed(booleans, chars, chars))
	add("plus mult mod idiv max min", computed(joined, reals, reals))
	add("plus abs", computed(firstArg, reals))
	add("minus", computed(signed, reals), computed(signed, reals, reals))
	add("div pwr", fixed(reals, reals, reals))
	add("floor round rtoi ntoi", fixed(integers, reals))
	add("rton iton", fixed(naturals, reals))
	add("itor ntor sqrt re im norm", fixed(reals, reals))
	add("iszero", fixed(booleans, reals))
	add("range", fixed(structure(setDomain, naturals), reals, reals))
	add("currTimeNanosecs currTimeMillisecs currTimeSecs", fixed(integers))
	add("pre", computed(firstArg, anything))
	add("print", func([]*domain) *domain { return integers })
	add("result", fixed(anything))

	add("toString id", fixed(texts, anything))
	add("plus concat", fixed(texts, texts, texts))
	add("toUpper toLower", fixed(texts, texts))
	add("subString", fixed(texts, texts, integers, integers))
	add("split", fixed(structure(seqDomain, texts), texts, texts))
	add("size", fixed(integers, texts))
	add("contains", fixed(booleans, texts, texts))
	for _, d := range []*domain{integers, naturals, reals, complexes, chars} {
		add("to"+d.text, fixed(d, texts))
	}
	add("self", fixed(anything))
	add("getAgent", fixed(anything, texts))
	add("program", fixed(structure(ruleDomain), anything))

	for _, kind := range []domainKind{setDomain, seqDomain, bagDomain} {
		c := structure(kind, anything)
		add("size length", fixed(integers, c))
		add("isEmpty notEmpty", fixed(booleans, c))
		add("contains notin allin notallin", fixed(booleans, c, anything))
		add("count", fixed(naturals, c, anything))
		add("sum chooseone", computed(member, c))
		add("union intersection difference symmetricDifference including excluding append", computed(firstArg, c, anything))
		for n, to := range map[string]domainKind{"asSet": setDomain, "asSequence": seqDomain, "asBag": bagDomain} {
			add(n, computed(func(args []*domain) *domain { return structure(to, member(args)) }, c))
		}
	}
	add("first last", computed(member, sequence))
	add("tail", computed(firstArg, sequence))
	add("prepend", computed(lastArg, anything, sequence))
	add("insertAt replaceAt subSequence", computed(firstArg, sequence, naturals, anything))
	add("indexOf", fixed(integers, anything, anything))
	add("merge", computed(firstArg, table, table))
	add("assign", computed(firstArg, table, anything, anything))
	add("at", computed(member, sequence, naturals), computed(func(args []*domain) *domain { return firstArg(args).args[1] }, table, anything),
		computed(func(args []*domain) *domain { return orAnything(component(0)(args[:1])) }, anything, naturals))
	for i, n := range ordinals {
		add(n, computed(component(i), anything))
	}
	return all
}()

func orAnything(d *domain) *domain {
	if d == nil {
		return nil
	}
	return anything
}

func component(i int) signature {
	return func(args []*domain) *domain {
		switch tuple := firstArg(args); {
		case tuple.kind == anyDomain:
			return anything
		case tuple.kind == prodDomain && i < len(tuple.args):
			return tuple.args[i]
		}
		return nil
	}
}

// operators holds the temporal operators of each logic, with their numbers of arguments.
var operators = map[propertyKind]map[string]int{
	ctlSpec: {
		"ag": 1, "af": 1, "ax": 1, "eg": 1, "ef": 1, "ex": 1, "au": 2, "eu": 2, "a": 2, "e": 2, "aw": 2, "ew": 2, "axN": 2, "exN": 2,
		"absenceG": 1, "absenceBefore": 2, "absenceAfter": 2, "absenceBetween": 3, "absenceAfterUntil": 3, "ap": 2, "pb": 3,
	},
	ltlSpec: {"g": 1, "f": 1, "x": 1, "u": 2, "v": 2, "y": 1, "z": 1, "h": 1, "o": 1, "s": 2, "t": 2},
}

func isTemporal(fn string) bool { return operators[ctlSpec][fn]+operators[ltlSpec][fn] > 0 }

// signatures returns the overloads of a library function.
func signatures(fn string) []signature {
	switch {
	case fn == "axN" || fn == "exN":
		return []signature{fixed(booleans, booleans, naturals)}
	case isTemporal(fn):
		return []signature{fixed(booleans, slices.Repeat([]*domain{booleans}, operators[ctlSpec][fn]+operators[ltlSpec][fn])...)}
	case strings.TrimRight(fn, "0123456789") == "i":
		return []signature{fixed(complexes)}
	}
	return library[fn]
}
