package syntax

import (
	"maps"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

func (p *parser) declaration() []Decl {
	t := p.peek()
	if !declarations[t.kind] || t.kind == "endrepair" {
		p.notADeclaration()
	}
	p.advance()
	switch t.kind {
	case "import":
		return []Decl{&Import{p.path()}}
	case "universe":
		return separated(p, ",", p.universe)
	case "enum":
		name := p.ident()
		p.expect("=")
		return []Decl{&Enum{name, separated(p, "|", p.ident)}}
	case KwConst, KwFunction, KwExternal, KwGhost, KwDerived:
		return p.functions(t.kind, false)
	case "macro":
		return []Decl{p.macro(false)}
	case "redefine":
		if p.accept("macro") {
			return []Decl{p.macro(true)}
		}
		if !p.at(KwConst, KwDerived) {
			p.expected(`"macro", "const" or "derived"`)
		}
		return p.functions(p.advance().kind, true)
	case "module":
		return p.module()
	case KwAssume, KwInitially, KwHint:
		name := p.ident()
		p.expect(":")
		return []Decl{&Formula{name, t.kind, p.term()}}
	case "deadline":
		d := &Deadline{Ident: p.ident(), Binders: p.optional("for", p.binders), When: p.optional("when", p.term)}
		p.expect(":")
		p.expect("CT")
		p.expect("<=")
		d.Bound = p.sum()
		return []Decl{d}
	case "fairness":
		return []Decl{p.fairness()}
	case "observer":
		return p.observer()
	case "simultaneous":
		return []Decl{&Simultaneous{Ident{t.pos, t.text}}}
	case "repair":
		return []Decl{p.repair(t)}
	case "defect":
		d := &Defect{Ident: p.ident()}
		p.expect("in")
		d.Where = p.path().Name
		p.expect("breaks")
		d.Claim, d.Text = p.claimID(), p.prose()
		return []Decl{d}
	}
	return []Decl{p.claim()}
}

func (p *parser) notADeclaration() {
	t, hint := p.peek(), ""
	if t.kind == tokName {
		var words []string
		for _, w := range slices.Sorted(maps.Keys(declarations)) {
			words = append(words, string(w))
		}
		hint = source.Suggest(t.text, words)
	}
	p.fail(t.pos, "expected a declaration, found "+t.String()+hint)
}

func (p *parser) path() Ident {
	t := p.expect(tokString)
	return Ident{t.pos, t.text}
}

// prose joins any number of strings into one text.
func (p *parser) prose() string {
	var parts []string
	for p.at(tokString) {
		parts = append(parts, p.advance().text)
	}
	return strings.Join(parts, " ")
}

func (p *parser) size() *Node {
	open := p.peek()
	if !p.accept("[") {
		return nil
	}
	size := p.term()
	p.closes("]", open)
	return size
}

func (p *parser) universe() Decl {
	u := &Universe{Ident: p.ident(), Size: p.size()}
	if u.Size == nil {
		u.Type = p.optional("=", p.typeExpr)
	}
	return u
}

// functions parses declarations that share a type and a value: "f(A), g : T = v".
func (p *parser) functions(keyword Keyword, redefine bool) []Decl {
	param := p.namedParam
	if keyword != KwDerived {
		param = p.typedParam
	}
	heads := separated(p, ",", func() *Function {
		return &Function{Ident: p.ident(), Keyword: keyword, Params: p.parenthesised(param), Redefine: redefine}
	})
	result := p.optional(":", p.typeExpr)
	value := p.optional("=", p.term)
	switch {
	case value == nil && keyword == KwDerived:
		p.expected(`"=" and a definition`)
	case result == nil && keyword != KwDerived && (keyword != KwConst || value == nil):
		p.fail(heads[0].Pos, heads[0].Name+` needs a type, as in "`+heads[0].Name+` : Int"`)
	case value != nil && keyword == KwExternal:
		p.fail(value.Pos, "an external function has no initial value")
	}
	var decls []Decl
	var names []string
	for _, f := range heads {
		f.Result, f.Value = result, value
		decls, names = append(decls, f), append(names, f.Name)
	}
	if keyword == KwConst && p.accept("where") {
		decls = append(decls, &Formula{Ident{heads[0].Pos, strings.Join(names, ",")}, KwConst, p.term()})
	}
	return decls
}

// namedParam is "x" or "x in T".
func (p *parser) namedParam() *Node {
	name := p.ident()
	return p.node(name.Pos, Binder, name.Name, p.optional("in", p.typeExpr))
}

// typedParam is "T" or "x in T".
func (p *parser) typedParam() *Node {
	if p.ahead(1).kind == "in" {
		return p.namedParam()
	}
	return p.node(p.peek().pos, Binder, "", p.typeExpr())
}

func (p *parser) macro(redefine bool) Decl {
	return &Macro{Ident: p.ident(), Params: p.parenthesised(p.namedParam), Body: p.block(), Redefine: redefine}
}

// module lets the externals of a module stand before its rules. They are global all the same.
func (p *parser) module() []Decl {
	m := &Module{Ident: p.ident(), Size: p.size()}
	decls := []Decl{m}
	for p.accept(KwExternal) {
		decls = append(decls, p.functions(KwExternal, false)...)
	}
	m.Body = p.block()
	return decls
}

func (p *parser) fairness() Decl {
	f := &Fairness{Ident: p.ident(), Binders: p.optional("for", p.binders)}
	p.expect(":")
	often := func() *Node {
		p.expect("often")
		return p.term()
	}
	if p.accept("if") {
		f.If = separated(p, ",", often)
		p.expect("then")
	}
	f.Then = often()
	return f
}

func (p *parser) observer() []Decl {
	name := p.ident()
	var decls []Decl
	for {
		switch {
		case p.accept(KwGhost):
			decls = append(decls, p.functions(KwGhost, false)...)
		case p.accept(KwOn):
			decls = append(decls, &Handler{name, p.event(), p.block()})
		default:
			return decls
		}
	}
}

func (p *parser) repair(opener token) Decl {
	r := &Repair{Ident: p.ident(), Text: p.prose()}
	for !p.at("endrepair", "repair", tokEnd) {
		if p.at("import") {
			p.fail(p.peek().pos, "a repair cannot import a file")
		}
		r.Decls = append(r.Decls, p.guarded(func() []Decl {
			if !p.at("replace") {
				return p.declaration()
			}
			r.Patches = append(r.Patches, p.patch())
			return nil
		})...)
	}
	p.closes("endrepair", opener)
	return r
}

// patch parses "replace in NAME: OLD with NEW". Both sides are terms if they can be, or else rules.
func (p *parser) patch() Patch {
	p.expect("replace")
	p.expect("in")
	patch := Patch{Target: p.ident()}
	p.expect(":")
	sides := func(side func() *Node) func() {
		return func() {
			patch.Old = side()
			p.expect("with")
			patch.New = side()
			if !p.at("replace", tokEnd) && !declarations[p.peek().kind] {
				p.expected(`"replace", a declaration or "endrepair"`)
			}
		}
	}
	start := p.next
	asTerms := p.attempt(sides(p.term))
	if asTerms == nil {
		return patch
	}
	reached := p.next
	p.next = start
	if asRules := p.attempt(sides(p.block)); asRules != nil {
		if p.next > reached {
			p.fail(asRules.Pos, asRules.Msg)
		}
		p.fail(asTerms.Pos, asTerms.Msg)
	}
	return patch
}
