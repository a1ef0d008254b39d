package separation

import (
	"cmp"
	"slices"
)

// A variable is a place among the sorts of a cube, or else bound.
type variable uint8

// bound is the variable of a cover.
const bound variable = 63

// A literal says that an atom is true or false of some variables.
type literal struct {
	*atom
	args     [maxArity]variable
	positive bool
}

func (l literal) arguments() []variable { return l.args[:len(l.sorts)] }

// variables returns the set of its arguments that are not bound.
func (l literal) variables() (set uint64) {
	for _, v := range l.arguments() {
		set |= 1 << v
	}
	return set &^ (1 << bound)
}

// A cover says that every element of a sort meets one of some literals. It is the negation of an existential.
type cover struct {
	sort     *sort
	literals []literal
}

// A cube is what a lemma denies: that there are values for its variables which meet its literals and its cover.
type cube struct {
	sorts    []*sort
	literals []literal
	// cover has no literals if there is none.
	cover cover
	// distinct lists the variables that must differ, the lesser first.
	distinct [][2]variable
}

// maxVariables bounds those of a cube.
const maxVariables = 8

// newCube numbers the variables of some literals in the order in which a match should bind them, and makes
// them distinct. It returns what each was before.
func newCube(literals []literal, c cover) (out cube, was []variable) {
	// What is true is mostly rare, and so ends a match early.
	rarity := func(l literal) int {
		if l.positive && !l.static {
			return 0
		}
		return 1
	}
	out = cube{literals: slices.Clone(literals), cover: cover{c.sort, slices.Clone(c.literals)}}
	slices.SortStableFunc(out.literals, func(a, b literal) int { return cmp.Compare(rarity(a), rarity(b)) })
	for l := range out.all {
		for i, v := range l.arguments() {
			if v == bound {
				continue
			}
			if !slices.Contains(was, v) {
				was, out.sorts = append(was, v), append(out.sorts, l.sorts[i])
			}
			l.args[i] = variable(slices.Index(was, v))
		}
	}
	for v, s := range out.sorts {
		for u := range v {
			if out.sorts[u] == s {
				out.distinct = append(out.distinct, [2]variable{variable(u), variable(v)})
			}
		}
	}
	return out, was
}

// all yields the literals, and then those of the cover.
func (c *cube) all(yield func(*literal) bool) {
	for _, group := range [][]literal{c.literals, c.cover.literals} {
		for i := range group {
			if !yield(&group[i]) {
				return
			}
		}
	}
}

// seed returns the atom without holes that is the whole lemma, or nil.
func (c *cube) seed() *atom {
	if len(c.sorts) > 0 || len(c.literals) != 1 || c.literals[0].positive || c.cover.literals != nil {
		return nil
	}
	return c.literals[0].atom
}

func (c cube) clone() cube {
	return cube{slices.Clone(c.sorts), slices.Clone(c.literals), cover{c.cover.sort, slices.Clone(c.cover.literals)}, slices.Clone(c.distinct)}
}

// An assignment has the place of an element for each variable.
type assignment [bound + 1]uint8

// admits reports whether variable v differs from those before it that it has to.
func (c *cube) admits(at *assignment, v variable) bool {
	for _, pair := range c.distinct {
		if pair[1] == v && at[pair[0]] == at[v] {
			return false
		}
	}
	return true
}

// unconstrain lets the variables of a cube be equal, as far as it stays empty.
func unconstrain(c cube, empty func(cube) bool) cube {
	for i := len(c.distinct) - 1; i >= 0; i-- {
		wider := c.clone()
		wider.distinct = slices.Delete(wider.distinct, i, i+1)
		if empty(wider) {
			c = wider
		}
	}
	return c
}

// untie gives uses of a variable one of their own, as far as the cube stays empty. One lemma then stands for many.
func untie(c cube, empty func(cube) bool) cube {
	const mostVariables = 6
	for i, l := range c.literals {
		for j := 0; j < len(l.sorts) && len(c.sorts) < mostVariables; j++ {
			if c.uses(c.literals[i].args[j]) == 1 {
				continue
			}
			wider := c.clone()
			wider.literals[i].args[j] = variable(len(c.sorts))
			wider.sorts = append(wider.sorts, l.sorts[j])
			if empty(wider) {
				c = wider
			}
		}
	}
	return c
}

func (c *cube) uses(v variable) (count int) {
	for l := range c.all {
		for _, arg := range l.arguments() {
			if arg == v {
				count++
			}
		}
	}
	return count
}
