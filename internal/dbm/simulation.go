package dbm

import (
	"math"
	"slices"
)

// Guards is a set of constraints that a point may yet be tested against. One point simulates another if it meets
// every one of them that the other meets, after any delay.
//
// Of the constraints on one clock, only the largest lower and upper bound count (Behrmann, Bouyer, Larsen and Pelánek,
// 2006). Those between two clocks are kept as they are (Gastin, Mukherjee and Srivathsan, 2019).
type Guards struct {
	limits    []limit
	diagonals []Constraint
	// shifts counts the times that an offset has made the set grow.
	shifts uint8
}

// A limit has the largest constants that a clock must exceed, and must stay below.
type limit struct{ lower, upper int32 }

const (
	// none is the limit of a clock that is not tested, and exact that of one whose every value is told apart.
	none, exact = math.MinInt32, math.MaxInt32
	// Past these counts, clocks are made exact, so that the set stops growing.
	mostDiagonals, mostShifts = 8, 64
)

// NewGuards returns the empty set for n clocks.
func NewGuards(n int) Guards {
	g := Guards{limits: make([]limit, n)}
	for i := 1; i < n; i++ {
		g.limits[i] = limit{none, none}
	}
	return g
}

// raise reports whether a constant exceeded a limit.
func raise(limit *int32, constant int64) bool {
	raised := int32(min(max(constant, none+1), exact))
	if raised <= *limit {
		return false
	}
	*limit = raised
	return true
}

// Add adds a constraint, and reports whether the set grew.
func (g *Guards) Add(c Constraint) bool {
	switch {
	case c.I == c.J:
		return false
	case c.J == 0:
		return raise(&g.limits[c.I].upper, c.Bound.Constant())
	case c.I == 0:
		return raise(&g.limits[c.J].lower, -c.Bound.Constant())
	}
	whole := limit{exact, exact}
	switch {
	case slices.Contains(g.diagonals, c), g.limits[c.I] == whole && g.limits[c.J] == whole:
		return false
	case len(g.diagonals) == mostDiagonals:
		g.limits[c.I], g.limits[c.J] = whole, whole
	default:
		g.diagonals = append(g.diagonals, c)
	}
	return true
}

// Inherit adds what the guards after an assignment ask of the clocks before it, and reports whether the set grew.
func (g *Guards) Inherit(after *Guards, sources []Source) (grown bool) {
	for i, s := range sources {
		if s.Clock != 0 {
			lower := g.inherit(&g.limits[s.Clock].lower, after.limits[i].lower, s.Offset)
			upper := g.inherit(&g.limits[s.Clock].upper, after.limits[i].upper, s.Offset)
			grown = grown || lower || upper
		}
	}
	for _, c := range after.diagonals {
		added := g.Add(c.Before(sources))
		grown = grown || added
	}
	return grown
}

func (g *Guards) inherit(limit *int32, after int32, offset int64) bool {
	switch {
	case after == none:
		return false
	case after == exact || offset == 0:
		return raise(limit, int64(after))
	case !raise(limit, int64(after)-offset):
		return false
	case g.shifts == mostShifts:
		*limit = exact
	default:
		g.shifts++
	}
	return true
}

// Simulates reports whether each point of the zone small is simulated by some point of large.
func (g *Guards) Simulates(large, small Packed) bool {
	if !g.withinLimits(large, small) {
		return false
	}
	if g.diagonals == nil {
		return true
	}
	var l, s Matrix
	l.Unpack(large, len(g.limits))
	s.Unpack(small, len(g.limits))
	return l.Includes(&s) || g.splitting(&l, &s, g.diagonals)
}

// withinLimits is the test of Herbreteau, Srivathsan and Walukiewicz (2012), which looks at two clocks at a time.
func (g *Guards) withinLimits(large, small Packed) bool {
	n := len(g.limits)
	for x, ofX := range g.limits {
		least := Bound(small[x])
		if ofX.upper == none || least < Weak(-int64(ofX.upper)) {
			continue
		}
		for y, ofY := range g.limits {
			bound := large[y*n+x]
			if bound >= small[y*n+x] || ofY.lower == none {
				continue
			}
			if least == packedInfinity || Bound(bound).plus(Strict(-int64(ofY.lower))) < least {
				return false
			}
		}
	}
	return true
}

// splitting asks that the points which meet a diagonal are simulated by points that do.
func (g *Guards) splitting(large, small *Matrix, diagonals []Constraint) bool {
	if len(diagonals) == 0 {
		l, largeFits := large.Pack(nil)
		s, smallFits := small.Pack(nil)
		return largeFits && smallFits && g.withinLimits(l, s)
	}
	c, rest := diagonals[0], diagonals[1:]
	if large.Implies(c) || small.Implies(c.Not()) {
		return g.splitting(large, small, rest)
	}
	var l, s Matrix
	s.Set(small)
	if s.Constrain(c.Not()) && !g.splitting(large, &s, rest) {
		return false
	}
	l.Set(large)
	s.Set(small)
	s.Constrain(c)
	return l.Constrain(c) && g.splitting(&l, &s, rest)
}
