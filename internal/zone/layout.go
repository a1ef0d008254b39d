package zone

import (
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/dbm"
)

// A layout numbers the atoms and the locations of an instance.
type layout struct {
	*guesses
	sizes asm.Sizes
	atoms []asm.Value
	codes map[asm.Value]value

	tables  []*table
	tableOf map[*asm.Function]*table
	// cells lists the locations of the state. Inputs counts those of the externals.
	cells  []cell
	inputs int
	// compiled counts the terms and the members of sets that were made for it.
	compiled int64
}

// A table is the locations of a function, which are numbered from first on.
type table struct {
	*asm.Function
	id          uint16
	first, size int
	params      []*set
	result      *set
	// sliding is set if its last argument counts through a window. All locations past that have the value rest.
	sliding bool
	rest    value
	// stamped is set if its plain numbers are kept as clocks too.
	stamped bool
}

// A cell is a location.
type cell struct {
	*table
	args []value
}

// A set is a type. Values lists all its members if it is finite, and else the atoms and a window of numbers.
type set struct {
	asm.Type
	values []value
	finite bool
	// places has for each atom its place among the values, plus one. The numbers follow the atoms.
	places      []int32
	firstNumber int
	// lo and hi bound the scaled integers.
	lo, hi int64
}

const mostCells = 1 << 12

func newLayout(g *guesses, sizes asm.Sizes) *layout {
	l := &layout{guesses: g, sizes: sizes, codes: map[asm.Value]value{}, tableOf: map[*asm.Function]*table{}}
	for _, s := range []*asm.Symbol{asm.Undef, asm.False, asm.True} {
		l.atom(s)
	}
	return l
}

// atom returns the code of a symbol or an element.
func (l *layout) atom(v asm.Value) value {
	code, known := l.codes[v]
	if !known {
		code = value{n: int64(len(l.atoms))}
		l.atoms, l.codes[v] = append(l.atoms, v), code
	}
	return code
}

func (l *layout) encode(v asm.Value) (value, error) {
	switch v := v.(type) {
	case asm.List:
		return undef, unfit("it has lists")
	case asm.Number:
		scaled := new(big.Rat).Mul(v.Rat, big.NewRat(l.scale, 1))
		if scaled.Num().CmpAbs(big.NewInt(largest)) > 0 || !scaled.Denom().IsInt64() {
			return undef, unfit("the number %s is too long", v)
		}
		if !scaled.IsInt() {
			return undef, &miss{factor: scaled.Denom().Int64()}
		}
		return plain(scaled.Num().Int64()), nil
	}
	return l.atom(v), nil
}

// decode takes an atom or a plain number.
func (l *layout) decode(v value) asm.Value {
	if v.kind == atom {
		return l.atoms[v.n]
	}
	return asm.Number{Rat: big.NewRat(v.n, l.scale)}
}

// end scales an end of an interval. One that no number reaches comes out as just past them.
func (l *layout) end(n *big.Int, otherwise int64) (scaled int64, exact bool) {
	switch {
	case n == nil:
		return otherwise, false
	case n.CmpAbs(big.NewInt(largest/l.scale)) > 0:
		return int64(n.Sign()) * (largest + 1), false
	}
	return n.Int64() * l.scale, true
}

func (l *layout) set(t asm.Type) *set {
	s := &set{Type: t, finite: !t.Any && !t.Lists}
	named, _ := asm.Type{Symbols: t.Symbols, Universes: t.Universes}.Values(l.sizes)
	for _, v := range named {
		s.values = append(s.values, l.atom(v))
	}
	s.places, s.firstNumber = make([]int32, len(l.atoms)), len(s.values)
	for i, v := range s.values {
		s.places[v.n] = int32(i) + 1
	}
	if t.Numbers == nil {
		return s
	}
	var loExact, hiExact bool
	s.lo, loExact = l.end(t.Numbers.Lo, -largest)
	s.hi, hiExact = l.end(t.Numbers.Hi, largest)
	count, few := t.Numbers.Count()
	s.finite = s.finite && few && loExact && hiExact
	for i := 0; i < count && s.finite; i++ {
		s.values = append(s.values, plain(s.lo+int64(i)*l.scale))
	}
	l.compiled += int64(len(s.values))
	return s
}

// place returns the place of an atom among the values, or -1.
func (s *set) place(v value) int {
	if v.n >= int64(len(s.places)) {
		return -1
	}
	return int(s.places[v.n]) - 1
}

// add gives a function its locations.
func (l *layout) add(f *asm.Function) (*table, error) {
	t := &table{Function: f, id: uint16(len(l.tables)), first: len(l.cells), size: 1, result: l.set(f.Result), stamped: l.stamps[f]}
	for i, p := range f.Params {
		s := l.set(p.Type)
		if !s.finite {
			if err := l.slide(t, s, i); err != nil {
				return nil, err
			}
		}
		t.params, t.size = append(t.params, s), min(t.size*len(s.values), mostCells+1)
	}
	if len(l.cells)+l.inputs+t.size > mostCells || len(l.tables) == mostCells {
		return nil, unfit("%s: with %s it has more than %d locations", f.Pos, f.Name, mostCells)
	}
	l.tables, l.tableOf[f] = append(l.tables, t), t
	if f.Role == asm.External {
		t.first = l.inputs
		l.inputs += t.size
		return t, nil
	}
	for offset := range t.size {
		l.cells = append(l.cells, cell{t, t.arguments(offset)})
	}
	return t, nil
}

// slide gives a window to an infinite parameter, which has to be the last, and only numbers.
func (l *layout) slide(t *table, s *set, param int) (err error) {
	init, constant := t.Init.(*asm.Literal)
	if !constant || !t.Dynamic() || param != len(t.Params)-1 || !endless(s.Type) || s.Lists || len(s.values) > 0 {
		return unfit("%s: %s has infinitely many locations", t.Pos, t.Name)
	}
	if l.counters[t.Function] {
		return &miss{absolute: []*asm.Function{t.Function}}
	}
	for i := range l.window {
		s.values = append(s.values, plain(int64(i)*l.scale))
	}
	t.sliding = true
	t.rest, err = l.encode(init.Value)
	return err
}

// arguments returns those of the location at an offset from the first.
func (t *table) arguments(offset int) []value {
	args := make([]value, len(t.params))
	for i, s := range slices.Backward(t.params) {
		args[i] = s.values[offset%len(s.values)]
		offset /= len(s.values)
	}
	return args
}

// alignedWith reports whether the locations of two tables have the same arguments, in the same order.
func (t *table) alignedWith(other *table) bool {
	return slices.EqualFunc(t.params, other.params, func(a, b *set) bool { return slices.Equal(a.values, b.values) })
}

// listable reports whether the values of a free location are those of its result.
func (t *table) listable() bool { return t.result.finite && len(t.result.values) > 0 && t.Among == nil }

func (t *table) tooFree() error {
	return unfit("%s: %s is free to take any of too many values", t.Pos, t.Name)
}

// clocks reports whether a plain number becomes a clock in the table. What a window has not reached stays plain.
func (t *table) clocks(v value) bool { return t.stamped && !t.sliding && abs(v.n) <= dbm.Largest }
