package sim

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// offered takes, for each choose, the next offer for it if that is a candidate. Otherwise there must be none.
func offered(offers []asm.Offer) Chooser {
	return func(c *Choice) ([]asm.Value, error) {
		if i := slices.IndexFunc(offers, c.isFor); i >= 0 {
			values := offers[i].Values
			offers = offers[i+1:]
			if c.Admits(values) {
				return values, nil
			}
		}
		return recorded([][]asm.Value{nil})(c)
	}
}

func (c *Choice) isFor(o asm.Offer) bool {
	return o.Rule == c.Rule && slices.EqualFunc(o.Calls, c.x.macros, func(call source.Pos, event int) bool {
		return c.x.move.Events[event].Pos == call
	})
}
