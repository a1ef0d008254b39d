package sim

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// A Move is what one agent did.
type Move struct {
	Agent   asm.Element
	Updates []Update
	Events  []Event
	// Choices has an entry for each choose that ran, in Chooses: what it took, or nil.
	Choices [][]asm.Value
	Chooses []*asm.Choose

	externals *table
}

// Externals lists the external locations that were read, by the rules or by a formula about the move.
func (m *Move) Externals() []asm.Assignment { return slices.Clone(m.externals.order) }

// Inputs lists the external locations that the rules read, and with others, any more that are not at their default.
func (m *Move) Inputs(others bool) []asm.Assignment {
	return slices.DeleteFunc(m.Externals(), func(a asm.Assignment) bool {
		return (!others || asm.Equal(a.Value, firstValue(a.Func.Result))) &&
			!slices.ContainsFunc(m.Events, func(ev Event) bool { return ev.Source.Func == a.Func })
	})
}

// An Update is a new content for a location.
type Update struct {
	asm.Assignment
	Pos source.Pos
	// Macros holds the indices of the events of the macros that made the update, outermost first.
	Macros []int
}

// An Event is something that a move did, with the values that it carries.
type Event struct {
	Source asm.Source
	Values []asm.Value
	Pos    source.Pos
}

// A Chooser decides a choose. It returns nil if there is no candidate.
type Chooser func(c *Choice) ([]asm.Value, error)

// A Choice is a choose rule that is being executed.
type Choice struct {
	Rule *asm.Choose
	x    *executor
	env  *Env
}

// Admits reports whether values satisfy the guard.
func (c *Choice) Admits(values []asm.Value) bool {
	if len(values) != len(c.Rule.Vars) {
		return false
	}
	for i, v := range c.Rule.Vars {
		if !valid(v.Type, values[i], c.x.w.Sizes) {
			return false
		}
	}
	return c.x.holds(c.Rule.Guard, c.env.Bind(c.Rule.Vars, values))
}

// Candidates lists tuples that satisfy the guard, and tells whether those are all.
func (c *Choice) Candidates() (tuples [][]asm.Value, all bool) {
	_, all = c.x.search(c.Rule.Vars, c.env, filter{c.Rule.Guard, true}, func(env *Env, tuple []asm.Value) bool {
		if c.x.holds(c.Rule.Guard, env) {
			tuples = append(tuples, slices.Clone(tuple))
		}
		return false
	})
	return tuples, all
}

// An executor collects the updates of a rule.
type executor struct {
	evaluator
	choose  Chooser
	updates []Update
	macros  []int
	// faults is the step that gets the faults which are met on the way.
	faults *Step
}

func (x *executor) rule(r asm.Rule, env *Env) {
	switch r := r.(type) {
	case *asm.Block:
		for _, sub := range r.Rules {
			x.rule(sub, env)
		}
	case *asm.Update:
		a := asm.Assignment{Location: asm.Location{Func: r.Func, Args: x.terms(r.Args, env)}, Value: x.term(r.Value, env)}
		x.updates = append(x.updates, Update{a, r.Pos, x.macros})
		x.event(asm.Source{Kind: asm.WasWritten, Func: r.Func}, append(slices.Clip(a.Args), a.Value), r.Pos)
	case *asm.If:
		if x.holds(r.Guard, env) {
			x.rule(r.Then, env)
		} else {
			x.rule(r.Else, env)
		}
	case *asm.Choose:
		x.chooseRule(r, env, func([]asm.Value) {})
	case *asm.Forall:
		x.exists(r.Pos, r.Vars, env, filter{r.Guard, true}, func(env *Env, _ []asm.Value) bool {
			if x.holds(r.Guard, env) {
				x.rule(r.Body, env)
			}
			return false
		})
	case *asm.Let:
		x.rule(r.Body, &Env{r.Var, x.term(r.Value, env), env})
	case *asm.Seq:
		x.seq(r, env)
	case *asm.Abort:
		x.faults.fault(r.Kind, fmt.Sprintf("%s at %s", r.Message, r.Pos))
	case *asm.Call:
		x.call(r, x.terms(r.Args, env))
	default:
		panic(fmt.Sprintf("sim: unknown rule %T", r))
	}
}

func (x *executor) call(r *asm.Call, args []asm.Value) {
	defer func(outer []int) { x.macros = outer }(x.macros)
	x.macros = append(slices.Clip(x.macros), len(x.move.Events))
	x.event(asm.Source{Kind: asm.Ran, Macro: r.Macro}, args, r.Pos)
	if !x.inDomain(r.Macro.Params, args) {
		x.faults.fault(asm.InDomain, fmt.Sprintf("%[1]s(%s) at %s is outside the domain of %[1]s", r.Macro.Name, asm.Join(args), r.Pos))
	}
	env := (*Env)(nil).Bind(r.Macro.Params, args)
	if choose, ok := r.Macro.Body.(*asm.Choose); ok {
		x.chooseRule(choose, env, func(chosen []asm.Value) {
			x.event(asm.Source{Kind: asm.Chose, Macro: r.Macro}, slices.Concat(args, chosen), r.Pos)
		})
		return
	}
	x.rule(r.Macro.Body, env)
}

func (x *executor) chooseRule(r *asm.Choose, env *Env, found func([]asm.Value)) {
	// Trying candidates is not an event.
	recording := x.recording
	x.recording = false
	chosen, err := x.choose(&Choice{r, x, env})
	if x.recording = recording; err != nil {
		x.fail(err)
		return
	}
	x.move.Choices, x.move.Chooses = append(x.move.Choices, chosen), append(x.move.Chooses, r)
	if chosen == nil {
		x.rule(r.IfNone, env)
		return
	}
	found(chosen)
	x.rule(r.Body, env.Bind(r.Vars, chosen))
}
