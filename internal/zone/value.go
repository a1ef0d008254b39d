package zone

import "github.com/blprove/blprove/internal/dbm"

// A value is what a term denotes throughout a zone. With more than four fields, Go would not keep it in registers.
type value struct {
	n int64
	// A number is n over the scale, plus the stamp of one clock, less that of another. Plain ones have origin for both.
	// A counter has in plus the table that it comes from.
	plus, minus dbm.Clock
	kind        kind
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

var undef, no, yes = value{}, truth(false), truth(true)

func truth(b bool) value {
	if b {
		return value{n: 2}
	}
	return value{n: 1}
}

func plain(n int64) value { return value{kind: number, n: n, plus: origin, minus: origin} }

func counterOf(t *table, n int64) value { return value{kind: counter, n: n, plus: dbm.Clock(t.id)} }

func stamp(c dbm.Clock) value { return value{kind: number, plus: c, minus: origin} }

func (v value) isPlain() bool { return v.kind == number && v.plus == v.minus }

func (v value) timed() bool { return v.kind == number && v.plus != v.minus }

func (v value) numeric() bool { return v.kind == number || v.kind == counter }

// symbolic reports whether it is open if v is true.
func (v value) symbolic() bool { return v.kind >= test }

// formula returns v where a truth value is needed.
func (v value) formula() value {
	if v.symbolic() {
		return v
	}
	return truth(v == yes)
}
