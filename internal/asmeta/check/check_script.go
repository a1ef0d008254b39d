package check

import (
	"strings"

	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// LoadFor loads the model of a scenario whose blocks are written out, and checks the scenario against it.
// It returns nil if there are errors.
func LoadFor(tree source.Tree, s *syntax.Script) (*Model, source.Errors) {
	l := &loader{tree: tree}
	text := l.find(s.Load, s.Load.Text, s.Load.Text+".asm")
	if text == nil {
		return nil, l.errs
	}
	m, errs := load(tree, text)
	if m == nil {
		return nil, errs
	}
	c := &checker{Model: m, scope: m.scope, reads: map[*syntax.Definition][]*syntax.Function{}}
	if m.Root.Main == nil {
		c.errs.Add(s.Load.Pos, "%s has no main rule", m.Root.Text)
	}
	for _, inv := range s.Invariants {
		c.property(inv)
	}
	checked := map[*syntax.Command]bool{}
	for _, cmd := range s.Commands {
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

func (c *checker) command(cmd *syntax.Command) {
	switch cmd.Text {
	case "set":
		target := cmd.Terms[0]
		c.expect(cmd.Terms[1], c.term(target))
		if fn := target.Function; fn == nil || fn.Role == syntax.Static || fn.Role == syntax.Derived {
			c.errs.Add(target.Pos, "%s is not a location", target.Text)
		}
	case "exec":
		c.inScenario = true
		c.rule(cmd.Rule)
	case "pick":
		c.resolveAll(cmd.Signature)
		for _, f := range c.Files {
			for _, m := range f.Macros {
				if cmd.In.Text == "" || cmd.In.Text == m.Text && (cmd.Signature == nil || distances(cmd.Signature, m.Parameters()) == 0) {
					cmd.Picks = append(cmd.Picks, chooseVariables(m.Body, cmd.Subject.Text)...)
				}
			}
		}
		c.term(cmd.Terms[0])
		if cmd.Picks == nil {
			c.errs.Add(cmd.Subject.Pos, "%s", strings.TrimSuffix("no choose has the variable "+cmd.Subject.Text+" in "+cmd.In.Text, " in "))
		}
	default:
		for _, t := range cmd.Terms {
			c.expect(t, syntax.Boolean)
		}
	}
}

func chooseVariables(r *syntax.Rule, text string) (found []*syntax.Variable) {
	for _, v := range r.Vars {
		if r.Kind == syntax.ChooseRule && v.Text == text {
			found = append(found, v)
		}
	}
	for _, part := range r.Rules {
		found = append(found, chooseVariables(part, text)...)
	}
	return found
}
