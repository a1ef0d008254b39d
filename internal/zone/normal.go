package zone

import (
	"encoding/binary"
	"math"

	"github.com/blprove/blprove/internal/dbm"
)

// A normaliser writes the cells after a move as a discrete state, and the sources of its clocks.
type normaliser struct {
	*layout
	symmetry *symmetry
	burials  []burial

	key     []byte
	sources []dbm.Source
}

// A burial is a death, by its number and its tables.
type burial struct {
	id       int64
	of, when *table
	is       value
}

func newNormaliser(p *program) *normaliser {
	n := &normaliser{layout: p.layout}
	for id, d := range p.deaths {
		// Two types with the same values may list them in different orders.
		of, when := p.tableOf[d.of], p.tableOf[d.when]
		if of.alignedWith(when) {
			n.burials = append(n.burials, burial{int64(id), of, when, p.atom(d.is)})
		}
	}
	if p.symmetric {
		n.symmetry = newSymmetry(p.layout)
	}
	return n
}

// The tags of the cells in a key.
const (
	atomTag = iota
	plainTag
	clockTag
	counterTag
	forgottenTag
	tagBits = 3
)

// normalise sets key and sources. It changes the cells.
func (n *normaliser) normalise(cells []value) {
	n.forget(cells)
	if len(n.counters) > 0 {
		n.rebase(cells)
	}
	if n.symmetry != nil {
		cells = n.symmetry.sort(cells)
	}
	n.key, n.sources = n.key[:0], append(n.sources[:0], dbm.Source{Clock: now}, dbm.Source{Clock: origin})
	for i, v := range cells {
		code := v.n << tagBits
		switch {
		case v.kind == atom:
			code |= atomTag
		case v.kind == forgotten:
			code |= forgottenTag
		case v.kind == counter:
			code |= counterTag
		case v.isPlain() && !n.cells[i].clocks(v):
			code |= plainTag
		default:
			code = clockTag
			n.sources = append(n.sources, dbm.Source{Clock: v.plus, Offset: -v.n})
		}
		n.key = binary.AppendVarint(n.key, code)
	}
}

// expand appends the cells of a key.
func (n *normaliser) expand(cells []value, key []byte) []value {
	next := firstStamp
	for _, c := range n.cells {
		code, length := binary.Varint(key)
		key = key[length:]
		v := value{n: code >> tagBits}
		switch code & (1<<tagBits - 1) {
		case forgottenTag:
			v.kind = forgotten
		case counterTag:
			v = counterOf(c.table, v.n)
		case plainTag:
			v = plain(v.n)
		case clockTag:
			v = stamp(next)
			next++
		}
		cells = append(cells, v)
	}
	return cells
}

func (n *normaliser) forget(cells []value) {
	for _, b := range n.burials {
		of := cells[b.of.first:][:b.of.size]
		for i, v := range cells[b.when.first:][:b.when.size] {
			if v == b.is {
				of[i] = value{kind: forgotten, n: b.id}
			}
		}
	}
}

// rebase makes the least counter zero, and slides the windows along. No counter can name what falls out of them.
func (n *normaliser) rebase(cells []value) {
	least := int64(math.MaxInt64)
	for _, v := range cells {
		if v.kind == counter {
			least = min(least, v.n)
		}
	}
	if least == 0 || least == math.MaxInt64 {
		return
	}
	for i, c := range n.cells {
		switch {
		case cells[i].kind == counter:
			cells[i].n -= least
		case c.sliding && (c.args[len(c.args)-1].n+least)/n.scale < int64(n.window):
			cells[i] = cells[i+int(least/n.scale)]
		case c.sliding:
			cells[i] = c.rest
		}
	}
}
