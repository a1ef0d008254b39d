package sim

import (
	"context"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// Tidy makes a run easier to read, in ways after which check still accepts it: short lists of plain
// elements, inputs at their defaults, no needless agent in a step, and early, whole times.
func Tidy(ctx context.Context, x *Execution, check func(*Execution) error) *Execution {
	const maxSteps = 60
	if len(x.Steps) > maxSteps {
		return x
	}
	t := tidier{ctx: ctx, x: x, check: check}
	for i := range x.Steps {
		t.thin(i)
		for j := range t.x.Steps[i].Moves {
			t.simplifyInputs(i, j)
		}
	}
	if x.World.Machine.Timed {
		t.scale()
		for i := range len(x.Steps) + 1 {
			t.hasten(i)
		}
		t.scale()
	}
	return t.x
}

type tidier struct {
	ctx   context.Context
	x     *Execution
	check func(*Execution) error
}

// try keeps an edit if the result is still a run of interest.
func (t *tidier) try(edit func(*asm.Run)) bool {
	if t.ctx.Err() != nil {
		return false
	}
	run := t.x.Run()
	edit(run)
	x, err := Replay(t.x.World.Machine, run, nil)
	if err != nil || t.check(x) != nil {
		return false
	}
	t.x = x
	return true
}

func (t *tidier) thin(i int) {
	for j := len(t.x.Steps[i].Moves) - 1; j >= 0; j-- {
		t.try(func(run *asm.Run) { run.Steps[i].Moves = slices.Delete(run.Steps[i].Moves, j, j+1) })
	}
}

func (t *tidier) simplifyInputs(i, j int) {
	for _, a := range t.x.Steps[i].Moves[j].Externals() {
		set := func(v asm.Value) bool {
			return t.try(func(run *asm.Run) {
				move := &run.Steps[i].Moves[j]
				move.Externals = append(move.Externals, asm.Assignment{Location: a.Location, Value: v})
			})
		}
		if _, isList := a.Value.(asm.List); isList {
			t.simplifyList(a.Value, set)
		} else if plain := firstValue(a.Func.Result); !asm.Equal(a.Value, plain) {
			set(plain)
		}
	}
}

// simplifyList shortens a list, and puts an element of the n-th universe in the n-th place.
func (t *tidier) simplifyList(v asm.Value, set func(asm.Value) bool) {
	list, _ := v.(asm.List)
	for n := min(len(list)-1, 4); n > 0 && set(list[:n]); n-- {
		list = list[:n]
	}
	universes := slices.DeleteFunc(slices.Clone(t.x.World.Machine.Universes), func(u *asm.Universe) bool { return u.Component != nil })
	for i := range min(len(list), 8) {
		put := func(item asm.Value) bool {
			edited := slices.Clone(list)
			if edited[i] = item; !set(edited) {
				return false
			}
			list = edited
			return true
		}
		if e, ok := list[i].(asm.Element); i >= len(universes) || ok && e.Universe == universes[i] || !put(asm.Element{Universe: universes[i]}) {
			t.simplifyList(list[i], put)
		}
	}
}

// retime applies f to the time of step i and of all that follows.
func retime(run *asm.Run, from int, f func(*big.Rat) *big.Rat) {
	for i := from; i < len(run.Steps); i++ {
		run.Steps[i].Time = f(run.Steps[i].Time)
	}
	if run.End != nil {
		run.End = f(run.End)
	}
}

// hasten shortens the delay before step i, or the last delay.
func (t *tidier) hasten(i int) {
	before, after := t.x.First.Time, t.x.Last.Time
	if i > 0 {
		before = t.x.Steps[i-1].Before.Time
	}
	if i < len(t.x.Steps) {
		after = t.x.Steps[i].Before.Time
	}
	delay := arithmetic(asm.Sub, after, before)
	for n := int64(0); big.NewRat(n, 1).Cmp(delay) < 0 && n < 1<<20; n += 1 + n/8 {
		saved := arithmetic(asm.Sub, delay, big.NewRat(n, 1))
		if t.try(func(run *asm.Run) { retime(run, i, func(x *big.Rat) *big.Rat { return arithmetic(asm.Sub, x, saved) }) }) {
			return
		}
	}
}

// scale changes the unit of time so that all times and real constants are whole, and small.
func (t *tidier) scale() {
	t.try(func(run *asm.Run) {
		denominators, numerators := big.NewInt(1), new(big.Int)
		each := func(f func(*big.Rat) *big.Rat) {
			retime(run, 0, f)
			run.Begin = f(run.Begin)
			for i, a := range run.Start {
				if n, ok := a.Value.(asm.Number); ok && a.Func.Result.Covers(asm.RealType) {
					run.Start[i].Value = asm.Number{Rat: f(n.Rat)}
				}
			}
		}
		each(func(x *big.Rat) *big.Rat {
			common := new(big.Int).GCD(nil, nil, denominators, x.Denom())
			denominators.Mul(denominators, common.Quo(x.Denom(), common))
			numerators.GCD(nil, nil, numerators, x.Num())
			return x
		})
		if numerators.Sign() != 0 {
			factor := new(big.Rat).SetFrac(denominators, numerators)
			each(func(x *big.Rat) *big.Rat { return arithmetic(asm.Mul, x, factor) })
		}
	})
}
