package syntax

import "github.com/blprove/blprove/internal/source"

// ParseScript reads an Avalla file.
func ParseScript(text *source.File) (s *Script, err *source.Error) {
	err = Catch[source.Error](func() { s = newParser(text).script() })
	return s, err
}

func (p *parser) script() *Script {
	p.want("scenario")
	for first := true; first || !p.is("load") && p.tok.kind != tokEnd && p.tok.start == p.last; first = false {
		p.next()
	}
	s := &Script{Load: p.pathAfter("load")}
	for p.is("invariant") {
		inv := &Property{Name: Name{p.next().Pos, p.label().Text}, Kind: Invariant}
		p.want(":")
		c := p.withTerm(&Command{})
		inv.Terms = c.Terms
		inv.Statement = c.Statement
		s.Invariants = append(s.Invariants, inv)
	}
	for p.tok.kind != tokEnd {
		s.Commands = append(s.Commands, p.command())
	}
	return s
}

func (p *parser) withTerm(c *Command) *Command {
	start := p.tok.start
	c.Terms = append(c.Terms, p.term())
	c.Statement = p.since(start)
	p.take(";")
	return c
}

func (p *parser) command() *Command {
	defer p.nested()()
	if !p.is("set", "check", "step", "exec", "pick", "begin", "execblock") {
		p.expected("set, check, step, exec, pick, begin or execblock")
	}
	c := &Command{Name: p.next()}
	switch c.Text {
	case "set":
		c.Terms = []*Term{p.atom()}
		p.want(":=")
		return p.withTerm(c)
	case "check":
		return p.withTerm(c)
	case "step":
		if p.take("until") {
			return p.withTerm(c)
		}
	case "exec":
		c.Rule = p.rule()
	case "pick":
		c.Subject = p.variable().Name
		if p.take("in") {
			c.In = p.word("the name of a rule")
			c.Signature = enclosed(p, "(", ")", p.domain)
		}
		p.want(":=")
		return p.withTerm(c)
	case "begin":
		c.Subject = p.label()
		for !p.take("end") {
			c.Body = append(c.Body, p.command())
		}
	case "execblock":
		c.Subject = p.label()
		if p.take(":", ".") {
			c.In = c.Subject
			c.Subject = p.label()
		}
	}
	p.take(";")
	return c
}
