package logic

import (
	"slices"
	"strconv"
)

// An Abstraction stands a new constant for each closed universal, and collects lemmas that tie the two together.
// Any model can be extended to one in which each constant has the truth of its universal and all lemmas hold. So if
// the abstract facts and the lemmas imply an abstract goal, the facts imply the goal, whichever lemmas were asked for.
type Abstraction struct {
	b         *Builder
	done      map[*Term]*Term
	witnesses map[*Term][]*Term
	lemmas    []*Term
	// seen holds the subterms of the universals that have constants.
	seen  map[*Term]bool
	names int
}

// Abstraction returns one with no lemmas. The facts and the goal must have no constant that one has made.
func (b *Builder) Abstraction() *Abstraction {
	return &Abstraction{b: b, done: map[*Term]*Term{}, witnesses: map[*Term][]*Term{}, seen: map[*Term]bool{}}
}

// Of returns a closed term with constants for its universals.
func (a *Abstraction) Of(t *Term) *Term {
	switch {
	case !t.Quantified:
		return t
	case a.done[t] != nil:
	case t.Op == OpForall:
		a.done[t] = a.fresh(t, "all", Bool)
	default:
		a.done[t] = a.b.Map(t, a.Of)
	}
	return a.done[t]
}

// fresh returns a constant for a universal. It is in none so far, so no constant is defined by itself.
func (a *Abstraction) fresh(universal *Term, prefix string, sort *Sort) *Term {
	Visit(a.seen, func(*Term) {}, universal)
	for {
		a.names++
		c := a.b.Const(prefix+"!"+sort.Name+"!"+strconv.Itoa(a.names), sort)
		if !a.seen[c] {
			return c
		}
	}
}

// Instance adds the lemma that a closed universal implies its instance at some closed terms, which it returns.
func (a *Abstraction) Instance(universal *Term, terms []*Term) *Term {
	instance := a.instantiate(universal, terms)
	a.lemmas = append(a.lemmas, a.b.Implies(a.Of(universal), a.Of(instance)))
	return instance
}

// Witness adds the lemma that a closed universal follows from its instance at some new constants, and returns those
// and the instance.
func (a *Abstraction) Witness(universal *Term) (constants []*Term, instance *Term) {
	if a.witnesses[universal] == nil {
		vars, _ := universal.Body()
		for _, v := range vars {
			a.witnesses[universal] = append(a.witnesses[universal], a.fresh(universal, "counter", v.Sort))
		}
	}
	constants = slices.Clone(a.witnesses[universal])
	instance = a.instantiate(universal, constants)
	a.lemmas = append(a.lemmas, a.b.Implies(a.Of(instance), a.Of(universal)))
	return constants, instance
}

func (a *Abstraction) instantiate(universal *Term, terms []*Term) *Term {
	vars, body := universal.Body()
	fits := func(v, t *Term) bool { return t.Sort == v.Sort && t.Closed() }
	if universal.Op != OpForall || !universal.Closed() || !slices.EqualFunc(vars, terms, fits) {
		panic("logic: an instance does not fit its universal")
	}
	return a.b.Instantiate(body, vars, terms)
}

// Lemmas returns all lemmas so far, oldest first. The result must not be modified.
func (a *Abstraction) Lemmas() []*Term { return a.lemmas }
