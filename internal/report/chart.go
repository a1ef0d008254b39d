package report

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// The measures of a chart, in pixels. Its font is monospaced, so text can be fitted without a browser.
const (
	charWidth  = 7.3
	lineHeight = 16
	gutter     = 96
	laneWidth  = 190
	headHeight = 44
	// noteChars is the longest line of text.
	noteChars = 56
)

// A chart is a sequence chart, laid out.
type chart struct {
	Title         string
	Width, Height int
	// Bottom is where the lifelines end.
	Bottom int
	Lanes  []lane
	Rows   []row
	Pauses []label
	// Bars mark where an agent has a call to answer, and Loop the moves that repeat.
	Bars []box
	Loop *box
}

type lane struct {
	Name string
	X    int
	Head box
}

type box struct{ X, Y, W, H int }

type label struct {
	X, Y        int
	Class, Text string
}

type arrow struct {
	From, To, Y int
	Reply       bool
}

// Head is the outline of the arrow's tip.
func (a arrow) Head() string {
	back := a.To - 9
	if a.To < a.From {
		back = a.To + 9
	}
	return fmt.Sprintf("%d,%d %d,%d %d,%d", a.To, a.Y, back, a.Y-4, back, a.Y+4)
}

// A row is one move.
type row struct {
	box
	Class  string
	Mover  label
	Labels []label
	Arrows []arrow
}

// chartOf lays a story out. Ending, if not empty, says what is wrong with its last move or its loop.
func chartOf(s story, title, ending string) *chart {
	c := &chart{Title: title, Height: headHeight}
	for i, step := range s.Steps {
		c.lane(step.Agent)
		for _, m := range s.sent(i) {
			c.lane(m.to)
		}
	}
	c.Width = max(c.Width, c.Lanes[len(c.Lanes)-1].X+laneWidth-20)
	now, heights := "0", map[*message]int{}
	if s.Arbitrary {
		now = s.Steps[0].Time
	}
	for i, step := range s.Steps {
		if s.Loop != nil && *s.Loop == i {
			c.Loop = &box{X: 2, Y: c.Height + 4, W: c.Width - 4}
			c.Height += 4
			c.pause("loop", "from here on, for ever")
		}
		if step.Time != "" && step.Time != now {
			c.pause("pause", "time passes: t = "+now+" → "+step.Time)
		}
		now = step.Time
		c.move(s, i, heights)
	}
	if s.End != "" && s.End != now {
		c.pause("pause", "time passes: t = "+now+" → "+s.End)
	} else if ending != "" && s.Loop == nil {
		c.Rows[len(c.Rows)-1].Class = "fatal"
	}
	if c.Loop != nil {
		c.pause("loop", fmt.Sprintf("↺ and again from move %d", *s.Loop+1))
		c.Loop.H = c.Height - c.Loop.Y
	}
	for _, m := range s.messages {
		if m.call == nil {
			c.Bars = append(c.Bars, box{c.lane(m.to) - 4, heights[m], 8, max(heights[m.reply], heights[m]) - heights[m]})
		}
		if m.call == nil && m.reply == nil {
			c.Bars[len(c.Bars)-1].H = c.Height - heights[m]
		}
	}
	c.Bottom = c.Height
	for _, line := range fold(ending, int(float64(c.Width-40)/charWidth)) {
		c.pause("ending", line)
	}
	c.Height += 6
	return c
}

// lane returns the position of an agent's lifeline, and adds one if need be.
func (c *chart) lane(agent string) int {
	if i := slices.IndexFunc(c.Lanes, func(l lane) bool { return l.Name == agent }); i >= 0 {
		return c.Lanes[i].X
	}
	width := textWidth(agent) + 20
	x := gutter + width/2
	if n := len(c.Lanes); n > 0 {
		x = c.Lanes[n-1].X + max(laneWidth, (c.Lanes[n-1].Head.W+width)/2+10)
	}
	c.Lanes, c.Width = append(c.Lanes, lane{agent, x, box{x - width/2, 6, width, 28}}), x+width/2+4
	return x
}

func textWidth(text string) int { return int(float64(utf8.RuneCountInString(text)) * charWidth) }

// pause adds a line across the chart.
func (c *chart) pause(class, text string) {
	c.Pauses, c.Height = append(c.Pauses, label{c.Width / 2, c.Height + 17, class, text}), c.Height+24
}

func (c *chart) move(s story, i int, heights map[*message]int) {
	step, y := s.Steps[i], c.Height+4
	r, x := row{box: box{4, c.Height, c.Width - 8, 0}}, c.lane(step.Agent)
	write := func(left int, class string, texts ...string) {
		for _, text := range texts {
			for _, line := range fold(text, min(noteChars, int(float64(c.Width-left-16)/charWidth))) {
				y += lineHeight
				r.Labels = append(r.Labels, label{left + 12, y - 3, class, line})
			}
		}
	}
	write(x, "own", s.own(i)...)
	r.Mover = label{X: x, Y: c.Height + 13}
	left := x
	for _, m := range s.sent(i) {
		to := c.lane(m.to)
		left = min(x, to)
		write(left, "message", m.label)
		y += 8
		heights[m], r.Mover.Y = y-3, y-3
		if to > x {
			to -= 8
		}
		r.Arrows = append(r.Arrows, arrow{x, to + 4, y - 3, m.call != nil})
		write(left, "remark", s.remark(m))
	}
	set, due := s.deadlines(i)
	write(left, "input", strings.Join(Decisions(step), ", "))
	write(left, "deadline", slices.Concat(due, set)...)
	number := fmt.Sprint(i + 1)
	if step.Together {
		number = "&" + number
	}
	if r.Labels = append(r.Labels, label{12, r.Mover.Y + 4, "number", number}); step.Time != "" {
		r.Labels = append(r.Labels, label{42, r.Mover.Y + 4, "time", "t=" + step.Time})
	}
	r.H = y + 8 - r.Y
	c.Rows, c.Height = append(c.Rows, r), y+8
}

// fold breaks text into lines of at most width characters, at spaces where it can.
func fold(text string, width int) (lines []string) {
	for rest := []rune(printable(text)); len(rest) > 0; {
		n := min(len(rest), max(width, 1))
		for i := n; n < len(rest) && i > n/2; i-- {
			if rest[i] == ' ' {
				n = i + 1
				break
			}
		}
		lines, rest = append(lines, strings.TrimSpace(string(rest[:n]))), rest[n:]
	}
	return lines
}
