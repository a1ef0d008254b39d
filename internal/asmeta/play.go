package asmeta

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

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

func (f failure) Error() string      { return f.pos.String() + ": " + f.message }
func (failure) Is(target error) bool { return target == ErrFailed }

// A player carries out a scenario.
type player struct {
	*interpreter
	Tally
	invariants []*property
	// ownTime is set if the scenario sets a clock. Otherwise each step takes one second.
	ownTime bool
}

// Play runs the scenario. The seed decides the choices that it does not pick.
func (s *Scenario) Play(ctx context.Context, seed uint64) (Tally, error) {
	p := &player{interpreter: newInterpreter(s.model, rand.New(rand.NewPCG(seed, 0))), invariants: slices.Clone(s.invariants)}
	for _, prop := range s.model.properties() {
		if prop.logic() == invariant {
			p.invariants = append(p.invariants, prop)
		}
	}
	p.ownTime = slices.ContainsFunc(s.commands, func(c *command) bool { return c.text == "set" && clockOf(c.terms[0].function) != nil })
	// The sets and picks up to a step take effect at once, before the checks among them.
	for rest, first := s.commands, true; first || len(rest) > 0; first = false {
		end := slices.IndexFunc(rest, func(c *command) bool { return c.text == "step" }) + 1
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

func (p *player) stretch(ctx context.Context, commands []*command, first bool) error {
	clear(p.picks)
	p.tellTime()
	for _, c := range commands {
		if err := p.do(c.pos, func() { p.prepare(c) }); err != nil {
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
	var stopped *Unsupported
	p.pos = pos
	if h := catch[hazard](func() { stopped = p.attempt(work) }); h != nil {
		return failure{pos, fmt.Sprintf("%s at %s", h.abort.Message, h.abort.Pos)}
	} else if stopped != nil {
		return *stopped
	}
	return nil
}

func (p *player) prepare(c *command) {
	switch c.text {
	case "set":
		p.update(c.terms[0], nil, p.term(c.terms[1], nil))
		p.commit()
	case "pick":
		for _, v := range c.picks {
			p.picks[v] = p.term(c.terms[0], nil)
		}
	}
}

func (p *player) holds(t *term) (holds bool, err error) {
	err = p.do(t.pos, func() { holds = p.term(t, nil).holds() == always })
	return holds, err
}

func (p *player) perform(ctx context.Context, c *command) error {
	switch {
	case c.text == "check":
		holds, err := p.holds(c.terms[0])
		if p.Checks++; !holds && err == nil {
			return failure{c.pos, "the check " + c.statement + " fails" + p.sides(c.terms[0])}
		}
		return err
	case c.text == "exec":
		return p.do(c.pos, func() {
			p.rule(c.rule, nil)
			p.commit()
		})
	case c.text == "step" && c.terms == nil:
		return p.step(c.pos)
	case c.text == "step":
		for range maxSteps {
			if done, err := p.holds(c.terms[0]); done || err != nil {
				return err
			}
			if err := errors.Join(ctx.Err(), p.step(c.pos)); err != nil {
				return err
			}
		}
		return fmt.Errorf("%s: %s is still false after the limit of %d steps", c.pos, c.statement, maxSteps)
	}
	return nil
}

// sides gives the value of the left side of an equation that fails.
func (p *player) sides(t *term) (text string) {
	if t.kind == applyTerm && t.function == nil && t.text == "eq" {
		_ = p.do(t.pos, func() { text = ": the left side is " + p.term(t.args[0], nil).key() }) // it was just evaluated
	}
	return text
}

func (p *player) step(pos source.Pos) error {
	p.Steps++
	if err := p.do(pos, func() { p.call(p.root.main, nil, nil, nil) }); err != nil {
		return err
	}
	if err := p.checkInvariants(true); err != nil {
		return err
	}
	if err := p.do(pos, p.commit); err != nil {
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
		if p.tracking(func() { holds, err = p.holds(inv.terms[0]) }).input && !withInputs {
			continue
		}
		if !holds && err == nil {
			err = failure{inv.pos, "the invariant " + inv.statement + " is violated"}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *player) tellTime() {
	for i := 0; i < len(p.files) && !p.ownTime; i++ {
		for _, fn := range p.files[i].functions {
			if c := clockOf(fn); c != nil {
				p.put(fn, integer(c.after(p.Steps+1)))
			}
		}
	}
}
