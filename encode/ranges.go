package encode

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/transition"
)

// RangesIn returns the ranges of e's functions that a more general instance of its machine knows. A fixed size
// tells more, such as that f(a, a) is never updated, and a proof that rests on that does not carry over.
func (e *Encoding) RangesIn(general *Encoding) transition.Ranges {
	known, ranges := general.sys.FindRanges(), transition.Ranges{}
	for f, fam := range e.families {
		wide := general.families[f]
		for i, c := range fam.cells {
			index := 0
			for j, s := range fam.slot(i) {
				index = index*len(wide.domain[j]) + s.among(wide.domain[j])
			}
			w := wide.cells[index]
			for k := 0; k < len(c.tags) && known[w.tag] != nil; k++ {
				if slices.Contains(known[w.tag], w.tags[c.parts[k].among(w.parts)]) {
					ranges[c.tag] = append(ranges[c.tag], c.tags[k])
				}
			}
		}
	}
	return ranges
}

// among returns the place of the sortal that includes s, in a more general instance.
func (s sortal) among(general []sortal) int {
	return slices.IndexFunc(general, func(g sortal) bool {
		element, ok := s.constant.(asm.Element)
		return ok && g.open == element.Universe || g.kind == s.kind && g.String() == s.String()
	})
}
