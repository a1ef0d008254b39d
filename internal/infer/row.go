package infer

import (
	"encoding/binary"
	"iter"
	"math/bits"
)

// A row is a set of small numbers, mostly of atoms.
type row []uint64

func newRow(size int) row { return make(row, (size+63)/64) }

// fullRow returns the numbers below size.
func fullRow(size int) row {
	r := newRow(size)
	for w := range r {
		r[w] = ^uint64(0) >> max(0, 64*(w+1)-size)
	}
	return r
}

func (r row) has(i int) bool { return r[i>>6]>>(i&63)&1 == 1 }
func (r row) add(i int)      { r[i>>6] |= 1 << (i & 63) }
func (r row) remove(i int)   { r[i>>6] &^= 1 << (i & 63) }

func (r row) set(i int, member bool) {
	var bit uint64
	if member {
		bit = 1
	}
	r[i>>6] = r[i>>6]&^(1<<(i&63)) | bit<<(i&63)
}

// keep leaves in r what is in other, or else what is not.
func (r row) keep(other row, members bool) {
	var flip uint64
	if !members {
		flip = ^flip
	}
	for w := range r {
		r[w] &= other[w] ^ flip
	}
}

func (r row) meets(other row) bool {
	for w := range r {
		if r[w]&other[w] != 0 {
			return true
		}
	}
	return false
}

func (r row) count() (n int) {
	for _, word := range r {
		n += bits.OnesCount64(word)
	}
	return n
}

// members yields the set in ascending order.
func (r row) members() iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range r {
			for ; word != 0; word &= word - 1 {
				if !yield(64*w + bits.TrailingZeros64(word)) {
					return
				}
			}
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
