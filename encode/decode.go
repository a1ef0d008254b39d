package encode

import (
	"cmp"
	"errors"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// ErrOpaque is the cause of errors about a model whose run depends on a quantifier over infinitely many values.
var ErrOpaque = errors.New("the run depends on a quantifier over infinitely many values")

// Decode reads the run of a trace. All universes must have a size, here or in the trace. The filler reads the rest of
// the run on demand; like the trace it is valid only while the solver has its model.
func (e *Encoding) Decode(t transition.Trace) (*asm.Run, asm.Filler) {
	d := decoder{e, t}
	run := &asm.Run{Sizes: d.instance(), Arbitrary: t.Arbitrary, Begin: d.time(0), Loop: t.Loop}
	for k := range t.Steps {
		step := asm.Step{Time: d.time(k)}
		for _, m := range e.movers {
			if d.holds(k, m.fires) {
				step.Moves = append(step.Moves, d.move(k, m))
			}
		}
		run.Steps = append(run.Steps, step)
	}
	if !t.Open {
		run.End = d.time(t.Steps)
	}
	for _, sample := range t.Samples {
		if sample.Op == logic.OpNumber {
			run.Samples = append(run.Samples, asm.Number{Rat: sample.Num})
		} else if sample.Sort == e.box.sort {
			run.Samples = append(run.Samples, e.decode(sample))
		}
	}
	return run, d.fill
}

type decoder struct {
	*Encoding
	trace transition.Trace
}

// instance returns the sizes of the run.
func (d decoder) instance() asm.Sizes {
	if d.trace.Sizes == nil {
		return d.sizes
	}
	sizes := asm.Sizes{}
	for _, u := range d.m.Open() {
		sizes[u] = cmp.Or(d.sizes[u], d.trace.Sizes[d.sorts[u]], 1)
	}
	return sizes
}

func (d decoder) literal(k int, t *logic.Term) *logic.Term {
	if t = d.trace.Value(k, t); !t.Literal() {
		logic.Abort(ErrOpaque)
	}
	return t
}

func (d decoder) holds(k int, t *logic.Term) bool { return d.literal(k, t) == d.b.True }

func (d decoder) time(k int) *big.Rat { return d.literal(k, d.now).Num }

func (d decoder) value(k int, x value) asm.Value {
	for _, a := range x {
		switch {
		case !d.holds(k, a.guard):
		case a.kind == numberKind:
			return asm.Number{Rat: d.literal(k, a.payload).Num}
		case a.kind == boxedKind:
			return d.decode(d.literal(k, a.payload))
		case a.kind.open != nil:
			place, _ := transition.PlaceOf(d.trace.Value(k, a.payload))
			return asm.Element{Universe: a.kind.open, Index: place}
		default:
			return a.kind.constant
		}
	}
	return nil
}

func (d decoder) move(k int, m *mover) asm.Move {
	move := asm.Move{Agent: d.value(k, m.me).(asm.Element)}
	var offers []asm.Offer
	// unsure holds the offers for chooses that may not run.
	var unsure []asm.Offer
	settled := true
	for _, c := range m.choices {
		if c.open {
			logic.Abort(ErrOpaque)
		}
		// The model gives no truth to a formula with a quantifier.
		reached := d.trace.Value(k, c.reached)
		if reached == d.b.False {
			continue
		}
		found := d.trace.Value(k, c.found)
		offer := asm.Offer{Rule: c.rule, Calls: c.calls}
		for i := 0; i < len(c.values) && found != d.b.False; i++ {
			offer.Values = append(offer.Values, d.value(k, c.values[i]))
		}
		// In a forall rule, the interpreter could not tell which of two offers is meant.
		if slices.ContainsFunc(unsure, func(o asm.Offer) bool { return o.Rule == c.rule && slices.Equal(o.Calls, c.calls) }) {
			logic.Abort(ErrOpaque)
		}
		if !reached.Literal() {
			unsure = append(unsure, offer)
		}
		settled = settled && reached.Literal() && found.Literal()
		offers = append(offers, offer)
	}
	if !settled {
		move.Offers = offers
		return move
	}
	for _, offer := range offers {
		move.Choices = append(move.Choices, offer.Values)
	}
	return move
}

func (d decoder) fill(step int, agent asm.Element, loc asm.Location) asm.Value {
	fam := d.families[loc.Func]
	for _, m := range d.movers {
		if fam == nil && (m.me[0].kind.constant == agent || m.me[0].kind.open != nil) {
			fam = m.externals[loc.Func]
		}
	}
	args := make([]value, len(loc.Args))
	for i, a := range loc.Args {
		args[i] = d.constant(a)
		if e, ok := a.(asm.Element); ok && d.sizes.Of(e.Universe) == 0 {
			args[i] = value{{d.b.True, kind{open: e.Universe}, transition.Element(d.b, d.sorts[e.Universe], e.Index)}}
		}
	}
	return d.value(max(step, 0), d.read(nil, fam, args))
}
