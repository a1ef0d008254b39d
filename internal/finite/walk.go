package finite

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sat"
)

// A Walker makes random runs of an instance.
//
// It tries 64 random inputs at once, and takes a move by its effect, so that a move with few ways to happen is as likely as
// any other. Each run weighs the effects differently (swarm testing). A solver draws the first states, and the
// moves that random inputs miss.
type Walker struct {
	in      *Instance
	rand    *rand.Rand
	program *circuit.Program
	dice    dice
	// Each of the effects says that a step gives some location of one function a new value, or a certain one.
	effects []circuit.Wire
	// breaks says that a move breaks a goal, and busy that it completes and has an effect.
	breaks, busy  circuit.Wire
	starts, moves *circuit.Query
	// next has the wire of each of the Pins after a step.
	next []circuit.Wire
	// choices has, for each input, the pins that may be true in the present run.
	choices [][]circuit.Wire
	// frozen holds the locations that the present run leaves alone while it can.
	frozen []*cell
	// rescues counts the times that the solver was asked after the dice had failed, and rescued those with a move.
	rescues, rescued int
}

func (in *Instance) walker(random *rand.Rand) *Walker {
	w := &Walker{in: in, rand: random, starts: in.Query(), moves: in.Query()}
	w.dice.rand = w.rand
	some := circuit.False
	for _, f := range in.funcs {
		for _, effect := range in.effects(f) {
			if effect != circuit.False {
				w.effects, some = append(w.effects, effect), in.Or(some, effect)
			}
		}
	}
	for _, pin := range in.Pins {
		w.next = append(w.next, in.Primed(pin))
	}
	w.breaks, w.busy = in.And(in.Move, in.Breach), in.And(in.And(in.Move, in.Completes), some)
	w.program = in.Compile(slices.Concat(w.effects, w.next, []circuit.Wire{w.breaks, w.busy, in.Misfit}, w.inputConditions())...)
	w.moves.Assert(w.busy)
	return w
}

func (w *Walker) inputConditions() []circuit.Wire {
	var all []circuit.Wire
	for _, c := range w.in.inputs {
		all = append(all, c.exists)
	}
	return all
}

// effects tells truth values and constructors apart, and not elements or numbers.
func (in *Instance) effects(f *logic.Func) []circuit.Wire {
	effects := make([]circuit.Wire, max(2, len(f.Result.Ctors)))
	for _, c := range in.cells[f] {
		for i, next := range c.next {
			kind := 0
			switch {
			case f.Result == logic.Bool:
				effects[1] = in.Or(effects[1], in.And(c.wires[i], next.Not()))
			case f.Result.Ctors != nil:
				kind = i
			}
			effects[kind] = in.Or(effects[kind], in.And(c.wires[i].Not(), next))
		}
	}
	return effects
}

// conflicts bounds each query of a walk.
const conflicts = 2000

// Walk visits a path, and goes on from it for at most so many moves. If it meets what breaks a goal, it returns that run.
func (w *Walker) Walk(p *Path, moves int, visit func(*Path)) *Run {
	w.load(p.State)
	w.in.spend(w.program.Run(Rigid) + w.program.Run(Changing))
	if p.before == nil && w.program.Word(w.in.Misfit) != 0 {
		return w.in.run(p)
	}
	w.listChoices()
	weights := make([]float64, len(w.effects))
	for i := range weights {
		weights[i] = math.Ldexp(1, w.rand.IntN(9))
	}
	w.freeze()
	visit(p)
	for range moves {
		options := w.options(p)
		for _, o := range options {
			if o.breaks {
				return w.in.run(o.Path)
			}
			visit(o.Path)
		}
		if p = w.choose(options, weights); p == nil {
			break
		}
		w.load(p.State)
		w.in.spend(w.program.Run(Changing) + 4*len(w.next))
	}
	return nil
}

// freeze picks single locations, and all those of one function at one element. A run in which everything happens that can
// would never show one agent far behind the others.
func (w *Walker) freeze() {
	w.frozen = w.frozen[:0]
	single, whole := 0.2*float64(w.rand.IntN(3)), 0.12*float64(w.rand.IntN(3))
	for _, f := range w.in.funcs {
		if w.in.tier(f) != Changing {
			continue
		}
		idle := make([]uint64, len(f.Params))
		for i := range idle {
			for place := range w.in.domain(f.Params[i]) {
				if w.rand.Float64() < whole {
					idle[i] |= 1 << place
				}
			}
		}
		for _, c := range w.in.cells[f] {
			frozen := w.rand.Float64() < single
			for i, place := range c.places {
				frozen = frozen || idle[i]>>place&1 == 1
			}
			if frozen {
				w.frozen = append(w.frozen, c)
			}
		}
	}
}

// thawing returns the cases that change a frozen location.
func (w *Walker) thawing() (cases uint64) {
	for _, c := range w.frozen {
		for i, next := range c.next {
			cases |= w.program.Word(next) ^ w.program.Word(c.wires[i])
		}
	}
	return cases
}

func (w *Walker) load(s State) {
	for i, pin := range w.in.Pins {
		w.program.Set(pin, -(s[i/64] >> (i % 64) & 1))
	}
}

// listChoices leaves out the elements that do not exist. A predicate has False as its second choice.
func (w *Walker) listChoices() {
	w.choices = w.choices[:0]
	for _, c := range w.in.inputs {
		var choices []circuit.Wire
		for place, exists := range w.in.domain(c.f.Result) {
			w.program.Set(c.wires[place], 0)
			if w.program.Word(exists) != 0 {
				choices = append(choices, c.wires[place])
			}
		}
		switch exists := w.program.Word(c.exists) != 0; {
		case c.f.Result == logic.Bool && exists:
			choices = append(choices, circuit.False)
		case c.f.Result == logic.Bool:
			choices = []circuit.Wire{circuit.False}
		case !exists:
			choices = choices[:1]
		}
		w.choices = append(w.choices, choices)
	}
}

// An option is a move that is possible.
type option struct {
	*Path
	// thaws is set if it changes a frozen location, and breaks if it breaks a goal.
	thaws, breaks bool
}

// options returns, for each effect, one move that has it, if it finds any.
func (w *Walker) options(from *Path) []option {
	const leastThrows, mostThrows, solverOdds = 2, 5, 64
	var options []option
	found := make([]bool, len(w.effects))
	for i := 0; i < leastThrows || i < mostThrows && options == nil; i++ {
		for _, choices := range w.choices {
			w.dice.throw(w.program, choices)
		}
		w.in.spend(w.program.Run(step) + 8*len(w.choices))
		options = w.collect(options, from, found)
	}
	// Where the dice find nothing, the solver is asked about as often as it has found something.
	stalled := options == nil && w.rand.IntN(w.rescues+1) <= 2*(w.rescued+1)
	if !stalled && w.rand.IntN(solverOdds) > 0 {
		return options
	}
	if w.solve(from.State, found) {
		options = w.collect(options, from, found)
	}
	if stalled {
		w.rescues++
		w.rescued += min(len(options), 1)
	}
	return options
}

// collect adds the moves of the program's cases that have an effect which was not found yet.
func (w *Walker) collect(options []option, from *Path, found []bool) []option {
	if broken := w.program.Word(w.breaks); broken != 0 {
		return append(options, option{Path: w.take(from, broken, 0), breaks: true})
	}
	busy, thawing := w.program.Word(w.busy), w.thawing()
	for i, effect := range w.effects {
		cases := busy & w.program.Word(effect)
		if cases != 0 && !found[i] {
			found[i] = true
			options = append(options, option{Path: w.take(from, cmp.Or(cases&^thawing, cases), i), thaws: cases&^thawing == 0})
		}
	}
	return options
}

// choose draws an option by the weight of its effect. If all thaw, it may end the run.
func (w *Walker) choose(options []option, weights []float64) *Path {
	const thawed, endOdds = 1e-4, 4
	var best option
	least := math.Inf(1)
	for _, o := range options {
		wait := w.rand.ExpFloat64() / weights[o.effect]
		if o.thaws {
			wait /= thawed
		}
		if wait < least {
			best, least = o, wait
		}
	}
	if best.thaws && w.rand.IntN(endOdds) == 0 {
		return nil
	}
	return best.Path
}

// take reads the move of the first of some cases off the program.
func (w *Walker) take(from *Path, cases uint64, effect int) *Path {
	lane := bits.TrailingZeros64(cases)
	holds := func(wire circuit.Wire) uint64 { return w.program.Word(wire) >> lane & 1 }
	p := &Path{State: make(State, len(from.State)), before: from, effect: effect, inputs: make([]circuit.Wire, 0, len(w.choices))}
	for i, next := range w.next {
		p.State[i/64] |= holds(next) << (i % 64)
	}
	for _, choices := range w.choices {
		for _, pin := range choices {
			if holds(pin) == 1 {
				p.inputs = append(p.inputs, pin)
			}
		}
	}
	w.in.spend(2*len(w.next) + 400)
	return p
}

// solve asks the solver for a busy move, if possible with an effect that was not found. It runs the program on it.
func (w *Walker) solve(s State, found []bool) (solved bool) {
	q := w.moves
	assumptions := make([]sat.Lit, len(w.in.Pins))
	for i, pin := range w.in.Pins {
		assumptions[i] = q.Lit(pin.Is(s.Has(i)))
	}
	for _, i := range w.rand.Perm(len(w.in.inputs)) {
		w.prefer(q, w.in.inputs[i], 0.5)
	}
	for _, i := range w.rand.Perm(len(w.effects)) {
		if !found[i] {
			q.Prefer(q.Lit(w.effects[i]))
		}
	}
	if q.Solve(assumptions, conflicts) != sat.Sat {
		return false
	}
	for _, choices := range w.choices {
		for _, pin := range choices {
			if pin != circuit.False && q.Pin(pin) {
				w.program.Set(pin, math.MaxUint64)
			} else {
				w.program.Set(pin, 0)
			}
		}
	}
	w.in.spend(w.program.Run(step))
	return true
}
