package infer

import (
	"testing"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/spectest"
)

// The stake grows past what a machine integer holds, and the share gets a long denominator.
const auction = `
	const Patience : Real where Patience > 0
	function leader : Bidder | undef = undef
	function since(Bidder) : Real | undef = undef
	function stake(Bidder) : Real = 1
	function share : Real = 1
	function note(Bidder) : Any = undef
	derived alone(b in Bidder) = forall c in Bidder: c = b or since(c) = undef
	module Bidder
		if since(Me) = undef then since(Me) := CT note(Me) := list(stake(Me), Me)
		elseif alone(Me) then leader := Me stake(Me) := 1000 * stake(Me) + share
		elseif CT > since(Me) + Patience then since(Me) := undef share := share / 1009 endif
	claim solvent always forall b in Bidder: stake(b) + CT >= share`

func TestRowsAgreeWithTheInterpreter(t *testing.T) {
	m := spectest.Machine(t, auction)
	explorer := sim.NewExplorer(m, m.Fill(nil, 2), 1)
	var samples []sample
	for range 4 {
		x, err := explorer.Run(t.Context(), 20)
		if err != nil {
			t.Fatal(err)
		}
		for _, state := range statesOf(x) {
			samples = append(samples, sample{world: x.World, state: state})
		}
	}
	bidder := m.Modules[0].Pool
	for _, sorts := range [][]*asm.Universe{nil, {bidder}, {bidder, bidder}} {
		tp := newTemplate(m, harvestOf(m), sorts, true, samples)
		for _, s := range samples {
			for _, p := range tp.points(s) {
				r := tp.evaluate(p)
				for i, a := range tp.atoms {
					want, err := s.world.Holds(a.Term, s.state, p.env)
					if err != nil || r.has(i) != want {
						t.Fatalf("%s: got %v, want %v, %v", asm.Format(a.Term), r.has(i), want, err)
					}
				}
			}
		}
	}
}
