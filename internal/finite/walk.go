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

// A Walker makes random runs of an instance, which depend only on its seed.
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

// Walker returns a walker.
func (in *Instance) Walker(seed uint64) *Walker {
	w := &Walker{in: in, rand: rand.New(rand.NewPCG(seed, 0x77616c6b)), starts: in.Query(), moves: in.Query()}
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
	w.starts.Assert(in.Initial)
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

// Start draws a first state, mostly of large sizes. It returns nil if it finds none.
func (w *Walker) Start() State {
	var cells []*cell
	density := map[*logic.Func]float64{}
	for _, f := range w.in.funcs {
		_, defined := w.in.sys.Init[f]
		if w.in.tier(f) != step && !defined {
			cells, density[f] = append(cells, w.in.cells[f]...), 0.15+0.7*w.rand.Float64()
		}
	}
	w.rand.Shuffle(len(cells), func(i, j int) { cells[i], cells[j] = cells[j], cells[i] })
	for _, c := range cells {
		w.prefer(w.starts, c, density[c.f])
	}
	for _, i := range w.rand.Perm(len(w.in.sorts)) {
		exists := w.in.exists[w.in.sorts[i]]
		size := len(exists)
		if w.rand.IntN(3) == 0 {
			size = 1 + w.rand.IntN(size)
		}
		for place, e := range exists {
			w.starts.Prefer(w.starts.Lit(e.Is(place < size)))
		}
	}
	if w.starts.Solve(nil, conflicts) != sat.Sat {
		return nil
	}
	return w.in.StateOf(w.starts.Pin)
}

// prefer has a solver try a random value for a cell first.
func (w *Walker) prefer(q *circuit.Query, c *cell, density float64) {
	if c.f.Result == logic.Bool {
		q.Prefer(q.Lit(c.wires[0].Is(w.rand.Float64() < density)))
		return
	}
	for _, i := range w.rand.Perm(len(c.wires)) {
		q.Prefer(q.Lit(c.wires[i]))
	}
}

// Walk visits a state and those after it, for at most so many steps, and until visit returns false. If it meets
// what breaks a goal, it returns the run up to there.
func (w *Walker) Walk(s State, steps int, visit func(State) bool) *Run {
	w.load(s)
	work := w.program.Run(Rigid) + w.program.Run(Changing)
	w.in.spend(work)
	w.listChoices()
	weights := make([]float64, len(w.effects))
	for i := range weights {
		weights[i] = math.Ldexp(1, w.rand.IntN(9))
	}
	w.freeze()
	run := &Run{in: w.in}
	for ; visit(s) && run.steps < steps; run.steps++ {
		m := w.move(s, weights)
		if m == nil {
			break
		}
		run.points = append(run.points, point{s, m.inputs})
		if m.breaks {
			run.steps++
			return run
		}
		s = m.next
		w.load(s)
		w.in.spend(w.program.Run(Changing) + 4*len(w.next))
	}
	return nil
}

// Misfit returns the run of no moves if a first state breaks a goal, and else nil.
func (w *Walker) Misfit(s State) *Run {
	w.load(s)
	w.in.spend(w.program.Run(Rigid) + w.program.Run(Changing))
	if w.program.Word(w.in.Misfit) == 0 {
		return nil
	}
	return &Run{in: w.in, points: []point{{state: s}}}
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

// A move is the inputs of a step, with its result.
type move struct {
	inputs []circuit.Wire
	next   State
	breaks bool
}

// move returns a busy move, or one that breaks a goal, or nil.
func (w *Walker) move(s State, weights []float64) *move {
	const throws, solverOdds, thawOdds = 4, 64, 4
	wanted := w.rank(weights)
	if len(wanted) == 0 {
		wanted = []circuit.Wire{circuit.True}
	}
	var best, fallback *move
	for i, rank := 0, len(wanted); i < throws && rank > 0; i++ {
		for _, choices := range w.choices {
			w.dice.throw(w.program, choices)
		}
		w.in.spend(w.program.Run(step) + 8*len(w.choices))
		if broken := w.program.Word(w.breaks); broken != 0 {
			return w.take(broken)
		}
		busy := w.program.Word(w.busy)
		if busy != 0 && best == nil && i == throws-1 {
			fallback = w.take(busy)
		}
		busy &^= w.thawing()
		better := slices.IndexFunc(wanted[:rank], func(effect circuit.Wire) bool { return busy&w.program.Word(effect) != 0 })
		if better >= 0 {
			best, rank = w.take(busy&w.program.Word(wanted[better])), better
		}
	}
	switch {
	case best != nil && w.rand.IntN(solverOdds) == 0:
		return cmp.Or(w.solve(s, wanted), best)
	case best != nil:
		return best
	case fallback != nil && w.rand.IntN(thawOdds) == 0:
		return nil
	case fallback != nil:
		return fallback
	}
	return w.rescue(s, wanted)
}

// rescue asks the solver for a move that the dice have missed, about as often as it has found one.
func (w *Walker) rescue(s State, wanted []circuit.Wire) *move {
	if w.rand.IntN(w.rescues+1) > 4*(w.rescued+1) {
		return nil
	}
	m := w.solve(s, wanted)
	w.rescues++
	if m != nil {
		w.rescued++
	}
	return m
}

// rank orders the effects at random, by weight (Efraimidis and Spirakis).
func (w *Walker) rank(weights []float64) []circuit.Wire {
	keys, order := make([]float64, len(weights)), make([]int, len(weights))
	for i, weight := range weights {
		keys[i], order[i] = w.rand.ExpFloat64()/weight, i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	ranked := make([]circuit.Wire, len(order))
	for i, effect := range order {
		ranked[i] = w.effects[effect]
	}
	return ranked
}

// take reads the move of the first of some cases off the program.
func (w *Walker) take(cases uint64) *move {
	lane := bits.TrailingZeros64(cases)
	holds := func(wire circuit.Wire) uint64 { return w.program.Word(wire) >> lane & 1 }
	m := &move{breaks: holds(w.breaks) == 1, next: make(State, (len(w.next)+63)/64), inputs: make([]circuit.Wire, 0, len(w.choices))}
	for i, next := range w.next {
		m.next[i/64] |= holds(next) << (i % 64)
	}
	for _, choices := range w.choices {
		for _, pin := range choices {
			if holds(pin) == 1 {
				m.inputs = append(m.inputs, pin)
			}
		}
	}
	w.in.spend(2 * len(w.next))
	return m
}

// solve asks the solver for a busy move, with the first effect that it can have.
func (w *Walker) solve(s State, wanted []circuit.Wire) *move {
	q := w.moves
	assumptions := make([]sat.Lit, len(w.in.Pins))
	for i, pin := range w.in.Pins {
		assumptions[i] = q.Lit(pin.Is(s.Has(i)))
	}
	for _, i := range w.rand.Perm(len(w.in.inputs)) {
		w.prefer(q, w.in.inputs[i], 0.5)
	}
	for _, effect := range slices.Backward(wanted) {
		q.Prefer(q.Lit(effect))
	}
	if q.Solve(assumptions, conflicts) != sat.Sat {
		return nil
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
	return w.take(1)
}

// dice deals the 64 cases out among some pins. Dealing is slow, so it keeps some deals and turns them.
type dice struct {
	rand *rand.Rand
	// deals holds, for each number of pins, the words of several deals.
	deals [][][]uint64
}

func (d *dice) throw(p *circuit.Program, pins []circuit.Wire) {
	const kept = 32
	for len(d.deals) <= len(pins) {
		d.deals = append(d.deals, nil)
	}
	for len(d.deals[len(pins)]) < kept {
		deal := make([]uint64, len(pins))
		for lane := range 64 {
			deal[d.rand.IntN(len(pins))] |= 1 << lane
		}
		d.deals[len(pins)] = append(d.deals[len(pins)], deal)
	}
	r := d.rand.IntN(64 * kept)
	for i, word := range d.deals[len(pins)][r/64] {
		if pins[i] != circuit.False {
			p.Set(pins[i], bits.RotateLeft64(word, r))
		}
	}
}
