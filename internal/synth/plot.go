package synth

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/internal/logic"
)

// A Standing says what is known of the claims at some values of the parameters.
type Standing string

// The standings. Excluded values are outside the types or the wheres, or make the file invalid.
const (
	Holds    Standing = "holds"
	Breaks   Standing = "breaks"
	Open     Standing = "unknown"
	Excluded Standing = "excluded"
)

// A Point is a value for each of two parameters.
type Point [2]*big.Rat

// A Plot is a window on the plane of two parameters that shows all corners of a condition.
type Plot struct {
	Axes      []*asm.Function
	Low, High Point
	// Areas are convex polygons that tile the window. Borders are the segments across which the standing changes.
	Areas, Borders []Shape
}

// A Shape has one standing throughout its interior.
type Shape struct {
	Standing Standing
	Points   []Point
}

// A line is where x, y and 1, times its coefficients, add up to zero.
type line [3]*big.Rat

// plane returns the problem of the two parameters that a condition is about, with what is known of those alone.
// It is nil if there are more, or if the machine has fewer.
func (p *Problem) plane(condition asm.Term) *Problem {
	plane, read := &Problem{}, asm.ConstantsOf(condition)
	spare := 2 - len(read)
	for _, f := range p.Parameters {
		switch {
		case slices.Contains(read, f):
			plane.Parameters = append(plane.Parameters, f)
		case spare > 0:
			plane.Parameters = append(plane.Parameters, f)
			spare--
		}
	}
	if len(plane.Parameters) != 2 {
		return nil
	}
	foreign := func(f *asm.Function) bool { return !slices.Contains(plane.Parameters, f) }
	for _, t := range asm.Conjuncts(asm.All(slices.Concat(p.domain, p.limits)...)) {
		if !slices.ContainsFunc(asm.ConstantsOf(t), foreign) {
			plane.domain = append(plane.domain, t)
		}
	}
	return plane
}

// plot is for a plane.
func (p *Problem) plot(e *encode.Encoding, s *Solution) *Plot {
	b := e.System().B
	allowed, condition := formula(e, asm.All(p.domain...)), formula(e, s.Condition)
	lines, straight := p.lines(e, allowed, condition)
	if !straight {
		return nil
	}
	standing := func(points []Point) Standing {
		middle := centre(points)
		value := p.at(e, middle[:]...)
		switch inside := value(condition) == b.True; {
		case value(allowed) != b.True:
			return Excluded
		case inside && s.Sufficient:
			return Holds
		case !inside && s.Necessary:
			return Breaks
		}
		return Open
	}
	plot := &Plot{Axes: p.Parameters}
	plot.Low, plot.High = window(lines)
	for _, polygon := range plot.tiles(lines) {
		area := Shape{standing(polygon), polygon}
		plot.Areas = append(plot.Areas, area)
		for i, from := range polygon {
			ends := []Point{from, polygon[(i+1)%len(polygon)]}
			edge := Shape{standing(ends), ends}
			if edge.Standing != area.Standing && !slices.ContainsFunc(plot.Borders, edge.reverses) {
				plot.Borders = append(plot.Borders, edge)
			}
		}
	}
	return plot
}

func (s Shape) reverses(other Shape) bool {
	return s.Points[0].same(other.Points[1]) && s.Points[1].same(other.Points[0])
}

func (p Point) same(q Point) bool { return p[0].Cmp(q[0]) == 0 && p[1].Cmp(q[1]) == 0 }

// lines returns where the comparisons in some formulas change their truth, if those are all straight lines.
func (p *Problem) lines(e *encode.Encoding, formulas ...*logic.Term) (lines []line, straight bool) {
	for _, f := range formulas {
		borders, err := linear.Borders(f, p.at(e), p.constants(e))
		if err != nil {
			return nil, false
		}
		for _, border := range borders {
			l := line{new(big.Rat), new(big.Rat), border.Offset()}
			for m, coefficient := range border.Sum {
				switch factors := m.Factors(); len(factors) {
				case 0:
				case 1:
					l[factors[0]] = coefficient
				default:
					return nil, false
				}
			}
			lines = append(lines, l)
		}
	}
	return lines, true
}

func add(x, y *big.Rat) *big.Rat { return new(big.Rat).Add(x, y) }
func sub(x, y *big.Rat) *big.Rat { return new(big.Rat).Sub(x, y) }
func mul(x, y *big.Rat) *big.Rat { return new(big.Rat).Mul(x, y) }
func quo(x, y *big.Rat) *big.Rat { return new(big.Rat).Quo(x, y) }

func centre(points []Point) Point {
	total, count := Point{new(big.Rat), new(big.Rat)}, big.NewRat(int64(len(points)), 1)
	for _, p := range points {
		total = Point{add(total[0], p[0]), add(total[1], p[1])}
	}
	return Point{quo(total[0], count), quo(total[1], count)}
}

// window holds every point where two of the lines and the axes meet, with a margin.
func window(lines []line) (low, high Point) {
	zero, one := new(big.Rat), big.NewRat(1, 1)
	lines = append(slices.Clone(lines), line{one, zero, zero}, line{zero, one, zero})
	var met [2][]*big.Rat
	for i, l := range lines {
		for _, m := range lines[:i] {
			minor := func(j, k int) *big.Rat { return sub(mul(l[j], m[k]), mul(l[k], m[j])) }
			if minor(0, 1).Sign() != 0 {
				met[0], met[1] = append(met[0], quo(minor(1, 2), minor(0, 1))), append(met[1], quo(minor(2, 0), minor(0, 1)))
			}
		}
	}
	for axis, values := range met {
		low[axis], high[axis] = slices.MinFunc(values, (*big.Rat).Cmp), slices.MaxFunc(values, (*big.Rat).Cmp)
		if low[axis].Cmp(high[axis]) == 0 {
			high[axis] = big.NewRat(8, 1)
		}
		span := sub(high[axis], low[axis])
		low[axis], high[axis] = sub(low[axis], mul(span, big.NewRat(1, 8))), add(high[axis], mul(span, big.NewRat(1, 2)))
	}
	return low, high
}

// tiles cuts the window along each line.
func (p *Plot) tiles(lines []line) [][]Point {
	tiles := [][]Point{{p.Low, {p.High[0], p.Low[1]}, p.High, {p.Low[0], p.High[1]}}}
	for _, l := range lines {
		var cut [][]Point
		for _, tile := range tiles {
			cut = append(cut, l.cut(tile)...)
		}
		tiles = cut
	}
	return tiles
}

func (l line) at(p Point) *big.Rat { return add(add(mul(l[0], p[0]), mul(l[1], p[1])), l[2]) }

// cut returns the parts of a convex polygon on the two sides of l, or the polygon if it lies on one.
func (l line) cut(polygon []Point) [][]Point {
	var above, below []Point
	for i, p := range polygon {
		q := polygon[(i+1)%len(polygon)]
		here, there := l.at(p), l.at(q)
		if here.Sign() >= 0 {
			above = append(above, p)
		}
		if here.Sign() <= 0 {
			below = append(below, p)
		}
		if here.Sign()*there.Sign() < 0 {
			share := quo(here, sub(here, there))
			crossing := Point{add(p[0], mul(share, sub(q[0], p[0]))), add(p[1], mul(share, sub(q[1], p[1])))}
			above, below = append(above, crossing), append(below, crossing)
		}
	}
	const fewest = 3
	if len(above) < fewest || len(below) < fewest || l[0].Sign() == 0 && l[1].Sign() == 0 {
		return [][]Point{polygon}
	}
	return [][]Point{above, below}
}
