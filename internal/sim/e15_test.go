package sim_test

import (
	"context"
	"fmt"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/resolve"
	"github.com/blprove/blprove/internal/sim"
	"testing"
	"time"
)

func TestE15(t *testing.T) {
	m, _ := resolve.File("../../proofs/problem3.bl", resolve.Options{Defects: []string{"E15"}})
	var r *asm.Refinement
	for _, c := range m.Claims {
		if x, ok := c.Property.(*asm.Refinement); ok {
			r = x
		}
	}
	e := sim.NewExplorer(m, m.Fill(nil, 2), 1)
	var a, b time.Duration
	both, esc, steps := 0, 0, 0
	for range 1000 {
		t0 := time.Now()
		x, _ := e.Run(context.Background(), 40)
		a += time.Since(t0)
		rd, wr := false, false
		steps += len(x.Steps)
		for _, s := range x.Steps {
			for _, ev := range s.Moves[0].Events {
				if ev.Source.Func != nil && ev.Source.Func.Name == "Memory" {
					if ev.Source.Kind == asm.WasRead {
						rd = true
					} else {
						wr = true
					}
				}
			}
		}
		if rd && wr {
			both++
		}
		t0 = time.Now()
		p, err := x.Escapes(r)
		b += time.Since(t0)
		if p != nil {
			esc++
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	fmt.Println(both, esc, steps, a, b)
}
