package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blprove/blprove/lemmas"
)

// A graph is the picture of which claim rests on which. Parts are folded into their wholes, and each
// claim stands to the right of all that it rests on.
type graph struct {
	Width, Height int
	Nodes         []*vertex
	// Edges are SVG paths.
	Edges []string
}

type vertex struct {
	box
	*lemmas.Result
	rests  []*vertex
	column int
}

// graphOf returns nil if no claim rests on another.
func graphOf(results []*lemmas.Result) *graph {
	const rowHeight, boxHeight, gap = 38, 26, 70
	g := &graph{Nodes: wholes(results)}
	if len(g.Nodes) == 0 {
		return nil
	}
	// As many rounds as nodes settle the columns, and also end if a saved result has a cycle.
	for range g.Nodes {
		for _, v := range g.Nodes {
			for _, u := range v.rests {
				v.column = min(max(v.column, u.column+1), len(g.Nodes))
			}
		}
	}
	for column := range len(g.Nodes) + 1 {
		nodes := slices.DeleteFunc(slices.Clone(g.Nodes), func(v *vertex) bool { return v.column != column })
		slices.SortStableFunc(nodes, func(a, b *vertex) int { return cmp.Compare(a.level(), b.level()) })
		x, y := g.Width+4, 4
		if column > 0 {
			x += gap
		}
		for _, v := range nodes {
			v.box = box{x, max(y, v.level()), textWidth(v.ID) + 40, boxHeight}
			y, g.Width, g.Height = v.Y+rowHeight, max(g.Width, x+v.W+4), max(g.Height, v.Y+boxHeight+4)
		}
	}
	for _, v := range g.Nodes {
		for _, u := range v.rests {
			from, to := u.Y+boxHeight/2, v.Y+boxHeight/2
			g.Edges = append(g.Edges, fmt.Sprintf("M%d %dH%dC%d %[2]d %[4]d %d %d %[5]d", u.X+u.W, from, v.X-gap, v.X-gap/2, to, v.X))
		}
	}
	return g
}

// level is the mean height of what v rests on, which keeps the edges short.
func (v *vertex) level() int {
	sum := 0
	for _, u := range v.rests {
		sum += u.Y
	}
	return sum / max(len(v.rests), 1)
}

// wholes returns the claims that are no parts, and that rest on another or carry one.
func wholes(results []*lemmas.Result) []*vertex {
	var all []*vertex
	whole, linked := map[string]*vertex{}, map[*vertex]bool{}
	// A whole has a shorter id than its parts.
	for _, r := range slices.SortedStableFunc(slices.Values(results), func(a, b *lemmas.Result) int { return len(a.ID) - len(b.ID) }) {
		if whole[r.ID] == nil {
			whole[r.ID] = &vertex{Result: r}
		}
		for _, part := range r.Parts {
			whole[part] = whole[r.ID]
		}
	}
	for _, r := range results {
		v := whole[r.ID]
		if v.Result == r {
			all = append(all, v)
		}
		for _, id := range r.Uses {
			if u := whole[id]; u != nil && u != v && !slices.Contains(v.rests, u) {
				v.rests, linked[u], linked[v] = append(v.rests, u), true, true
			}
		}
	}
	return slices.DeleteFunc(all, func(v *vertex) bool { return !linked[v] })
}
