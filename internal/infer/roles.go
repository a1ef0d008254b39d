package infer

import "github.com/blprove/blprove/internal/asm"

// A role is what a guarded clause may do with a literal.
type role uint8

const (
	unused role = iota
	// A conclusion is the one literal of a guarded clause that may be about data.
	conclusion
	// A control literal tests what the machine itself branches on, and may stand anywhere.
	control
)

// roles holds the role of an atom in a clause, and that of its negation.
type roles struct{ positive, negative role }

var (
	controls    = roles{control, control}
	conclusions = roles{conclusion, conclusion}
	// A fact says something only if it is true: a comparison is also false of undef, and two data mostly differ.
	fact = roles{positive: conclusion}
)

// behind returns the roles of an atom that follows so many pointers. A pointer may be stale, and then what it
// leads to agrees with much by chance.
func (r roles) behind(pointers int, atom asm.Term) roles {
	switch {
	case pointers == 0:
		return r
	case pointers > 1:
		return roles{}
	case isValueTest(atom):
		r.negative = unused
	}
	return r.demoted()
}

func (r roles) demoted() roles {
	return roles{min(r.positive, conclusion), min(r.negative, conclusion)}
}

func isQuantified(t asm.Term) (found bool) {
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		_, is := (*p).(*asm.Quantified)
		found = found || is
	}}
	w.Term(&t)
	return found
}

// depthOf counts the pointers that t follows in a row.
func depthOf(t asm.Term) (depth int) {
	for _, sub := range asm.Subterms(t) {
		d := depthOf(*sub)
		if isRead(t) && len(readsOf(*sub)) > 0 {
			d++
		}
		depth = max(depth, d)
	}
	return depth
}

// isValueTest reports whether t says more of a term than that it is undef, true or false.
func isValueTest(t asm.Term) bool {
	if op, ok := t.(*asm.Operation); ok && op.Op == asm.Eq {
		l, isLiteral := op.Args[1].(*asm.Literal)
		return !isLiteral || l.Value != asm.Undef && l.Value != asm.False && l.Value != asm.True
	}
	_, isMember := t.(*asm.Member)
	return isMember
}
