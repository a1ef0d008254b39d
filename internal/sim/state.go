// Package sim is the reference interpreter. It computes with exact rationals on instances of fixed
// size, and shares no code with the encoder, so that each checks the other.
package sim

import (
	"cmp"
	"errors"
	"iter"
	"math/big"
	"slices"
	"strings"
	"unique"

	"github.com/blprove/blprove/internal/asm"
)

// ErrUndecided is the cause of errors about what the interpreter cannot enumerate.
var ErrUndecided = errors.New("the interpreter cannot decide")

// A World is an instance of a machine: its sizes, its constants and its initial state.
// It is not safe for concurrent use.
type World struct {
	Machine *asm.Machine
	Sizes   asm.Sizes

	start     *table
	arbitrary bool
	samples   []asm.Value
	domains   map[*asm.Variable]domain
	// mapped, if set, stands in for the controlled functions.
	mapped func(asm.Location) asm.Value
	// log, if set, records the arithmetic that the control flow depends on.
	log *arithmeticLog
	// slopes, if set, follows how numbers depend on the time and the inputs of a move.
	slopes *slopes
	// initial holds the initial values that were computed so far.
	initial map[key]asm.Value
	// quiet leaves out the events of locations, and the operands that cannot change a result.
	quiet bool
	// events is room for the events of a move, which gets a copy of the right size.
	events []Event
	// work, if set, counts the terms that are evaluated.
	work *int64
	// readers remembers which formulas read the time.
	readers map[asm.Term]bool
}

// NewWorld returns an instance whose free locations get their values from start when they are first read.
func NewWorld(m *asm.Machine, sizes asm.Sizes, start func(asm.Location) asm.Value) *World {
	return &World{Machine: m, Sizes: sizes, start: &table{ask: start, sizes: sizes}, domains: map[*asm.Variable]domain{}, initial: map[key]asm.Value{}}
}

// Agents lists the agents, pool by pool.
func (w *World) Agents() []asm.Element {
	var agents []asm.Element
	values, _ := w.Machine.Agents().Values(w.Sizes)
	for _, v := range values {
		agents = append(agents, v.(asm.Element))
	}
	return agents
}

// Start returns the free locations of the initial state that were read so far.
func (w *World) Start() []asm.Assignment { return slices.Clone(w.start.order) }

// A State is the time and the locations that were updated since the start. It is never modified.
type State struct {
	Time *big.Rat
	// values has a place for each location of the layout, or fewer; nil where it was not updated.
	values []asm.Value
	layout *layout
}

// A layout numbers the locations that the descendants of one state have updated, so that a state is a short array.
type layout struct {
	index     map[key]int
	locations []asm.Location
}

// Initial returns the state at time 0.
func Initial() *State { return &State{Time: new(big.Rat)} }

// At returns s at another time.
func (s *State) At(t *big.Rat) *State { return &State{t, s.values, s.layout} }

func (s *State) with(updates []Update) *State {
	if len(updates) == 0 {
		return s
	}
	next := &State{s.Time, slices.Clone(s.values), s.layout}
	if next.layout == nil {
		next.layout = &layout{index: map[key]int{}}
	}
	for _, u := range updates {
		l, place := next.layout, keyOf(u.Location)
		i, ok := l.index[place]
		if !ok {
			i = len(l.locations)
			l.index[place], l.locations = i, append(l.locations, u.Location)
		}
		if i >= len(next.values) {
			next.values = append(next.values, make([]asm.Value, i+1-len(next.values))...)
		}
		next.values[i] = u.Value
	}
	return next
}

// updated returns the content of a location, or nil if it was not updated.
func (s *State) updated(place key) asm.Value {
	if s.layout != nil {
		if i, ok := s.layout.index[place]; ok && i < len(s.values) {
			return s.values[i]
		}
	}
	return nil
}

// Cells yields the locations that were updated since the start, in any order.
func (s *State) Cells() iter.Seq[asm.Assignment] {
	return func(yield func(asm.Assignment) bool) {
		for i, v := range s.values {
			if v != nil && !yield(asm.Assignment{Location: s.layout.locations[i], Value: v}) {
				return
			}
		}
	}
}

// Differences yields the function of each location that two states of one world may give different contents.
func Differences(a, b *State) iter.Seq[*asm.Function] {
	return func(yield func(*asm.Function) bool) {
		for _, pair := range [][2]*State{{a, b}, {b, a}} {
			s, other := pair[0], pair[1]
			for i, v := range s.values {
				same := v == nil || s.layout == other.layout && i < len(other.values) && asm.Equal(v, other.values[i])
				if !same && !yield(s.layout.locations[i].Func) {
					return
				}
			}
		}
	}
}

// Updated lists them in a fixed order.
func (s *State) Updated() []asm.Assignment {
	type cell struct {
		text string
		asm.Assignment
	}
	var cells []cell
	for a := range s.Cells() {
		cells = append(cells, cell{a.String(), a})
	}
	slices.SortFunc(cells, func(a, b cell) int { return cmp.Compare(a.text, b.text) })
	var sorted []asm.Assignment
	for _, c := range cells {
		sorted = append(sorted, c.Assignment)
	}
	return sorted
}

// Fingerprint is equal for two states of w exactly if they are the same but for the time.
func (w *World) Fingerprint(s *State) string {
	var text strings.Builder
	for _, a := range s.Updated() {
		if !asm.Equal(a.Value, w.Read(Initial(), a.Location)) {
			text.WriteString(a.String() + "=" + a.Value.String() + ";")
		}
	}
	return text.String()
}

// Read returns the content of a location that is not external.
func (w *World) Read(s *State, loc asm.Location) asm.Value {
	return (&evaluator{w: w, state: s}).read(loc)
}

// A key identifies a location: by a token for each argument, or else by the text of all.
type key struct {
	f      *asm.Function
	tokens [3]token
	text   unique.Handle[string]
}

func keyOf(loc asm.Location) key { return keyAt(loc.Func, loc.Args) }

func keyAt(f *asm.Function, args []asm.Value) key {
	k := key{f: f}
	for i, v := range args {
		t, ok := tokenOf(v)
		if !ok || i == len(k.tokens) {
			return key{f: f, text: unique.Make(asm.Join(args))}
		}
		k.tokens[i] = t
	}
	return k
}

// A token is a symbol, an element or a small integer in a form that == compares.
type token struct {
	symbol   *asm.Symbol
	universe *asm.Universe
	number   int64
}

func tokenOf(v asm.Value) (t token, ok bool) {
	switch v := v.(type) {
	case *asm.Symbol:
		return token{symbol: v}, true
	case asm.Element:
		return token{universe: v.Universe, number: int64(v.Index)}, true
	case asm.Number:
		if v.Rat.IsInt() && v.Rat.Num().IsInt64() {
			return token{number: v.Rat.Num().Int64()}, true
		}
	}
	return token{}, false
}

// A table asks for the value of a free location once, and remembers it.
type table struct {
	ask   func(asm.Location) asm.Value
	sizes asm.Sizes
	order []asm.Assignment
	// places gives the place of each location in order, once there are too many to go through.
	places map[key]int
}

func (t *table) get(loc asm.Location) asm.Value { return t.at(keyOf(loc), loc.Args) }

// at takes the key of a location, and its arguments.
func (t *table) at(k key, args []asm.Value) asm.Value {
	if i, ok := t.find(k); ok {
		return t.order[i].Value
	}
	loc := asm.Location{Func: k.f, Args: kept(args)}
	var v asm.Value
	if t.ask != nil {
		v = t.ask(loc)
	}
	if v == nil || !valid(loc.Func.Result, v, t.sizes) {
		v = firstValue(loc.Func.Result)
	}
	if among := loc.Func.Among; among != nil && !slices.ContainsFunc(among, func(x asm.Value) bool { return asm.Equal(x, v) }) {
		v = among[0]
	}
	t.add(k, asm.Assignment{Location: loc, Value: v})
	return v
}

func (t *table) find(k key) (place int, ok bool) {
	if t.places != nil {
		place, ok = t.places[k]
		return place, ok
	}
	for i := range t.order {
		if a := &t.order[i]; a.Func == k.f && keyOf(a.Location) == k {
			return i, true
		}
	}
	return 0, false
}

func (t *table) add(k key, a asm.Assignment) {
	// Each move has a table, which mostly stays smaller than an empty map.
	const few = 8
	t.order = append(t.order, a)
	switch {
	case t.places != nil:
		t.places[k] = len(t.order) - 1
	case len(t.order) > few:
		t.places = map[key]int{}
		for i, a := range t.order {
			t.places[keyOf(a.Location)] = i
		}
	}
}

// valid reports whether v is in t and exists in the instance.
func valid(t asm.Type, v asm.Value, sizes asm.Sizes) bool {
	switch v := v.(type) {
	case asm.Element:
		return t.Has(v) && v.Index >= 0 && v.Index < sizes.Of(v.Universe)
	case asm.List:
		return t.Has(v) && !slices.ContainsFunc(v, func(x asm.Value) bool { return !valid(asm.AnyType, x, sizes) })
	}
	return t.Has(v)
}

func firstValue(t asm.Type) asm.Value {
	switch {
	case t.Any:
		return asm.Undef
	case t.Has(asm.False):
		return asm.False
	case len(t.Symbols) > 0:
		return t.Symbols[0]
	case len(t.Universes) > 0:
		return asm.Element{Universe: t.Universes[0]}
	case t.Lists:
		return asm.List{}
	case t.Has(asm.Int(0)):
		return asm.Int(0)
	}
	return asm.Number{Rat: new(big.Rat).SetInt(cmp.Or(t.Numbers.Lo, t.Numbers.Hi))}
}
