package lemmas

import (
	"math/big"

	"github.com/blprove/blprove/internal/synth"
)

// RegionData is a synthesis for programs to read.
type RegionData struct {
	// Clauses is the condition: in each clause, some inequality holds.
	Clauses [][]Inequality `json:"clauses"`
	// Regions has, for each region of the synthesis, the inequalities that all hold in it.
	Regions [][]Inequality `json:"regions"`
	// Plot is nil unless the condition fits the plane of two parameters, and all borders are straight.
	Plot *Plot `json:"plot,omitempty"`
}

// An Inequality compares a sum with a bound. Its numbers are exact, as in "11/9".
type Inequality struct {
	// Coefficients has a parameter, or a product such as "A * B", as each key.
	Coefficients map[string]string `json:"coefficients"`
	// Relation is "<", "<=", ">" or ">=".
	Relation string `json:"relation"`
	Bound    string `json:"bound"`
}

// A Plot is a window on the plane of two parameters that shows all corners of a condition.
type Plot struct {
	X Axis `json:"x"`
	Y Axis `json:"y"`
	// Areas are convex polygons that tile the window. Borders are the segments across which the standing changes.
	Areas   []Shape `json:"areas"`
	Borders []Shape `json:"borders"`
}

// An Axis is a parameter with the values of it that a plot shows.
type Axis struct {
	Parameter string  `json:"parameter"`
	Low       float64 `json:"low"`
	High      float64 `json:"high"`
}

// A Shape is a polygon or a segment.
type Shape struct {
	// Standing is that of the claims in its interior: "holds", "breaks" or "unknown"; or "excluded" for values
	// that the types and the wheres do not allow.
	Standing string       `json:"standing"`
	Points   [][2]float64 `json:"points"`
}

func regionData(data *synth.Data) *RegionData {
	out := &RegionData{Clauses: inequalities(data.Clauses), Regions: inequalities(data.Regions)}
	if p := data.Plot; p != nil {
		axis := func(i int) Axis { return Axis{p.Axes[i].Name, nearest(p.Low[i]), nearest(p.High[i])} }
		out.Plot = &Plot{axis(0), axis(1), shapes(p.Areas), shapes(p.Borders)}
	}
	return out
}

func inequalities(groups [][]synth.Inequality) [][]Inequality {
	out := make([][]Inequality, len(groups))
	for i, group := range groups {
		out[i] = []Inequality{}
		for _, q := range group {
			coefficients := map[string]string{}
			for name, c := range q.Coefficients {
				coefficients[name] = c.RatString()
			}
			out[i] = append(out[i], Inequality{coefficients, string(q.Relation), q.Bound.RatString()})
		}
	}
	return out
}

func shapes(all []synth.Shape) []Shape {
	out := make([]Shape, len(all))
	for i, s := range all {
		out[i].Standing = string(s.Standing)
		for _, p := range s.Points {
			out[i].Points = append(out[i].Points, [2]float64{nearest(p[0]), nearest(p[1])})
		}
	}
	return out
}

// nearest is finite, since JSON has no other numbers.
func nearest(x *big.Rat) float64 {
	const largest = 1e300
	f, _ := x.Float64()
	return min(max(f, -largest), largest)
}
