package check

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

func (c *checker) expect(t *syntax.Term, want *syntax.Domain) {
	if got := c.term(t); distance(got, want) == unfit {
		c.errs.Add(t.Pos, "expected a term of type %s, found one of type %s", want, got)
	}
}

func (c *checker) terms(ts []*syntax.Term) []*syntax.Domain {
	types := make([]*syntax.Domain, len(ts))
	for i, t := range ts {
		types[i] = c.term(t)
	}
	return types
}

// common returns a type that holds all of some terms.
func (c *checker) common(ts ...*syntax.Term) *syntax.Domain {
	typ := syntax.Undef
	for _, t := range ts {
		typ = join(typ, c.term(t))
	}
	return typ
}

func (c *checker) bindValues(vars []*syntax.Variable) {
	for _, v := range vars {
		v.Type = c.term(v.Term)
		c.bound = append(slices.Clip(c.bound), v)
	}
}

func (c *checker) bindMembers(vars []*syntax.Variable) {
	for _, v := range vars {
		collection := c.term(v.Term)
		v.Type = collection.Element()
		if v.Type == nil {
			c.errs.Add(v.Term.Pos, "expected a domain or a collection, found a term of type %s", collection)
			v.Type = syntax.Any
		}
		c.bound = append(slices.Clip(c.bound), v)
	}
}

var brackets = map[string]syntax.DomainKind{"{": syntax.SetDomain, "[": syntax.SeqDomain, "<": syntax.BagDomain}

// term returns the type of t. It gives up on a type that lets have doubled many times over.
func (c *checker) term(t *syntax.Term) *syntax.Domain {
	defer func(outer []*syntax.Variable) { c.bound = outer }(c.bound)
	if typ := c.infer(t); syntax.ExtentOf(typ, nil, 0) <= syntax.MaxNesting {
		return typ
	}
	return syntax.Any
}

func (c *checker) infer(t *syntax.Term) *syntax.Domain {
	if !c.inTimeLibrary && (t.Kind == syntax.CapitalTerm || t.Kind == syntax.ApplyTerm) {
		c.mentioned[t.Text] = true
	}
	switch t.Kind {
	case syntax.NumberTerm, syntax.SymbolTerm:
		return literalType(t.Text)
	case syntax.CapitalTerm:
		if d := c.literals[t.Text]; d != nil {
			t.Kind = syntax.SymbolTerm
			return d
		} else if c.domains[t.Text] == nil && c.predefined[t.Text] == nil {
			c.errs.Add(t.Pos, "there is no enum literal or domain %s%s", t.Text, source.Suggest(t.Text, append(keys(c.literals), keys(c.domains)...)))
			return syntax.Any
		}
		t.Kind, t.Domain = syntax.DomainTerm, &syntax.Domain{Name: t.Name}
		fallthrough
	case syntax.DomainTerm:
		t.Domain = c.resolve(t.Domain)
		return syntax.Structure(syntax.SetDomain, t.Domain)
	case syntax.VariableTerm:
		for _, v := range slices.Backward(c.bound) {
			if v.Text == t.Text {
				t.Variable = v
				return v.Type
			}
		}
		c.errs.Add(t.Pos, "the variable %s is not bound here", t.Text)
		return syntax.Any
	case syntax.ApplyTerm:
		return c.apply(t)
	case syntax.IfTerm:
		c.expect(t.Args[0], syntax.Boolean)
		return c.common(t.Args[1:]...)
	case syntax.SwitchTerm:
		subject, typ := c.term(t.Args[0]), c.term(t.Args[len(t.Args)-1])
		for i := 1; i+1 < len(t.Args); i += 2 {
			c.expect(t.Args[i], subject)
			typ = join(typ, c.term(t.Args[i+1]))
		}
		return typ
	case syntax.LetTerm:
		c.bindValues(t.Vars)
		return c.term(t.Args[0])
	case syntax.TupleTerm:
		return syntax.Structure(syntax.ProdDomain, c.terms(t.Args)...)
	case syntax.RuleTerm:
		c.resolveAll(t.Signature)
		if overloads := c.macros[t.Text]; len(overloads) == 1 {
			t.Macro = overloads[0]
		} else {
			t.Macro = c.callee(t.Name, t.Signature)
		}
		return syntax.Structure(syntax.RuleDomain)
	case syntax.QuantifierTerm:
		c.bindMembers(t.Vars)
		c.expect(t.Args[0], syntax.Boolean)
		return syntax.Boolean
	}
	return c.collection(t)
}

func literalType(text string) *syntax.Domain {
	switch {
	case text == "undef":
		return syntax.Undef
	case text == "true" || text == "false":
		return syntax.Boolean
	case text[0] == '"':
		return syntax.String
	case text[0] == '\'':
		return syntax.Char
	case strings.HasSuffix(text, "n"):
		return syntax.Natural
	case strings.Contains(text, "."):
		return syntax.Real
	}
	return syntax.Integer
}

func (c *checker) collection(t *syntax.Term) *syntax.Domain {
	items := t.Args
	if t.Kind == syntax.ComprehensionTerm {
		c.bindMembers(t.Vars)
		c.expect(t.Args[0], syntax.Boolean)
		items = items[1:]
	}
	if t.Kind != syntax.MapTerm && t.Text != "->" {
		typ := c.common(items...)
		if t.Kind == syntax.RangeTerm && distance(typ, syntax.Real) == unfit {
			c.errs.Add(t.Pos, "the bounds of a range must be numbers")
		}
		return syntax.Structure(brackets[t.Text], typ)
	}
	key, value := syntax.Undef, syntax.Undef
	for _, entry := range items {
		if entry.Kind != syntax.TupleTerm || len(entry.Args) != 2 {
			c.errs.Add(entry.Pos, "expected a key, \"->\" and a value")
			return syntax.Any
		}
		key, value = join(key, c.term(entry.Args[0])), join(value, c.term(entry.Args[1]))
	}
	return syntax.Structure(syntax.MapDomain, key, value)
}

// overload finds a declared function. One tuple may stand for several arguments, and several for one tuple.
func (c *checker) overload(text string, args []*syntax.Domain) *syntax.Function {
	fn := nearest(c.functions[text], (*syntax.Function).Parameters, args)
	switch {
	case fn != nil:
	case len(args) > 1:
		fn = nearest(c.functions[text], (*syntax.Function).Parameters, []*syntax.Domain{syntax.Structure(syntax.ProdDomain, args...)})
	case len(args) == 1 && args[0].Base().Kind == syntax.ProdDomain:
		fn = nearest(c.functions[text], (*syntax.Function).Parameters, args[0].Base().Args)
	}
	return fn
}

func (c *checker) apply(t *syntax.Term) *syntax.Domain {
	args := c.terms(t.Args)
	var fromLibrary *syntax.Domain
	for _, s := range signatures(t.Text) {
		if fromLibrary == nil {
			fromLibrary = s(args)
		}
	}
	fn := c.overload(t.Text, args)
	if fn != nil && fromLibrary != nil && fromLibrary.IsNumber() && fn.Role == syntax.Static && converts(args, fn.Params) {
		fn = nil
	}
	// A model may declare a library function again, and leave its meaning to the library.
	if fn != nil && (fromLibrary == nil || fn.Role != syntax.Static || len(args) == 0 || c.defined(fn)) {
		t.Function = fn
		c.reads[c.reading] = append(c.reads[c.reading], fn)
		return fn.Result
	}
	if fromLibrary == nil {
		c.noFunction(t.Name, args)
		return syntax.Any
	}
	c.SignedNaturals = c.SignedNaturals || t.Text == "iton" || t.Text == "rton"
	if t.Text == "self" {
		c.reads[c.reading] = append(c.reads[c.reading], &syntax.Function{Role: syntax.Controlled})
	}
	return fromLibrary
}

// defined reports whether some file has a definition by the name of fn, checked yet or not.
func (c *checker) defined(fn *syntax.Function) bool {
	return slices.ContainsFunc(c.Files, func(f *syntax.File) bool {
		return slices.ContainsFunc(f.Definitions, func(d *syntax.Definition) bool { return d.Text == fn.Text })
	})
}

func (c *checker) noFunction(n syntax.Name, args []*syntax.Domain) {
	switch overloads := c.functions[n.Text]; {
	case len(overloads) > 0:
		c.errs.Add(n.Pos, "%s takes (%s), not (%s)", n.Text, syntax.Describe(overloads[0].Params), syntax.Describe(args))
	case signatures(n.Text) != nil:
		c.errs.Add(n.Pos, "%s does not apply to (%s)", n.Text, syntax.Describe(args))
	default:
		c.errs.Add(n.Pos, "there is no function %s%s", n.Text, source.Suggest(n.Text, append(keys(c.functions), keys(library)...)))
	}
}

// converts reports whether some numbers would have to change their kind to fit, which ASMETA never has them do.
func converts(args, params []*syntax.Domain) bool {
	for i := range min(len(args), len(params)) {
		if args[i].IsNumber() && params[i].IsNumber() && args[i].Base() != params[i].Base() {
			return true
		}
	}
	return false
}
