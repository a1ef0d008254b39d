package finite

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/logic"
)

// An Explorer makes random runs, and goes on from the states of a rare kind (Ecoffet et al., Go-Explore). Most
// constants allow only dull runs, and most runs soon look alike.
type Explorer struct {
	*Walker
	// masks has the pins of each predicate, and of each value of each other function, of the state.
	masks []State
	// kinds is indexed by how many pins of each mask are true, roughly.
	kinds map[string]*kind
	all   []*kind
}

type kind struct {
	// example is one of its states, drawn evenly. Visits counts them, and how often it was gone on from.
	example      *Path
	seen, visits int
}

// Explorer returns one whose runs depend only on the seed.
func (in *Instance) Explorer(seed uint64) *Explorer {
	e := &Explorer{Walker: in.walker(rand.New(rand.NewPCG(seed, 0x77616c6b))), kinds: map[string]*kind{}}
	for _, f := range in.funcs {
		if in.tier(f) != Changing || f.Result.Uninterpreted() {
			continue
		}
		for i := range in.cells[f][0].wires {
			pins := map[circuit.Wire]bool{}
			for _, c := range in.cells[f] {
				pins[c.wires[i]] = true
			}
			if i > 0 || f.Result == logic.Bool {
				e.masks = append(e.masks, in.StateOf(func(pin circuit.Wire) bool { return pins[pin] }))
			}
		}
	}
	return e
}

// Explore makes one more walk, and visits its states. It returns the run if that breaks a goal.
func (e *Explorer) Explore(visit func(State)) *Run {
	const long, short = 40, 12
	var from *Path
	moves := long
	switch dice := e.rand.IntN(8); {
	case len(e.all) == 0 || dice == 0:
		from = e.Start(nil)
	case dice < 2:
		from = e.Start(e.rare().State)
	case dice < 5:
		like := e.rare()
		from, moves = e.replay(e.Start(like.State), like), short/2
	default:
		from, moves = e.rare(), short
	}
	if from == nil {
		return nil
	}
	return e.Walk(from, moves, func(p *Path) {
		e.file(p)
		visit(p.State)
	})
}

// replay makes most moves of another path from a first state, which may be nil, as far as they are possible there.
func (e *Explorer) replay(p, like *Path) *Path {
	if p == nil {
		return nil
	}
	e.load(p.State)
	e.in.spend(e.program.Run(Rigid) + e.program.Run(Changing))
	if e.program.Word(e.in.Misfit) != 0 {
		return p
	}
	e.listChoices()
	skipped := 0.1 * float64(e.rand.IntN(3))
	for _, old := range e.in.run(like).states[1:] {
		if e.rand.Float64() < skipped {
			continue
		}
		// The first case has the same inputs, and each other one differs in some.
		for _, choices := range e.choices {
			e.dice.throw(e.program, choices)
			if slices.ContainsFunc(choices, func(pin circuit.Wire) bool { return pin == circuit.False || slices.Contains(old.inputs, pin) }) {
				e.keep(choices, old.inputs, e.rand.Uint64()|e.rand.Uint64()|1)
			}
		}
		e.in.spend(e.program.Run(step) + 16*len(e.choices))
		cases := e.program.Word(e.busy) &^ e.program.Word(e.breaks) & e.program.Word(e.effects[old.effect])
		if cases == 0 {
			continue
		}
		p = e.take(p, cases, old.effect)
		e.load(p.State)
		e.in.spend(e.program.Run(Changing))
	}
	return p
}

// keep gives an input its old value in some cases.
func (e *Explorer) keep(choices, old []circuit.Wire, cases uint64) {
	for _, pin := range choices {
		switch {
		case pin == circuit.False:
		case slices.Contains(old, pin):
			e.program.Set(pin, e.program.Word(pin)|cases)
		default:
			e.program.Set(pin, e.program.Word(pin)&^cases)
		}
	}
}

// rare returns a state of the least visited of a few kinds.
func (e *Explorer) rare() *Path {
	const tournament = 4
	best := e.all[e.rand.IntN(len(e.all))]
	for range tournament - 1 {
		if other := e.all[e.rand.IntN(len(e.all))]; other.visits < best.visits {
			best = other
		}
	}
	best.visits++
	return best.example
}

func (e *Explorer) file(p *Path) {
	counts := make([]byte, len(e.masks))
	for i, mask := range e.masks {
		count := 0
		for j, word := range mask {
			count += bits.OnesCount64(word & p.State[j])
		}
		counts[i] = byte(min(count, 3))
	}
	k := e.kinds[string(counts)]
	if k == nil {
		k = &kind{}
		e.kinds[string(counts)], e.all = k, append(e.all, k)
	}
	k.seen++
	k.visits++
	if e.rand.IntN(k.seen) == 0 {
		k.example = p
	}
}
