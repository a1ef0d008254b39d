package zone

import (
	"cmp"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A symmetry renames the elements of each universe by what the state says of them. No term can tell, so any renaming is
// right, and a good one makes most states that are alike the same (Ip and Dill, 1996).
type symmetry struct {
	*layout
	// universes has the elements of each one with several. UniverseOf numbers it from 1 for each atom.
	universes  [][]value
	universeOf []uint64
	// shapes has for each cell a hash that no renaming changes.
	shapes []uint64

	// renaming is the last one: the new name of each atom.
	renaming []value
	traits   []trait
	order    []value
	renamed  []value
}

// A trait is what is known of an element. Among equals, the one that has just read the time goes last, which keeps
// their clocks in order (Hendriks, Behrmann, Larsen, Niebert and Vaandrager, 2003).
type trait struct {
	hash  uint64
	fresh int
}

// newSymmetry returns nil if there is nothing to rename.
func newSymmetry(l *layout) *symmetry {
	s := &symmetry{layout: l}
	for _, a := range slices.Clone(l.atoms) {
		e, element := a.(asm.Element)
		if element && e.Index == 0 && l.sizes.Of(e.Universe) > 1 {
			s.universes = append(s.universes, l.set(asm.TypeOf(e)).values)
		}
	}
	if s.universes == nil {
		return nil
	}
	s.universeOf, s.traits = make([]uint64, len(l.atoms)), make([]trait, len(l.atoms))
	for i, elements := range s.universes {
		for _, e := range elements {
			s.universeOf[e.n] = uint64(i) + 1
		}
	}
	for code := range l.atoms {
		s.renaming = append(s.renaming, value{n: int64(code)})
	}
	for _, c := range l.cells {
		shape := uint64(c.id)
		for _, arg := range c.args {
			shape = mix(shape, s.anonymous(arg))
			shape = mix(shape, uint64(slices.Index(c.args, arg)))
		}
		s.shapes = append(s.shapes, shape)
	}
	return s
}

func mix(a, b uint64) uint64 {
	h := (a*0x9e3779b97f4a7c15 + b + 1) * 0xbf58476d1ce4e5b9
	return h ^ h>>31
}

func (s *symmetry) movable(v value) bool {
	return v.kind == atom && v.n < int64(len(s.universeOf)) && s.universeOf[v.n] > 0
}

// anonymous hashes what a renaming, and the clocks, leave of a value.
func (s *symmetry) anonymous(v value) uint64 {
	const element, clock = 6, 7
	switch {
	case s.movable(v):
		return s.universeOf[v.n]<<3 | element
	case v.timed():
		return clock
	}
	return uint64(v.n)<<3 | uint64(v.kind)
}

func (s *symmetry) rename(v value) value {
	if s.movable(v) {
		return s.renaming[v.n]
	}
	return v
}

// sort returns the renamed cells, which are good until it is called again.
func (s *symmetry) sort(cells []value) []value {
	s.observe(cells)
	same := true
	for _, elements := range s.universes {
		s.order = append(s.order[:0], elements...)
		slices.SortStableFunc(s.order, func(a, b value) int {
			left, right := &s.traits[a.n], &s.traits[b.n]
			if left.hash != right.hash {
				return cmp.Compare(left.hash, right.hash)
			}
			return left.fresh - right.fresh
		})
		for i, e := range s.order {
			s.renaming[e.n] = elements[i]
			same = same && e == elements[i]
		}
	}
	if same {
		return cells
	}
	s.renamed = append(s.renamed[:0], cells...)
	for i := range s.cells {
		c := &s.cells[i]
		to, stride := i, 1
		for k := len(c.args) - 1; k >= 0; k-- {
			param, arg := c.params[k], c.args[k]
			if s.movable(arg) {
				to += stride * (param.place(s.renaming[arg.n]) - param.place(arg))
			}
			stride *= len(param.values)
		}
		s.renamed[to] = s.rename(cells[i])
	}
	return s.renamed
}

func (s *symmetry) observe(cells []value) {
	clear(s.traits)
	for i, v := range cells {
		content := mix(s.shapes[i], s.anonymous(v))
		if s.movable(v) {
			s.traits[v.n].hash += content
		}
		for k, arg := range s.cells[i].args {
			if !s.movable(arg) {
				continue
			}
			role := uint64(2 * k)
			if arg == v {
				role++
			}
			s.traits[arg.n].hash += mix(content, role)
			if v.kind == number && v.plus == now {
				s.traits[arg.n].fresh++
			}
		}
	}
}
