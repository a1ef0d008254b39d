package circuit

// A Truth is a value in Kleene's logic.
type Truth uint8

// The truth values. The zero Truth is none.
const (
	No Truth = iota + 1
	Maybe
	Yes
)

// TruthOf returns Yes or No.
func TruthOf(b bool) Truth {
	if b {
		return Yes
	}
	return No
}

// A Valuation evaluates wires for one setting of the pins, some of which may be open.
type Valuation struct {
	c      *Circuit
	pin    func(Wire) Truth
	truths []Truth
}

// Valuation returns one for the wires that the circuit has now.
func (c *Circuit) Valuation(pin func(Wire) Truth) *Valuation {
	v := &Valuation{c: c, pin: pin, truths: make([]Truth, len(c.nodes))}
	v.truths[0] = No
	return v
}

// Of returns the value of a wire.
func (v *Valuation) Of(w Wire) Truth {
	t := v.truths[w.node()]
	if t == 0 {
		t = v.evaluate(w.Plain())
		v.truths[w.node()] = t
	}
	if w.negated() {
		return No + Yes - t
	}
	return t
}

func (v *Valuation) evaluate(w Wire) Truth {
	n := v.c.nodes[w.node()]
	switch {
	case n.pin():
		return v.pin(w)
	case v.Of(n.left) == No:
		return No
	}
	return min(v.Of(n.left), v.Of(n.right))
}

// Justify returns pins whose values are enough to give some wires theirs. It takes few of the costly tier.
func (v *Valuation) Justify(costly Tier, wires ...Wire) map[Wire]bool {
	j := justifier{Valuation: v, costly: costly, pins: map[Wire]bool{}, done: make([]bool, len(v.truths)), costs: make([]int32, len(v.truths))}
	for _, w := range wires {
		j.justify(w)
	}
	return j.pins
}

type justifier struct {
	*Valuation
	costly Tier
	pins   map[Wire]bool
	done   []bool
	// costs holds one more than the cost of each node that was weighed.
	costs []int32
}

func (j *justifier) justify(w Wire) {
	if j.done[w.node()] || w.Constant() {
		return
	}
	j.done[w.node()] = true
	switch n := j.c.nodes[w.node()]; {
	case n.pin():
		j.pins[w.Plain()] = true
	case j.Of(w.Plain()) == Yes:
		j.justify(n.left)
		j.justify(n.right)
	default:
		j.justify(j.culprit(n))
	}
}

// culprit returns the cheaper of the false operands of a gate.
func (j *justifier) culprit(n node) Wire {
	if j.Of(n.left) != No || j.Of(n.right) == No && j.cost(n.right) < j.cost(n.left) {
		return n.right
	}
	return n.left
}

// cost estimates how many more costly pins a wire needs. It counts a shared one each time.
func (j *justifier) cost(w Wire) int32 {
	const most = 1 << 20
	if j.done[w.node()] {
		return 0
	}
	if j.costs[w.node()] == 0 {
		var cost int32
		switch n := j.c.nodes[w.node()]; {
		case n.pin() && n.tier == j.costly:
			cost = 1
		case n.pin():
		case j.Of(w.Plain()) == Yes:
			cost = min(j.cost(n.left)+j.cost(n.right), most)
		default:
			cost = j.cost(j.culprit(n))
		}
		j.costs[w.node()] = cost + 1
	}
	return j.costs[w.node()] - 1
}
