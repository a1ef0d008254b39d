package sim

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A delay has infinitely many instants, but a formula that is linear in CT changes its truth at only a few.
// To find them, the formula is evaluated at two times inside an interval, with a log of its comparisons. As long
// as no earlier comparison changes its outcome within the interval, the next one is linear there, so its two
// values give its root. A root inside splits the interval. If there is none, the formula is constant on it.

// maxInstants bounds the instants that stand for one delay.
const maxInstants = 10_000

func (w *World) readsTime(t asm.Term) bool {
	if !w.Machine.Timed {
		return false
	}
	reads, known := w.readers[t]
	if !known {
		if w.readers == nil {
			w.readers = map[asm.Term]bool{}
		}
		reads = asm.NeedsOf(t)&asm.NeedsTime != 0
		w.readers[t] = reads
	}
	return reads
}

// Instants returns, in order, states that stand for all instants of the delay from s until a time: the conditions
// about states have the same truth at any other instant as at the nearest of these, on one side. The last is its end.
func (w *World) Instants(s *State, until *big.Rat, env *Env, conditions ...asm.Condition) ([]*State, error) {
	sp := splitter{w: w, state: s, env: env, instants: []*State{s}}
	for _, c := range conditions {
		if !c.OnMove && w.readsTime(c.Formula) {
			sp.formulas = append(sp.formulas, c.Formula)
		}
	}
	if until.Cmp(s.Time) == 0 {
		return sp.instants, nil
	}
	if len(sp.formulas) > 0 {
		if err := sp.split(s.Time, until); err != nil {
			return nil, err
		}
	}
	return append(sp.instants, s.At(until)), nil
}

// firstInstant returns an early instant of a delay at which a formula is true, or nil if there is none.
func (w *World) firstInstant(t asm.Term, s *State, until *big.Rat, env *Env) (*State, error) {
	instants, err := w.Instants(s, until, env, asm.Condition{Formula: t})
	if err != nil {
		return nil, err
	}
	for _, instant := range instants {
		holds, err := w.Holds(t, instant, env)
		if err != nil {
			return nil, err
		}
		if holds {
			return instant, nil
		}
	}
	return nil, nil
}

type splitter struct {
	w        *World
	state    *State
	env      *Env
	formulas []asm.Term
	instants []*State
}

var errNotLinear = fmt.Errorf("%w: a formula is not linear in CT, so it cannot be followed through a delay", ErrUndecided)

// split adds instants for the open interval between two times.
func (sp *splitter) split(from, to *big.Rat) error {
	if len(sp.instants) > maxInstants {
		return errNotLinear
	}
	third := arithmetic(asm.Divide, arithmetic(asm.Sub, to, from), big.NewRat(3, 1))
	early, err := sp.logAt(arithmetic(asm.Add, from, third))
	if err != nil {
		return err
	}
	late, err := sp.logAt(arithmetic(asm.Sub, to, third))
	if err != nil {
		return err
	}
	ends := []*big.Rat{third}
	for i := range min(len(early), len(late)) {
		a, b := early[i], late[i]
		if a.kind != keepsSign || b.kind != keepsSign {
			if !a.stable(b) {
				return errNotLinear
			}
			continue
		}
		rise := arithmetic(asm.Sub, b.x, a.x)
		first, last := arithmetic(asm.Sub, a.x, rise), arithmetic(asm.Add, b.x, rise)
		if first.Sign()*last.Sign() < 0 {
			thirds := arithmetic(asm.Divide, first, rise)
			return sp.splitAt(from, arithmetic(asm.Sub, from, arithmetic(asm.Mul, thirds, third)), to)
		}
		ends = append(ends, first, last)
	}
	if len(early) != len(late) {
		return errNotLinear
	}
	// In the later rounds of a lasso, no root may drift into the interval.
	for i := 0; i < len(ends) && sp.w.log != nil; i++ {
		sp.w.log.add(keepsSign, ends[i], nil)
	}
	middle := arithmetic(asm.Divide, arithmetic(asm.Add, from, to), big.NewRat(2, 1))
	sp.instants = append(sp.instants, sp.state.At(middle))
	return nil
}

func (sp *splitter) splitAt(from, root, to *big.Rat) error {
	if err := sp.split(from, root); err != nil {
		return err
	}
	sp.instants = append(sp.instants, sp.state.At(root))
	return sp.split(root, to)
}

// logAt returns the arithmetic that the formulas do at a time.
func (sp *splitter) logAt(t *big.Rat) ([]logEntry, error) {
	outer := sp.w.log
	defer func() { sp.w.log = outer }()
	sp.w.log = &arithmeticLog{dense: true}
	for _, formula := range sp.formulas {
		if _, err := sp.w.Eval(formula, sp.state.At(t), sp.env); err != nil {
			return nil, err
		}
	}
	return slices.Clip(sp.w.log.entries), nil
}
