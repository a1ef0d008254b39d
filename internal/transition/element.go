package transition

import (
	"strings"

	"github.com/blprove/blprove/internal/logic"
)

const elementPrefix = "element!"

// Element names the element of an uninterpreted sort at a place from 0, in a Trace that has Sizes.
func Element(b *logic.Builder, sort *logic.Sort, place int) *logic.Term {
	return b.Apply(b.Func(elementPrefix+sort.Name, sort, logic.Int), b.Int(place))
}

// PlaceOf is the inverse of Element.
func PlaceOf(t *logic.Term) (place int, named bool) {
	if t.Func == nil || !strings.HasPrefix(t.Func.Name, elementPrefix) {
		return 0, false
	}
	return int(t.Args[0].Num.Num().Int64()), true
}
