package report

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// A scene is the picture of one state. An element is a node, which lists the locations that are about it alone. A
// location about several is a label with a line to each. The states before and after a move have the same layout.
type scene struct {
	Title         string
	Width, Height int
	Nodes         []sceneNode
	Links         []sceneLink
}

type sceneNode struct {
	box
	Name  string
	Moves bool
	Lines []label
}

type sceneLink struct {
	box
	Text, Title, Class string
	// Lines and Heads are SVG paths. Numbers tell arguments of one universe apart.
	Lines, Heads []string
	Numbers      []label
}

// The limits beyond which a picture says less than the table does.
const mostElements, mostLinks = 12, 24

// globalNode heads the locations that are about no element.
const globalNode = "global"

var elementName = regexp.MustCompile(`^[^\s(),]+#\d+$`)

// A statement is what a location says in one state.
type statement struct {
	// about lists the elements among its arguments and, last, its value if that is one.
	about       []string
	text, class string
}

func statementOf(loc lemmas.Location, after bool) statement {
	var s statement
	value := loc.Before
	if after {
		value = loc.After
	}
	args := slices.Clone(loc.Args)
	for i, arg := range args {
		if elementName.MatchString(arg) {
			s.about, args[i] = append(s.about, arg), "·"
		}
	}
	s.text = loc.Function
	// A location that has one element several times is listed in its node.
	loop := len(s.about) > 0 && !slices.ContainsFunc(s.about, func(element string) bool { return element != s.about[0] })
	if len(s.about) < len(args) || loop && len(args) > 1 {
		s.text += "(" + strings.Join(args, ", ") + ")"
	}
	switch {
	case value == "true":
	case value == "false":
		s.text, s.class = "not "+s.text, "false"
	case loop && value == s.about[0]:
		s.text += " = itself"
	case elementName.MatchString(value):
		s.about, loop = append(s.about, value), false
		if len(s.about) == 1 {
			s.text = "is " + s.text
		}
	default:
		s.text += " = " + value
	}
	if loop {
		s.about = s.about[:1]
	}
	if after && loc.Before != loc.After {
		s.class += " new"
	}
	return s
}

func nameOfLocation(loc lemmas.Location) string {
	return Invocation(lemmas.Action{Macro: loc.Function, Args: loc.Args})
}

// A stage is the layout that the scenes of a failure share.
type stage struct {
	locations []lemmas.Location
	// elements has "" for the node of the locations that are about no element.
	elements []string
	nodes    map[string]box
	// links has the label of each location that is about several elements in either state, by its index.
	links map[int]box
	// endsOf has the elements of each of those.
	endsOf        map[int][]string
	width, height int
}

// scenesOf returns the state before and, if there is a move, the one after. It returns nil if they are not worth drawing.
func scenesOf(f lemmas.Failure) []scene {
	s := &stage{locations: f.Locations, nodes: map[string]box{}, links: map[int]box{}, endsOf: map[int][]string{}}
	var movers []string
	for _, step := range f.Trace.Steps {
		movers = append(movers, step.Agent)
	}
	links := 0
	for _, loc := range f.Locations {
		for _, after := range []bool{false, true} {
			about := statementOf(loc, after).about
			if len(about) == 0 {
				about = []string{""}
			}
			s.elements = append(s.elements, about...)
		}
		if isLink(loc) {
			links++
		}
	}
	slices.Sort(s.elements)
	s.elements = slices.Compact(s.elements)
	if len(s.elements) == 0 || s.elements[len(s.elements)-1] == "" || len(s.elements) > mostElements || links > mostLinks {
		return nil
	}
	s.placeNodes(links)
	s.placeLinks()
	s.crop()
	if len(movers) == 0 {
		return []scene{s.scene("At the start", false, nil)}
	}
	return []scene{s.scene("Before", false, movers), s.scene("After", true, movers)}
}

func isLink(loc lemmas.Location) bool {
	return len(statementOf(loc, false).about) > 1 || len(statementOf(loc, true).about) > 1
}

// linesOf returns what the node of an element says in one state.
func (s *stage) linesOf(element string, after bool) []statement {
	var lines []statement
	for _, loc := range s.locations {
		st := statementOf(loc, after)
		if len(st.about) == 1 && st.about[0] == element || len(st.about) == 0 && element == "" {
			lines = append(lines, st)
		}
	}
	return lines
}

const sceneLine, labelHeight = 17, 20

// placeNodes puts the nodes on an ellipse, which has room inside for so many links.
func (s *stage) placeNodes(links int) {
	widest, tallest := 0, 0
	for _, element := range s.elements {
		b := box{W: textWidth(cmp.Or(element, globalNode)) + 20}
		for _, after := range []bool{false, true} {
			lines := s.linesOf(element, after)
			b.H = max(b.H, (len(lines)+1)*sceneLine+10)
			for _, line := range lines {
				b.W = max(b.W, textWidth(line.text)+20)
			}
		}
		s.nodes[element], widest, tallest = b, max(widest, b.W), max(tallest, b.H)
	}
	n := float64(len(s.elements))
	// Neighbours on a circle of this radius are at least one box apart, across or down.
	spread := 1 / (math.Sqrt2 * math.Sin(math.Pi/max(n, 2)))
	rx, ry := spread*float64(widest+10), spread*float64(tallest+10)
	if links > 0 {
		rx, ry = max(rx, 150+8*float64(links)), max(ry, 70+12*float64(links))
	}
	for i, element := range s.elements {
		angle, b := math.Pi+2*math.Pi*float64(i)/n, s.nodes[element]
		b.X, b.Y = int(rx*math.Cos(angle))-b.W/2, int(ry*math.Sin(angle))-b.H/2
		s.nodes[element] = b
	}
}

type point struct{ x, y float64 }

func (b box) middle() point {
	return point{float64(b.X) + float64(b.W)/2, float64(b.Y) + float64(b.H)/2}
}

func (b box) overlaps(other box, gap int) bool {
	return b.X < other.X+other.W+gap && other.X < b.X+b.W+gap && b.Y < other.Y+other.H+gap && other.Y < b.Y+b.H+gap
}

// crossedBy reports whether the line between two points runs through b.
func (b box) crossedBy(p, q point) bool {
	const steps = 24
	for i := 1.0; i < steps; i++ {
		if b.overlaps(box{X: int(p.x + (q.x-p.x)*i/steps), Y: int(p.y + (q.y-p.y)*i/steps)}, 4) {
			return true
		}
	}
	return false
}

// border returns where the line from the middle of b towards a point leaves b.
func (b box) border(towards point) point {
	m := b.middle()
	dx, dy := towards.x-m.x, towards.y-m.y
	scale := 1 / max(2*math.Abs(dx)/float64(b.W), 2*math.Abs(dy)/float64(b.H), 1)
	return point{m.x + dx*scale, m.y + dy*scale}
}

// ends lists the elements that a location is about in either state.
func (s *stage) ends(i int) []string {
	all := slices.Concat(statementOf(s.locations[i], false).about, statementOf(s.locations[i], true).about)
	slices.Sort(all)
	return slices.Compact(all)
}

// placeLinks gives each label the best free place near its elements. A second pass lets the first make way for the last.
func (s *stage) placeLinks() {
	const reach, step = 20, 14
	for range 2 {
		for i, loc := range s.locations {
			if !isLink(loc) {
				continue
			}
			delete(s.links, i)
			var centre point
			ends := s.ends(i)
			for _, element := range ends {
				m := s.nodes[element].middle()
				centre = point{centre.x + m.x/float64(len(ends)), centre.y + m.y/float64(len(ends))}
			}
			width := max(textWidth(statementOf(loc, false).text), textWidth(statementOf(loc, true).text)) + 14
			best, least := box{}, math.MaxInt
			for dy := -reach; dy <= reach; dy++ {
				for dx := -reach; dx <= reach; dx++ {
					b := box{int(centre.x) + dx*step - width/2, int(centre.y) + dy*step - labelHeight/2, width, labelHeight}
					if cost := dx*dx + dy*dy + s.clutter(b, ends); cost < least {
						best, least = b, cost
					}
				}
			}
			s.links[i], s.endsOf[i] = best, ends
		}
	}
}

// clutter is the cost of a label at some place, with lines to some elements.
func (s *stage) clutter(b box, ends []string) int {
	const overlap, crossing = 100_000, 60
	cost := 0
	add := func(happens bool, price int) {
		if happens {
			cost += price
		}
	}
	for element, node := range s.nodes {
		add(b.overlaps(node, 26), overlap)
		for _, end := range ends {
			add(cost < overlap && end != element && node.crossedBy(b.middle(), s.nodes[end].middle()), 2*crossing)
		}
	}
	for i, other := range s.links {
		add(b.overlaps(other, 8), overlap)
		for j := 0; j < len(ends) && cost < overlap; j++ {
			add(other.crossedBy(b.middle(), s.nodes[ends[j]].middle()), crossing)
		}
		for j := 0; j < len(s.endsOf[i]) && cost < overlap; j++ {
			add(b.crossedBy(other.middle(), s.nodes[s.endsOf[i][j]].middle()), crossing)
		}
	}
	return min(cost, overlap)
}

// crop moves the picture to the corner, and measures it.
func (s *stage) crop() {
	const margin = 6
	left, top := math.MaxInt, math.MaxInt
	for _, b := range s.nodes {
		left, top = min(left, b.X), min(top, b.Y)
	}
	for _, b := range s.links {
		left, top = min(left, b.X), min(top, b.Y)
	}
	shifted := func(b box) box {
		b.X, b.Y = b.X-left+margin, b.Y-top+margin
		s.width, s.height = max(s.width, b.X+b.W+margin), max(s.height, b.Y+b.H+margin)
		return b
	}
	for element, b := range s.nodes {
		s.nodes[element] = shifted(b)
	}
	for i, b := range s.links {
		s.links[i] = shifted(b)
	}
}

func (s *stage) scene(title string, after bool, movers []string) scene {
	out := scene{Title: title, Width: s.width, Height: s.height}
	for _, element := range s.elements {
		n := sceneNode{box: s.nodes[element], Name: cmp.Or(element, globalNode), Moves: slices.Contains(movers, element)}
		for i, line := range s.linesOf(element, after) {
			n.Lines = append(n.Lines, label{n.X + 10, n.Y + (i+2)*sceneLine + 1, line.class, line.text})
		}
		out.Nodes = append(out.Nodes, n)
	}
	for i, loc := range s.locations {
		if st := statementOf(loc, after); len(st.about) > 1 {
			out.Links = append(out.Links, s.link(s.links[i], st, nameOfLocation(loc)))
		}
	}
	return out
}

// link draws a line to each element. The one to the last has a head.
func (s *stage) link(b box, st statement, title string) sceneLink {
	l := sceneLink{box: b, Text: st.text, Title: title, Class: st.class}
	for i, element := range st.about {
		node := s.nodes[element]
		from, to := b.border(node.middle()), node.border(b.middle())
		length := max(math.Hypot(to.x-from.x, to.y-from.y), 1)
		ux, uy := (to.x-from.x)/length, (to.y-from.y)/length
		// Two lines to one element run side by side.
		aside := 0.0
		if first := slices.Index(st.about, element); first < i {
			aside = 8 * float64(i-first)
		}
		at := func(p point, along, across float64) point {
			return point{p.x + ux*along - uy*(across+aside), p.y + uy*along + ux*(across+aside)}
		}
		l.Lines = append(l.Lines, polyline(from, at(to, 0, 0)))
		if i == len(st.about)-1 {
			l.Heads = append(l.Heads, polyline(at(to, 0, 0), at(to, -10, 4), at(to, -10, -4))+"Z")
		}
		if len(st.about) > 2 && hasTwin(st.about, i) {
			p := at(from, min(18, length/2), aside/2)
			l.Numbers = append(l.Numbers, label{int(p.x), int(p.y) + 4, "", strconv.Itoa(i + 1)})
		}
	}
	return l
}

// hasTwin reports whether another of some elements is of the same universe as the one at an index.
func hasTwin(elements []string, index int) bool {
	universe, _, _ := strings.Cut(elements[index], "#")
	for i, other := range elements {
		if i != index && strings.HasPrefix(other, universe+"#") {
			return true
		}
	}
	return false
}

func polyline(points ...point) string {
	parts := make([]string, len(points))
	for i, p := range points {
		parts[i] = fmt.Sprintf("%.0f %.0f", p.x, p.y)
	}
	return "M" + strings.Join(parts, "L")
}
