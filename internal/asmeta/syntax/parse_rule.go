package syntax

import "strings"

func (p *parser) rule() *Rule {
	defer p.nested()()
	if p.tok.kind == tokWord || p.tok.kind == tokVariable {
		return p.updateOrCall()
	}
	first := p.tok
	r := &Rule{Name: p.next(), Kind: ParRule}
	switch r.Text {
	case "skip":
	case "par", "seq":
		if r.Text == "seq" {
			r.Kind = SeqRule
		}
		for more := true; more; more = !p.take("end" + r.Text) {
			r.Rules = append(r.Rules, p.rule())
		}
	case "if":
		r.Kind = IfRule
		r.Terms = []*Term{p.term()}
		p.want("then")
		r.Rules = []*Rule{p.rule(), p.optionalRule("else")}
		p.want("endif")
	case "switch":
		r.Kind = SwitchRule
		r.Terms = []*Term{p.term()}
		for more := true; more; more = p.is("case") {
			p.want("case")
			r.Terms = append(r.Terms, p.term())
			p.want(":")
			r.Rules = append(r.Rules, p.rule())
		}
		r.Rules = append(r.Rules, p.optionalRule("otherwise"))
		p.want("endswitch")
	case "let":
		r.Kind = LetRule
		r.Vars = p.letBindings()
		r.Rules = []*Rule{p.rule()}
		p.want("endlet")
	case "forall", "choose":
		r.Kind = ForallRule
		r.Vars = p.bindings()
		r.Terms = []*Term{p.guard("with")}
		r.Rules = p.body()
		if r.Text == "choose" {
			r.Kind = ChooseRule
			r.Rules = append(r.Rules, p.optionalRule("ifnone"))
		}
	case "extend":
		d := p.domain()
		p.want("with")
		r.Kind = ExtendRule
		r.Vars = commas(p, p.variable)
		r.Rules = p.body()
		for _, v := range r.Vars {
			v.Type = d
		}
	case "while", "whilerec":
		r.Kind = LoopRule
		r.Terms = []*Term{p.term()}
		r.Rules = p.body()
	case "iterate":
		r.Kind = LoopRule
		r.Rules = []*Rule{p.rule()}
		p.want("enditerate")
	case "dynamic":
		if !p.is("local") {
			p.expected(`"local"`)
		}
		return p.rule()
	case "local":
		r.Kind = LocalRule
		r.Local = p.function(Local)
		p.want("[")
		r.Rules = []*Rule{p.rule()}
		p.want("]")
		r.Rules = append(r.Rules, p.rule())
	default:
		fail(first.pos, "expected a rule, found %s", first)
	}
	return r
}

func (p *parser) body() []*Rule {
	p.want("do")
	return []*Rule{p.rule()}
}

// optionalRule reads a keyword with its rule, or else returns skip.
func (p *parser) optionalRule(keyword string) *Rule {
	if p.take(keyword) {
		return p.rule()
	}
	return &Rule{Kind: ParRule}
}

func (p *parser) updateOrCall() *Rule {
	if strings.HasPrefix(p.tok.text, "r_") && p.ahead().text != ":=" {
		return p.call()
	}
	target := p.atom()
	switch {
	case p.take(":="):
		return &Rule{Name: target.Name, Kind: UpdateRule, Terms: []*Term{target, p.term()}}
	case p.take("<"):
		p.want("-")
		r := p.call()
		r.Target = target
		return r
	case p.is("="):
		p.expected(`":="`)
	}
	return &Rule{Name: target.Name, Kind: RunRule, Terms: append([]*Term{target}, enclosed(p, "[", "]", p.term)...)}
}

func (p *parser) call() *Rule {
	r := &Rule{Name: p.word("the name of a rule"), Kind: CallRule}
	switch {
	case p.is("["):
		r.Terms = enclosed(p, "[", "]", p.term)
	case p.is("("):
		r.Terms = enclosed(p, "(", ")", p.term)
	default:
		p.expected(`"["`)
	}
	return r
}
