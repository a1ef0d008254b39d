package infer

import (
	"context"
	"encoding/binary"
	"math/big"
	"math/bits"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// A row is a set of atoms.
type row []uint64

func (r row) has(i int) bool { return r[i/64]>>(i%64)&1 == 1 }
func (r row) add(i int)      { r[i/64] |= 1 << (i % 64) }
func (r row) remove(i int)   { r[i/64] &^= 1 << (i % 64) }

// wire puts the terms, the bounds and the opaque atoms into the circuit.
func (t *template) wire() {
	t.circuit.byText = map[string]*gate{}
	for _, x := range t.terms {
		t.outputs = append(t.outputs, t.circuit.add(x.Term))
	}
	for _, bound := range t.bounds {
		t.outputs = append(t.outputs, t.circuit.add(bound))
	}
	for i, a := range t.atoms {
		if a.kind == opaque {
			t.atoms[i].output = t.circuit.add(a.Term)
		}
	}
}

// evaluate returns the atoms that are true at a point.
func (t *template) evaluate(p point) row {
	if !t.circuit.move(p) && t.last != nil {
		return t.last
	}
	values := make([]asm.Value, len(t.outputs))
	for i, output := range t.outputs {
		values[i] = output.Value
	}
	numbers := scaled(values)
	r := make(row, (len(t.atoms)+63)/64)
	var sum big.Int
	for i := range t.atoms {
		a, holds := &t.atoms[i], false
		switch a.kind {
		case isIn:
			holds = a.member.Has(values[a.x])
		case opaque:
			holds = a.output.Value == asm.True
		case equals:
			holds = asm.Equal(values[a.x], values[a.y])
		case compares:
			right := numbers[len(t.terms)+a.bound]
			if numbers[a.x] == nil || right == nil || a.y >= 0 && numbers[a.y] == nil {
				continue
			}
			if a.y >= 0 {
				right = sum.Add(right, numbers[a.y])
			}
			sign := numbers[a.x].Cmp(right)
			holds = sign > 0 && (a.op == asm.Gt || a.op == asm.Ge) || sign < 0 && (a.op == asm.Lt || a.op == asm.Le) || sign == 0 && (a.op == asm.Ge || a.op == asm.Le)
		}
		if holds {
			r.add(i)
		}
	}
	t.last = r
	return r
}

// scaled multiplies the numbers among values by their common denominator, since integers compare much faster.
func scaled(values []asm.Value) []*big.Int {
	common := big.NewInt(1)
	for _, v := range values {
		if n, ok := v.(asm.Number); ok && !n.Rat.IsInt() {
			gcd := new(big.Int).GCD(nil, nil, common, n.Rat.Denom())
			common.Mul(common, gcd.Quo(n.Rat.Denom(), gcd))
		}
	}
	numbers := make([]*big.Int, len(values))
	for i, v := range values {
		if n, ok := v.(asm.Number); ok {
			numbers[i] = new(big.Int).Mul(n.Rat.Num(), common)
			numbers[i].Quo(numbers[i], n.Rat.Denom())
		}
	}
	return numbers
}

// An origin says why a row counts as reachable.
type origin uint8

const (
	assumed origin = iota + 1
	reached
)

func (t *template) knows(r row) bool { return t.origins[r.key()] != 0 }

// study adds the rows of some states of real runs.
func (t *template) study(ctx context.Context, samples []sample) {
	// Each sample gives a template of several variables many rows, and there are many such templates.
	const enough = 3000
	var chosen []sample
	for i, s := range samples {
		if len(t.vars) <= 1 && !slices.Contains(t.sorts, indices) || i%(1+len(samples)/enough) == 0 {
			chosen = append(chosen, s)
		}
	}
	// One binding at a time through each run, since its values then change least.
	for len(chosen) > 0 {
		n := 1
		for n < len(chosen) && chosen[n].world == chosen[0].world && !slices.Contains(t.sorts, indices) {
			n++
		}
		for _, p := range t.points(chosen[0]) {
			for _, s := range chosen[:n] {
				if t.note(t.evaluate(point{s, p.env}), reached); ctx.Err() != nil {
					logic.Abort(ctx.Err())
				}
			}
		}
		chosen = chosen[n:]
	}
}

// assume adds the rows of a state that is only taken for reachable.
func (t *template) assume(s sample) {
	for _, p := range t.points(s) {
		t.note(t.evaluate(p), assumed)
	}
}

func (t *template) note(r row, why origin) {
	key := r.key()
	if t.origins[key] == 0 {
		t.rows = append(t.rows, r)
		t.count(r, 1)
	}
	t.origins[key] = max(t.origins[key], why)
}

// forget removes the rows that were only assumed.
func (t *template) forget() {
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool {
		if t.origins[r.key()] != assumed {
			return false
		}
		delete(t.origins, r.key())
		t.count(r, -1)
		return true
	})
}

func (t *template) count(r row, by int) {
	for w, word := range r {
		for ; word != 0; word &= word - 1 {
			t.often[64*w+bits.TrailingZeros64(word)] += by
		}
	}
}

func (r row) key() string {
	data := make([]byte, 0, 8*len(r))
	for _, word := range r {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	return string(data)
}
