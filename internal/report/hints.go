package report

import "github.com/blprove/blprove/lemmas"

// HintReview writes the hints that no proof needs.
func (t *Text) HintReview(review *lemmas.HintReview) {
	for _, h := range review.Unneeded {
		t.printf("%s:%d: no proof needs the hint %s\n", h.File, h.Line, h.Name)
	}
	t.printf("%s not needed; %s\n", Count(len(review.Unneeded), "hint"), Tally(review.Claims))
}
