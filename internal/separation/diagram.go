package separation

import (
	"cmp"
	"slices"

	"github.com/blprove/blprove/internal/circuit"
)

// A diagram is what is true of the elements of one state, which are its variables.
type diagram struct {
	in    *instance
	atoms []*atom
	// truth evaluates in the state, and known in the part of it that a counterexample depends on.
	truth, known *circuit.Valuation
	sorts        []*sort
	at           assignment
	// elements lists the variables of each sort.
	elements [][]variable
	level    level
}

// A fact is a literal or a cover that is true in a diagram.
type fact struct {
	// Of literal and patterns, one is set.
	literal
	patterns  []*pattern
	variables uint64
	// cost includes aside, which is for what the counterexample does not depend on.
	cost, aside int
	// column has its truth at each witness so far.
	column []uint64
}

func (f *fact) cover() (c cover) {
	for _, p := range f.patterns {
		c = cover{p.sort, append(c.literals, p.literal)}
	}
	return c
}

// A pattern is a literal about the bound variable, with the places of the elements that it is true of.
type pattern struct {
	literal
	sort         *sort
	truth, known uint64
	// columns has, for each witness so far, its truth at each place.
	columns [][]uint64
}

func newDiagram(v *vocabulary, in *instance, truth, known *circuit.Valuation, level level) *diagram {
	d := &diagram{level: level, in: in, atoms: v.atoms, truth: truth, known: known, elements: make([][]variable, len(v.sorts))}
	for _, s := range v.sorts {
		for place := range uint8(in.sizes[s.id]) {
			if truth.Of(in.wires[in.element(s, place)]) == circuit.Yes {
				d.at[len(d.sorts)] = place
				d.elements[s.id] = append(d.elements[s.id], variable(len(d.sorts)))
				d.sorts = append(d.sorts, s)
			}
		}
	}
	return d
}

// tuples visits an atom at all elements. The hole at an index, if there is one, gets the bound variable.
func (d *diagram) tuples(a *atom, hole int, visit func(literal)) {
	l := literal{atom: a, positive: true}
	var descend func(i int)
	descend = func(i int) {
		switch i {
		case len(a.sorts):
			d.in.spend(40)
			visit(l)
		case hole:
			l.args[i] = bound
			descend(i + 1)
		default:
			for _, l.args[i] = range d.elements[a.sorts[i].id] {
				descend(i + 1)
			}
		}
	}
	descend(0)
}

// symmetric reports whether what holds of an atom at one tuple of elements holds at all that are like it.
func (a *atom) symmetric() bool {
	return !slices.ContainsFunc(a.sorts, func(s *sort) bool { return s.universe == nil })
}

// literals lists the true ones, cheapest first. Of those that say the same of the same elements, it has one.
func (d *diagram) literals() []*fact {
	type meaning struct {
		wire      circuit.Wire
		variables uint64
	}
	var facts []*fact
	seen := map[meaning]bool{}
	for _, a := range d.atoms {
		d.tuples(a, -1, func(l literal) {
			w := d.in.wire(&l, &d.at)
			l.positive = d.truth.Of(w) == circuit.Yes
			key := meaning{w.Plain(), l.variables()}
			if l.positive && a.existential || a.symmetric() && (w.Constant() || seen[key]) || d.level.stratified && l.circular() {
				return
			}
			seen[key] = true
			f := &fact{literal: l, variables: l.variables()}
			if d.known.Of(w) == circuit.Maybe {
				f.aside = asideCost
			}
			f.cost = a.cost + f.aside
			if a.exotic {
				f.cost += d.level.exotic
			}
			facts = append(facts, f)
		})
	}
	slices.SortStableFunc(facts, func(a, b *fact) int { return cmp.Compare(a.cost, b.cost) })
	return facts
}

// patterns lists those of a sort that are true of some element, after those that select the members of a set.
func (d *diagram) patterns(s *sort) []*pattern {
	type meaning struct {
		first, last circuit.Wire
	}
	var patterns []*pattern
	seen := map[meaning]bool{}
	for _, a := range d.atoms {
		for hole := range a.sorts {
			if a.sorts[hole] != s || a.cost > quorumCost {
				continue
			}
			d.tuples(a, hole, func(l literal) {
				for _, l.positive = range []bool{false, true} {
					d.at[bound] = 0
					key := meaning{first: d.in.wire(&l, &d.at)}
					d.at[bound] = uint8(d.in.sizes[s.id] - 1)
					key.last = d.in.wire(&l, &d.at)
					p := d.pattern(s, l)
					needless := l.positive && a.existential || a.symmetric() && seen[key]
					if (p.truth != 0 || l.selects()) && !needless {
						seen[key], patterns = true, append(patterns, p)
					}
				}
			})
		}
	}
	selectors := slices.DeleteFunc(slices.Clone(patterns), func(p *pattern) bool { return !p.selects() })
	return append(selectors, slices.DeleteFunc(patterns, func(p *pattern) bool { return p.selects() })...)
}

func (d *diagram) pattern(s *sort, l literal) *pattern {
	p := &pattern{literal: l, sort: s}
	for place := range d.elements[s.id] {
		d.at[bound] = uint8(place)
		w := d.in.wire(&l, &d.at)
		if d.truth.Of(w) == circuit.Yes {
			p.truth |= 1 << place
		}
		if d.known.Of(w) == circuit.Yes {
			p.known |= 1 << place
		}
	}
	return p
}

// covers lists the true ones of exactly so many patterns, none of which could be left out, but for one that selects.
func (d *diagram) covers(patterns []*pattern, width int) []*fact {
	const most, mostVariables = 20_000, 4
	if len(patterns) == 0 {
		return nil
	}
	everything := uint64(1)<<len(d.elements[patterns[0].sort.id]) - 1
	var facts []*fact
	var descend func(f fact, rest []*pattern, once, twice, known uint64)
	descend = func(f fact, rest []*pattern, once, twice, known uint64) {
		needless := func(p *pattern) bool { return p.truth&^twice == 0 && (p != f.patterns[0] || !p.selects()) }
		switch {
		case slices.ContainsFunc(f.patterns, needless) || count(f.variables) > mostVariables:
		case len(f.patterns) > 0 && !f.patterns[0].selects() && d.in.Linked(f.patterns[0].sort.open):
			// It could say that no pointer leads outside.
		case d.level.stratified && f.cover().circular():
		case once == everything && len(f.patterns) == width:
			f.patterns = slices.Clone(f.patterns)
			if known != everything {
				f.aside = asideCost
			}
			f.cost = f.cover().cost() + f.aside
			if f.cover().exotic() {
				f.cost += d.level.exotic
			}
			facts = append(facts, &f)
		case once != everything && len(f.patterns) < width:
			d.in.spend(4 * len(rest))
			for i := 0; i < len(rest) && len(facts) < most; i++ {
				p := rest[i]
				if len(f.patterns) < width-1 || once|p.truth == everything {
					longer := fact{patterns: append(f.patterns, p), variables: f.variables | p.variables()}
					descend(longer, rest[i+1:], once|p.truth, twice|once&p.truth, known|p.known)
				}
			}
		}
	}
	descend(fact{patterns: make([]*pattern, 0, width)}, patterns, 0, 0, 0)
	return facts
}
