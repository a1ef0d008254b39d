package infer

import (
	"context"
	"slices"

	"github.com/blprove/blprove/internal/logic"
)

// A table holds the truth of the atoms in each sample, under each binding, without repeats.
type table struct {
	rows    []row
	origins map[string]origin
	// columns holds the same bits by atom, as sets of rows. Each is made when it is first needed.
	columns map[int]*column
	// often counts the rows in which each atom is true.
	often []int
}

// A column is the rows in which an atom is true, among so many first ones.
type column struct {
	rows  row
	among int
}

// An origin says why a row counts as reachable.
type origin uint8

const (
	assumed origin = iota + 1
	reached
)

func newTable(atoms int) table {
	return table{origins: map[string]origin{}, columns: map[int]*column{}, often: make([]int, atoms)}
}

func (t *table) knows(r row) bool { return t.origins[r.key()] != 0 }

func (t *table) note(r row, why origin) {
	key := r.key()
	old := t.origins[key]
	if old == 0 {
		t.rows = append(t.rows, r)
		t.count(r, 1)
	}
	if why > old {
		t.origins[key] = why
	}
}

// forget removes the rows that were only assumed.
func (t *table) forget() {
	var kept []row
	for _, r := range t.rows {
		if t.origins[r.key()] == reached {
			kept = append(kept, r)
			continue
		}
		delete(t.origins, r.key())
		t.count(r, -1)
		clear(t.columns)
	}
	t.rows = kept
}

func (t *table) count(r row, by int) {
	for a := range r.members() {
		t.often[a] += by
	}
}

// where returns the rows in which an atom is true.
func (t *table) where(atom int) row {
	c := t.columns[atom]
	if c == nil {
		c = &column{}
		t.columns[atom] = c
	}
	for ; c.among < len(t.rows); c.among++ {
		if c.among%64 == 0 {
			c.rows = append(c.rows, 0)
		}
		c.rows.set(c.among, t.rows[c.among].has(atom))
	}
	return c.rows
}

// study adds the rows of some states of real runs.
func (t *template) study(ctx context.Context, samples []sample) {
	// Each sample gives a template of several variables many rows, and there are many such templates.
	const enough = 3000
	var chosen []sample
	for i, s := range samples {
		if len(t.vars) <= 1 && !slices.Contains(t.sorts, indices) || i%(1+len(samples)/enough) == 0 {
			chosen = append(chosen, s)
		}
	}
	// One binding at a time through each run, since its values then change least.
	var last row
	for len(chosen) > 0 {
		n := 1
		for n < len(chosen) && chosen[n].world == chosen[0].world && !slices.Contains(t.sorts, indices) {
			n++
		}
		for _, p := range t.points(chosen[0]) {
			for _, s := range chosen[:n] {
				r := t.evaluate(point{s, p.env})
				if last == nil || !slices.Equal(r, last) {
					t.note(r, reached)
				}
				last = r
			}
			if ctx.Err() != nil {
				logic.Abort(ctx.Err())
			}
		}
		chosen = chosen[n:]
	}
}

// assume adds the rows of a state that is only taken for reachable.
func (t *template) assume(s sample) {
	for _, p := range t.points(s) {
		t.note(t.evaluate(p), assumed)
	}
}
