package sim

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A random time hardly ever meets a guard such as CT = sent + Resend, nor a random input a narrow range. So an explorer
// that aims tries a move several times. It keeps the agents and the discrete inputs, learns from each try where its
// comparisons turn, in the rules and in the assumptions alike, and sets one number to a turn or into a gap between two.
// The next try may get further into the rules, and show further turns.

// Aim makes e aim its times and its numeric inputs at the values where comparisons turn.
func (e *Explorer) Aim() *Explorer {
	e.aims = e.m.Timed || readsDials(e.m, isDial)
	return e
}

// Hurry makes e aim, and make each move as early as it can. Its runs pass over no instant at which a guard is open.
func (e *Explorer) Hurry() *Explorer {
	e.hurries = true
	return e.Aim()
}

// isDial reports whether a type has more numbers than random draws would cover.
func isDial(t asm.Type) bool {
	const few = 16
	if t.Any || t.Numbers == nil {
		return false
	}
	count, finite := t.Numbers.Count()
	return !finite || count > few
}

func isReal(t asm.Type) bool { return !t.Any && t.Numbers != nil && t.Numbers.Real }

// readsDials reports whether m has an external of a kind of type, or chooses a real.
func readsDials(m *asm.Machine, kind func(asm.Type) bool) bool {
	found := slices.ContainsFunc(m.Functions, func(f *asm.Function) bool { return f.Role == asm.External && f.Among == nil && kind(f.Result) })
	w := asm.Walker{OnRule: func(p *asm.Rule) {
		if choose, ok := (*p).(*asm.Choose); ok && choosesReal(choose) {
			found = true
		}
	}}
	w.Program(m)
	return found
}

func choosesReal(c *asm.Choose) bool {
	return slices.ContainsFunc(c.Vars, func(v *asm.Variable) bool { return isReal(v.Type) })
}

// drawPaces gives each agent a pace for one run. Timing bugs mostly need some agents as fast, and others as slow, as
// they may be, move after move.
func (e *Explorer) drawPaces(agents []asm.Element) {
	e.paces = map[asm.Element]pace{}
	urn := pick(e.rand, [][]pace{{anyPace}, {earliest, latest}, {anyPace, earliest, latest}})
	if e.hurries {
		urn = []pace{earliest}
	}
	for _, agent := range agents {
		e.paces[agent] = pick(e.rand, urn)
	}
}

// advance adds to x a delay and a step, which may be idle. An explorer that aims may let another agent come first.
func (e *Explorer) advance(x *Execution, drawMovers func() []Inputs) error {
	if !e.aims {
		t, err := e.time(x)
		if err != nil {
			return err
		}
		return x.extend(t, drawMovers())
	}
	movers := drawMovers()
	if err := x.admits(movers); err != nil {
		return err
	}
	until, err := x.horizon()
	if err != nil {
		return err
	}
	var agents []asm.Element
	for _, in := range movers {
		agents = append(agents, in.Agent)
	}
	step, err := e.newAttempt(x, agents, until).search()
	if err != nil {
		return err
	}
	if x.World.matters(step) {
		step = e.forestall(x, step)
	}
	x.add(step)
	return nil
}

// horizon returns the latest time that the deadlines allow after x, or nil if none is in force.
func (x *Execution) horizon() (*big.Rat, error) {
	stops, err := x.World.Stops(x.Last)
	if len(stops) == 0 {
		return nil, err
	}
	return slices.MaxFunc([]*big.Rat{x.Last.Time, stops[0].Time}, compare), nil
}

// forestall returns the first step that an agent of the earliest pace can make before another step, or else that one.
func (e *Explorer) forestall(x *Execution, step *Step) *Step {
	// A move may need the right inputs too.
	rounds := 3
	if e.hurries {
		rounds = 16
	}
	for _, agent := range slices.Repeat(x.World.Agents(), rounds) {
		if e.paces[agent] != earliest || compare(step.Before.Time, x.Last.Time) == 0 {
			continue
		}
		sooner, err := e.newAttempt(x, []asm.Element{agent}, step.Before.Time).search()
		if err == nil && x.World.matters(sooner) && compare(sooner.Before.Time, step.Before.Time) < 0 {
			step = sooner
		}
	}
	return step
}

func (w *World) matters(step *Step) bool { return step.Faults != nil || w.changes(step) }

// An attempt is the tries at one step of some agents.
type attempt struct {
	e      *Explorer
	w      *World
	from   *State
	agents []asm.Element
	pace   pace
	clock  *dial
	// inputs holds what was drawn for the externals and the chooses, and dials those of them that can be set.
	inputs map[input]asm.Value
	dials  map[input]*dial
	// slopes is of the last try.
	slopes *slopes
}

// An input is an external location of an agent's move, or a variable of the nth choose that it runs.
type input struct {
	agent    asm.Element
	location key
	variable *asm.Variable
	nth      int
}

// newAttempt takes the latest time to try, or nil.
func (e *Explorer) newAttempt(x *Execution, agents []asm.Element, until *big.Rat) *attempt {
	now := x.Last.Time
	a := &attempt{e: e, w: x.World, from: x.Last, agents: agents, inputs: map[input]asm.Value{}, dials: map[input]*dial{}}
	a.clock = &dial{value: now, lo: now, hi: until}
	if e.m.Timed {
		a.pace = e.paces[a.agents[0]]
		a.clock.value = a.firstTime()
	}
	return a
}

func (a *attempt) firstTime() *big.Rat {
	const long = 64
	now, until, r := a.clock.lo, a.clock.hi, a.e.rand
	if a.pace == earliest || a.pace == anyPace && r.IntN(2) == 0 {
		return now
	}
	if until != nil && (a.pace == latest || r.IntN(8) == 0) {
		return until
	}
	if a.pace == latest {
		// If an assumption bounds the delay, the tries work their way back to that.
		largest := slices.MaxFunc(a.e.gen.scales(a.w), compare)
		return arithmetic(asm.Add, now, arithmetic(asm.Mul, largest, big.NewRat(long, 1)))
	}
	t := arithmetic(asm.Add, now, a.e.gen.duration(a.w))
	if until != nil && compare(t, until) > 0 {
		return until
	}
	return t
}

// search returns a step that changes the state if it finds one, and else any step. It fails if every try does.
func (a *attempt) search() (best *Step, err error) {
	const mostTries = 24
	found := false
	for tries, enough := 0, 1; tries < min(enough, mostTries); tries++ {
		var step *Step
		step, err = a.try()
		matters := err == nil && a.w.matters(step)
		if matters || err == nil && !found {
			best, found = step, matters
		}
		enough = max(enough, a.cells()+1)
		// It may go on after a success, or a rule that always updates something would hide its narrow branches.
		content := matters && (a.pace != anyPace || a.e.rand.IntN(2) == 0)
		if content || !a.turn() {
			break
		}
	}
	if best == nil {
		return nil, err
	}
	return best, nil
}

// cells counts the combinations of cells that the last try has shown, up to a bound.
func (a *attempt) cells() int {
	const many = 1000
	count := 1
	for _, d := range a.slopes.compared {
		count = min(count*(2*len(d.turns)+1), many)
	}
	return count
}

// try delays and fires, with the dials as they stand.
func (a *attempt) try() (*Step, error) {
	const slopeWork = 8
	if a.slopes != nil {
		for _, d := range a.slopes.compared {
			d.turns = nil
		}
	}
	a.slopes = &slopes{of: map[*big.Rat]gradient{}}
	a.w.slopes = a.slopes
	defer func() {
		a.w.slopes = nil
		*a.e.work += moveWork + slopeWork*a.slopes.work
	}()
	before, err := a.w.Delay(a.from, a.slopes.follow(a.clock))
	if err != nil {
		a.clock.hi = a.clock.value // no longer delay is possible either
		a.clock.turns = slices.DeleteFunc(a.clock.turns, func(t *big.Rat) bool { return compare(t, a.clock.hi) > 0 })
		a.slopes.turnsAt(gradient{{a.clock, one}}, new(big.Rat))
		return nil, err
	}
	var movers []Inputs
	for _, agent := range a.agents {
		movers = append(movers, Inputs{agent, a.external(agent), a.chooser(agent)})
	}
	return a.w.Fire(before, movers...)
}

// turn sets one dial anew, and reports false if that would be in vain. It mostly takes the one that the last try came
// to last, since the comparisons before it have let the try get that far.
func (a *attempt) turn() bool {
	dials, r := a.slopes.compared, a.e.rand
	if len(dials) == 0 {
		return false
	}
	first := len(dials) - 1
	if first > 0 && r.IntN(4) == 0 {
		first = r.IntN(len(dials))
	}
	for _, d := range slices.Concat(dials[first:], dials[:first]) {
		p := anyPace
		if d == a.clock {
			p = a.pace
		}
		if d.turn(r, p) {
			return true
		}
	}
	return false
}

// value returns an input of a type. It is drawn at the first try that asks.
func (a *attempt) value(in input, t asm.Type, settable bool, draw func() asm.Value) asm.Value {
	if a.inputs[in] == nil {
		a.inputs[in] = draw()
		if n, ok := a.inputs[in].(asm.Number); ok && settable && isDial(t) {
			a.dials[in] = newDial(n.Rat, t.Numbers)
		}
	}
	if d := a.dials[in]; d != nil {
		return asm.Number{Rat: a.slopes.follow(d)}
	}
	return a.inputs[in]
}

func (a *attempt) external(agent asm.Element) func(asm.Location) asm.Value {
	return func(loc asm.Location) asm.Value {
		draw := func() asm.Value { return a.e.gen.external(loc) }
		return a.value(input{agent: agent, location: keyOf(loc)}, loc.Func.Result, loc.Func.Among == nil, draw)
	}
}

// chooser keeps to one tuple for each choose, for as long as that is a candidate.
func (a *attempt) chooser(agent asm.Element) Chooser {
	nth := 0
	return func(c *Choice) ([]asm.Value, error) {
		nth++
		var tuple []asm.Value
		for _, v := range c.Rule.Vars {
			draw := func() asm.Value { return a.e.gen.value(v.Type) }
			tuple = append(tuple, a.value(input{agent: agent, variable: v, nth: nth}, v.Type, true, draw))
		}
		if c.Admits(tuple) {
			return tuple, nil
		}
		return a.e.choose(c)
	}
}
