package finite_test

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/finite"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
	"github.com/blprove/blprove/internal/transition"
)

// breach returns the run in which some walks within a bound meet a goal, or nil.
func breach(t spectest.Failer, e *encode.Encoding, m *asm.Machine, goal sim.Goal, bound int) (_ *sim.Execution, err error) {
	defer logic.Recover(&err)
	avoided := e.System().Not(e.Condition("goal", goal.Condition))
	slice, err := finite.NewSlice(e.System(), nil, []transition.Predicate{avoided}, nil)
	if err != nil {
		return nil, err
	}
	bounds := finite.Bounds{}
	for _, sort := range slice.Sorts() {
		bounds[sort] = bound
	}
	explorer := slice.Instance(bounds, func(int) {}).Explorer(1)
	for range 300 {
		found := explorer.Explore(func(finite.State) {})
		if found == nil {
			continue
		}
		run, fill := e.Decode(found.Trace())
		x, err := sim.Replay(m, run, fill)
		if err != nil {
			t.Fatalf("the interpreter rejects a walk: %v", err)
		}
		if met, err := x.Meets(goal); !met || err != nil {
			t.Fatalf("a walk of %d moves does not meet its goal: %v", len(x.Steps), err)
		}
		return x, nil
	}
	return nil, nil
}

func TestWalksAgreeWithTheInterpreter(t *testing.T) {
	walked := 0
	spectest.Check(t, 60, func(t *rapid.T) {
		m := spectest.Machine(t, spectest.PlainMachine().Draw(t, "machine"))
		e, err := encode.New(t.Context(), m, nil)
		if err != nil {
			t.Fatal(err)
		}
		shallow := spectest.Exhaust(t, m, m.Fill(nil, 1), 1)
		for _, c := range m.Claims {
			goal, safety := spectest.Breach(c)
			if !safety || goal.Fault != "" {
				continue
			}
			x, err := breach(t, e, m, goal, 3)
			if errors.Is(err, encode.ErrOpaque) {
				continue // a choose inside a forall rule
			}
			if err != nil {
				t.Fatal(err)
			}
			if _, broken := shallow[c.ID]; broken && x == nil {
				t.Fatalf("no walk breaks %s, and one move at size 1 does", c.ID)
			}
			if x != nil && len(x.Steps) > 0 {
				walked++
			}
		}
	})
	if !testing.Short() && walked < 10 {
		t.Errorf("only %d walks were replayed", walked)
	}
}

func firstBreach(t *testing.T, text string, bound int) (*sim.Execution, error) {
	t.Helper()
	m := spectest.Machine(t, text)
	e, err := encode.New(t.Context(), m, nil)
	if err != nil {
		t.Fatal(err)
	}
	goal, _ := spectest.Breach(m.Claims[0])
	return breach(t, e, m, goal, bound)
}

func TestOneInstanceHasAllUnevenSizes(t *testing.T) {
	const text = `universe Seat
		assume Single: forall s, u in Seat: s = u
		function sits(Guest, Seat) : Bool = false
		module Guest choose s in Seat sits(Me, s) := true endchoose
		claim few never exists a, b, c in Guest, s in Seat: a != b and b != c and a != c and sits(a, s) and sits(b, s) and sits(c, s)`
	if x, err := firstBreach(t, text, 2); x != nil || err != nil {
		t.Errorf("two guests break it: %v", err)
	}
	x, err := firstBreach(t, text, 3)
	if err != nil || x == nil || !slices.Equal(slices.Sorted(maps.Values(x.World.Sizes)), []int{1, 3}) {
		t.Errorf("three guests give %+v, %v", x, err)
	}
}

func TestNoWalkLeavesTheWindow(t *testing.T) {
	const text = `function n : Int = 0
		module M[1] n := n + 1
		claim small always n < 4`
	for bound, broken := range map[int]bool{4: false, 5: true} {
		if x, err := firstBreach(t, text, bound); (x != nil) != broken || err != nil {
			t.Errorf("%d integers give %+v, %v", bound, x, err)
		}
	}
}

func TestRealsHaveNoCircuit(t *testing.T) {
	_, err := firstBreach(t, "function x : Real = 0\nmodule M[1] x := x + 1 / 2\nclaim small always x < 1", 3)
	if !errors.Is(err, finite.ErrInfinite) {
		t.Errorf("the error is %v", err)
	}
}
