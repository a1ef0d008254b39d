package finite

import (
	"math/bits"
	"math/rand/v2"

	"github.com/blprove/blprove/internal/circuit"
)

// dice deals the 64 cases out among some pins. Dealing is slow, so it keeps some deals and turns them.
type dice struct {
	rand *rand.Rand
	// deals holds, for each number of pins, the words of several deals.
	deals [][][]uint64
}

func (d *dice) throw(p *circuit.Program, pins []circuit.Wire) {
	const kept = 32
	for len(d.deals) <= len(pins) {
		d.deals = append(d.deals, nil)
	}
	for len(d.deals[len(pins)]) < kept {
		deal := make([]uint64, len(pins))
		for lane := range 64 {
			deal[d.rand.IntN(len(pins))] |= 1 << lane
		}
		d.deals[len(pins)] = append(d.deals[len(pins)], deal)
	}
	r := d.rand.IntN(64 * kept)
	for i, word := range d.deals[len(pins)][r/64] {
		if pins[i] != circuit.False {
			p.Set(pins[i], bits.RotateLeft64(word, r))
		}
	}
}
