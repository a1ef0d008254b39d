package report

import "github.com/blprove/blprove/lemmas"

// An adviceCard is the part of a claim's card that helps to find its proof.
type adviceCard struct {
	*lemmas.Advice
	Summary string
	Graph   *lemmaGraph
	// Open lists the lemmas that are not proved, and Proved the others but those that were Found by inference.
	Open, Proved []lemmaRow
	Found        []lemmas.Lemma
	Figures      []failureFigure
}

type lemmaRow struct {
	lemmas.Lemma
	Tone       tone
	Mark, Fate string
}

type failureFigure struct {
	lemmas.Failure
	Outcome string
	Scenes  []scene
	Rows    []locationRow
	Moves   []panel
}

type locationRow struct {
	Name string
	lemmas.Location
}

func adviceCardOf(r *lemmas.Report, a *lemmas.Advice) *adviceCard {
	c := &adviceCard{Advice: a, Summary: inductionSummary(a), Graph: lemmaGraphOf(a)}
	for _, l := range a.Lemmas {
		row := lemmaRow{Lemma: l, Tone: lemmaTone(l), Mark: marks[lemmaTone(l)]}
		switch {
		case !l.Proved:
			row.Fate = fateOf(a, l)
			c.Open = append(c.Open, row)
		case l.Kind == "inferred" && l.Formula != "":
			c.Found = append(c.Found, l)
		default:
			c.Proved = append(c.Proved, row)
		}
	}
	for _, f := range a.Failures {
		figure := failureFigure{Failure: f, Outcome: outcomeOf(f), Scenes: scenesOf(f)}
		for _, loc := range f.Locations {
			figure.Rows = append(figure.Rows, locationRow{nameOfLocation(loc), loc})
		}
		s := storyOf(f.Trace)
		for i, step := range s.Steps {
			figure.Moves = append(figure.Moves, panel{step, s.tell(i), excerpts(r, fired(step))})
		}
		c.Figures = append(c.Figures, figure)
	}
	return c
}
