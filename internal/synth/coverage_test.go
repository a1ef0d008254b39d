package synth

import (
	"testing"

	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/spectest"
)

func TestOnlyACoveredRegionIsConfirmed(t *testing.T) {
	pool, b := spectest.Pool(t, "z3"), logic.NewBuilder(t.Context())
	p, x, y := b.Const("p", logic.Real), b.Const("x", logic.Real), b.Const("y", logic.Real)
	values := map[*logic.Func]int{p.Func: 9, x.Func: 3, y.Func: 5}
	model := b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term { return b.ToReal(b.Int(values[f])) }).Rewrite
	timing := b.And(b.Lt(b.Int(2), x), b.Le(b.Add(x, b.Int(1)), y), b.Le(y, p))
	above := b.Lt(b.Int(3), p)
	for name, c := range map[string]struct {
		region, timing *logic.Term
		kept           []*logic.Term
		want           bool
	}{
		"the projection":               {above, timing, []*logic.Term{p}, true},
		"one point more":               {b.Le(b.Int(3), p), timing, []*logic.Term{p}, false},
		"another formula":              {above, b.And(timing, b.Le(b.Int(4), y)), []*logic.Term{p}, false},
		"a witness for the parameter":  {b.True, timing, nil, false},
		"a real that was not resolved": {above, timing, []*logic.Term{p, x}, false},
	} {
		projection, err := linear.Project(b, timing, model, c.kept)
		if err != nil {
			t.Fatal(err)
		}
		confirmed, err := coverage{b, []*logic.Term{p}, c.region, c.timing, projection}.confirm(t.Context(), pool)
		if err != nil || confirmed != c.want {
			t.Errorf("%s: got %v, %v", name, confirmed, err)
		}
	}
}
