package syntax

// block parses rules for as long as the next token can start one.
func (p *parser) block() *Node {
	defer p.enter()()
	pos := p.peek().pos
	var rules []*Node
	for p.at(tokName, "if", "choose", "forall", "let", "skip") && !p.atHandler() {
		rules = append(rules, p.rule())
	}
	return p.node(pos, Block, "", rules...)
}

// atHandler tells the "on" of an observer from a location of that name.
func (p *parser) atHandler() bool {
	next := p.ahead(1).kind
	return p.at(KwOn) && next != "(" && next != ":="
}

func (p *parser) rule() *Node {
	t := p.peek()
	switch t.kind {
	case "skip":
		return p.node(p.advance().pos, Block, "")
	case "if":
		return p.conditionalRule(p.advance())
	case "choose":
		p.advance()
		binders, guard, body := p.binders(), p.optional("satisfying", p.term), p.block()
		ifNone := p.optional("ifnone", p.block)
		p.closes("endchoose", t)
		return p.node(t.pos, Choose, "", binders, guard, body, ifNone)
	case "forall":
		p.advance()
		binders, guard, body := p.binders(), p.optional("satisfying", p.term), p.block()
		p.closes("endforall", t)
		return p.node(t.pos, Forall, "", binders, guard, body)
	case "let":
		name, value := p.letHead()
		body := p.block()
		p.closes("endlet", t)
		return p.node(name.Pos, Let, name.Name, value, body)
	}
	target := p.application()
	switch {
	case target.Kind != Name:
		p.fail(t.pos, "expected a location or a macro")
	case p.accept(":="):
		return p.node(t.pos, Update, "", target, p.term())
	case p.at("="):
		p.fail(p.peek().pos, `an update is written with ":="`)
	}
	target.Kind = Call
	return target
}

func (p *parser) conditionalRule(opener token) *Node {
	defer p.enter()()
	pos := p.tokens[p.next-1].pos
	guard := p.term()
	p.expect("then")
	then := p.block()
	if p.accept("elseif") {
		rest := p.conditionalRule(opener)
		return p.node(pos, If, "", guard, then, p.node(rest.Pos, Block, "", rest))
	}
	otherwise := p.optional("else", p.block)
	p.closes("endif", opener)
	return p.node(pos, If, "", guard, then, otherwise)
}
