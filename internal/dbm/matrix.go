package dbm

import (
	"iter"
	"math"
	"slices"
)

// A Matrix is a zone that is not empty, with each bound as tight as it can be. Its methods reuse its memory.
type Matrix struct {
	n      int
	bounds []Bound
}

func (m *Matrix) resize(n int) {
	m.n, m.bounds = n, slices.Grow(m.bounds[:0], n*n)[:n*n]
}

func (m *Matrix) row(i int) []Bound { return m.bounds[i*m.n:][:m.n] }

func (m *Matrix) at(i, j Clock) Bound { return m.bounds[int(i)*m.n+int(j)] }

// SetZero makes m the point at which n clocks are zero.
func (m *Matrix) SetZero(n int) {
	m.resize(n)
	for i := range m.bounds {
		m.bounds[i] = zero
	}
}

// SetAll makes m all values of n clocks.
func (m *Matrix) SetAll(n int) {
	m.resize(n)
	for i := range m.bounds {
		m.bounds[i] = Infinity
	}
	for i := range n {
		m.row(i)[i] = zero
	}
}

// Set makes m a copy of a zone.
func (m *Matrix) Set(from *Matrix) {
	m.n, m.bounds = from.n, append(m.bounds[:0], from.bounds...)
}

// Assign makes m the image of another zone, with a source for each new clock.
func (m *Matrix) Assign(from *Matrix, sources []Source) {
	m.resize(len(sources))
	for i, left := range sources {
		old, row := from.row(int(left.Clock)), m.row(i)
		for j, right := range sources {
			row[j] = old[right.Clock]
			if row[j] != Infinity {
				row[j] += Bound(2 * (left.Offset - right.Offset))
			}
		}
	}
}

// Implies reports whether every point of m meets c.
func (m *Matrix) Implies(c Constraint) bool { return m.at(c.I, c.J) <= c.Bound }

// ImpliesAll reports whether every point of m meets some constraints.
func (m *Matrix) ImpliesAll(all []Constraint) bool {
	for _, c := range all {
		if !m.Implies(c) {
			return false
		}
	}
	return true
}

// Excludes reports whether one of some constraints alone is met by no point of m.
func (m *Matrix) Excludes(all []Constraint) bool {
	for _, c := range all {
		if m.Implies(c.Not()) {
			return true
		}
	}
	return false
}

// Constrain cuts m down to the points that meet c. If there are none, it returns false and leaves m as it is.
func (m *Matrix) Constrain(c Constraint) bool {
	switch {
	case m.Implies(c):
		return true
	case m.Implies(c.Not()):
		return false
	}
	onward := m.row(int(c.J))
	for k := range m.n {
		row := m.row(k)
		if row[c.I] == Infinity {
			continue
		}
		through := row[c.I].plus(c.Bound)
		if through >= row[c.J] {
			continue
		}
		for l, rest := range onward {
			if rest != Infinity {
				row[l] = min(row[l], through.plus(rest))
			}
		}
	}
	return true
}

// Meet constrains m by each of some constraints. If it returns false, m means nothing.
func (m *Matrix) Meet(all []Constraint) bool {
	for _, c := range all {
		if !m.Constrain(c) {
			return false
		}
	}
	return true
}

// Future adds the points that any delay leads to.
func (m *Matrix) Future() {
	for i := 1; i < m.n; i++ {
		m.row(i)[0] = Infinity
	}
}

// Past adds the points from which some delay leads into m.
func (m *Matrix) Past() {
	for j := 1; j < m.n; j++ {
		m.bounds[j] = Infinity
	}
}

// Includes reports whether m has every point of a zone of the same clocks.
func (m *Matrix) Includes(other *Matrix) bool {
	for i, b := range other.bounds {
		if b > m.bounds[i] {
			return false
		}
	}
	return true
}

// Constraints yields constraints whose conjunction is m.
func (m *Matrix) Constraints() iter.Seq[Constraint] {
	return func(yield func(Constraint) bool) {
		for at, b := range m.bounds {
			i, j := Clock(at/m.n), Clock(at%m.n)
			if i != j && b != Infinity && !yield(Constraint{i, j, b}) {
				return
			}
		}
	}
}

// Minus returns disjoint zones with the points of m that another zone lacks.
func (m *Matrix) Minus(other *Matrix) []*Matrix {
	var inside Matrix
	var outside []*Matrix
	inside.Set(m)
	for c := range other.Constraints() {
		if inside.Implies(c) {
			continue
		}
		piece := &Matrix{}
		piece.Set(&inside)
		piece.Constrain(c.Not())
		outside = append(outside, piece)
		if !inside.Constrain(c) {
			return []*Matrix{m}
		}
	}
	return outside
}

// Packed is a stored matrix.
type Packed []int32

const packedInfinity = math.MaxInt32

// Pack stores m in the memory of room. It returns false if a bound is too large.
func (m *Matrix) Pack(room Packed) (Packed, bool) {
	p, fits := slices.Grow(room[:0], len(m.bounds))[:len(m.bounds)], true
	for i, b := range m.bounds {
		p[i] = int32(b)
		if b == Infinity {
			p[i] = packedInfinity
		} else if b >= packedInfinity || b <= -packedInfinity {
			fits = false
		}
	}
	return p, fits
}

// Unpack makes m a stored matrix of n clocks.
func (m *Matrix) Unpack(p Packed, n int) {
	m.resize(n)
	for i, b := range p {
		m.bounds[i] = Bound(b)
		if b == packedInfinity {
			m.bounds[i] = Infinity
		}
	}
}
