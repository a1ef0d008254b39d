package linear

import "math/big"

// largest bounds the entries of a tableau, so that a pivot cannot overflow.
const largest = 1 << 31

// The first entries of a row are its offset, the multiple of an infinitesimal that makes it strict, and its denominator.
const (
	offsetEntry = iota
	strictEntry
	denominatorEntry
	firstColumn
)

// free is the name of a column that is a monomial, and so may have either sign.
const free = -1

// A tableau is the simplex of Dutertre and de Moura (2006) on integers. Each row gives a slack, which must not be
// negative, in terms of the columns.
type tableau struct {
	rows [][]int64
	// Slacks are named by their constraints' positions. The least name is picked first, which ends the search (Bland).
	rowNames, columnNames []int
}

// refutes reports whether no point of p breaks c, if each monomial is taken for a constant of its own.
// Where the numbers get too large it says no.
func refutes(p Polyhedron, c *Constraint) bool {
	all := append(p[:len(p):len(p)], c)
	t := &tableau{columnNames: make([]int, firstColumn)}
	columns := map[Monomial]int{One: offsetEntry}
	for _, c := range all {
		for _, m := range c.monomials {
			if _, known := columns[m]; !known {
				columns[m] = len(t.columnNames)
				t.columnNames = append(t.columnNames, free)
			}
		}
	}
	for i, c := range all {
		if c.entries == nil {
			return false
		}
		sign, strict := int64(1), c.Strict
		if i == len(p) {
			sign, strict = -1, !strict
		}
		row := make([]int64, len(t.columnNames))
		for j, m := range c.monomials {
			row[columns[m]] = sign * c.entries[j]
		}
		row[denominatorEntry] = 1
		if strict {
			row[strictEntry] = -1
		}
		t.rows, t.rowNames = append(t.rows, row), append(t.rowNames, i)
	}
	return t.infeasible()
}

// entriesOf scales the coefficients of some monomials of a primitive sum to integers. It returns nil if they are too large.
func entriesOf(s Sum, monomials []Monomial) []int64 {
	scale := new(big.Rat).SetInt(s.Offset().Denom())
	entries := make([]int64, len(monomials))
	for i, m := range monomials {
		n := s[m].Num()
		if !s.Offset().IsInt() {
			n = new(big.Rat).Mul(s[m], scale).Num()
		}
		if !n.IsInt64() || n.Int64() >= largest || n.Int64() <= -largest {
			return nil
		}
		entries[i] = n.Int64()
	}
	return entries
}

func (t *tableau) infeasible() bool {
	for {
		r := t.brokenRow()
		if r < 0 {
			return false
		}
		column := t.mendingColumn(t.rows[r])
		if column < 0 {
			return true
		}
		if !t.pivot(r, column) {
			return false
		}
	}
}

func (t *tableau) brokenRow() int {
	best := -1
	for i, row := range t.rows {
		negative := row[offsetEntry] < 0 || row[offsetEntry] == 0 && row[strictEntry] < 0
		if negative && (best < 0 || t.rowNames[i] < t.rowNames[best]) {
			best = i
		}
	}
	return best
}

func (t *tableau) mendingColumn(row []int64) int {
	best := -1
	for j := firstColumn; j < len(row); j++ {
		raises := row[j] > 0 || row[j] < 0 && t.columnNames[j] == free
		if raises && (best < 0 || t.columnNames[j] < t.columnNames[best]) {
			best = j
		}
	}
	return best
}

// pivot swaps the slack of a row with a column, and reports whether the entries stay small.
func (t *tableau) pivot(r, column int) bool {
	solved := t.rows[r]
	scale, sign := solved[column], int64(1)
	if scale < 0 {
		scale, sign = -scale, -1
	}
	solved[column], solved[denominatorEntry] = -solved[denominatorEntry], 0
	for j := range solved {
		solved[j] *= -sign
	}
	for i, row := range t.rows {
		factor := row[column]
		if i == r || factor == 0 {
			continue
		}
		row[column] = 0
		for j := range row {
			row[j] = scale*row[j] + factor*solved[j]
		}
		if !reduce(row) {
			return false
		}
	}
	solved[denominatorEntry] = scale
	t.rowNames[r], t.columnNames[column] = t.columnNames[column], t.rowNames[r]
	if t.rowNames[r] == free {
		clear(solved)
	}
	return true
}

// reduce divides a row by its greatest common divisor, and reports whether it is then small.
func reduce(row []int64) bool {
	var divisor, most int64
	for _, n := range row {
		n = max(n, -n)
		most = max(most, n)
		for n != 0 && divisor != 1 {
			divisor, n = n, divisor%n
		}
	}
	if divisor <= 1 {
		return most < largest
	}
	for j := range row {
		row[j] /= divisor
	}
	return most/divisor < largest
}
