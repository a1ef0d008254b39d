package report

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/lemmas"
)

// A table shows a run without messages, with a column for each location that changes.
type table struct {
	Columns []string
	// First holds the values before the first move.
	First []string
	Rows  []tableRow
	// After says what follows the last move.
	After string
}

type tableRow struct {
	lemmas.Step
	Cells []cell
	// Notes are the inputs and deadlines, and the changes that have no column.
	Notes []string
	Loops bool
}

type cell struct {
	Value   string
	Changed bool
}

func tableOf(s story) *table {
	const maxColumns = 8
	t := &table{}
	for _, step := range s.Steps {
		for _, c := range step.Changes {
			if !slices.Contains(t.Columns, c.Location) && len(t.Columns) < maxColumns {
				t.Columns, t.First = append(t.Columns, c.Location), append(t.First, c.Old)
			}
		}
	}
	values := slices.Clone(t.First)
	for i, step := range s.Steps {
		set, due := s.deadlines(i)
		r := tableRow{Step: step, Cells: make([]cell, len(values)), Notes: slices.Concat(Decisions(step), due, set), Loops: s.Loop != nil && i >= *s.Loop}
		for _, c := range step.Changes {
			if j := slices.Index(t.Columns, c.Location); j >= 0 {
				values[j], r.Cells[j].Changed = c.Value, true
			} else {
				r.Notes = append(r.Notes, c.Location+" := "+c.Value)
			}
		}
		for j, v := range values {
			r.Cells[j].Value = v
		}
		t.Rows = append(t.Rows, r)
	}
	if s.Loop != nil {
		t.After = fmt.Sprintf("↺ And again from move %d, for ever.", *s.Loop+1)
	} else if s.End != s.Steps[len(s.Steps)-1].Time {
		t.After = "Then time passes until t = " + s.End + "."
	}
	return t
}
