package infer

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A cube is some atoms with the truth values that they have in one row. Its negation is a clause.
type cube struct {
	*template
	atoms []int
	of    row
}

// covers reports whether the cube is true in r.
func (c cube) covers(r row) bool {
	return !slices.ContainsFunc(c.atoms, func(a int) bool { return r.has(a) != c.of.has(a) })
}

// covered returns the rows of the table in which the cube is true, leaving out its atom at position except.
func (c cube) covered(except int) row {
	rows := fullRow(len(c.rows))
	for i, a := range c.atoms {
		if i != except {
			rows.keep(c.where(a), c.of.has(a))
		}
	}
	return rows
}

// price prefers cheap atoms, and then literals that are often true, which make the clause say more.
func (c cube) price(a int) float64 {
	share := float64(c.often[a]) / float64(len(c.rows)+1)
	if !c.of.has(a) {
		share = 1 - share
	}
	return float64(c.template.atoms[a].cost) - share
}

func (c cube) cost() (total float64) {
	for _, a := range c.atoms {
		total += c.price(a)
	}
	return total + float64(len(c.vars))
}

// usesAllVars is false of a cube that belongs to a smaller template. Here it would say nothing of small instances.
func (c cube) usesAllVars() bool {
	var atoms []asm.Term
	for _, a := range c.atoms {
		atoms = append(atoms, c.template.atoms[a].Term)
	}
	return len(holes(asm.All(atoms...))) == len(c.vars)
}

// A hits is a set of the rows that a search is looking at.
type hits [2]uint64

const maxHits = 128

func (h hits) without(other hits) hits { return hits{h[0] &^ other[0], h[1] &^ other[1]} }
func (h hits) count() int              { return bits.OnesCount64(h[0]) + bits.OnesCount64(h[1]) }

// A separator looks for short cubes that are true in one row and in no row of the samples. That is a
// hitting set: each sample must differ in one of the atoms. It is solved for a few samples at a time.
type separator struct {
	cube
	// differing holds, for each atom, the samples at hand that differ in it.
	differing []hits
	all       hits
	// allowed holds the atoms that may be used.
	allowed row
	// relations is how many of the atoms may be relations.
	relations int
	// weights holds 1 for each atom that counts as a relation.
	weights []int
}

func newSeparator(t *template, r, allowed row, width Width) *separator {
	s := &separator{cube: cube{template: t, of: r}, differing: make([]hits, len(t.atoms)), allowed: allowed, relations: width.Relations}
	s.weights = make([]int, len(t.atoms))
	for i := range allowed.members() {
		a := &t.atoms[i]
		// The clause has the opposite of each literal of the cube.
		role := a.roles.positive
		if r.has(i) {
			role = a.roles.negative
		}
		switch {
		// A quantifier makes a clause hard to prove, so the narrowest widths do without.
		case width.Flat && a.pointers > 0, width.Relations < 2 && a.quantified:
			allowed.remove(i)
		case !width.Guarded:
			s.weights[i] = a.relation
		case role == unused:
			allowed.remove(i)
		case role == conclusion:
			s.weights[i] = 1
		}
	}
	return s
}

// findOwn returns a cube that uses all variables. One that does not was refused by a smaller template, which
// has seen more samples; it must not hide the others, so one of its atoms is set aside.
func (s *separator) findOwn(length int) (cube, bool) {
	const tries = 16
	for range tries {
		c, ok := s.find(length)
		if !ok || len(c.atoms) == 0 {
			break
		} else if c.usesAllVars() {
			return c, true
		}
		dearest := slices.MaxFunc(c.atoms, func(a, b int) int { return cmp.Compare(c.price(a), c.price(b)) })
		s.allowed.remove(dearest)
		s.differing[dearest] = hits{}
	}
	return cube{}, false
}

// find returns a cube of at most length atoms, or ok = false.
func (s *separator) find(length int) (c cube, ok bool) {
	for {
		if s.atoms, ok = s.hit(s.best(), s.all, length, s.relations, new(int)); !ok {
			return cube{}, false
		}
		nearest := s.nearest()
		n := s.all.count()
		if nearest == nil {
			return s.cheapened(), true
		} else if n == maxHits {
			return cube{}, false
		}
		s.all[n/64] |= 1 << (n % 64)
		for a := range s.allowed.members() {
			if nearest.has(a) != s.of.has(a) {
				s.differing[a][n/64] |= 1 << (n % 64)
			}
		}
	}
}

// nearest returns a row that the cube covers and that is much like the separator's own; nil if it covers none.
// It compares only some of many rows: a row that is less near costs one more round, at worst.
func (s *separator) nearest() (nearest row) {
	const enough = 256
	covered := s.covered(-1)
	stride := 1 + covered.count()/enough
	least, n := 0, 0
	for i := range covered.members() {
		n++
		if n%stride != 0 {
			continue
		}
		if d := s.distance(s.rows[i]); nearest == nil || d < least {
			nearest, least = s.rows[i], d
		}
	}
	return nearest
}

func (s *separator) distance(r row) int {
	of, allowed, d := s.of[:len(r)], s.allowed[:len(r)], 0
	for w, word := range r {
		d += bits.OnesCount64((word ^ of[w]) & allowed[w])
	}
	return d
}

// best lists the atoms whose samples no other atom's include, unless that one weighs more; widest first.
func (s *separator) best() []int {
	var distinct, best []int
	seen := [2]map[hits]bool{{}, {}}
	for a := range s.allowed.members() {
		if column := s.differing[a]; column != (hits{}) && !seen[s.weights[a]][column] {
			seen[s.weights[a]][column] = true
			distinct = append(distinct, a)
		}
	}
	slices.SortStableFunc(distinct, func(a, b int) int {
		return cmp.Or(s.differing[b].count()-s.differing[a].count(), s.weights[a]-s.weights[b])
	})
	for _, a := range distinct {
		if !slices.ContainsFunc(best, func(b int) bool {
			return s.weights[b] <= s.weights[a] && s.differing[a].without(s.differing[b]) == hits{}
		}) {
			best = append(best, a)
		}
	}
	return best
}

// hit picks at most length of the atoms whose columns together include open. It gives up after much work.
func (s *separator) hit(atoms []int, open hits, length, relations int, work *int) ([]int, bool) {
	const maxWork = 2_000_000
	if open == (hits{}) {
		return nil, true
	}
	// The first open sample was added early, so it is near, and few atoms hit it.
	first := hits{open[0] & -open[0]}
	if open[0] == 0 {
		first[1] = open[1] & -open[1]
	}
	for i := 0; i < len(atoms) && length > 0 && *work < maxWork; i++ {
		*work++
		if column := s.differing[atoms[i]]; first.without(column) == (hits{}) && s.weights[atoms[i]] <= relations {
			if more, ok := s.hit(atoms, open.without(column), length-1, relations-s.weights[atoms[i]], work); ok {
				return append(more, atoms[i]), true
			}
		}
	}
	return nil, false
}

// cheapened replaces each atom by the cheapest that does its job.
func (s *separator) cheapened() cube {
	c := s.cube
	c.atoms = slices.Clone(c.atoms)
	for pass := range 2 * len(c.atoms) {
		i := pass % len(c.atoms)
		for a := range s.substitutes(c, i).members() {
			if s.weights[a] <= s.weights[c.atoms[i]] && c.price(a) < c.price(c.atoms[i]) {
				c.atoms[i] = a
			}
		}
	}
	slices.Sort(c.atoms)
	c.atoms = slices.Compact(c.atoms)
	return c
}

// substitutes returns the allowed atoms that exclude all rows which only the atom at position i of c does.
func (s *separator) substitutes(c cube, i int) row {
	able := slices.Clone(s.allowed)
	// Most words are empty after a few rows, so only the others are looked at.
	live := make([]int, len(able))
	for w := range live {
		live[w] = w
	}
	for j := range c.covered(i).members() {
		r, still := c.rows[j], live[:0]
		for _, w := range live {
			able[w] &= r[w] ^ c.of[w]
			if able[w] != 0 {
				still = append(still, w)
			}
		}
		live = still
	}
	return able
}

// formula writes the clause as an implication, whose conclusion is an atom that is false in the cube if there is one.
func (c cube) formula() asm.Term {
	atoms := slices.Clone(c.atoms)
	rank := func(a int) int {
		if c.of.has(a) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(atoms, func(a, b int) int { return cmp.Or(rank(a)-rank(b), a-b) })
	var premises []asm.Term
	for i, v := range c.vars {
		for _, other := range c.vars[:i] {
			if other.Type.Same(v.Type) {
				premises = append(premises, asm.Apply(asm.Ne, other, v))
			}
		}
	}
	for _, a := range atoms[:len(atoms)-1] {
		premises = append(premises, literal(c.template.atoms[a].Term, c.of.has(a)))
	}
	last := atoms[len(atoms)-1]
	body := literal(c.template.atoms[last].Term, !c.of.has(last))
	if len(premises) > 0 {
		body = asm.Apply(asm.Implies, asm.All(premises...), body)
	}
	return asm.Quantify(true, c.vars, body)
}

func literal(t asm.Term, positive bool) asm.Term {
	switch op, ok := t.(*asm.Operation); {
	case positive:
		return t
	case ok && op.Op == asm.Eq:
		return asm.Apply(asm.Ne, op.Args...)
	case ok && op.Op == asm.Ne:
		return asm.Apply(asm.Eq, op.Args...)
	}
	return asm.Apply(asm.Not, t)
}
