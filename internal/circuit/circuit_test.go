package circuit_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/blprove/blprove/internal/circuit"
	"github.com/blprove/blprove/internal/sat"
	"github.com/blprove/blprove/internal/spectest"
)

// columns are those of a truth table of six pins.
var columns = []uint64{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000}

// draw returns a random circuit with its pins, and one wire with its truth table.
func draw(t *rapid.T) (c *circuit.Circuit, pins []circuit.Wire, out circuit.Wire, table uint64) {
	c = circuit.New()
	wires, tables := []circuit.Wire{circuit.False}, []uint64{0}
	for i, column := range columns {
		pins = append(pins, c.Pin(circuit.Tier(i%3)))
		wires, tables = append(wires, pins[i]), append(tables, column)
	}
	for range 20 {
		operands := rapid.SliceOfN(rapid.IntRange(0, len(wires)-1), 3, 3).Draw(t, "operands")
		x, y, z := operands[0], operands[1], operands[2]
		switch rapid.IntRange(0, 2).Draw(t, "gate") {
		case 0:
			out, table = c.And(wires[x], wires[y].Not()), tables[x]&^tables[y]
		case 1:
			out, table = c.Iff(wires[x], wires[y]), ^(tables[x] ^ tables[y])
		default:
			out, table = c.Ite(wires[x], wires[y], wires[z]), tables[x]&tables[y]|^tables[x]&tables[z]
		}
		wires, tables = slices.Insert(wires, 0, out), slices.Insert(tables, 0, table)
	}
	return c, pins, out, table
}

func TestEachEvaluationGivesTheTruthTable(t *testing.T) {
	spectest.Check(t, 200, func(t *rapid.T) {
		c, pins, out, table := draw(t)
		p := c.Compile(out)
		for i, pin := range pins {
			p.Set(pin, columns[i])
		}
		for tier := range circuit.Tier(3) {
			p.Run(tier)
		}
		if p.Word(out) != table {
			t.Fatalf("the program gives %x for %x", p.Word(out), table)
		}
		row, q := rapid.IntRange(0, 63).Draw(t, "row"), c.Query(func(int) {})
		assumptions := []sat.Lit{q.Lit(out)}
		for i, pin := range pins {
			assumptions = append(assumptions, q.Lit(pin.Is(row>>i&1 == 1)))
		}
		if result := q.Solve(assumptions, 0); (result == sat.Sat) != (table>>row&1 == 1) {
			t.Fatalf("the solver answers %v in row %d of %x", result, row, table)
		}
	})
}

func TestAJustificationSettlesItsWire(t *testing.T) {
	spectest.Check(t, 200, func(t *rapid.T) {
		c, pins, out, table := draw(t)
		row := rapid.IntRange(0, 63).Draw(t, "row")
		whole := c.Valuation(func(pin circuit.Wire) circuit.Truth { return circuit.TruthOf(row>>slices.Index(pins, pin)&1 == 1) })
		needed := whole.Justify(1, out)
		part := c.Valuation(func(pin circuit.Wire) circuit.Truth {
			if needed[pin] {
				return whole.Of(pin)
			}
			return circuit.Maybe
		})
		if want := circuit.TruthOf(table>>row&1 == 1); whole.Of(out) != want || part.Of(out) != want {
			t.Fatalf("all pins give %v, and %v give %v, for %v", whole.Of(out), needed, part.Of(out), want)
		}
	})
}
