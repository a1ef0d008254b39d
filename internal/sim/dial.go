package sim

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A dial is a number that an attempt at a move is free to set: its time, an external, or a variable of a choose.
type dial struct {
	value *big.Rat
	// lo and hi bound the value, inclusively. Nil is no bound.
	lo, hi *big.Rat
	whole  bool
	// turns holds, in order, the values within the bounds at which a comparison of the last try would turn.
	turns []*big.Rat
}

func newDial(value *big.Rat, n *asm.Numbers) *dial {
	d := &dial{value: value, whole: !n.Real}
	if n.Lo != nil {
		d.lo = new(big.Rat).SetInt(n.Lo)
	}
	if n.Hi != nil {
		d.hi = new(big.Rat).SetInt(n.Hi)
	}
	return d
}

// mark adds a turn, unless it is out of bounds or so long a number that a run would choke on its like.
func (d *dial) mark(turn *big.Rat) {
	const mostBits = 512
	if d.whole {
		turn = floor(turn)
	}
	outside := d.lo != nil && compare(turn, d.lo) < 0 || d.hi != nil && compare(turn, d.hi) > 0
	if outside || !turn.IsInt() && turn.Denom().BitLen() > mostBits {
		return
	}
	if i, known := slices.BinarySearchFunc(d.turns, turn, compare); !known {
		d.turns = slices.Insert(d.turns, i, turn)
	}
}

// The turns cut the values of a dial into cells, in each of which every comparison has one outcome. The cell 2i+1 is
// the turn i, and the cell 2i the gap before it.

func (d *dial) cell() int {
	i, onTurn := slices.BinarySearchFunc(d.turns, d.value, compare)
	if onTurn {
		return 2*i + 1
	}
	return 2 * i
}

// A pace says which end of what is possible a time, or another number, keeps to.
type pace uint8

const (
	anyPace pace = iota
	earliest
	latest
)

// turn moves the dial to another cell: at a pace, the next one in its direction. It reports false if there is none.
func (d *dial) turn(r *rand.Rand, p pace) bool {
	first, last := 0, 2*len(d.turns)
	if d.lo != nil && compare(d.turns[0], d.lo) == 0 {
		first++
	}
	if d.hi != nil && compare(d.turns[len(d.turns)-1], d.hi) == 0 {
		last--
	}
	cell := d.cell()
	switch {
	case p == earliest:
		cell++
	case p == latest:
		cell--
	case first == last:
		return false
	default:
		cell = first + (cell-first+1+r.IntN(last-first))%(last-first+1)
		p = pick(r, []pace{anyPace, anyPace, earliest, latest})
	}
	if cell < first || cell > last {
		return false
	}
	d.value = d.inCell(r, cell, p)
	return true
}

func (d *dial) inCell(r *rand.Rand, cell int, p pace) *big.Rat {
	i := cell / 2
	if cell%2 == 1 {
		return d.turns[i]
	}
	from, to := d.lo, d.hi
	if i > 0 {
		from = d.turns[i-1]
	}
	if i < len(d.turns) {
		to = d.turns[i]
	}
	reach := big.NewRat(int64(2+r.IntN(8)), 1)
	if from == nil {
		from = arithmetic(asm.Sub, to, reach)
	}
	if to == nil {
		to = arithmetic(asm.Add, from, reach)
	}
	x := inside(r, from, to, p)
	if !d.whole {
		return x
	}
	if compare(floor(x), from) > 0 {
		return floor(x)
	}
	return multipleAbove(from, one)
}

// inside returns a number strictly between two others: at a pace, very near to one. It is a decimal with no more
// digits than the gap asks for, so that the times of a long run stay short.
func inside(r *rand.Rand, from, to *big.Rat, p pace) *big.Rat {
	parts := int64(1000)
	if p == anyPace {
		parts = 2
	}
	gap := arithmetic(asm.Sub, to, from)
	unit, coarsest := one, arithmetic(asm.Divide, gap, big.NewRat(parts, 1))
	for compare(unit, coarsest) > 0 {
		unit = arithmetic(asm.Divide, unit, big.NewRat(10, 1))
	}
	switch p {
	case earliest:
		return multipleAbove(from, unit)
	case latest:
		above := multipleAbove(new(big.Rat).Neg(to), unit)
		return above.Neg(above)
	default:
		offset := arithmetic(asm.Mul, gap, big.NewRat(int64(r.IntN(8)), 16))
		return multipleAbove(arithmetic(asm.Add, from, offset), unit)
	}
}

func floor(x *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())) }

// multipleAbove returns the least multiple of a positive unit that is greater than x.
func multipleAbove(x, unit *big.Rat) *big.Rat {
	below := floor(arithmetic(asm.Divide, x, unit))
	return arithmetic(asm.Mul, arithmetic(asm.Add, below, one), unit)
}
