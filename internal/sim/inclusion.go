package sim

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// maxMatches bounds the states of a specification that may match one prefix of a run.
const maxMatches = 20_000

// Escapes returns the shortest prefix of x that no run of the specification matches, or nil.
//
// It follows all runs of the specification at once. Between two steps of x the specification's own
// agents may make any moves that change nothing visible; the environment moves when, and as, it does in x.
func (x *Execution) Escapes(r *asm.Refinement) (*Execution, error) {
	for _, f := range r.Spec.Functions {
		if f.Role == asm.Controlled && f.Init == nil {
			return nil, fmt.Errorf("%w: the specification's %s has no initial value", ErrUndecided, f.Name)
		}
	}
	t := tracker{r: r, impl: x.World, spec: NewWorld(r.Spec, x.World.Sizes, x.World.start.get)}
	view, err := t.implView(x.First)
	if err != nil {
		return nil, err
	}
	if err = t.spec.Begins(); err != nil && !errors.Is(err, ErrExcluded) {
		return nil, err
	}
	matches := map[string]*State{}
	if err == nil {
		if _, err := t.admit(matches, Initial(), view); err != nil {
			return nil, err
		}
	}
	for n := 0; ; n++ {
		if len(matches) == 0 {
			return x.Prefix(n, true), nil
		}
		if n == len(x.Steps) || x.Steps[n].Faults != nil {
			return nil, nil
		}
		next, err := t.implView(x.Steps[n].After)
		if err != nil {
			return nil, err
		}
		if matches, err = t.follow(matches, x.Steps[n].Moves[0], view, next); err != nil {
			return nil, err
		}
		view = next
	}
}

type tracker struct {
	r          *asm.Refinement
	impl, spec *World
}

// view writes down what is visible of a state of the specification.
func (t *tracker) view(s *State) (string, error) {
	var text strings.Builder
	for _, o := range t.r.Visible {
		err := t.spec.Each(source.Pos{}, o.Vars, func(env *Env, _ []asm.Value) error {
			v, err := t.spec.Eval(o.Term, s, env)
			text.WriteString(v.String() + ";")
			return err
		})
		if err != nil {
			return "", err
		}
	}
	return text.String(), nil
}

// implView is the view of the state of the specification that s maps to.
func (t *tracker) implView(s *State) (string, error) {
	e := evaluator{w: t.impl, state: s}
	t.spec.mapped = func(loc asm.Location) asm.Value { return e.use(t.r.Maps[loc.Func], loc.Args) }
	defer func() { t.spec.mapped = nil }()
	view, err := t.view(Initial())
	return view, errors.Join(err, e.err)
}

// admit adds s to set if it has the given view, and reports whether it is new there.
func (t *tracker) admit(set map[string]*State, s *State, view string) (bool, error) {
	if got, err := t.view(s); err != nil || got != view {
		return false, err
	}
	id := t.spec.Fingerprint(s)
	if set[id] != nil {
		return false, nil
	}
	set[id] = s
	if len(set) > maxMatches {
		return false, fmt.Errorf("%w: more than %d states of the specification match the run", ErrUndecided, maxMatches)
	}
	return true, nil
}

// follow returns the states that match after one more move of the implementation.
func (t *tracker) follow(matches map[string]*State, move *Move, view, nextView string) (map[string]*State, error) {
	shared := slices.Contains(t.r.Environment, move.Agent.Universe)
	if !shared && view == nextView {
		return matches, nil
	}
	next := map[string]*State{}
	var queue []*State
	for _, s := range matches {
		queue = append(queue, s)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, agent := range t.spec.Agents() {
			var err error
			switch {
			case !slices.Contains(t.r.Environment, agent.Universe):
				err = t.spec.Successors(queue[0], agent, func(step *Step) error {
					if step.Faults != nil || !step.busy() {
						return nil
					}
					fresh, err := t.admit(matches, step.After, view)
					if fresh {
						queue = append(queue, step.After)
					}
					if !shared && err == nil {
						_, err = t.admit(next, step.After, nextView)
					}
					return err
				})
			case agent == move.Agent:
				err = t.together(queue[0], move, next, nextView)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return next, nil
}

// together makes the environment's move in the specification, on the inputs of the same names.
func (t *tracker) together(s *State, move *Move, next map[string]*State, view string) error {
	external := func(loc asm.Location) asm.Value {
		f := t.impl.Machine.External(loc.Func.Name)
		switch {
		case f == nil:
			return nil
		case len(f.Params) != len(loc.Args):
			return asm.Undef
		}
		return (&evaluator{w: t.impl, move: move}).read(asm.Location{Func: f, Args: loc.Args})
	}
	// The step has some other value in the place of one that is outside its type.
	outside := func(a asm.Assignment) bool {
		v := external(a.Location)
		return v != nil && !a.Func.Result.Has(v)
	}
	return t.spec.successors(s, move.Agent, external, func(step *Step) error {
		if step.Faults != nil || slices.ContainsFunc(step.Moves[0].Externals(), outside) {
			return nil
		}
		_, err := t.admit(next, step.After, view)
		return err
	})
}
