package avalla

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/interpret"
	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// maxSteps bounds a "step until".
const maxSteps = 100_000

// A Tally counts what a scenario has done.
type Tally struct{ Steps, Checks int }

// ErrFailed is the cause of errors about a scenario that fails. Any other error leaves it undecided.
var ErrFailed = errors.New("the scenario fails")

type failure struct {
	pos     source.Pos
	message string
}

func (f failure) Error() string { return f.pos.String() + ": " + f.message }

func (failure) Is(target error) bool { return target == ErrFailed }

// A player carries out a scenario.
type player struct {
	*interpret.Interpreter
	Tally
	invariants []*syntax.Property
	// ownTime is set if the scenario sets a clock. Otherwise each step takes one second.
	ownTime bool
}

// Play runs the scenario. The seed decides the choices that it does not pick.
func (s *Scenario) Play(ctx context.Context, seed uint64) (Tally, error) {
	p := &player{Interpreter: interpret.New(s.model, rand.New(rand.NewPCG(seed, 0))), invariants: slices.Clone(s.invariants)}
	for _, prop := range s.model.Properties() {
		if prop.Logic() == syntax.Invariant {
			p.invariants = append(p.invariants, prop)
		}
	}
	p.ownTime = slices.ContainsFunc(s.commands, func(c *syntax.Command) bool { return c.Text == "set" && check.ClockOf(c.Terms[0].Function) != nil })
	// The sets and picks up to a step take effect at once, before the checks among them.
	for rest, first := s.commands, true; first || len(rest) > 0; first = false {
		end := slices.IndexFunc(rest, func(c *syntax.Command) bool { return c.Text == "step" }) + 1
		if end == 0 {
			end = len(rest)
		}
		if err := p.stretch(ctx, rest[:end], first); err != nil {
			return p.Tally, err
		}
		rest = rest[end:]
	}
	return p.Tally, nil
}

func (p *player) stretch(ctx context.Context, commands []*syntax.Command, first bool) error {
	clear(p.Picks)
	p.tellTime()
	for _, c := range commands {
		if err := p.do(c.Pos, func() { p.prepare(c) }); err != nil {
			return err
		}
	}
	if first {
		if err := p.checkInvariants(false); err != nil {
			return err
		}
	}
	for _, c := range commands {
		if err := errors.Join(ctx.Err(), p.perform(ctx, c)); err != nil {
			return err
		}
	}
	return nil
}

// do runs some evaluation for the command at a place.
func (p *player) do(pos source.Pos, work func()) error {
	var stopped *eval.Unsupported
	p.Pos = pos
	if h := syntax.Catch[eval.Hazard](func() { stopped = p.Attempt(work) }); h != nil {
		return failure{pos, fmt.Sprintf("%s at %s", h.Abort.Message, h.Abort.Pos)}
	} else if stopped != nil {
		return *stopped
	}
	return nil
}

func (p *player) prepare(c *syntax.Command) {
	switch c.Text {
	case "set":
		p.Update(c.Terms[0], nil, p.Term(c.Terms[1], nil))
		p.Commit()
	case "pick":
		for _, v := range c.Picks {
			p.Picks[v] = p.Term(c.Terms[0], nil)
		}
	}
}

func (p *player) holds(t *syntax.Term) (holds bool, err error) {
	err = p.do(t.Pos, func() { holds = p.Term(t, nil).Holds() == eval.Always })
	return holds, err
}

func (p *player) perform(ctx context.Context, c *syntax.Command) error {
	switch {
	case c.Text == "check":
		holds, err := p.holds(c.Terms[0])
		p.Checks++
		if !holds && err == nil {
			return failure{c.Pos, "the check " + c.Statement + " fails" + p.sides(c.Terms[0])}
		}
		return err
	case c.Text == "exec":
		return p.do(c.Pos, func() {
			p.Rule(c.Rule, nil)
			p.Commit()
		})
	case c.Text == "step" && c.Terms == nil:
		return p.step(c.Pos)
	case c.Text == "step":
		for range maxSteps {
			if done, err := p.holds(c.Terms[0]); done || err != nil {
				return err
			}
			if err := errors.Join(ctx.Err(), p.step(c.Pos)); err != nil {
				return err
			}
		}
		return fmt.Errorf("%s: %s is still false after the limit of %d steps", c.Pos, c.Statement, maxSteps)
	}
	return nil
}

// sides gives the value of the left side of an equation that fails.
func (p *player) sides(t *syntax.Term) (text string) {
	if t.Kind == syntax.ApplyTerm && t.Function == nil && t.Text == "eq" {
		_ = p.do(t.Pos, func() { text = ": the left side is " + p.Term(t.Args[0], nil).Key() }) // it was just evaluated
	}
	return text
}

func (p *player) step(pos source.Pos) error {
	p.Steps++
	if err := p.do(pos, func() { p.Call(p.Root.Main, nil, nil, nil) }); err != nil {
		return err
	}
	if err := p.checkInvariants(true); err != nil {
		return err
	}
	if err := p.do(pos, p.Commit); err != nil {
		return err
	}
	p.tellTime()
	return p.checkInvariants(false)
}

// checkInvariants checks those that read inputs, or else the others.
func (p *player) checkInvariants(withInputs bool) error {
	for _, inv := range p.invariants {
		var holds bool
		var err error
		if p.Tracking(func() { holds, err = p.holds(inv.Terms[0]) }).Input && !withInputs {
			continue
		}
		if !holds && err == nil {
			err = failure{inv.Pos, "the invariant " + inv.Statement + " is violated"}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *player) tellTime() {
	for i := 0; i < len(p.Files) && !p.ownTime; i++ {
		for _, fn := range p.Files[i].Functions {
			if c := check.ClockOf(fn); c != nil {
				p.Put(fn, eval.Int(c.After(p.Steps+1)))
			}
		}
	}
}
