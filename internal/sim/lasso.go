package sim

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// ErrNoLoop is the cause of errors about a lasso whose rounds are not all alike.
var ErrNoLoop = errors.New("the loop does not repeat for ever")

// An arithmeticLog records what one round of a loop computed.
//
// Times and counters grow from round to round, so a lasso never returns to the same state. But if two
// rounds take the same path through linear operations and add the same amounts to the state, every
// value is linear in the number of the round. The path is then the same for ever if no comparison is
// heading for a change of sign. A nil log records nothing.
type arithmeticLog struct {
	entries []logEntry
	// dense is set if numbers change continuously, so that one that is whole does not stay so.
	dense bool
}

type logEntry struct {
	kind entryKind
	x, y *big.Rat
}

type entryKind uint8

const (
	keepsSign   entryKind = iota // x never changes its sign
	neverGrows                   // x never grows
	keepsValue                   // x never changes
	keepsFactor                  // x or y never changes
)

func (l *arithmeticLog) add(kind entryKind, x, y *big.Rat) {
	l.entries = append(l.entries, logEntry{kind, x, y})
}

func (l *arithmeticLog) compared(a, b asm.Value) {
	if x, y, ok := numbers(a, b); ok && l != nil {
		l.add(keepsSign, arithmetic(asm.Sub, x, y), nil)
	}
}

func (l *arithmeticLog) bounded(t, bound *big.Rat) {
	if l != nil {
		l.add(neverGrows, arithmetic(asm.Sub, t, bound), nil)
	}
}

func (l *arithmeticLog) fixed(values ...asm.Value) {
	for _, v := range values {
		if n, ok := v.(asm.Number); ok && l != nil {
			l.add(keepsValue, n.Rat, nil)
		}
	}
}

func (l *arithmeticLog) member(v asm.Value, t asm.Type) {
	n, ok := v.(asm.Number)
	if l == nil || !ok || t.Numbers == nil || t.Numbers.Real {
		return
	}
	if l.dense || !n.Rat.IsInt() {
		l.fixed(v)
	}
	for _, bound := range []*big.Int{t.Numbers.Lo, t.Numbers.Hi} {
		if bound != nil {
			l.compared(v, asm.Number{Rat: new(big.Rat).SetInt(bound)})
		}
	}
}

func (l *arithmeticLog) computed(op asm.Op, x, y *big.Rat) {
	switch {
	case l == nil || op == asm.Add || op == asm.Sub:
	case op == asm.Mul:
		l.add(keepsFactor, x, y)
	case op == asm.Divide:
		l.add(keepsValue, y, nil)
	default:
		l.fixed(asm.Number{Rat: x}, asm.Number{Rat: y})
	}
}

// stable reports whether an entry of one round and its twin of the next stay alike for ever.
func (a logEntry) stable(b logEntry) bool {
	switch growth := b.x.Cmp(a.x); {
	case a.kind != b.kind:
		return false
	case growth == 0:
		return true
	case a.kind == keepsSign:
		return growth == a.x.Sign()
	case a.kind == neverGrows:
		return growth < 0
	}
	return a.kind == keepsFactor && a.y.Cmp(b.y) == 0
}

// Starves checks that the lasso x is a fair run in which time diverges, and that it breaks l. It
// returns values of l's variables for which Start happens, and Goal never from then on.
func (x *Execution) Starves(l *asm.LeadsTo) ([]asm.Value, error) {
	if x.Loop <= 0 || x.Loop > len(x.Steps) || x.Faulty() || x.open {
		return nil, ErrNoLoop
	}
	w, loop := x.World, x.Steps[len(x.Steps)-x.Loop:]
	period := arithmetic(asm.Sub, x.Last.Time, loop[0].Before.Time)
	if w.Machine.Timed && period.Sign() <= 0 {
		return nil, fmt.Errorf("%w: time does not pass in it", ErrNoLoop)
	}
	var starved []asm.Value
	err := w.Each(source.Pos{}, l.Vars, func(env *Env, tuple []asm.Value) error {
		if starved != nil {
			return nil
		}
		pending, err := x.pendingAtEnd(l, env)
		if pending {
			starved = append([]asm.Value{}, tuple...)
		}
		return err
	})
	if starved == nil {
		return nil, cmp.Or(err, fmt.Errorf("%w: the run meets the goal after every start", ErrNoLoop))
	}
	env := (*Env)(nil).Bind(l.Vars, starved)
	return starved, x.repeats(loop, period, func(round []*Step, end *State) error {
		for i, step := range round {
			next := end
			if i+1 < len(round) {
				next = round[i+1].Before
			}
			reached, err := w.sometime(l.Goal, step, next, env)
			if err != nil || reached {
				return cmp.Or(err, fmt.Errorf("%w: a later round meets the goal", ErrNoLoop))
			}
		}
		return w.fair(round)
	})
}

// pendingAtEnd reports whether the start of l is true at some instant of x, and its goal at none from then on.
func (x *Execution) pendingAtEnd(l *asm.LeadsTo, env *Env) (pending bool, err error) {
	w := x.World
	for n := range len(x.Steps) + 1 {
		from, to := x.delay(n)
		instants, err := w.Instants(from, to.Time, env, l.Start, l.Goal)
		if err != nil {
			return false, err
		}
		for i, s := range instants {
			var step *Step
			if i == len(instants)-1 && n < len(x.Steps) {
				step = x.Steps[n]
			}
			started, startErr := w.trueAt(l.Start, s, step, env)
			reached, goalErr := w.trueAt(l.Goal, s, step, env)
			if err := errors.Join(startErr, goalErr); err != nil {
				return false, err
			}
			stem := len(x.Steps) - x.Loop
			if reached && (n > stem || n == stem && step != nil) {
				return false, nil
			}
			pending = (pending || started) && !reached
		}
	}
	return pending, nil
}

// trueAt reports whether a condition is true at an instant. Step is the move that is made from it, or nil.
func (w *World) trueAt(c asm.Condition, s *State, step *Step, env *Env) (bool, error) {
	switch {
	case !c.OnMove:
		return w.Holds(c.Formula, s, env)
	case step == nil:
		return false, nil
	}
	return w.Happens(c.Formula, step, env)
}

// sometime reports whether a condition is true of a step, or at an instant of the delay from it to next.
func (w *World) sometime(c asm.Condition, step *Step, next *State, env *Env) (bool, error) {
	if c.OnMove {
		return w.Happens(c.Formula, step, env)
	}
	s, err := w.firstInstant(c.Formula, step.After, next.Time, env)
	return s != nil, err
}

// repeats runs the loop twice more, checks each round, and shows that all later ones are alike.
func (x *Execution) repeats(loop []*Step, period *big.Rat, check func(round []*Step, end *State) error) error {
	w, unrolled := x.World, *x
	unrolled.Steps = slices.Clone(x.Steps)
	defer func() { w.log = nil }()
	var logs []*arithmeticLog
	states := []*State{x.Last}
	for round := int64(1); round <= 2; round++ {
		w.log = &arithmeticLog{}
		shift := arithmetic(asm.Mul, period, big.NewRat(round, 1))
		for _, step := range loop {
			var movers []Inputs
			for _, m := range step.Moves {
				movers = append(movers, Inputs{m.Agent, m.externals.get, recorded(m.Choices)})
			}
			switch err := unrolled.extend(arithmetic(asm.Add, step.Before.Time, shift), movers); {
			case errors.Is(err, ErrUndecided):
				return err
			case err != nil:
				return fmt.Errorf("%w: %w", ErrNoLoop, err)
			}
		}
		switch err := unrolled.finish(arithmetic(asm.Add, x.Last.Time, shift)); {
		case errors.Is(err, ErrUndecided):
			return err
		case err != nil || unrolled.Faulty():
			return fmt.Errorf("%w: a later round cannot end", ErrNoLoop)
		}
		if err := check(unrolled.Steps[len(unrolled.Steps)-len(loop):], unrolled.Last); err != nil {
			return err
		}
		logs, states = append(logs, w.log), append(states, unrolled.Last)
	}
	w.log = nil
	if !slices.EqualFunc(logs[0].entries, logs[1].entries, logEntry.stable) {
		return fmt.Errorf("%w: a comparison will come out differently", ErrNoLoop)
	}
	for cell := range states[2].Cells() {
		first := w.Read(loop[0].Before, cell.Location)
		if _, _, numeric := numbers(first, cell.Value); !numeric && !asm.Equal(first, cell.Value) {
			return fmt.Errorf("%w: %s does not come back", ErrNoLoop, cell.Location)
		}
		if !linear(w.Read(states[0], cell.Location), w.Read(states[1], cell.Location), cell.Value) {
			return fmt.Errorf("%w: %s does not change evenly", ErrNoLoop, cell.Location)
		}
	}
	return nil
}

func linear(a, b, c asm.Value) bool {
	x, y, ok := numbers(a, b)
	if !ok {
		return asm.Equal(a, b) && asm.Equal(b, c)
	}
	return asm.Equal(c, asm.Number{Rat: arithmetic(asm.Add, y, arithmetic(asm.Sub, y, x))})
}

// fair checks that repeating round for ever meets every fairness assumption.
func (w *World) fair(round []*Step) error {
	for _, f := range w.Machine.Fairness {
		err := w.Each(f.Pos, f.Vars, func(env *Env, tuple []asm.Value) error {
			var failed error
			often := func(t asm.Term) bool {
				return slices.ContainsFunc(round, func(step *Step) bool {
					happens, err := w.Happens(t, step, env)
					failed = cmp.Or(failed, err)
					return happens
				})
			}
			if !often(f.Then) && !slices.ContainsFunc(f.If, func(t asm.Term) bool { return !often(t) }) {
				return cmp.Or(failed, fmt.Errorf("%w: it is not fair under %s(%s)", ErrNoLoop, f.Name, asm.Join(tuple)))
			}
			return failed
		})
		if err != nil {
			return err
		}
	}
	return nil
}
