package dbm_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blprove/blprove/internal/dbm"
)

// The zones have two clocks beside clock 0, within -reach and reach. Points count in steps, finely enough to meet every region.
const clocks, reach, steps = 3, 3, 3

type point [clocks]int64

func (p point) meets(c dbm.Constraint, steps int64) bool {
	d, limit := p[c.I]-p[c.J], c.Bound.Constant()*steps
	return d < limit || d == limit && !c.Bound.IsStrict()
}

// points lists those of a grid that meet some constraints.
func points(all []dbm.Constraint, steps int64) (in []point) {
	for x := -reach * steps; x <= reach*steps; x++ {
		for y := -reach * steps; y <= reach*steps; y++ {
			p := point{0, x, y}
			if !slices.ContainsFunc(all, func(c dbm.Constraint) bool { return !p.meets(c, steps) }) {
				in = append(in, p)
			}
		}
	}
	return in
}

func pointsOf(m *dbm.Matrix, steps int64) []point {
	return points(slices.Collect(m.Constraints()), steps)
}

func constraint(r *rand.Rand) dbm.Constraint {
	i := r.IntN(clocks)
	j := (i + 1 + r.IntN(clocks-1)) % clocks
	return dbm.Constraint{I: dbm.Clock(i), J: dbm.Clock(j), Bound: dbm.Strict(int64(r.IntN(5)-2)) + dbm.Bound(r.IntN(2))}
}

// draw returns a zone, and checks each constraint that it is made with.
func draw(t *testing.T, r *rand.Rand) *dbm.Matrix {
	m := &dbm.Matrix{}
	m.SetAll(clocks)
	for c := dbm.Clock(1); c < clocks; c++ {
		m.Meet([]dbm.Constraint{{I: c, Bound: dbm.Weak(reach)}, {J: c, Bound: dbm.Weak(reach)}})
	}
	for range r.IntN(6) {
		c, before := constraint(r), pointsOf(m, steps)
		want := slices.DeleteFunc(slices.Clone(before), func(p point) bool { return !p.meets(c, steps) })
		if implied := m.Implies(c); implied != (len(want) == len(before)) {
			t.Fatalf("Implies(%v) is %t of %v", c, implied, m)
		}
		if met := m.Constrain(c); met != (len(want) > 0) || met && !slices.Equal(pointsOf(m, steps), want) {
			t.Fatalf("Constrain(%v) is %t, and leaves %v", c, met, m)
		}
	}
	return m
}

func TestMinusLeavesEachOtherPointOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		a, b := draw(t, r), draw(t, r)
		counts := map[point]int{}
		for _, piece := range a.Minus(b) {
			for _, p := range pointsOf(piece, steps) {
				counts[p]++
			}
		}
		taken := pointsOf(b, steps)
		want := slices.DeleteFunc(pointsOf(a, steps), func(p point) bool { return slices.Contains(taken, p) })
		if len(counts) != len(want) || slices.ContainsFunc(want, func(p point) bool { return counts[p] != 1 }) || b.Includes(a) != (len(want) == 0) {
			t.Fatalf("%v less %v is wrong", a, b)
		}
	}
}

func TestAConstraintHoldsAfterAnAssignmentIfItsSourceDoesBefore(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for range 500 {
		before, c, after := draw(t, r), constraint(r), &dbm.Matrix{}
		sources := []dbm.Source{{}}
		for range clocks - 1 {
			sources = append(sources, dbm.Source{Clock: dbm.Clock(r.IntN(clocks)), Offset: int64(r.IntN(3) - 1)})
		}
		after.Assign(before, sources)
		want := !slices.ContainsFunc(pointsOf(before, steps), func(p point) bool {
			var image point
			for i, s := range sources {
				image[i] = p[s.Clock] + s.Offset*steps
			}
			return !image.meets(c, steps)
		})
		if after.Implies(c) != want || before.Implies(c.Before(sources)) != want {
			t.Fatalf("%v under %v: %v should be %t", before, sources, c, want)
		}
	}
}

// simulated is the definition, for one guard and points in the same steps.
func simulated(p, by point, guard dbm.Constraint, steps int64) bool {
	limit := guard.Bound.Constant() * steps
	switch {
	case guard.J == 0:
		return by[guard.I] <= p[guard.I] || p[guard.I] > limit
	case guard.I == 0:
		return by[guard.J] >= p[guard.J] || by[guard.J] > -limit
	}
	return !p.meets(guard, steps) || by.meets(guard, steps)
}

func TestSimulatesIsItsDefinition(t *testing.T) {
	const finer = 3
	r, answers := rand.New(rand.NewPCG(3, 1)), map[bool]int{}
	for range 1500 {
		large, small, guards := draw(t, r), draw(t, r), dbm.NewGuards(clocks)
		var all []dbm.Constraint
		for range r.IntN(6) {
			all = append(all, constraint(r))
			guards.Add(all[len(all)-1])
		}
		candidates := pointsOf(large, steps*finer)
		want := !slices.ContainsFunc(pointsOf(small, steps), func(p point) bool {
			p = point{0, p[1] * finer, p[2] * finer}
			return !slices.ContainsFunc(candidates, func(by point) bool {
				return !slices.ContainsFunc(all, func(g dbm.Constraint) bool { return !simulated(p, by, g, steps*finer) })
			})
		})
		l, _ := large.Pack(nil)
		s, _ := small.Pack(nil)
		if guards.Simulates(l, s) != want {
			t.Fatalf("under %v, that %v simulates %v should be %t", all, large, small, want)
		}
		answers[want]++
	}
	if answers[true] < 100 || answers[false] < 100 {
		t.Errorf("the cases are too alike: %v", answers)
	}
}

func TestGuardsStopGrowingAlongACycleWithAnOffset(t *testing.T) {
	g := dbm.NewGuards(clocks)
	g.Add(dbm.Constraint{I: 1, Bound: dbm.Weak(1)})
	g.Add(dbm.Constraint{I: 1, J: 2, Bound: dbm.Weak(1)})
	for n := 0; g.Inherit(&g, []dbm.Source{{}, {Clock: 1, Offset: -5}, {Clock: 2}}); n++ {
		if n == 1000 {
			t.Fatal("they still grow")
		}
	}
}

func TestABoundThatIsTooLargeIsNotStored(t *testing.T) {
	var m, next dbm.Matrix
	m.SetZero(2)
	for n := 1; n <= 2; n++ {
		next.Assign(&m, []dbm.Source{{}, {Clock: 1, Offset: dbm.Largest}})
		m.Set(&next)
		if _, fits := m.Pack(nil); fits != (n == 1) {
			t.Errorf("at %d times the largest constant, fits is %t", n, fits)
		}
	}
}
