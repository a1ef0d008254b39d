package asm

// ListReach returns how far into a list an operation of the kind Nth or MakeList sees. It is not ok if the
// position is no positive literal.
func ListReach(op Op, args []Term) (reach int, ok bool) {
	if op == MakeList {
		return len(args), true
	}
	literal, ok := args[1].(*Literal)
	if !ok {
		return 0, false
	}
	n, ok := literal.Value.(Number)
	if !ok || !n.Rat.IsInt() || !n.Rat.Num().IsInt64() || n.Rat.Sign() <= 0 {
		return 0, false
	}
	return int(n.Rat.Num().Int64()), true
}

// VisibleLength returns how far into a list any term of m sees.
func (m *Machine) VisibleLength() int {
	longest := 0
	w := Walker{OnTerm: func(p *Term) {
		if t, ok := (*p).(*Operation); ok && (t.Op == MakeList || t.Op == Nth) {
			reach, _ := ListReach(t.Op, t.Args)
			longest = max(longest, reach)
		}
	}}
	w.Machine(m)
	return longest
}
