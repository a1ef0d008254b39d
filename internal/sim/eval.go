package sim

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// An Env binds variables. The nil Env binds none.
type Env struct {
	variable *asm.Variable
	value    asm.Value
	outer    *Env
}

// Bind returns env with each of vars bound to its value.
func (env *Env) Bind(vars []*asm.Variable, values []asm.Value) *Env {
	for i, v := range vars {
		env = &Env{v, values[i], env}
	}
	return env
}

func (env *Env) lookup(v *asm.Variable) asm.Value {
	for env.variable != v {
		env = env.outer
	}
	return env.value
}

// An evaluator computes terms in one state. After an error its results mean nothing.
type evaluator struct {
	w     *World
	state *State
	// step and move are set for terms about a move.
	step *Step
	move *Move
	// recording makes reads and macros events of the move.
	recording bool
	// lazy leaves out the operands that cannot change a result.
	lazy bool
	// searches counts the open enumerations, which share room for so many more tuples.
	searches, room int
	err            error
}

// Eval returns the value of a term about a state.
func (w *World) Eval(t asm.Term, s *State, env *Env) (asm.Value, error) {
	e := evaluator{w: w, state: s}
	v := e.term(t, env)
	return v, e.err
}

// EvalLazily is Eval for searches. It skips the operands that cannot change a result, and so their errors too.
func (w *World) EvalLazily(t asm.Term, s *State, env *Env) (asm.Value, error) {
	e := evaluator{w: w, state: s, lazy: true}
	v := e.term(t, env)
	return v, e.err
}

// Holds reports whether a formula is true in a state.
func (w *World) Holds(t asm.Term, s *State, env *Env) (bool, error) {
	v, err := w.Eval(t, s, env)
	return v == asm.True, err
}

// Happens reports whether a formula is true of some move of a step.
func (w *World) Happens(t asm.Term, step *Step, env *Env) (bool, error) {
	for _, move := range step.Moves {
		e := evaluator{w: w, state: step.Before, step: step, move: move}
		if holds := e.holds(t, env); holds || e.err != nil {
			return holds, e.err
		}
	}
	return false, nil
}

func (e *evaluator) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}

func (e *evaluator) holds(t asm.Term, env *Env) bool { return e.term(t, env) == asm.True }

func (e *evaluator) terms(ts []asm.Term, env *Env) []asm.Value {
	values := make([]asm.Value, len(ts))
	for i, t := range ts {
		values[i] = e.term(t, env)
	}
	return values
}

// fewValues has room on the stack for the arguments of most terms. Whatever keeps them must copy them.
type fewValues [4]asm.Value

func (e *evaluator) term(t asm.Term, env *Env) asm.Value {
	if e.w.work != nil {
		*e.w.work++
	}
	switch t := t.(type) {
	case *asm.Literal:
		return t.Value
	case *asm.Variable:
		return env.lookup(t)
	case asm.Me:
		return e.move.Agent
	case asm.Now:
		return asm.Number{Rat: e.state.Time}
	case asm.Changed:
		return asm.Truth(len(e.move.Updates) > 0)
	case asm.Consistent:
		return asm.Truth(e.step.Faults[asm.NoClash] == nil)
	case *asm.Read:
		return e.readTerm(t, env)
	case *asm.Use:
		return e.useTerm(t, env)
	case *asm.Operation:
		if (e.w.quiet || e.lazy) && t.Op == asm.Implies {
			return asm.Truth(!e.holds(t.Args[0], env) || e.holds(t.Args[1], env))
		}
		if (e.w.quiet || e.lazy) && (t.Op == asm.And || t.Op == asm.Or) {
			decisive := t.Op == asm.Or
			return asm.Truth(slices.ContainsFunc(t.Args, func(a asm.Term) bool { return e.holds(a, env) == decisive }) == decisive)
		}
		if e.w.slopes != nil && (t.Op == asm.And || t.Op == asm.Or || t.Op == asm.Implies) {
			return e.followedConnective(t, env)
		}
		var few fewValues
		args := few[:0]
		for _, a := range t.Args {
			args = append(args, e.term(a, env))
		}
		return e.operation(t, args)
	case *asm.Member:
		v := e.term(t.Term, env)
		e.w.log.member(v, t.Type)
		e.w.slopes.member(v, t.Type)
		return asm.Truth(t.Type.Has(v))
	case *asm.Conditional:
		if e.holds(t.If, env) {
			return e.term(t.Then, env)
		}
		return e.term(t.Else, env)
	case *asm.Quantified:
		found := e.exists(t.Pos, t.Vars, env, filter{t.Body, !t.Forall}, func(env *Env, _ []asm.Value) bool { return e.holds(t.Body, env) != t.Forall })
		return asm.Truth(found != t.Forall)
	case *asm.Binding:
		return e.term(t.Body, &Env{t.Var, e.term(t.Value, env), env})
	case *asm.Occurs:
		return asm.Truth(slices.ContainsFunc(e.move.Events, func(ev Event) bool {
			return ev.Source == t.Pattern.Source && e.holds(t.Pattern.Where, env.Bind(t.Pattern.Vars, ev.Values))
		}))
	}
	panic(fmt.Sprintf("sim: unknown term %T", t))
}

func (e *evaluator) readTerm(t *asm.Read, env *Env) asm.Value {
	var few fewValues
	args := few[:0]
	for _, a := range t.Args {
		args = append(args, e.term(a, env))
	}
	if e.recording && !e.w.quiet {
		e.event(asm.Source{Kind: asm.WasRead, Func: t.Func}, kept(args), t.Pos)
	}
	before := e.prime(t.Primed)
	v := e.readAt(t.Func, args)
	e.state = before
	return v
}

func (e *evaluator) useTerm(t *asm.Use, env *Env) asm.Value {
	var few fewValues
	args := few[:0]
	for _, a := range t.Args {
		args = append(args, e.term(a, env))
	}
	before := e.prime(t.Primed)
	v := e.use(t.Derived, args)
	e.state = before
	return v
}

// kept returns a copy of values that may outlive them.
func kept(values []asm.Value) []asm.Value {
	out := make([]asm.Value, len(values))
	copy(out, values)
	return out
}

// prime goes to the state after the step, if asked to, and returns the state to come back to.
func (e *evaluator) prime(primed bool) *State {
	before := e.state
	if primed {
		e.state = e.step.After
	}
	return before
}

func (e *evaluator) use(d *asm.Derived, args []asm.Value) asm.Value {
	if !e.inDomain(d.Params, args) {
		return asm.Undef
	}
	return e.term(d.Body, (*Env)(nil).Bind(d.Params, args))
}

func (e *evaluator) inDomain(params []*asm.Variable, args []asm.Value) bool {
	for i, p := range params {
		if e.w.log.member(args[i], p.Type); !p.Type.Has(args[i]) {
			return false
		}
	}
	return true
}

func (e *evaluator) read(loc asm.Location) asm.Value { return e.readAt(loc.Func, loc.Args) }

func (e *evaluator) readAt(f *asm.Function, args []asm.Value) asm.Value {
	e.w.log.fixed(args...)
	if !e.inDomain(f.Params, args) {
		return asm.Undef
	}
	if f.Role == asm.Controlled && e.w.mapped != nil {
		return e.w.mapped(asm.Location{Func: f, Args: kept(args)})
	}
	place := keyAt(f, args)
	if f.Role == asm.External {
		return e.move.externals.at(place, args)
	}
	if v := e.state.updated(place); v != nil {
		return v
	}
	if f.Init == nil || e.w.arbitrary {
		return e.w.start.at(place, args)
	}
	if l, ok := f.Init.(*asm.Literal); ok {
		return l.Value
	} else if v, ok := e.w.initial[place]; ok {
		return v
	}
	// The initial value is not part of the move, nor of the arithmetic that a lasso repeats.
	log := e.w.log
	e.w.log = nil
	v, err := e.w.Eval(f.Init, e.state, (*Env)(nil).Bind(f.Params, args))
	if e.w.log = log; err != nil {
		e.fail(err)
	} else if e.w.quiet {
		e.w.initial[place] = v
	}
	return v
}

func (e *evaluator) event(src asm.Source, values []asm.Value, pos source.Pos) {
	if e.recording && (!e.w.quiet || src.Func == nil) {
		e.move.Events = append(e.move.Events, Event{Source: src, Values: values, Pos: pos})
	}
}
