package zone

import "github.com/blprove/blprove/internal/dbm"

// A pool hands out nodes and matrices from slabs, so that the search seldom allocates.
type pool struct {
	nodes   []node
	entries dbm.Packed
	// free holds matrices that were released, by their lengths.
	free  map[int][]dbm.Packed
	bytes int64
}

// slab returns the number of bytes for the next one. A small search stays small.
func (p *pool) slab() int {
	const least, most = 1 << 10, 1 << 20
	return int(min(max(p.bytes/8, least), most))
}

func (p *pool) node() *node {
	// A node is also listed in its state, and in the queue.
	const size, listed = 48, 16
	if len(p.nodes) == 0 {
		p.nodes = make([]node, p.slab()/size)
		p.bytes += int64((size + listed) * len(p.nodes))
	}
	n := &p.nodes[0]
	p.nodes = p.nodes[1:]
	return n
}

// keep returns a copy of a matrix.
func (p *pool) keep(zone dbm.Packed) dbm.Packed {
	const size = 4
	if free := p.free[len(zone)]; len(free) > 0 {
		p.free[len(zone)] = free[:len(free)-1]
		return append(free[len(free)-1][:0], zone...)
	}
	if len(p.entries) < len(zone) {
		p.entries = make(dbm.Packed, max(len(zone), p.slab()/size))
		p.bytes += int64(size * len(p.entries))
	}
	kept := p.entries[:0:len(zone)]
	p.entries = p.entries[len(zone):]
	return append(kept, zone...)
}

func (p *pool) release(zone dbm.Packed) {
	if p.free == nil {
		p.free = map[int][]dbm.Packed{}
	}
	p.free[len(zone)] = append(p.free[len(zone)], zone)
}
