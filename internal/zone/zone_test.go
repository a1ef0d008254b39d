package zone_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/zone"
)

var unlimited = zone.Limits{Work: math.MaxInt64, Bytes: math.MaxInt64}

func problem(t testing.TB, text string, size int) zone.Problem {
	m := spectest.Machine(t, text)
	goal, _ := spectest.Breach(m.Claims[0])
	return zone.Problem{Machine: m, Sizes: m.Fill(nil, size), Goals: []sim.Goal{goal}}
}

func proved(t testing.TB, g *zone.Graph) zone.Size {
	t.Helper()
	if err := g.Explore(t.Context(), unlimited); err != nil {
		t.Fatal(err)
	}
	if r, err := g.Report(t.Context()); err != nil || !r.Closed || r.Meets {
		t.Fatalf("%+v, %v", r, err)
	}
	return g.Size()
}

func read(t testing.TB, file string, replacements ...string) string {
	text, err := os.ReadFile("../../" + file)
	if err != nil {
		t.Fatal(err)
	}
	return strings.NewReplacer(replacements...).Replace(string(text))
}

func numbered(t testing.TB, n int) zone.Problem {
	return problem(t, read(t, "bench/timed/numbered-fischer.bl", "N = 4", "N = "+strconv.Itoa(n)), 1)
}

func TestDeadClocksAndSymmetryLeaveOneZoneForEachStateThatDiffers(t *testing.T) {
	plain := proved(t, zone.New(numbered(t, 5)))
	text := read(t, "specs/examples/fischer.bl", ": Real where WriteBound > 0", "= 2", ": Real where WaitBound > 0", "= 3")
	symmetric := proved(t, zone.New(problem(t, text, 5)))
	if plain.States != 727 || plain.Zones != plain.States || symmetric.States != 40 || symmetric.Zones != symmetric.States {
		t.Errorf("numbered, it has %+v, and with symmetry %+v", plain, symmetric)
	}
}

func TestTheGraphIsTheSameHoweverItsWorkIsCut(t *testing.T) {
	whole, g, steps := proved(t, zone.New(numbered(t, 4))), zone.New(numbered(t, 4)), 0
	for ; !g.Finished(); steps++ {
		if r, _ := g.Report(t.Context()); r.Closed {
			t.Fatal("it is closed before it is finished")
		}
		if err := g.Explore(t.Context(), zone.Limits{Work: g.Work() + 5000, Bytes: zone.MostBytes}); err != nil {
			t.Fatal(err)
		}
	}
	if cut := proved(t, g); cut != whole || steps < 10 {
		t.Errorf("one step makes %+v, and %d make %+v", whole, steps, cut)
	}
}

func TestTheSearchKeepsToItsMemory(t *testing.T) {
	const bytes = 1 << 20
	g := zone.New(numbered(t, 12))
	if err := g.Explore(t.Context(), zone.Limits{Work: math.MaxInt64, Bytes: bytes}); !errors.Is(err, zone.ErrTooMany) || g.Size().Bytes > 2*bytes {
		t.Errorf("%v, with %+v", err, g.Size())
	}
}

func TestCornersReachTheLongestWait(t *testing.T) {
	p := problem(t, read(t, "bench/timed/polling.bl", "N = 4", "N = 1"), 1)
	g := zone.New(p)
	proved(t, g)
	oldest := spectest.Machine(t, "module M skip claim c always CT = 10").Claims[0].Property.(*asm.Safety).Clauses[0].Formula
	r := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		for _, run := range g.Corners(t.Context(), 10, r) {
			x, err := sim.Replay(p.Machine, run, nil)
			if err != nil {
				t.Fatal(err)
			}
			if late, _ := x.World.Holds(oldest, x.Last, nil); late && len(x.Steps) == 1 {
				return
			}
		}
	}
	t.Error("no run lets two polls take as long as they may")
}

func BenchmarkNumberedFischer(b *testing.B) {
	p := numbered(b, 9)
	for b.Loop() {
		g := zone.New(p)
		size := proved(b, g)
		b.ReportMetric(float64(size.Made)/float64(size.Zones), "made/zone")
		b.ReportMetric(float64(g.Work()), "work")
	}
}
