package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// The frame of a plot, in the units of its picture.
const plotLeft, plotTop, plotWidth, plotHeight = 70, 10, 480, 360

// A plot is the picture of a condition on two parameters.
type plot struct {
	Left, Top, Width, Height int
	X, Y                     string
	XTicks, YTicks           []tick
	// Areas and Borders have one path for each standing, so that no seam shows between tiles.
	Areas, Borders []plotPath
}

type tick struct {
	At    int
	Label string
}

type plotPath struct{ Standing, Meaning, Path string }

var standings = []plotPath{
	{Standing: "holds", Meaning: "the claims hold"},
	{Standing: "breaks", Meaning: "a claim breaks"},
	{Standing: "unknown", Meaning: "not known"},
	{Standing: "excluded", Meaning: "not allowed by the types and wheres"},
}

func plotOf(p *lemmas.Plot) *plot {
	x := func(v float64) float64 { return plotLeft + plotWidth*(v-p.X.Low)/(p.X.High-p.X.Low) }
	y := func(v float64) float64 { return plotTop + plotHeight*(p.Y.High-v)/(p.Y.High-p.Y.Low) }
	paths := func(shapes []lemmas.Shape) []plotPath {
		all := slices.Clone(standings)
		for i := range all {
			for _, s := range shapes {
				if s.Standing == all[i].Standing {
					all[i].Path += outline(s.Points, x, y)
				}
			}
		}
		return slices.DeleteFunc(all, func(p plotPath) bool { return p.Path == "" })
	}
	return &plot{
		Left: plotLeft, Top: plotTop, Width: plotWidth, Height: plotHeight, X: p.X.Parameter, Y: p.Y.Parameter,
		XTicks: ticks(p.X, x), YTicks: ticks(p.Y, y), Areas: paths(p.Areas), Borders: paths(p.Borders),
	}
}

func outline(points [][2]float64, x, y func(float64) float64) string {
	var corners []string
	for _, p := range points {
		corners = append(corners, fmt.Sprintf("%.1f %.1f", x(p[0]), y(p[1])))
	}
	return "M" + strings.Join(corners, "L")
}

// ticks marks the multiples of 1, 2 or 5 times a power of ten, so that there are a handful.
func ticks(axis lemmas.Axis, place func(float64) float64) []tick {
	const most = 9
	least := (axis.High - axis.Low) / most
	power := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if factor*power >= least {
			step = factor * power
		}
	}
	var all []tick
	for i := range most + 1 {
		v := (math.Ceil(axis.Low/step) + float64(i)) * step
		if v <= axis.High {
			all = append(all, tick{int(math.Round(place(v))), strconv.FormatFloat(v, 'g', 6, 64)})
		}
	}
	return all
}
