package report

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/lemmas"
)

// A lemmaGraph is the picture of which lemma supports which under which action. It is unfolded into a tree that grows
// from left to right, so no edges cross: a lemma has its actions where it is nearest to the claim, and is only named
// elsewhere.
type lemmaGraph struct {
	Width, Height int
	Nodes         []*lemmaNode
	// Edges are SVG paths.
	Edges []string
}

// A lemmaNode is a lemma, or a cause under which one needs support or fails.
type lemmaNode struct {
	box
	Text, Title, Class string
	Round              bool
	children           []*lemmaNode
}

// lemmaTone is good if a lemma is proved, and bad if something breaks it.
func lemmaTone(l lemmas.Lemma) tone {
	switch {
	case l.Proved:
		return good
	case len(causesWith(l, lemmas.CellBroken)) > 0:
		return bad
	}
	return doubtful
}

func lemmaGraphOf(a *lemmas.Advice) *lemmaGraph {
	tree := unfolding{advice: a, seen: map[string]bool{}}
	// The conjuncts of the claim are all roots. A hint is one only if nothing before it rests on it.
	for _, l := range a.Lemmas {
		if l.Kind == "goal" {
			tree.roots = append(tree.roots, tree.node(l))
		}
	}
	tree.grow()
	for _, l := range a.Lemmas {
		if !l.Proved && !tree.seen[l.Name] {
			tree.roots = append(tree.roots, tree.node(l))
			tree.grow()
		}
	}
	g := &lemmaGraph{}
	columns := columnsOf(tree.roots)
	for _, root := range tree.roots {
		g.place(root, columns)
	}
	return g
}

// An unfolding is a breadth-first walk from the claim.
type unfolding struct {
	advice *lemmas.Advice
	roots  []*lemmaNode
	seen   map[string]bool
	queue  []pendingLemma
}

type pendingLemma struct {
	node  *lemmaNode
	cells []lemmas.Cell
}

func (u *unfolding) node(l lemmas.Lemma) *lemmaNode {
	n := &lemmaNode{Text: marks[lemmaTone(l)] + " " + l.Name, Title: l.Formula, Class: string(lemmaTone(l))}
	if u.seen[l.Name] {
		n.Class += " again"
		return n
	}
	u.seen[l.Name] = true
	u.queue = append(u.queue, pendingLemma{n, l.Cells})
	return n
}

func (u *unfolding) grow() {
	for ; len(u.queue) > 0; u.queue = u.queue[1:] {
		next := u.queue[0]
		for _, c := range next.cells {
			if c.Status != lemmas.CellPreserved || len(c.Support) > 0 {
				next.node.children = append(next.node.children, u.cause(c))
			}
		}
	}
}

func (u *unfolding) cause(c lemmas.Cell) *lemmaNode {
	n := &lemmaNode{Text: c.Cause, Title: string(c.Status), Class: "soft", Round: true}
	switch c.Status {
	case lemmas.CellBroken:
		n.Text, n.Class = "broken by "+c.Cause, "bad open"
	case lemmas.CellNotKnown:
		n.Text, n.Class = "not known for "+c.Cause, "doubtful open"
	case lemmas.CellPreserved:
	}
	for _, l := range u.advice.Lemmas {
		if slices.Contains(c.Support, l.Name) {
			n.children = append(n.children, u.node(l))
		}
	}
	return n
}

const lemmaGap, lemmaPadding = 30, 24

// columnsOf returns the left edge of each depth of some trees.
func columnsOf(level []*lemmaNode) []int {
	var columns []int
	for x := 4; len(level) > 0; {
		columns = append(columns, x)
		var next []*lemmaNode
		widest := 0
		for _, n := range level {
			widest, next = max(widest, textWidth(n.Text)), append(next, n.children...)
		}
		x, level = x+widest+lemmaPadding+lemmaGap, next
	}
	return columns
}

// place puts a node on the row of its first child, below all that is placed.
func (g *lemmaGraph) place(n *lemmaNode, columns []int) {
	const rowHeight, boxHeight = 34, 26
	n.box = box{columns[0], g.Height + 4, textWidth(n.Text) + lemmaPadding, boxHeight}
	g.Nodes, g.Width = append(g.Nodes, n), max(g.Width, n.X+n.W+4)
	if len(n.children) == 0 {
		g.Height += rowHeight
	}
	for _, child := range n.children {
		g.place(child, columns[1:])
		g.Edges = append(g.Edges, fmt.Sprintf("M%d %dH%dV%dH%d", n.X+n.W, n.Y+boxHeight/2, child.X-lemmaGap/2, child.Y+boxHeight/2, child.X))
	}
}
