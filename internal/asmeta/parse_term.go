package asmeta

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

func (p *parser) term() *term { return p.binary(0) }

func (p *parser) binary(level int) *term {
	if level == len(levels) {
		return p.atom()
	}
	left := p.binary(level + 1)
	defer func(depth int) { p.depth = depth }(p.depth)
	for fn := levels[level][p.tok.text]; fn != ""; fn = levels[level][p.tok.text] {
		p.deeper()
		left = &term{name: name{p.next().pos, fn}, kind: applyTerm, args: []*term{left, p.binary(level + 1)}}
	}
	return left
}

func (p *parser) atom() *term {
	defer p.nested()()
	switch kind := p.tok.kind; {
	case kind == tokNumber:
		return &term{name: p.next(), kind: numberTerm}
	case kind == tokString, kind == tokChar, p.is("true", "false", "undef"):
		return &term{name: p.next(), kind: symbolTerm}
	case kind == tokVariable:
		return &term{name: p.next(), kind: variableTerm}
	case p.is("not"):
		return &term{name: p.next(), kind: applyTerm, args: []*term{p.binary(sumLevel)}}
	case p.is("+", "-"):
		sign := p.next()
		return &term{name: name{sign.pos, levels[sumLevel][sign.text]}, kind: applyTerm, args: []*term{p.atom()}}
	case kind == tokWord && structured[p.tok.text] != namedDomain:
		return &term{name: name{pos: p.tok.pos}, kind: domainTerm, domain: p.domain()}
	case kind == tokWord && unicode.IsUpper([]rune(p.tok.text)[0]):
		return &term{name: p.next(), kind: capitalTerm}
	case kind == tokWord:
		t := &term{name: p.next(), kind: applyTerm}
		if p.take(".") {
			t = &term{name: p.word("the name of a function"), kind: applyTerm, args: []*term{t}}
		}
		t.args = append(t.args, enclosed(p, "(", ")", p.term)...)
		return t
	}
	return p.compound()
}

func (p *parser) compound() *term {
	first := p.tok
	t := &term{name: p.next()}
	switch t.text {
	case "(":
		t = p.parenthesised(t)
		p.want(")")
	case "if":
		t.kind, t.args = ifTerm, []*term{p.term()}
		p.want("then")
		t.args = append(t.args, p.term(), p.optionalTerm("else", "undef"))
		p.want("endif")
	case "switch":
		t.kind, t.args = switchTerm, []*term{p.term()}
		for more := true; more; more = p.is("case") {
			p.want("case")
			t.args = append(t.args, p.term())
			p.want(":")
			t.args = append(t.args, p.term())
		}
		t.args = append(t.args, p.optionalTerm("otherwise", "undef"))
		p.want("endswitch")
	case "let":
		t.kind, t.vars, t.args = letTerm, p.letBindings(), []*term{p.term()}
		p.want("endlet")
	case "{":
		p.collection(t, "}", p.term)
	case "[":
		p.collection(t, "]", p.term)
	case "<":
		if p.is("<") && p.ahead().kind == tokWord {
			p.next()
			t.kind, t.name, t.signature = ruleTerm, p.next(), enclosed(p, "(", ")", p.domain)
			p.want(">", ">")
		} else {
			p.collection(t, ">", func() *term { return p.binary(sumLevel) })
		}
	default:
		fail(first.pos, "expected a term, found %s", first)
	}
	return t
}

func (p *parser) parenthesised(t *term) *term {
	if !p.is("forall", "exists", "exist") {
		if t.kind, t.args = tupleTerm, commas(p, p.term); len(t.args) == 1 {
			return t.args[0]
		}
		return t
	}
	if t.kind, t.text = quantifierTerm, "exists"; p.next().text == "forall" {
		t.text = "forall"
	} else if p.take("unique") {
		t.text = "unique"
	}
	t.vars, t.args = p.bindings(), []*term{p.guard("with")}
	return t
}

func (p *parser) collection(t *term, closing string, item func() *term) {
	t.kind = listTerm
	entry := func() *term {
		key := item()
		if closing != "}" || !p.take("->") {
			return key
		}
		t.kind = mapTerm
		return &term{name: key.name, kind: tupleTerm, args: []*term{key, item()}}
	}
	switch {
	case p.is(closing):
	case closing == "}" && p.take("->"):
		t.kind = mapTerm
	case p.tok.kind == tokVariable && p.ahead().text == "in":
		t.vars, t.args = p.bindings(), []*term{p.guard("|")}
		p.want(":")
		if t.args = append(t.args, entry()); t.kind == mapTerm {
			t.text = "->"
		}
		t.kind = comprehensionTerm
	default:
		if t.args = commas(p, entry); len(t.args) == 1 && t.kind == listTerm && p.take(":", "..") {
			if t.kind, t.args = rangeTerm, append(t.args, item()); p.take(",") {
				t.args = append(t.args, item())
			}
		}
	}
	p.want(closing)
}

// optionalTerm reads a keyword with its term, or else returns a literal.
func (p *parser) optionalTerm(keyword, otherwise string) *term {
	if p.take(keyword) {
		return p.term()
	}
	return &term{name: name{p.tok.pos, otherwise}, kind: symbolTerm}
}

func (p *parser) guard(keyword string) *term { return p.optionalTerm(keyword, "true") }

func (p *parser) boundBy(separator string) []*variable {
	return commas(p, func() *variable {
		p.deeper() // each variable is a level of the passes that go through their values
		v := p.variable()
		p.want(separator)
		v.term = p.term()
		return v
	})
}

func (p *parser) bindings() []*variable { return p.boundBy("in") }

func (p *parser) letBindings() []*variable {
	p.want("(")
	vars := p.boundBy("=")
	p.want(")", "in")
	return vars
}
