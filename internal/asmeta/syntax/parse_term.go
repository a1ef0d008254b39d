package syntax

import "unicode"

// levels holds the binary operators, loosest first, each with the name of its function. All group to the left.
var levels = []map[string]string{
	{"implies": "implies", "iff": "iff"},
	{"or": "or", "xor": "xor"},
	{"and": "and"},
	{"=": "eq", "!=": "neq", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"},
	{"+": "plus", "-": "minus"},
	{"*": "mult", "/": "div", "mod": "mod"},
	{"^": "pwr"},
}

// sumLevel is the level of the operand of not.
const sumLevel = 4

func (p *parser) term() *Term { return p.binary(0) }

func (p *parser) binary(level int) *Term {
	if level == len(levels) {
		return p.atom()
	}
	left := p.binary(level + 1)
	defer func(depth int) { p.depth = depth }(p.depth)
	for fn := levels[level][p.tok.text]; fn != ""; fn = levels[level][p.tok.text] {
		p.deeper()
		left = &Term{Name: Name{p.next().Pos, fn}, Kind: ApplyTerm, Args: []*Term{left, p.binary(level + 1)}}
	}
	return left
}

func (p *parser) atom() *Term {
	defer p.nested()()
	switch kind := p.tok.kind; {
	case kind == tokNumber:
		return &Term{Name: p.next(), Kind: NumberTerm}
	case kind == tokString, kind == tokChar, p.is("true", "false", "undef"):
		return &Term{Name: p.next(), Kind: SymbolTerm}
	case kind == tokVariable:
		return &Term{Name: p.next(), Kind: VariableTerm}
	case p.is("not"):
		return &Term{Name: p.next(), Kind: ApplyTerm, Args: []*Term{p.binary(sumLevel)}}
	case p.is("+", "-"):
		sign := p.next()
		return &Term{Name: Name{sign.Pos, levels[sumLevel][sign.Text]}, Kind: ApplyTerm, Args: []*Term{p.atom()}}
	case kind == tokWord && structured[p.tok.text] != NamedDomain:
		return &Term{Name: Name{Pos: p.tok.pos}, Kind: DomainTerm, Domain: p.domain()}
	case kind == tokWord && unicode.IsUpper([]rune(p.tok.text)[0]):
		return &Term{Name: p.next(), Kind: CapitalTerm}
	case kind == tokWord:
		t := &Term{Name: p.next(), Kind: ApplyTerm}
		if p.take(".") {
			t = &Term{Name: p.word("the name of a function"), Kind: ApplyTerm, Args: []*Term{t}}
		}
		t.Args = append(t.Args, enclosed(p, "(", ")", p.term)...)
		return t
	}
	return p.compound()
}

func (p *parser) compound() *Term {
	first := p.tok
	t := &Term{Name: p.next()}
	switch t.Text {
	case "(":
		t = p.parenthesised(t)
		p.want(")")
	case "if":
		t.Kind = IfTerm
		t.Args = []*Term{p.term()}
		p.want("then")
		t.Args = append(t.Args, p.term(), p.optionalTerm("else", "undef"))
		p.want("endif")
	case "switch":
		t.Kind = SwitchTerm
		t.Args = []*Term{p.term()}
		for more := true; more; more = p.is("case") {
			p.want("case")
			t.Args = append(t.Args, p.term())
			p.want(":")
			t.Args = append(t.Args, p.term())
		}
		t.Args = append(t.Args, p.optionalTerm("otherwise", "undef"))
		p.want("endswitch")
	case "let":
		t.Kind = LetTerm
		t.Vars = p.letBindings()
		t.Args = []*Term{p.term()}
		p.want("endlet")
	case "{":
		p.collection(t, "}", p.term)
	case "[":
		p.collection(t, "]", p.term)
	case "<":
		if p.is("<") && p.ahead().kind == tokWord {
			p.next()
			t.Kind = RuleTerm
			t.Name = p.next()
			t.Signature = enclosed(p, "(", ")", p.domain)
			p.want(">", ">")
		} else {
			p.collection(t, ">", func() *Term { return p.binary(sumLevel) })
		}
	default:
		fail(first.pos, "expected a term, found %s", first)
	}
	return t
}

func (p *parser) parenthesised(t *Term) *Term {
	if !p.is("forall", "exists", "exist") {
		t.Kind, t.Args = TupleTerm, commas(p, p.term)
		if len(t.Args) == 1 {
			return t.Args[0]
		}
		return t
	}
	t.Kind, t.Text = QuantifierTerm, "exists"
	if p.next().Text == "forall" {
		t.Text = "forall"
	} else if p.take("unique") {
		t.Text = "unique"
	}
	t.Vars = p.bindings()
	t.Args = []*Term{p.guard("with")}
	return t
}

func (p *parser) collection(t *Term, closing string, item func() *Term) {
	t.Kind = ListTerm
	entry := func() *Term {
		key := item()
		if closing != "}" || !p.take("->") {
			return key
		}
		t.Kind = MapTerm
		return &Term{Name: key.Name, Kind: TupleTerm, Args: []*Term{key, item()}}
	}
	switch {
	case p.is(closing):
	case closing == "}" && p.take("->"):
		t.Kind = MapTerm
	case p.tok.kind == tokVariable && p.ahead().text == "in":
		t.Vars = p.bindings()
		t.Args = []*Term{p.guard("|")}
		p.want(":")
		t.Args = append(t.Args, entry())
		if t.Kind == MapTerm {
			t.Text = "->"
		}
		t.Kind = ComprehensionTerm
	default:
		t.Args = commas(p, entry)
		if len(t.Args) == 1 && t.Kind == ListTerm && p.take(":", "..") {
			t.Kind = RangeTerm
			t.Args = append(t.Args, item())
			if p.take(",") {
				t.Args = append(t.Args, item())
			}
		}
	}
	p.want(closing)
}

// optionalTerm reads a keyword with its term, or else returns a literal.
func (p *parser) optionalTerm(keyword, otherwise string) *Term {
	if p.take(keyword) {
		return p.term()
	}
	return &Term{Name: Name{p.tok.pos, otherwise}, Kind: SymbolTerm}
}

func (p *parser) guard(keyword string) *Term { return p.optionalTerm(keyword, "true") }

func (p *parser) boundBy(separator string) []*Variable {
	return commas(p, func() *Variable {
		p.deeper() // each variable is a level of the passes that go through their values
		v := p.variable()
		p.want(separator)
		v.Term = p.term()
		return v
	})
}

func (p *parser) bindings() []*Variable { return p.boundBy("in") }

func (p *parser) letBindings() []*Variable {
	p.want("(")
	vars := p.boundBy("=")
	p.want(")", "in")
	return vars
}
