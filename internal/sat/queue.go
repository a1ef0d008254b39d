package sat

// A queue orders the variables for decisions: the last goes first.
type queue struct {
	links []link
	// phases holds the literal that each variable had last.
	phases []Lit
	// No variable after next is unassigned.
	first, last, next variable
	// Stamps rise along the queue.
	least, greatest int64
}

type link struct {
	before, after variable
	stamp         int64
}

const none variable = -1

// enrol puts a new variable at the start, since it is likely to be defined by older ones.
func (q *queue) enrol(v variable) {
	q.least--
	q.links = append(q.links, link{before: none, after: q.first, stamp: q.least})
	q.phases = append(q.phases, Lit(v<<1).Not())
	if q.first == none {
		q.last, q.next = v, v
	} else {
		q.links[q.first].before = v
	}
	q.first = v
}

// promote moves a variable to the end.
func (q *queue) promote(v variable) {
	old := q.links[v]
	if old.after == none {
		return
	}
	q.links[old.after].before = old.before
	if old.before == none {
		q.first = old.after
	} else {
		q.links[old.before].after = old.after
	}
	q.greatest++
	q.links[v] = link{before: q.last, after: none, stamp: q.greatest}
	q.links[q.last].after = v
	q.last = v
}

// release notes that a literal is no longer assigned.
func (q *queue) release(l Lit) {
	v := l.variable()
	q.phases[v] = l
	if q.links[v].stamp > q.links[q.next].stamp {
		q.next = v
	}
}

// pick returns the next decision. Some variable must be unassigned.
func (q *queue) pick(values []int8) Lit {
	for values[q.next<<1] != unset {
		q.next = q.links[q.next].before
	}
	return q.phases[q.next]
}
