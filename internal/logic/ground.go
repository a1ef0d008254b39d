package logic

import (
	"maps"
	"slices"
	"strconv"
)

// A Fact is a formula with a note on where it comes from.
type Fact struct {
	Label string
	Term  *Term
}

// A Sequent asks whether the facts imply all the goals.
type Sequent struct {
	Facts, Goals []Fact
}

// Quantified reports whether there is a quantifier in s.
func (s Sequent) Quantified() bool {
	has := func(f Fact) bool { return f.Term.Quantified }
	return slices.ContainsFunc(s.Facts, has) || slices.ContainsFunc(s.Goals, has)
}

// A Grounder removes the quantifiers of a sequent, keeping the order of its facts and goals.
//
// It names a witness for each existential, and replaces each universal by its instances at the
// terms in sight. If the result is valid, so is the sequent, and every solver decides that without
// heuristics. If it is not, the instances at the terms that the last round brought in may be missing.
type Grounder struct {
	b       *Builder
	sequent Sequent

	terms, constants map[*Sort][]*Term
	seen             map[*Term]bool
	known            map[*Term]bool
	opened           map[*Term]*Term
	proxies          map[*Term]*Term
	names            int
	// bound holds the sorts of the universals; started is set once terms were collected.
	bound   map[*Sort]bool
	started bool
	// most bounds the instances of one round.
	most int

	// The rest belongs to one round.
	done        map[signed]*Term
	exacts      map[*Term]*Term
	definitions []*Term
	instances   int
	pool        map[*Sort][]*Term
}

type signed struct {
	t *Term
	// assumed is set where t may be weakened, and clear where it may be strengthened.
	assumed bool
}

// maxInstances bounds the instances of one round; further ones are left out.
const maxInstances = 30_000

// Grounder starts on a sequent.
func (b *Builder) Grounder(s Sequent) *Grounder {
	g := &Grounder{
		b: b, most: maxInstances, sequent: Sequent{Facts: s.Facts, Goals: slices.Clone(s.Goals)},
		terms: map[*Sort][]*Term{}, constants: map[*Sort][]*Term{}, seen: map[*Term]bool{}, known: map[*Term]bool{},
		opened: map[*Term]*Term{}, proxies: map[*Term]*Term{}, bound: map[*Sort]bool{},
	}
	for i, goal := range s.Goals {
		g.sequent.Goals[i].Term = b.Open(goal.Term, "any", nil)
	}
	first := g.round()
	g.collect(slices.Concat(first.Goals, first.Facts), true)
	g.started = true
	return g
}

// Next returns the sequent with the instances at all terms so far, and whether another round would add any.
func (g *Grounder) Next() (s Sequent, more bool) {
	s = g.round()
	return s, g.collect(s.Facts, true) && g.instances < g.most
}

// Few returns the first round of a sequent, unless that has so many instances or more.
func (b *Builder) Few(s Sequent, most int) (ground Sequent, few bool) {
	g := b.Grounder(s)
	g.most = most
	ground = g.round()
	return ground, g.instances < most
}

// Open replaces the leading universals of a formula by constants whose names start with prefix: the
// formula is false exactly if the result is for some values of them. One false conjunct is enough, so
// all conjuncts share the same few constants. Named, if not nil, is called with each.
func (b *Builder) Open(t *Term, prefix string, named func(*Term)) *Term {
	var open func(t *Term, used map[*Sort]int) *Term
	open = func(t *Term, used map[*Sort]int) *Term {
		switch {
		case !t.Quantified:
		case t.Op == OpForall:
			vars, body := t.Body()
			used, names := maps.Clone(used), make([]*Term, len(vars))
			for i, v := range vars {
				used[v.Sort]++
				if names[i] = b.Const(prefix+"!"+v.Sort.Name+"!"+strconv.Itoa(used[v.Sort]), v.Sort); named != nil {
					named(names[i])
				}
			}
			return open(b.Instantiate(body, vars, names), used)
		case t.Op == OpAnd:
			return b.Map(t, func(part *Term) *Term { return open(part, used) })
		case t.Op == OpOr:
			// Only one disjunct may have the shared constants.
			parts := slices.Clone(t.Args)
			i := slices.IndexFunc(parts, func(t *Term) bool { return t.Quantified })
			parts[i] = open(parts[i], used)
			return b.Or(parts...)
		case t.Op == OpNot && (t.Args[0].Op == OpAnd || t.Args[0].Op == OpOr):
			return open(b.deMorgan(t.Args[0]), used)
		}
		return t
	}
	return open(t, map[*Sort]int{})
}

// deMorgan negates a conjunction or disjunction.
func (b *Builder) deMorgan(t *Term) *Term {
	parts := make([]*Term, len(t.Args))
	for i, part := range t.Args {
		parts[i] = b.Not(part)
	}
	if t.Op == OpAnd {
		return b.Or(parts...)
	}
	return b.And(parts...)
}

func (g *Grounder) round() Sequent {
	g.done, g.exacts, g.definitions, g.instances = map[signed]*Term{}, map[*Term]*Term{}, nil, 0
	var s Sequent
	// Each instance of a goal's existential brings new witnesses, so a goal gets only the constants that
	// it did not bring itself. The facts then get its witnesses in the same round.
	g.pool = g.constants
	for _, goal := range g.sequent.Goals {
		s.Goals = append(s.Goals, Fact{goal.Label, g.formula(goal.Term, false)})
	}
	if g.started {
		g.collect(s.Goals, false)
	}
	g.done, g.pool = map[signed]*Term{}, g.terms
	for _, f := range g.sequent.Facts {
		if f.Term.Quantified {
			f = Fact{f.Label + " (instances)", g.formula(f.Term, true)}
		}
		s.Facts = append(s.Facts, f)
	}
	if len(g.definitions) > 0 {
		s.Facts = append(s.Facts, Fact{"quantified conditions (instances)", g.b.And(g.definitions...)})
	}
	return s
}

func (g *Grounder) formula(t *Term, assumed bool) *Term {
	if !t.Quantified {
		return t
	}
	key := signed{t, assumed}
	if done := g.done[key]; done != nil {
		return done
	}
	var result *Term
	switch {
	case t.Op == OpNot:
		result = g.b.Not(g.formula(t.Args[0], !assumed))
	case t.Op == OpForall && assumed:
		vars, body := t.Body()
		result = g.instantiate(body, vars)
	case t.Op == OpForall || t.Op == OpAnd && !assumed && slices.ContainsFunc(t.Args, func(t *Term) bool { return t.Op == OpForall }):
		if g.opened[t] == nil {
			g.names++
			g.opened[t] = g.b.Open(t, "witness"+strconv.Itoa(g.names), nil)
		}
		result = g.formula(g.opened[t], false)
	case t.Op == OpAnd || t.Op == OpOr:
		result = g.b.Map(t, func(part *Term) *Term { return g.formula(part, assumed) })
	default:
		result = g.b.Map(t, g.exact)
	}
	g.done[key] = result
	return result
}

// exact handles a place that may be neither weakened nor strengthened, by naming each quantifier.
func (g *Grounder) exact(t *Term) *Term {
	if !t.Quantified {
		return t
	}
	if done := g.exacts[t]; done != nil {
		return done
	}
	if t.Op != OpForall {
		g.exacts[t] = g.b.Map(t, g.exact)
		return g.exacts[t]
	}
	if g.proxies[t] == nil {
		g.names++
		g.proxies[t] = g.b.Const("holds!"+strconv.Itoa(g.names), Bool)
	}
	p := g.proxies[t]
	g.exacts[t] = p
	weaker, stronger := g.formula(t, true), g.formula(t, false)
	g.definitions = append(g.definitions, g.b.Implies(p, weaker), g.b.Implies(stronger, p))
	return p
}

// instantiate binds one variable at a time, so that what simplifies away early is not multiplied.
func (g *Grounder) instantiate(body *Term, vars []*Term) *Term {
	if len(vars) == 0 {
		g.instances++
		return g.formula(body, true)
	}
	if !body.Mentions(vars[0]) {
		return g.instantiate(body, vars[1:])
	}
	g.bound[vars[0].Sort] = true
	if !g.started {
		// The first round only looks for terms, and true would simplify those beside it away.
		g.names++
		return g.b.Const("holds!"+strconv.Itoa(g.names), Bool)
	}
	terms := g.pool[vars[0].Sort]
	if terms == nil {
		terms = []*Term{g.b.Default(vars[0].Sort)}
	}
	var parts []*Term
	for _, t := range terms {
		if g.instances < g.most {
			parts = append(parts, g.instantiate(g.b.Instantiate(body, vars[:1], []*Term{t}), vars[1:]))
		}
	}
	return g.b.And(parts...)
}

// collect adds the terms that a variable could stand for, and reports whether any is new.
func (g *Grounder) collect(facts []Fact, forGoals bool) (grew bool) {
	add := func(t *Term) {
		if g.known[t] || t.Sort == Bool || t.Op == OpIte {
			return
		}
		g.known[t], g.terms[t.Sort] = true, append(g.terms[t.Sort], t)
		if grew = grew || g.bound[t.Sort]; forGoals && (len(t.Args) == 0 || !t.Sort.Uninterpreted()) {
			g.constants[t.Sort] = append(g.constants[t.Sort], t)
		}
	}
	for _, f := range facts {
		Visit(g.seen, func(t *Term) {
			if t.Op == OpApply || t.Op == OpSelect && t.Sort.Uninterpreted() {
				add(t)
			}
			for i := 0; t.Op == OpApply && i < len(t.Args); i++ {
				add(t.Args[i])
			}
		}, f.Term)
	}
	return grew
}
