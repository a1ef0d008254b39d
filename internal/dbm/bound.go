// Package dbm is zones as difference-bound matrices (Dill, 1989), and the simulation between them.
//
// Clock 0 is always zero. The others may be negative, since they are the ages of time stamps that may lie ahead.
// Matrices are computed with 64 bits and stored with 32. Constants are at most Largest, so nothing overflows
// between one store and the next, and each store is checked.
package dbm

import "math"

// A Clock is a row of a matrix.
type Clock uint16

// Largest bounds the size of a constant, and of an offset.
const Largest = 1 << 29

// A Bound is "< c" as 2c, or "<= c" as 2c+1, so that the tighter one is less.
type Bound int64

const (
	// Infinity bounds nothing.
	Infinity Bound = math.MaxInt64
	zero     Bound = 1
)

// Weak returns "<= c".
func Weak(c int64) Bound { return Bound(2*c + 1) }

// Strict returns "< c".
func Strict(c int64) Bound { return Bound(2 * c) }

// Constant returns the c of a finite bound.
func (b Bound) Constant() int64 { return int64(b >> 1) }

// IsStrict reports whether a finite bound excludes its constant.
func (b Bound) IsStrict() bool { return b&1 == 0 }

// plus adds finite bounds.
func (b Bound) plus(other Bound) Bound { return b + other - (b|other)&1 }

// A Constraint bounds clock I less clock J.
type Constraint struct {
	I, J  Clock
	Bound Bound
}

// Not returns the opposite constraint.
func (c Constraint) Not() Constraint { return Constraint{c.J, c.I, 1 - c.Bound} }

// A Source is the new value of a clock: that of an old one, plus an offset.
type Source struct {
	Clock  Clock
	Offset int64
}

// Before returns the constraint on the old clocks under which c holds of the new ones.
func (c Constraint) Before(sources []Source) Constraint {
	i, j := sources[c.I], sources[c.J]
	return Constraint{i.Clock, j.Clock, c.Bound + Bound(2*(j.Offset-i.Offset))}
}
