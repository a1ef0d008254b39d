package syntax

func (p *parser) term() *Node {
	defer p.enter()()
	return p.leftAssociative(p.implication, "iff")
}

func (p *parser) implication() *Node {
	left := p.chain(func() *Node { return p.chain(p.negation, "and") }, "or")
	if !p.at("implies") {
		return left
	}
	defer p.enter()()
	t := p.advance()
	return p.node(t.pos, Operator, t.text, left, p.implication())
}

// chain parses an associative operator into one flat node.
func (p *parser) chain(operand func() *Node, op Keyword) *Node {
	operands := separated(p, op, operand)
	if len(operands) == 1 {
		return operands[0]
	}
	return p.node(operands[0].Pos, Operator, string(op), operands...)
}

func (p *parser) leftAssociative(operand func() *Node, ops ...Keyword) *Node {
	left := operand()
	for p.at(ops...) {
		t := p.advance()
		left = p.node(t.pos, Operator, t.text, left, operand())
	}
	return left
}

func (p *parser) negation() *Node {
	if !p.at("not") {
		return p.comparison()
	}
	defer p.enter()()
	t := p.advance()
	return p.node(t.pos, Operator, t.text, p.negation())
}

var comparisons = []Keyword{"=", "!=", "<", "<=", ">", ">="}

func (p *parser) comparison() *Node {
	left := p.sum()
	switch t := p.peek(); {
	case p.at(comparisons...):
		p.advance()
		left = p.node(t.pos, Operator, t.text, left, p.sum())
	case p.accept("in"):
		left = p.node(t.pos, In, "", left, p.typeExpr())
	}
	if p.at(comparisons...) {
		p.fail(p.peek().pos, "comparisons do not chain; join them with and")
	}
	return left
}

func (p *parser) sum() *Node {
	return p.leftAssociative(func() *Node { return p.leftAssociative(p.signed, "*", "/", "div", "mod") }, "+", "-")
}

func (p *parser) signed() *Node {
	if !p.at("-") {
		return p.primary()
	}
	defer p.enter()()
	t := p.advance()
	return p.node(t.pos, Operator, t.text, p.signed())
}

func (p *parser) primary() *Node {
	t := p.peek()
	switch t.kind {
	case tokNumber:
		return p.node(t.pos, Number, p.advance().text)
	case "(":
		p.advance()
		inner := p.term()
		p.closes(")", t)
		return inner
	case "if":
		return p.conditionalTerm(p.advance())
	case "forall", "exists":
		p.advance()
		binders := p.binders()
		p.expect(":")
		return p.node(t.pos, Quantify, t.text, binders, p.term())
	case "let":
		name, value := p.letHead()
		p.expect(":")
		return p.node(name.Pos, LetTerm, name.Name, value, p.term())
	case "reads", "writes":
		return p.event()
	case tokName:
		n := p.application()
		if p.at("choosing", "where") {
			return p.eventTail("", n)
		}
		return n
	}
	p.expected("a term")
	return nil
}

func (p *parser) letHead() (Ident, *Node) {
	p.expect("let")
	name := p.ident()
	p.expect("=")
	return name, p.term()
}

func (p *parser) conditionalTerm(opener token) *Node {
	defer p.enter()()
	guard := p.term()
	p.expect("then")
	then := p.term()
	if p.accept("elseif") {
		return p.node(opener.pos, IfTerm, "", guard, then, p.conditionalTerm(opener))
	}
	otherwise := p.optional("else", p.term)
	p.closes("endif", opener)
	return p.node(opener.pos, IfTerm, "", guard, then, otherwise)
}

func (p *parser) application() *Node {
	name, kind := p.ident(), Name
	if name.Name == "_" {
		return p.node(name.Pos, Wildcard, "")
	}
	if p.accept("'") {
		kind = Primed
	}
	return p.node(name.Pos, kind, name.Name, p.parenthesised(p.term)...)
}

func (p *parser) event() *Node {
	verb := ""
	if p.at("reads", "writes") {
		verb = p.advance().text
	}
	return p.eventTail(verb, p.application())
}

func (p *parser) eventTail(verb string, subject *Node) *Node {
	var more []*Node
	switch {
	case verb == "writes" && p.accept(":="):
		more = []*Node{p.pattern()}
	case verb == "" && p.accept("choosing"):
		more = separated(p, ",", p.pattern)
	}
	return p.node(subject.Pos, Event, verb, subject, p.node(subject.Pos, Group, "", more...), p.optional("where", p.term))
}

// pattern leaves a following "where" to the event.
func (p *parser) pattern() *Node {
	if p.at(tokName) {
		return p.application()
	}
	return p.signed()
}

// binders parses "a, b in T, c in U". A last name may have no type.
func (p *parser) binders() *Node {
	pos := p.peek().pos
	var all []*Node
	untyped := 0
	for {
		name := p.ident()
		all = append(all, p.node(name.Pos, Binder, name.Name, nil))
		if p.accept("in") {
			typ := p.typeExpr()
			for ; untyped < len(all); untyped++ {
				all[untyped].Kids[0] = typ
			}
		}
		if !p.accept(",") {
			return p.node(pos, Group, "", all...)
		}
	}
}

func (p *parser) typeExpr() *Node {
	parts := separated(p, "|", p.typeAtom)
	if len(parts) == 1 {
		return parts[0]
	}
	return p.node(parts[0].Pos, Union, "", parts...)
}

func (p *parser) typeAtom() *Node {
	t := p.peek()
	if next := p.ahead(1).kind; t.kind == tokName && next != ".." && next != "+" && next != "-" && next != "*" {
		return p.node(t.pos, Name, p.advance().text)
	}
	if !p.at(tokName, tokNumber, "-", "(") {
		p.expected("a type")
	}
	low := p.bound()
	p.expect("..")
	return p.node(t.pos, Range, "", low, p.bound())
}

// bound is a sum that leaves a following "where" to the declaration.
func (p *parser) bound() *Node {
	return p.leftAssociative(func() *Node { return p.leftAssociative(p.pattern, "*") }, "+", "-")
}
