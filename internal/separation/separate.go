package separation

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A separator looks for some facts of a diagram that no sample has together.
//
// That is a hitting set: each way to map the diagram's elements into a sample must make one of the facts false. There
// are too many ways to list, so it starts with none, and adds one, a witness, for each candidate that the samples refute.
type separator struct {
	*diagram
	learner   *Learner
	facts     []*fact
	patterns  [][]*pattern
	covers    map[int][]*fact
	witnesses []*witness

	// chosen is the cube so far. Rows has, for each of its prefixes, the cases of the witnesses that meet it.
	chosen []*fact
	rows   [maxFacts + 1][]row
	// spare has room for the candidates at each depth.
	spare [maxFacts + 1][]*fact

	best     *cube
	bestCost int
	// work counts down. Unpaid is what the learner has not been told of.
	work, unpaid int
}

const maxFacts = 7

// A witness maps the elements of a diagram into the 64 samples of one word.
type witness struct {
	example
	// exists has, for each variable, the samples that have its image.
	exists []uint64
	filled uint64
}

// A row is some of the samples of a witness.
type row struct {
	witness int
	lanes   uint64
}

// A tally adds up some facts.
type tally struct {
	variables   uint64
	cost, aside int
}

func (t tally) plus(f *fact) tally {
	return tally{t.variables | f.variables, t.cost + f.cost, t.aside + f.aside}
}

func count(set uint64) int { return bits.OnesCount64(set) }

// separate returns a cheapest cube of a level, or nil. It raises the bound on the cost step by step.
func (l *Learner) separate(d *diagram) *cube {
	const first, step, mostAside = 13, 3, 3 * asideCost
	s := &separator{diagram: d, learner: l, facts: d.literals(), covers: map[int][]*fact{}}
	level := d.level
	for limit := level.cost - (level.cost-first)/step*step; limit <= level.cost+mostAside && s.best == nil; limit += step {
		s.bestCost = limit + 1
		for width := 0; width <= level.cover; width++ {
			s.work = level.work
			s.try(width)
			s.pay()
		}
	}
	return s.best
}

func (s *separator) pay() {
	s.in.spend(s.unpaid)
	s.work -= s.unpaid
	s.unpaid = 0
}

// try looks among the cubes with a cover of so many patterns, which may be 0.
func (s *separator) try(width int) {
	if width == 0 {
		s.search(s.facts, tally{})
		return
	}
	if quantifierCost+(plainCost-1)*width >= s.bestCost {
		return
	}
	for _, c := range s.coversOf(width) {
		if s.fits(c, tally{}) && s.work > 0 {
			s.extend(c)
			s.descend(c, s.facts, tally{})
		}
	}
}

func (s *separator) coversOf(width int) []*fact {
	if s.patterns == nil {
		for _, sort := range s.learner.sorts {
			if sort.universe != nil {
				s.patterns = append(s.patterns, s.diagram.patterns(sort))
			}
		}
	}
	if _, known := s.covers[width]; !known {
		var all []*fact
		for _, patterns := range s.patterns {
			all = append(all, s.diagram.covers(patterns, width)...)
		}
		slices.SortStableFunc(all, func(a, b *fact) int { return cmp.Compare(a.cost+count(a.variables), b.cost+count(b.variables)) })
		s.covers[width] = all
	}
	return s.covers[width]
}

// fits reports whether one more fact leaves the cube within the variables, and cheaper than the best.
func (s *separator) fits(f *fact, sum tally) bool {
	sum = sum.plus(f)
	return count(sum.variables) <= s.level.variables && s.room(sum) >= 0
}

// room returns what further facts may cost.
func (s *separator) room(sum tally) int {
	return min(s.bestCost-1, s.level.cost+sum.aside) - sum.cost - count(sum.variables)
}

// descend chooses a fact, and searches on.
func (s *separator) descend(f *fact, candidates []*fact, sum tally) {
	if !s.fits(f, sum) {
		return
	}
	depth := len(s.chosen)
	rows := s.rows[depth+1][:0]
	for _, r := range s.rows[depth] {
		if lanes := r.lanes & f.column[r.witness]; lanes != 0 {
			rows = append(rows, row{r.witness, lanes})
		}
	}
	s.unpaid += 2 * len(s.rows[depth])
	s.rows[depth+1], s.chosen = rows, append(s.chosen, f)
	s.search(candidates, sum.plus(f))
	s.chosen = s.chosen[:depth]
}

// search adds some of the candidates to the chosen facts.
func (s *separator) search(candidates []*fact, sum tally) {
	depth := len(s.chosen)
	if len(s.rows[depth]) == 0 && s.verify(sum) {
		return
	}
	if s.unpaid > 1<<16 {
		s.pay()
	}
	room := s.room(sum)
	if len(candidates) == 0 || room < plainCost || s.work <= 0 {
		return
	}
	if room < 2*plainCost || depth == maxFacts-1 {
		s.unpaid += 3 * len(candidates)
		for _, f := range candidates {
			if s.fits(f, sum) && s.excludes(f, s.rows[depth]) {
				s.descend(f, nil, sum)
			}
		}
		return
	}
	// One of the facts must be false in any one row, so only those are tried first.
	candidates, branches := s.branch(candidates, sum)
	for i, f := range candidates[:branches] {
		s.descend(f, candidates[i+1:], sum)
	}
}

func (s *separator) excludes(f *fact, rows []row) bool {
	for i, r := range rows {
		if r.lanes&f.column[r.witness] != 0 {
			s.unpaid += i
			return false
		}
	}
	return true
}

// branch returns the candidates that fit. It puts first, and counts, those that are false in a case in which few are.
func (s *separator) branch(candidates []*fact, sum tally) (fitting []*fact, branches int) {
	const tries = 6
	depth := len(s.chosen)
	fitting = s.spare[depth][:0]
	for _, f := range candidates {
		if s.fits(f, sum) {
			fitting = append(fitting, f)
		}
	}
	s.spare[depth] = fitting
	rows := s.rows[depth]
	var best row
	fewest := math.MaxInt
	for _, r := range rows[max(0, len(rows)-tries):] {
		missing := 0
		for _, f := range fitting {
			if lanes := r.lanes & f.column[r.witness]; lanes != 0 {
				r.lanes = lanes
			} else {
				missing++
			}
		}
		if missing < fewest {
			best, fewest = r, missing
		}
	}
	s.unpaid += 2*len(candidates) + 2*(tries+1)*len(fitting)
	for i, f := range fitting {
		if best.lanes&f.column[best.witness] == 0 {
			fitting[branches], fitting[i] = f, fitting[branches]
			branches++
		}
	}
	return fitting, branches
}

// verify returns true if no sample has the chosen facts, and keeps their cube if it is the best. Otherwise it adds a witness.
func (s *separator) verify(sum tally) bool {
	var literals []literal
	var all cover
	for _, f := range s.chosen {
		if f.patterns == nil {
			literals = append(literals, f.literal)
		} else {
			all = f.cover()
		}
	}
	c, elements := newCube(literals, all)
	e := s.learner.find(&c)
	if e == nil {
		// The tally knows what the facts cost in this diagram, and the cube what its variables do.
		cost := func() int { return sum.cost + c.variablesCost() }
		allowed := min(s.bestCost-1, s.level.cost+sum.aside)
		if cost()-len(c.distinct) <= allowed {
			c = unconstrain(c, s.learner.empty)
		}
		if cost() <= allowed {
			s.best, s.bestCost = &c, cost()
		}
		return true
	}
	w := s.witness(e, elements)
	s.witnesses = append(s.witnesses, w)
	for _, f := range s.facts {
		f.column = append(f.column, w.column(&f.literal))
	}
	s.unpaid += 16*len(s.facts) + 2000
	r := row{len(s.witnesses) - 1, w.filled}
	s.rows[0] = append(s.rows[0], r)
	for i, f := range s.chosen {
		s.extend(f)
		r.lanes &= f.column[r.witness]
		s.rows[i+1] = append(s.rows[i+1], r)
	}
	return false
}

// witness extends an example of a cube over some elements to the others, as far as its sample has any left.
func (s *separator) witness(e *example, elements []variable) *witness {
	w := &witness{example: *e, exists: make([]uint64, len(s.sorts)), filled: e.chunk.filled[e.word]}
	taken := make([]uint64, len(e.in.sizes))
	take := func(v variable, place uint8) {
		w.at[v], w.exists[v] = place, e.chunk.columns[e.in.element(s.sorts[v], place)][e.word]
		taken[s.sorts[v].id] |= 1 << place
	}
	w.at = assignment{}
	for i, v := range elements {
		take(v, e.at[i])
	}
	for _, v := range s.learner.rand.Perm(len(s.sorts)) {
		sort := s.sorts[v]
		var free []uint8
		for place := range uint8(e.in.sizes[sort.id]) {
			if taken[sort.id]>>place&1 == 0 && e.holds(e.in.element(sort, place)) {
				free = append(free, place)
			}
		}
		if w.exists[v] == 0 && free != nil {
			take(variable(v), free[s.learner.rand.IntN(len(free))])
		}
	}
	return w
}

// column returns the samples in which a literal is true of the images of its elements.
func (w *witness) column(l *literal) uint64 {
	lanes := w.chunk.columns[w.in.index(l, &w.at)][w.word]
	if !l.positive {
		lanes = ^lanes
	}
	for _, v := range l.arguments() {
		if v != bound {
			lanes &= w.exists[v]
		}
	}
	return lanes
}

// extend brings the column of a cover up to date.
func (s *separator) extend(f *fact) {
	for _, p := range f.patterns {
		for _, w := range s.witnesses[len(p.columns):] {
			p.columns = append(p.columns, w.columns(p))
			s.unpaid += 100
		}
	}
	f.column = slices.Grow(f.column, len(s.witnesses)-len(f.column))
	for i := len(f.column); i < len(s.witnesses); i++ {
		lanes := s.witnesses[i].filled
		for place := range f.patterns[0].columns[i] {
			var met uint64
			for _, p := range f.patterns {
				met |= p.columns[i][place]
			}
			lanes &= met
		}
		for rest := f.variables; rest != 0; rest &= rest - 1 {
			lanes &= s.witnesses[i].exists[bits.TrailingZeros64(rest)]
		}
		f.column = append(f.column, lanes)
		s.unpaid += 20
	}
}

// columns returns, for each place, the samples in which a pattern is true there or that have no such element.
func (w *witness) columns(p *pattern) []uint64 {
	columns := make([]uint64, w.in.sizes[p.sort.id])
	for place := range columns {
		w.at[bound] = uint8(place)
		columns[place] = w.column(&p.literal) | ^w.chunk.columns[w.in.element(p.sort, uint8(place))][w.word]
	}
	return columns
}
