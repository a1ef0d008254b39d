package asmeta

import "strings"

func (p *parser) rule() *rule {
	defer p.nested()()
	if p.tok.kind == tokWord || p.tok.kind == tokVariable {
		return p.updateOrCall()
	}
	first := p.tok
	r := &rule{name: p.next(), kind: parRule}
	switch r.text {
	case "skip":
	case "par", "seq":
		if r.text == "seq" {
			r.kind = seqRule
		}
		for more := true; more; more = !p.take("end" + r.text) {
			r.rules = append(r.rules, p.rule())
		}
	case "if":
		r.kind, r.terms = ifRule, []*term{p.term()}
		p.want("then")
		r.rules = []*rule{p.rule(), p.optionalRule("else")}
		p.want("endif")
	case "switch":
		r.kind, r.terms = switchRule, []*term{p.term()}
		for more := true; more; more = p.is("case") {
			p.want("case")
			r.terms = append(r.terms, p.term())
			p.want(":")
			r.rules = append(r.rules, p.rule())
		}
		r.rules = append(r.rules, p.optionalRule("otherwise"))
		p.want("endswitch")
	case "let":
		r.kind, r.vars, r.rules = letRule, p.letBindings(), []*rule{p.rule()}
		p.want("endlet")
	case "forall", "choose":
		r.kind, r.vars, r.terms, r.rules = forallRule, p.bindings(), []*term{p.guard("with")}, p.body()
		if r.text == "choose" {
			r.kind, r.rules = chooseRule, append(r.rules, p.optionalRule("ifnone"))
		}
	case "extend":
		d := p.domain()
		p.want("with")
		r.kind, r.vars, r.rules = extendRule, commas(p, p.variable), p.body()
		for _, v := range r.vars {
			v.typ = d
		}
	case "while", "whilerec":
		r.kind, r.terms, r.rules = loopRule, []*term{p.term()}, p.body()
	case "iterate":
		r.kind, r.rules = loopRule, []*rule{p.rule()}
		p.want("enditerate")
	case "dynamic":
		if !p.is("local") {
			p.expected(`"local"`)
		}
		return p.rule()
	case "local":
		r.kind, r.local = localRule, p.function(local)
		p.want("[")
		r.rules = []*rule{p.rule()}
		p.want("]")
		r.rules = append(r.rules, p.rule())
	default:
		fail(first.pos, "expected a rule, found %s", first)
	}
	return r
}

func (p *parser) body() []*rule {
	p.want("do")
	return []*rule{p.rule()}
}

// optionalRule reads a keyword with its rule, or else returns skip.
func (p *parser) optionalRule(keyword string) *rule {
	if p.take(keyword) {
		return p.rule()
	}
	return &rule{kind: parRule}
}

func (p *parser) updateOrCall() *rule {
	if strings.HasPrefix(p.tok.text, "r_") && p.ahead().text != ":=" {
		return p.call()
	}
	target := p.atom()
	switch {
	case p.take(":="):
		return &rule{name: target.name, kind: updateRule, terms: []*term{target, p.term()}}
	case p.take("<"):
		p.want("-")
		r := p.call()
		r.target = target
		return r
	case p.is("="):
		p.expected(`":="`)
	}
	return &rule{name: target.name, kind: runRule, terms: append([]*term{target}, enclosed(p, "[", "]", p.term)...)}
}

func (p *parser) call() *rule {
	r := &rule{name: p.word("the name of a rule"), kind: callRule}
	switch {
	case p.is("["):
		r.terms = enclosed(p, "[", "]", p.term)
	case p.is("("):
		r.terms = enclosed(p, "(", ")", p.term)
	default:
		p.expected(`"["`)
	}
	return r
}
