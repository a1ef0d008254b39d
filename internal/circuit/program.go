package circuit

// A Program evaluates the gates that some wires depend on. Each bit of a word is a case of its own.
type Program struct {
	words []uint64
	// tiers holds the gates of each tier, operands first.
	tiers [][]gate
}

type gate struct{ out, left, right Wire }

// Compile returns the program of some wires. It knows the pins that the circuit has now, and starts with all false.
func (c *Circuit) Compile(wires ...Wire) *Program {
	needed := make([]bool, len(c.nodes))
	for _, w := range wires {
		needed[w.node()] = true
	}
	for i := len(c.nodes) - 1; i > 0; i-- {
		if n := c.nodes[i]; needed[i] {
			needed[n.left.node()], needed[n.right.node()] = true, true
		}
	}
	p := &Program{words: make([]uint64, len(c.nodes))}
	for i, n := range c.nodes {
		for int(n.tier) >= len(p.tiers) {
			p.tiers = append(p.tiers, nil)
		}
		if needed[i] && !n.pin() {
			p.tiers[n.tier] = append(p.tiers[n.tier], gate{Wire(i) << 1, n.left, n.right})
		}
	}
	return p
}

// Set gives a pin its values.
func (p *Program) Set(pin Wire, word uint64) { p.words[pin.node()] = word }

// Word returns the values of a wire.
func (p *Program) Word(w Wire) uint64 { return p.words[w.node()] ^ w.mask() }

// Run evaluates the gates of one tier, and returns how many they are. The lower tiers must be up to date.
func (p *Program) Run(tier Tier) int {
	if int(tier) >= len(p.tiers) {
		return 0
	}
	words := p.words
	for _, g := range p.tiers[tier] {
		words[g.out.node()] = (words[g.left.node()] ^ g.left.mask()) & (words[g.right.node()] ^ g.right.mask())
	}
	return len(p.tiers[tier])
}
