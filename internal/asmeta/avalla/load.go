package avalla

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// A Scenario is a checked Avalla file, with its blocks written out.
type Scenario struct {
	model      *check.Model
	invariants []*syntax.Property
	commands   []*syntax.Command
}

// maxCommands bounds a scenario with its blocks written out.
const maxCommands = 1_000_000

// A scriptLoader reads a scenario, and those that it takes blocks from.
type scriptLoader struct {
	tree     source.Tree
	scripts  map[string]*syntax.Script
	commands []*syntax.Command
	work     int
}

// Load reads and checks a scenario and its model. It returns nil if there are errors.
func Load(tree source.Tree, path string) (*Scenario, source.Errors) {
	l := &scriptLoader{tree: tree, scripts: map[string]*syntax.Script{}}
	s, err := l.read(syntax.Name{Pos: source.Start(path), Text: path})
	if err == nil {
		err = l.expand(s, s.Commands, nil)
	}
	if err != nil {
		return nil, source.Errors{*err}
	}
	m, errs := check.LoadFor(tree, &syntax.Script{Load: s.Load, Invariants: s.Invariants, Commands: l.commands})
	if m == nil {
		return nil, errs
	}
	return &Scenario{m, s.Invariants, l.commands}, nil
}

func errorAt(pos source.Pos, format string, args ...any) *source.Error {
	return &source.Error{Pos: pos, Msg: fmt.Sprintf(format, args...)}
}

func (l *scriptLoader) read(path syntax.Name) (*syntax.Script, *source.Error) {
	id := l.tree.Identity(path.Text)
	if s := l.scripts[id]; s != nil {
		return s, nil
	}
	text, unread := l.tree.Read(path.Text)
	if unread != nil {
		return nil, errorAt(path.Pos, "cannot read %s: %v", path.Text, unread)
	}
	s, err := syntax.ParseScript(text)
	l.scripts[id] = s
	return s, err
}

// expand adds some commands of a script, with their blocks written out. Running lists the blocks around them.
func (l *scriptLoader) expand(s *syntax.Script, commands, running []*syntax.Command) *source.Error {
	for _, c := range commands {
		l.work += 1 + len(running)
		if l.work > maxCommands {
			return errorAt(c.Pos, "the scenario expands to more than the limit of %d commands", maxCommands)
		}
		block, home, err := l.resolve(s, c)
		switch {
		case err != nil:
		case slices.Contains(running, block):
			err = errorAt(c.Pos, "the block %s runs itself", c.Subject.Text)
		case block.Text == "begin":
			err = l.expand(home, block.Body, append(running, block))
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
func (l *scriptLoader) resolve(s *syntax.Script, c *syntax.Command) (block *syntax.Command, home *syntax.Script, err *source.Error) {
	if c.Text != "execblock" {
		return c, s, nil
	}
	home = s
	if c.In.Text != "" {
		home, err = l.read(syntax.Name{Pos: c.In.Pos, Text: l.tree.Join(c.Pos.Name(), c.In.Text+".avalla")})
		if err != nil {
			return nil, nil, err
		}
	}
	block = findBlock(home.Commands, c.Subject.Text)
	if block == nil {
		return nil, nil, errorAt(c.Subject.Pos, "there is no block %s", c.Subject.Text)
	}
	return block, home, nil
}

func findBlock(commands []*syntax.Command, text string) *syntax.Command {
	for _, c := range commands {
		if c.Text == "begin" && c.Subject.Text == text {
			return c
		}
		if inner := findBlock(c.Body, text); inner != nil {
			return inner
		}
	}
	return nil
}
