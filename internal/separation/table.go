package separation

import (
	"math/bits"

	"github.com/blprove/blprove/internal/finite"
)

// A table holds states of an instance, as a column of bits for each of its wires.
type table struct {
	in     *instance
	chunks []*chunk
	// pins holds the states of the last word, and count all. Evaluated is how many the chunks have.
	pins             []uint64
	count, evaluated int
	// known has a hash of each.
	known map[uint64]bool
}

const chunkWords = 16

// A block has a bit for each state of a chunk.
type block [chunkWords]uint64

type chunk struct {
	columns []block
	// filled has the states that there are, and words counts its words that have any.
	filled block
	words  int
}

func newTable(in *instance) *table {
	return &table{in: in, pins: make([]uint64, len(in.Pins)), known: map[uint64]bool{}}
}

// clear empties the table, and keeps the memory of its first chunk.
func (t *table) clear() {
	t.chunks = t.chunks[:min(len(t.chunks), 1)]
	for _, c := range t.chunks {
		c.filled, c.words = block{}, 0
	}
	t.count, t.evaluated = 0, 0
	clear(t.pins)
	clear(t.known)
}

// add enters a state, unless it has it.
func (t *table) add(s finite.State) {
	var hash uint64
	for _, word := range s {
		high, low := bits.Mul64(hash^word^0xa0761d6478bd642f, 0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	if t.known[hash] {
		return
	}
	t.known[hash] = true
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			t.pins[64*i+bits.TrailingZeros64(word)] |= 1 << (t.count % 64)
		}
	}
	t.count++
	if t.count%64 == 0 {
		t.evaluate()
		clear(t.pins)
	}
}

// evaluate brings the last word of the columns up to date.
func (t *table) evaluate() {
	if t.evaluated == t.count {
		return
	}
	t.evaluated = t.count
	last, p := t.count-1, t.in.program
	if last/64/chunkWords == len(t.chunks) {
		t.chunks = append(t.chunks, &chunk{columns: make([]block, len(t.in.wires))})
	}
	for i, pin := range t.in.Pins {
		p.Set(pin, t.pins[i])
	}
	t.in.spend(p.Run(finite.Rigid) + p.Run(finite.Changing) + 4*len(t.in.wires))
	c, word := t.chunks[len(t.chunks)-1], last/64%chunkWords
	for i, w := range t.in.wires {
		c.columns[i][word] = p.Word(w)
	}
	c.filled[word], c.words = ^uint64(0)>>(63-last%64), word+1
}

// An example is a state of a table, with elements that meet a cube.
type example struct {
	in         *instance
	chunk      *chunk
	word, lane int
	at         assignment
}

// find returns an example of a cube, or nil.
func (t *table) find(c *cube) *example {
	t.evaluate()
	if t.count == 0 {
		return nil
	}
	m := matcher{cube: c, example: example{in: t.in}}
	for i := range c.literals {
		last := bits.Len64(c.literals[i].variables())
		m.due[last] = append(m.due[last], &c.literals[i])
	}
	defer func() { t.in.spend(m.work) }()
	for _, m.chunk = range t.chunks {
		if m.match(0, m.chunk.filled) {
			return &m.example
		}
	}
	return nil
}

// A matcher binds the variables of a cube one by one, for all states of a chunk at once.
type matcher struct {
	*cube
	example
	// due lists, for each number of variables, the literals that need so many.
	due  [maxVariables + 1][]*literal
	work int
}

// match goes on with the states in which the literals of fewer than so many variables hold.
func (m *matcher) match(assigned variable, states block) bool {
	for _, l := range m.due[assigned] {
		if !m.keep(&states, &m.chunk.columns[m.in.index(l, &m.at)], l.positive) {
			return false
		}
	}
	if int(assigned) == len(m.sorts) {
		return m.covered(&states) && m.pick(&states)
	}
	s := m.sorts[assigned]
	for place := range uint8(m.in.sizes[s.id]) {
		m.at[assigned] = place
		if !m.admits(&m.at, assigned) {
			continue
		}
		// Where an element does not exist, no later one does.
		if place > 0 && !m.keep(&states, &m.chunk.columns[m.in.element(s, place)], true) {
			return false
		}
		if m.match(assigned+1, states) {
			return true
		}
	}
	return false
}

// keep removes the states in which a column lacks a value, and returns whether any is left.
func (m *matcher) keep(states, column *block, value bool) bool {
	var flip, left uint64
	if !value {
		flip = ^flip
	}
	for i := range m.chunk.words {
		states[i] &= column[i] ^ flip
		left |= states[i]
	}
	m.work += 8 + m.chunk.words
	return left != 0
}

func (m *matcher) covered(states *block) bool {
	if m.cover.literals == nil {
		return true
	}
	for place := range uint8(m.in.sizes[m.cover.sort.id]) {
		m.at[bound] = place
		uncovered := m.chunk.columns[m.in.element(m.cover.sort, place)]
		for i := range m.cover.literals {
			l := &m.cover.literals[i]
			m.keep(&uncovered, &m.chunk.columns[m.in.index(l, &m.at)], !l.positive)
		}
		if !m.keep(states, &uncovered, false) {
			return false
		}
	}
	return true
}

func (m *matcher) pick(states *block) bool {
	for word, lanes := range states {
		if lanes != 0 {
			m.word, m.lane = word, bits.TrailingZeros64(lanes)
			return true
		}
	}
	return false
}

// holds reports whether the wire at an index is true in the example's state.
func (e *example) holds(index int) bool { return e.chunk.columns[index][e.word]>>e.lane&1 == 1 }
