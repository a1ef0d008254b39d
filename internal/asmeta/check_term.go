package asmeta

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

func (c *checker) expect(t *term, want *domain) {
	if got := c.term(t); distance(got, want) == unfit {
		c.errs.Add(t.pos, "expected a term of type %s, found one of type %s", want, got)
	}
}

func (c *checker) terms(ts []*term) []*domain {
	types := make([]*domain, len(ts))
	for i, t := range ts {
		types[i] = c.term(t)
	}
	return types
}

// common returns a type that holds all of some terms.
func (c *checker) common(ts ...*term) *domain {
	typ := undefined
	for _, t := range ts {
		typ = join(typ, c.term(t))
	}
	return typ
}

func (c *checker) bindValues(vars []*variable) {
	for _, v := range vars {
		v.typ = c.term(v.term)
		c.bound = append(slices.Clip(c.bound), v)
	}
}

func (c *checker) bindMembers(vars []*variable) {
	for _, v := range vars {
		collection := c.term(v.term)
		if v.typ = collection.element(); v.typ == nil {
			c.errs.Add(v.term.pos, "expected a domain or a collection, found a term of type %s", collection)
			v.typ = anything
		}
		c.bound = append(slices.Clip(c.bound), v)
	}
}

var brackets = map[string]domainKind{"{": setDomain, "[": seqDomain, "<": bagDomain}

// term returns the type of t. It gives up on a type that lets have doubled many times over.
func (c *checker) term(t *term) *domain {
	defer func(outer []*variable) { c.bound = outer }(c.bound)
	if typ := c.infer(t); extentOf(typ, nil, 0) <= maxNesting {
		return typ
	}
	return anything
}

func (c *checker) infer(t *term) *domain {
	if !c.inTimeLibrary && (t.kind == capitalTerm || t.kind == applyTerm) {
		c.mentioned[t.text] = true
	}
	switch t.kind {
	case numberTerm, symbolTerm:
		return literalType(t.text)
	case capitalTerm:
		if d := c.literals[t.text]; d != nil {
			t.kind = symbolTerm
			return d
		} else if c.domains[t.text] == nil && c.predefined[t.text] == nil {
			c.errs.Add(t.pos, "there is no enum literal or domain %s%s", t.text, source.Suggest(t.text, append(keys(c.literals), keys(c.domains)...)))
			return anything
		}
		t.kind, t.domain = domainTerm, &domain{name: t.name}
		fallthrough
	case domainTerm:
		t.domain = c.resolve(t.domain)
		return structure(setDomain, t.domain)
	case variableTerm:
		for _, v := range slices.Backward(c.bound) {
			if v.text == t.text {
				t.variable = v
				return v.typ
			}
		}
		c.errs.Add(t.pos, "the variable %s is not bound here", t.text)
		return anything
	case applyTerm:
		return c.apply(t)
	case ifTerm:
		c.expect(t.args[0], booleans)
		return c.common(t.args[1:]...)
	case switchTerm:
		subject, typ := c.term(t.args[0]), c.term(t.args[len(t.args)-1])
		for i := 1; i+1 < len(t.args); i += 2 {
			c.expect(t.args[i], subject)
			typ = join(typ, c.term(t.args[i+1]))
		}
		return typ
	case letTerm:
		c.bindValues(t.vars)
		return c.term(t.args[0])
	case tupleTerm:
		return structure(prodDomain, c.terms(t.args)...)
	case ruleTerm:
		c.resolveAll(t.signature)
		if overloads := c.macros[t.text]; len(overloads) == 1 {
			t.macro = overloads[0]
		} else {
			t.macro = c.callee(t.name, t.signature)
		}
		return structure(ruleDomain)
	case quantifierTerm:
		c.bindMembers(t.vars)
		c.expect(t.args[0], booleans)
		return booleans
	}
	return c.collection(t)
}

func literalType(text string) *domain {
	switch {
	case text == "undef":
		return undefined
	case text == "true" || text == "false":
		return booleans
	case text[0] == '"':
		return texts
	case text[0] == '\'':
		return chars
	case strings.HasSuffix(text, "n"):
		return naturals
	case strings.Contains(text, "."):
		return reals
	}
	return integers
}

func (c *checker) collection(t *term) *domain {
	items := t.args
	if t.kind == comprehensionTerm {
		c.bindMembers(t.vars)
		c.expect(t.args[0], booleans)
		items = items[1:]
	}
	if t.kind != mapTerm && t.text != "->" {
		typ := c.common(items...)
		if t.kind == rangeTerm && distance(typ, reals) == unfit {
			c.errs.Add(t.pos, "the bounds of a range must be numbers")
		}
		return structure(brackets[t.text], typ)
	}
	key, value := undefined, undefined
	for _, entry := range items {
		if entry.kind != tupleTerm || len(entry.args) != 2 {
			c.errs.Add(entry.pos, "expected a key, \"->\" and a value")
			return anything
		}
		key, value = join(key, c.term(entry.args[0])), join(value, c.term(entry.args[1]))
	}
	return structure(mapDomain, key, value)
}

// overload finds a declared function. One tuple may stand for several arguments, and several for one tuple.
func (c *checker) overload(text string, args []*domain) *function {
	fn := nearest(c.functions[text], (*function).parameters, args)
	switch {
	case fn != nil:
	case len(args) > 1:
		fn = nearest(c.functions[text], (*function).parameters, []*domain{structure(prodDomain, args...)})
	case len(args) == 1 && args[0].base().kind == prodDomain:
		fn = nearest(c.functions[text], (*function).parameters, args[0].base().args)
	}
	return fn
}

func (c *checker) apply(t *term) *domain {
	args := c.terms(t.args)
	var fromLibrary *domain
	for _, s := range signatures(t.text) {
		if fromLibrary == nil {
			fromLibrary = s(args)
		}
	}
	fn := c.overload(t.text, args)
	if fn != nil && fromLibrary != nil && fromLibrary.isNumber() && fn.role == static && converts(args, fn.params) {
		fn = nil
	}
	// A model may declare a library function again, and leave its meaning to the library.
	if fn != nil && (fromLibrary == nil || fn.role != static || len(args) == 0 || c.defined(fn)) {
		t.function, c.reads[c.reading] = fn, append(c.reads[c.reading], fn)
		return fn.result
	}
	if fromLibrary == nil {
		c.noFunction(t.name, args)
		return anything
	}
	c.signedNaturals = c.signedNaturals || t.text == "iton" || t.text == "rton"
	if t.text == "self" {
		c.reads[c.reading] = append(c.reads[c.reading], &function{role: controlled})
	}
	return fromLibrary
}

// defined reports whether some file has a definition by the name of fn, checked yet or not.
func (c *checker) defined(fn *function) bool {
	return slices.ContainsFunc(c.files, func(f *file) bool {
		return slices.ContainsFunc(f.definitions, func(d *definition) bool { return d.text == fn.text })
	})
}

func (c *checker) noFunction(n name, args []*domain) {
	switch overloads := c.functions[n.text]; {
	case len(overloads) > 0:
		c.errs.Add(n.pos, "%s takes (%s), not (%s)", n.text, describe(overloads[0].params), describe(args))
	case signatures(n.text) != nil:
		c.errs.Add(n.pos, "%s does not apply to (%s)", n.text, describe(args))
	default:
		c.errs.Add(n.pos, "there is no function %s%s", n.text, source.Suggest(n.text, append(keys(c.functions), keys(library)...)))
	}
}

// converts reports whether some numbers would have to change their kind to fit, which ASMETA never has them do.
func converts(args, params []*domain) bool {
	for i := range min(len(args), len(params)) {
		if args[i].isNumber() && params[i].isNumber() && args[i].base() != params[i].base() {
			return true
		}
	}
	return false
}
