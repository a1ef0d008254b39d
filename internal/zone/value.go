package zone

import "github.com/blprove/blprove/internal/dbm"

// A value is what a term denotes throughout a zone.
type value struct {
	n int64
	// A number is n over the scale, plus the stamp of one clock, less that of another. Plain ones have origin for both.
	plus, minus dbm.Clock
	// from is the table that a counter comes from.
	from uint16
	kind kind
}

type kind uint8

const (
	// atom n is a symbol or an element.
	atom kind = iota
	number
	// A counter is n over the scale, plus a natural number that is the same for all. N is not negative.
	counter
	// A test is formula n, about the clocks.
	test
	// forgotten stands for the content of a location that death n has cleared.
	forgotten
)

// The stamp of a clock is the time less the clock. So that of now is CT, and that of origin is 0.
const now, origin, firstStamp dbm.Clock = 0, 1, 2

var undef, no, yes = value{n: 0}, value{n: 1}, value{n: 2}

func truth(b bool) value {
	if b {
		return yes
	}
	return no
}

func plain(n int64) value { return value{kind: number, n: n, plus: origin, minus: origin} }

func stamp(c dbm.Clock) value { return value{kind: number, plus: c, minus: origin} }

func (v value) isPlain() bool { return v.kind == number && v.plus == v.minus }

func (v value) timed() bool { return v.kind == number && v.plus != v.minus }

func (v value) numeric() bool { return v.kind == number || v.kind == counter }

// formula returns v where a truth value is needed.
func (v value) formula() value {
	if v.kind == test || v.kind == forgotten {
		return v
	}
	return truth(v == yes)
}
