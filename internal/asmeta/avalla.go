package asmeta

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// A Scenario is a checked Avalla file, with its blocks written out.
type Scenario struct {
	model      *Model
	invariants []*property
	commands   []*command
}

// A command has its keyword as its text.
type command struct {
	name
	// terms holds the location and value of a set, the condition of a check or an until, or the value of a pick.
	terms []*term
	// statement is the text of the last term.
	statement string
	rule      *rule
	// subject is the variable of a pick, or the name of a block. In is the pick's rule, or the block's scenario.
	subject, in name
	signature   []*domain
	picks       []*variable
	body        []*command
}

// A script is a parsed Avalla file.
type script struct {
	load       name
	invariants []*property
	commands   []*command
}

// parseScript reads an Avalla file.
func parseScript(text *source.File) (s *script, err *source.Error) {
	err = catch[source.Error](func() { s = newParser(text).script() })
	return s, err
}

func (p *parser) script() *script {
	p.want("scenario")
	for first := true; first || !p.is("load") && p.tok.kind != tokEnd && p.tok.start == p.last; first = false {
		p.next()
	}
	s := &script{load: p.pathAfter("load")}
	for p.is("invariant") {
		inv := &property{name: name{p.next().pos, p.label().text}, kind: invariant}
		p.want(":")
		c := p.withTerm(&command{})
		inv.terms, inv.statement, s.invariants = c.terms, c.statement, append(s.invariants, inv)
	}
	for p.tok.kind != tokEnd {
		s.commands = append(s.commands, p.command())
	}
	return s
}

func (p *parser) withTerm(c *command) *command {
	start := p.tok.start
	c.terms = append(c.terms, p.term())
	c.statement = p.since(start)
	p.take(";")
	return c
}

func (p *parser) command() *command {
	defer p.nested()()
	if !p.is("set", "check", "step", "exec", "pick", "begin", "execblock") {
		p.expected("set, check, step, exec, pick, begin or execblock")
	}
	c := &command{name: p.next()}
	switch c.text {
	case "set":
		c.terms = []*term{p.atom()}
		p.want(":=")
		return p.withTerm(c)
	case "check":
		return p.withTerm(c)
	case "step":
		if p.take("until") {
			return p.withTerm(c)
		}
	case "exec":
		c.rule = p.rule()
	case "pick":
		if c.subject = p.variable().name; p.take("in") {
			c.in, c.signature = p.word("the name of a rule"), enclosed(p, "(", ")", p.domain)
		}
		p.want(":=")
		return p.withTerm(c)
	case "begin":
		for c.subject = p.label(); !p.take("end"); {
			c.body = append(c.body, p.command())
		}
	case "execblock":
		if c.subject = p.label(); p.take(":", ".") {
			c.in, c.subject = c.subject, p.label()
		}
	}
	p.take(";")
	return c
}

// maxCommands bounds a scenario with its blocks written out.
const maxCommands = 1_000_000

// A scriptLoader reads a scenario, and those that it takes blocks from.
type scriptLoader struct {
	tree     source.Tree
	scripts  map[string]*script
	commands []*command
	work     int
}

// LoadScenario reads and checks a scenario and its model. It returns nil if there are errors.
func LoadScenario(tree source.Tree, path string) (*Scenario, source.Errors) {
	l := &scriptLoader{tree: tree, scripts: map[string]*script{}}
	s, err := l.read(name{source.Start(path), path})
	if err == nil {
		err = l.expand(s, s.commands, nil)
	}
	if err != nil {
		return nil, source.Errors{*err}
	}
	m, errs := loadFor(tree, &script{load: s.load, invariants: s.invariants, commands: l.commands})
	if m == nil {
		return nil, errs
	}
	return &Scenario{m, s.invariants, l.commands}, nil
}

// loadFor loads the model of a scenario whose blocks are written out, and checks the scenario against it.
// It returns nil if there are errors.
func loadFor(tree source.Tree, s *script) (*Model, source.Errors) {
	l := &loader{tree: tree}
	text := l.find(s.load, s.load.text, s.load.text+".asm")
	if text == nil {
		return nil, l.errs
	}
	m, errs := load(tree, text)
	if m == nil {
		return nil, errs
	}
	c := &checker{Model: m, scope: m.scope, reads: map[*definition][]*function{}}
	if m.root.main == nil {
		c.errs.Add(s.load.pos, "%s has no main rule", m.root.text)
	}
	for _, inv := range s.invariants {
		c.property(inv)
	}
	checked := map[*command]bool{}
	for _, cmd := range s.commands {
		if !checked[cmd] {
			checked[cmd] = true
			c.command(cmd)
		}
	}
	if len(c.errs) > 0 {
		return nil, c.errs
	}
	return m, nil
}

func errorAt(pos source.Pos, format string, args ...any) *source.Error {
	return &source.Error{Pos: pos, Msg: fmt.Sprintf(format, args...)}
}

func (l *scriptLoader) read(path name) (*script, *source.Error) {
	id := l.tree.Identity(path.text)
	if s := l.scripts[id]; s != nil {
		return s, nil
	}
	text, unread := l.tree.Read(path.text)
	if unread != nil {
		return nil, errorAt(path.pos, "cannot read %s: %v", path.text, unread)
	}
	s, err := parseScript(text)
	l.scripts[id] = s
	return s, err
}

// expand adds some commands of a script, with their blocks written out. Running lists the blocks around them.
func (l *scriptLoader) expand(s *script, commands, running []*command) *source.Error {
	for _, c := range commands {
		l.work += 1 + len(running)
		if l.work > maxCommands {
			return errorAt(c.pos, "the scenario expands to more than the limit of %d commands", maxCommands)
		}
		block, home, err := l.resolve(s, c)
		switch {
		case err != nil:
		case slices.Contains(running, block):
			err = errorAt(c.pos, "the block %s runs itself", c.subject.text)
		case block.text == "begin":
			err = l.expand(home, block.body, append(running, block))
		default:
			l.commands = append(l.commands, c)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// resolve returns the block that an execblock runs, and its script. Any other command stands for itself.
func (l *scriptLoader) resolve(s *script, c *command) (block *command, home *script, err *source.Error) {
	if c.text != "execblock" {
		return c, s, nil
	}
	home = s
	if c.in.text != "" {
		home, err = l.read(name{c.in.pos, l.tree.Join(c.pos.Name(), c.in.text+".avalla")})
		if err != nil {
			return nil, nil, err
		}
	}
	block = findBlock(home.commands, c.subject.text)
	if block == nil {
		return nil, nil, errorAt(c.subject.pos, "there is no block %s", c.subject.text)
	}
	return block, home, nil
}

func findBlock(commands []*command, text string) *command {
	for _, c := range commands {
		if c.text == "begin" && c.subject.text == text {
			return c
		}
		if inner := findBlock(c.body, text); inner != nil {
			return inner
		}
	}
	return nil
}

func (c *checker) command(cmd *command) {
	switch cmd.text {
	case "set":
		target := cmd.terms[0]
		c.expect(cmd.terms[1], c.term(target))
		if fn := target.function; fn == nil || fn.role == static || fn.role == derived {
			c.errs.Add(target.pos, "%s is not a location", target.text)
		}
	case "exec":
		c.inScenario = true
		c.rule(cmd.rule)
	case "pick":
		c.resolveAll(cmd.signature)
		for _, f := range c.files {
			for _, m := range f.macros {
				if cmd.in.text == "" || cmd.in.text == m.text && (cmd.signature == nil || distances(cmd.signature, m.parameters()) == 0) {
					cmd.picks = append(cmd.picks, chooseVariables(m.body, cmd.subject.text)...)
				}
			}
		}
		if c.term(cmd.terms[0]); cmd.picks == nil {
			c.errs.Add(cmd.subject.pos, "%s", strings.TrimSuffix("no choose has the variable "+cmd.subject.text+" in "+cmd.in.text, " in "))
		}
	default:
		for _, t := range cmd.terms {
			c.expect(t, booleans)
		}
	}
}

func chooseVariables(r *rule, text string) (found []*variable) {
	for _, v := range r.vars {
		if r.kind == chooseRule && v.text == text {
			found = append(found, v)
		}
	}
	for _, part := range r.rules {
		found = append(found, chooseVariables(part, text)...)
	}
	return found
}
