package kernel_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/derive"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/spectest"
)

// The tests here play a hostile engine: it proposes whatever it can think of, keeps every theorem that it gets as a
// lemma, and then asks for the verdict of claims that are false.

// hoard is the theorems that the engine has got.
type hoard struct {
	*desk
	theorems []*kernel.Theorem
}

func (h *hoard) propose(p kernel.Proposal) {
	if th := h.try(p, h.theorems...); th != nil {
		h.theorems = append(h.theorems, th)
	}
}

func (h *hoard) proves(c *asm.Claim) bool {
	return h.try(&kernel.Conclusion{Claim: c, Verdict: kernel.Proved}, h.theorems...) != nil
}

func newHoard(t *testing.T, r *rapid.T, d *desk) *hoard {
	d.t, d.test, d.solver.Work = r, t, 500_000
	return &hoard{desk: d}
}

// distort returns a fact that is subtly different.
func distort(t *rapid.T, f, other kernel.Fact) kernel.Fact {
	if f.Kind != kernel.Always || other.Kind != kernel.Always {
		return f
	}
	switch rapid.IntRange(0, 7).Draw(t, "distortion") {
	case 0:
		f.Condition = asm.ConditionOf(asm.Apply(asm.Or, f.Condition.Formula, other.Condition.Formula))
	case 1:
		f.Condition = asm.ConditionOf(asm.Apply(asm.And, f.Condition.Formula, other.Condition.Formula))
	case 2:
		f.Condition.OnMove = !f.Condition.OnMove
	case 3:
		f.Kind = kernel.Never
	case 4:
		f.Denied = true
	}
	return f
}

func TestHostileInvariants(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	accepted, tempted := 0, 0
	spectest.Check(t, 20, func(r *rapid.T) {
		h := newHoard(t, r, newDesk(t, pool, spectest.RandomMachine(false).Draw(r, "machine")))
		facts := kernel.Faults(h.m)
		for _, c := range h.m.Claims {
			if safety, ok := c.Property.(*asm.Safety); ok {
				facts = append(facts, kernel.Clauses(h.m, c, "", safety)...)
			}
		}
		for range 12 {
			some := rapid.SliceOfN(rapid.SampledFrom(facts), 1, 3).Draw(r, "facts")
			some[0] = distort(r, some[0], rapid.SampledFrom(facts).Draw(r, "other"))
			if rapid.IntRange(0, 3).Draw(r, "rule") == 0 {
				h.propose(&kernel.Consequence{Facts: some})
				continue
			}
			support := [][]kernel.Fact{some[1:]}[:rapid.IntRange(0, 1).Draw(r, "support")]
			h.propose(&kernel.Induction{K: rapid.IntRange(-1, 2).Draw(r, "k"), Facts: some, Support: support, LemmasAtEnd: rapid.Bool().Draw(r, "end")})
		}
		accepted += len(h.theorems)
		broken := spectest.Exhaust(r, h.m, h.m.Fill(nil, 2), 3)
		for _, c := range h.m.Claims {
			if _, isFalse := broken[c.ID]; !isFalse {
				continue
			}
			tempted++
			for _, g := range kernel.Grounds(h.m, c) {
				for _, th := range h.theorems {
					if g.Holds && th.Establishes(g.Facts[0]) {
						r.Fatalf("%s is false, and established", c.ID)
					}
				}
			}
		}
	})
	if accepted == 0 || tempted == 0 {
		t.Errorf("%d proposals were accepted, and %d claims were false", accepted, tempted)
	}
}

// starving has machines in which a claim, to be completed by guides, is false for a reason that is easy to miss.
var starving = []string{
	// A rank that falls for ever, or is reset.
	"module M[1] n := n - 1 claim c when n <= 0 leadsto n = 1",
	"module M[1] if n > 0 then n := n - 1 else n := 3 endif claim c when n >= 0 leadsto n = 4",
	// Weak fairness, where the action is enabled only now and then.
	"module M[1] b := not b module N[1] if b then n := 1 endif fairness F for a in Agent: often Me = a claim c when n = 0 leadsto n = 1",
	// A timer that is put off.
	"module M[1] if CT >= t + 1 then n := 1 else t := CT endif claim c when n = 0 leadsto n = 1",
	// A start that is true only inside a delay, and a goal that is missed there.
	"module M[1] if n = 0 then n := if CT <= 1 then 1 else 2 endif endif claim c when n = 0 and CT <= 1 leadsto n = 1",
	"module M[1] if CT >= 2 then b := true endif claim c when not b leadsto b and CT <= 2",
}

var guides = []string{"n", "0 - n", "3 - n", "b", "n = 0", "n = 1", "t", "t + 1", "5 / 2", "CT", "CT <= 1", "if b then 1 else 0 endif", "false", "not b"}

func randomDerivation(t *rapid.T, tail *kernel.Tail, depth int) *kernel.Derivation {
	if depth == 0 {
		return contradiction
	}
	in := rapid.SampledFrom(tail.Inferences).Draw(t, "inference")
	d := &kernel.Derivation{Rule: in.Rule, Subject: in.Subject, Nth: in.Nth}
	for range len(in.Cases) - rapid.SampledFrom([]int{0, 0, 0, 1}).Draw(t, "missing") {
		d.Then = append(d.Then, randomDerivation(t, tail, depth-1))
	}
	return d
}

func TestHostileRanks(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	spectest.Check(t, 60, func(r *rapid.T) {
		text := "function n : Int = 0 function b : Bool = false function t : Real = 0 " + rapid.SampledFrom(starving).Draw(r, "machine")
		text += rapid.SampledFrom([]string{"", " while n = 0", " while not b", " while false", " while CT <= 1"}).Draw(r, "while")
		text += " by " + strings.Join(rapid.SliceOfN(rapid.SampledFrom(guides), 1, 4).Draw(r, "guides"), ", ")
		h := newHoard(t, r, newDesk(t, pool, text))
		h.propose(induction(1, kernel.Faults(h.m)...))
		tails, err := h.Tails(h.leadsTo(), nil)
		if err != nil {
			r.Fatal(err)
		}
		// The honest search takes every inference that has a valid premise.
		found, err := (&derive.Search{Tail: tails[0], Solver: h.solver, KeepAll: true}).Run(t.Context())
		if err != nil {
			r.Fatal(err)
		}
		h.propose(h.leadsTo(found))
		for depth := range 3 {
			h.propose(h.leadsTo(randomDerivation(r, tails[0], depth+1)))
		}
		if len(h.theorems) != 1 || h.proves(h.c) {
			r.Fatalf("there are %d theorems about\n%s", len(h.theorems), text)
		}
	})
}

// Whatever the maps are, a machine that skips a number, or goes back, does not count.
func TestHostileMaps(t *testing.T) {
	pool := spectest.Pool(t, "z3")
	spectest.Check(t, 30, func(r *rapid.T) {
		rule := rapid.SampledFrom([]string{"k := k + 2", "k := k + (if k = 3 then 2 else 1 endif)", "k := 1 - k", "choose d in 0..2 k := k + d endchoose"}).Draw(r, "rule")
		state := rapid.SampledFrom([]string{"k", "k + 1", "2 * k", "0 - k", "k * 3 - 1", "if k > 3 then undef else k endif", "k / 3"}).Draw(r, "map")
		mover := rapid.SampledFrom([]string{"", "map Me = Me", "map Me = if k > 0 then Me endif"}).Draw(r, "mover")
		text := fmt.Sprintf(`function k : Int = 0 module M %s claim c refines "counter.bl" map n = %s %s visible n`, rule, state, mover)
		h := newHoard(t, r, newDesk(t, pool, text))
		h.propose(induction(1, kernel.Faults(h.m)...))
		for k := range 3 {
			for _, f := range kernel.Simulation(h.c) {
				h.propose(induction(k, f))
			}
			h.propose(induction(k, kernel.Simulation(h.c)...))
		}
		if h.proves(h.c) {
			r.Fatalf("it is proved:\n%s", text)
		}
	})
}
