package oracle

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

func TestRefinement(t *testing.T) {
	const candidates = 16
	run(t, 200, func(s *trial, d dice) {
		plan := drawPlan(d)
		impl := plan.machine()
		plan.addDetail(d, impl)
		text := impl.String()
		files := map[string]string{}
		facts := map[string]fact{}
		in := instance{pool: plan.pool, steps: 1}
		runs := explore(impl, in)
		for i := range candidates {
			id := fmt.Sprintf("r%d", i)
			r := drawRefinement(d, plan)
			holds := r.holds(runs, explore(r.spec, in))
			// Where the maps of a true claim fail, the prover searches for seconds in vain. Few of those are kept.
			if holds && r.strays && d.chance(95) {
				continue
			}
			files[id+".bl"] = r.spec.String()
			text += fmt.Sprintf("claim %s refines \"%s.bl\"%s\n", id, id, r.clauses)
			facts[id] = fact{"refines", holds}
		}
		files[mainFile] = text
		if len(facts) > 0 {
			s.prove(d, 400*time.Millisecond, files, facts)
		}
	})
}

// A plan is what an untimed machine is built from. Machines whose plans differ a little are nearly refinements.
type plan struct {
	pool int
	// seeds has a seed for each branch of each module.
	seeds [2][]uint64
	// environment is the module that reads the second external, or -1.
	environment int
	// tops are the largest values of the externals, and names their names.
	tops  [2]int
	names [2]string
	// shifts are added to the externals where the rules read them.
	shifts [2]int
	// A mirrored machine keeps 2 - p in the function a. One that is unsafe may leave its type.
	mirrored, unsafe bool
	locals           bool
}

func drawPlan(d dice) plan {
	p := plan{pool: pick(d, 1, 1, 2), environment: pick(d, -1, -1, 0, 0, 1), locals: d.chance(20)}
	p.tops = [2]int{1 + d.IntN(2), 1 + d.IntN(2)}
	p.names = [2]string{"e", "key"}
	for i := range p.seeds {
		for range 1 + d.IntN(2) {
			p.seeds[i] = append(p.seeds[i], d.Uint64())
		}
	}
	return p
}

func (p plan) place() place {
	if p.mirrored {
		return global("a", slotP)
	}
	return placeP
}

// encoded turns a phase into what the machine stores for it, and back.
func (p plan) encoded(t term) term {
	if p.mirrored {
		return minus(number(2), t)
	}
	return t
}

func (p plan) machine() *machine {
	m := &machine{pool: fmt.Sprintf("[%d]", p.pool)}
	m.start.whole = [clocks]int8{0, undefined, undefined, undefined}
	m.functions = []function{ranged(p.place().text, 2, slotP), ranged("q", 1, slotQ)}
	if p.mirrored {
		m.functions[0].initial = new(number(2))
	}
	if p.locals {
		m.functions = append(m.functions, ranged("b(M)", 1, slotB, slotB+1))
	}
	for i, name := range p.names {
		m.header = append(m.header, fmt.Sprintf("external %s : 0..%d", name, p.tops[i]))
		m.inputs[i] = number(p.tops[i])
	}
	for i, seeds := range p.seeds {
		var branches []branch
		for _, seed := range seeds {
			branches = append(branches, p.branch(newDice(seed), i))
		}
		m.modules = append(m.modules, branches)
	}
	return m
}

func (p plan) branch(d dice, module int) branch {
	which := 0
	if module == p.environment {
		which = 1
	}
	in := external(p.names[which], which)
	if p.shifts[which] != 0 {
		in = plus(in, number(p.shifts[which]))
	}
	now := p.encoded(p.place().read())
	k := d.IntN(3)
	b := branch{guard: pick(d, truth, is(now, 0), not(is(now, k)), is(flag, k%2), is(in, k), compare(in, "<=", now))}
	next := pick(d, plus(now, in), plus(now, in), in, plus(now, number(1)), number(d.IntN(3)))
	if !p.unsafe {
		next = mod(next, 3)
	}
	step := assign(p.place(), p.encoded(next))
	toggle := assign(placeQ, pick(d, minus(number(1), flag), mod(in, 2), mod(now, 2)))
	b.updates = pick(d, []update{step}, []update{step}, []update{step, toggle}, []update{toggle})
	if p.locals && module == 0 {
		b.updates = append(b.updates, assign(placeB(me), pick(d, minus(number(1), placeB(me).read()), mod(in, 2))))
	}
	return b
}

// addDetail may give the implementation time, an assumption, or several initial states.
func (p plan) addDetail(d dice, m *machine) {
	if d.chance(20) {
		due := moment{placeCT, span(1)}
		m.moments = []moment{due}
		last := &m.modules[1][len(m.modules[1])-1]
		last.guard = and(last.guard, timeIs(pick(d, "<", "=", ">"), due))
		m.deadlines = []deadline{{when: is(phase, d.IntN(3)), due: due}}
	}
	if d.chance(15) {
		i := d.IntN(2)
		m.assumptions = []formula{compare(external(p.names[i], i), "<=", number(1))}
	}
	if d.chance(4) {
		m.functions[1].initial = nil
	}
}

type refinement struct {
	spec        *machine
	environment int
	clauses     string
	// visible has the terms of the specification that are observed, and images the same in terms of the implementation.
	visible, images []term
	// coupled is set if both machines have the external that the environment reads.
	coupled bool
	// strays is set unless the maps are a simulation by construction.
	strays bool
}

// drawRefinement draws a specification that the implementation simulates, with the maps, and spoils about one thing.
func drawRefinement(d dice, impl plan) *refinement {
	p := impl
	p.mirrored = d.chance(40)
	p.names = [2]string{pick(d, "e", "step", "step"), pick(d, "key", "key", "key", "key", "other")}
	for i := range p.tops {
		p.tops[i] += pick(d, 0, 0, 1)
	}
	image := p.encoded(phase)
	inputImage := pick(d, "e", "e", "")

	r := &refinement{environment: p.environment, coupled: p.names[1] == impl.names[1], strays: true}
	restricted := false
	// This picks an external or a module.
	i := d.IntN(2)
	switch d.IntN(12) {
	case 0, 1, 2:
		p.tops[i] = d.IntN(impl.tops[i])
	case 3:
		p.seeds[i] = slices.Clone(p.seeds[i])
		p.seeds[i][d.IntN(len(p.seeds[i]))] = d.Uint64()
	case 4, 5:
		// The rules take the external for a larger one. Only a map outside its type, or another value, makes up for that.
		p.shifts[i] = 1
		inputImage = pick(d, "e - 1", "e - 1", "e + 2", "e", "")
	case 6:
		image = pick(d, number(0), mod(phase, 2), flag, plus(phase, flag), minus(number(2), image))
	case 7:
		p.unsafe = true
	case 8:
		restricted = true
	default:
		r.strays = false
	}
	r.spec = p.machine()
	if restricted {
		r.restrict(d, p)
	}

	if p.environment >= 0 {
		r.clauses += " environment " + []string{"M", "N"}[p.environment]
	}
	if image.text != p.place().text {
		r.clauses += fmt.Sprintf(" map %s = %s", p.place().text, image.text)
	}
	if inputImage != "" {
		r.clauses += fmt.Sprintf(" map %s = %s", p.names[0], inputImage)
	}
	r.observe(d, p, image)
	return r
}

// restrict gives the specification an assumption, or other initial states.
func (r *refinement) restrict(d dice, p plan) {
	switch d.IntN(4) {
	case 0:
		r.spec.assumptions = []formula{not(and(is(p.place().read(), 1), is(flag, 1)))}
	case 1:
		// It is not defined whether a move of the environment reads what only an assumption mentions.
		if p.environment < 0 || p.names[0] != "e" {
			r.spec.assumptions = []formula{compare(external(p.names[0], 0), "!=", number(1))}
		}
	case 2:
		r.spec.functions[d.IntN(2)].initial = nil
	case 3:
		r.spec.functions[1].initial = nil
		r.spec.initially = []formula{is(flag, d.IntN(2))}
	}
}

func (r *refinement) observe(d dice, p plan, image term) {
	seen := p.place().read()
	if d.chance(15) {
		seen, image = mod(seen, 2), mod(image, 2)
	}
	r.clauses += " visible " + seen.text
	r.visible, r.images = []term{seen}, []term{image}
	var more []term
	if d.chance(40) {
		r.clauses += ", q"
		more = append(more, flag)
	}
	if p.locals && d.chance(70) {
		r.clauses += " visible for x in M: b(x)"
		more = append(more, placeB(number(0)).read(), placeB(number(1)).read())
	}
	r.visible = append(r.visible, more...)
	r.images = append(r.images, more...)
}

type view [slots]int

func views(g *graph, terms []term) []view {
	all := make([]view, len(g.states))
	for n := range g.states {
		s := &scope{instance: g.instance, now: &g.states[n]}
		for i, t := range terms {
			all[n][i] = t.value(s)
		}
	}
	return all
}

// A subset marks states of the specification. That has 24 contents at most, each in four regions of CT.
type subset [24 * 4]bool

// A matcher follows the runs of a specification.
type matcher struct {
	*refinement
	runs  *graph
	views []view
}

// holds reports whether each run of the implementation is matched.
func (r *refinement) holds(impl, spec *graph) bool {
	m := matcher{r, spec, views(spec, r.visible)}
	seen := views(impl, r.images)
	type pair struct {
		state   int
		matches subset
	}
	var queue []pair
	for n := range impl.initial {
		first := pair{state: n}
		for i := range spec.initial {
			first.matches[i] = m.views[i] == seen[n]
		}
		queue = append(queue, first)
	}
	done := map[pair]bool{}
	for head := 0; head < len(queue); head++ {
		at := queue[head]
		if at.matches == (subset{}) {
			return false
		}
		for _, i := range impl.out[at.state] {
			e := impl.edges[i]
			next := pair{e.to, at.matches}
			if !e.delay {
				next.matches = m.follow(at.matches, e.move, seen[e.from], seen[e.to])
			}
			if !done[next] {
				done[next] = true
				queue = append(queue, next)
			}
		}
	}
	return true
}

func (m matcher) own(agent int) bool {
	inFirst := agent < m.runs.instance.pool
	return m.environment < 0 || inFirst != (m.environment == 0)
}

// follow returns where the specification can be after it matches a move from view v to view w.
func (m matcher) follow(from subset, made move, v, w view) subset {
	for grown := true; grown; {
		grown = false
		for _, e := range m.runs.edges {
			if !e.delay && from[e.from] && !from[e.to] && m.own(e.agent) && m.views[e.to] == v {
				from[e.to] = true
				grown = true
			}
		}
	}
	if m.own(made.agent) && v == w {
		return from
	}
	var to subset
	for _, e := range m.runs.edges {
		if !e.delay && from[e.from] && m.views[e.to] == w && m.answers(e.move, made) {
			to[e.to] = true
		}
	}
	return to
}

func (m matcher) answers(answer, made move) bool {
	if m.own(made.agent) {
		return m.own(answer.agent)
	}
	free := !m.coupled || answer.read&readsKey == 0
	return answer.agent == made.agent && (free || answer.inputs[1] == made.inputs[1])
}
