package syntax

// claimID parses "a.b.c". A part may be a reserved word, as in theorem3.deadline.
func (p *parser) claimID() Ident {
	id := p.ident()
	for p.accept(".") {
		if !reserved[p.peek().kind] && !p.at(tokName) {
			p.expected(string(tokName))
		}
		id.Name += "." + p.advance().text
	}
	return id
}

func (p *parser) claim() Decl {
	c := &Claim{Ident: p.claimID(), Text: p.prose()}
	for p.at("uses", "includes") {
		list := &c.Uses
		if p.advance().text == "includes" {
			list = &c.Includes
		}
		*list = append(*list, separated(p, ",", p.claimID)...)
	}
	switch {
	case p.accept("reachable"):
		c.Reachable = p.term()
	case p.accept("refines"):
		c.Refines = p.refines()
	case p.at("for", "when"):
		c.LeadsTo = p.leadsTo()
	case p.at(KwAlways, KwNever, KwOn):
		for p.at(KwAlways, KwNever, KwOn) {
			c.Clauses = append(c.Clauses, p.clause())
		}
	case !p.at(tokEnd) && !declarations[p.peek().kind]:
		p.expected(`"always", "never", "on", "reachable", "when", "for" or "refines"`)
	}
	return c
}

func (p *parser) clause() Clause {
	c := Clause{Keyword: Keyword(p.advance().text)}
	if c.Keyword == KwOn {
		c.Event = p.event()
		p.expect("holds")
	}
	c.Term = p.term()
	return c
}

func (p *parser) leadsTo() *LeadsTo {
	l := &LeadsTo{Binders: p.optional("for", p.binders)}
	p.expect("when")
	l.Start = p.term()
	p.expect("leadsto")
	l.Goal = p.term()
	l.While = p.optional("while", p.term)
	if p.accept("by") {
		l.By = separated(p, ",", p.term)
	}
	return l
}

func (p *parser) refines() *Refines {
	r := &Refines{File: p.path()}
	for {
		switch pos := p.peek().pos; {
		case p.accept("pool"):
			abstract := p.ident()
			p.expect("=")
			r.Pools = append(r.Pools, [2]Ident{abstract, p.ident()})
		case p.accept("environment"):
			r.Environment = append(r.Environment, separated(p, ",", p.ident)...)
		case p.accept("map"):
			f := &Function{Ident: p.ident(), Keyword: KwDerived, Params: p.parenthesised(p.namedParam)}
			p.expect("=")
			f.Value = p.term()
			r.Maps = append(r.Maps, f)
		case p.accept("visible"):
			binders := p.optional("for", p.binders)
			if binders != nil {
				p.expect(":")
			}
			for _, t := range separated(p, ",", p.term) {
				r.Visible = append(r.Visible, p.node(pos, Group, "", binders, t))
			}
		default:
			return r
		}
	}
}
