package asmeta

import (
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
)

// maxTexts bounds the locations that can hold a string, in a model that has one as an input.
const maxTexts = 32

// spareText begins the names of strings that the model does not mention. They have no quotes, and so equal no literal.
const spareText = "string#"

// inputTexts returns the strings that an input needs to range over. A machine can only test strings for
// equality, so those of the model are enough, with one more for each location that can hold one.
func (t *translator) inputTexts(input *function) asm.Type {
	holders := 0
	for _, f := range t.files {
		for _, fn := range f.functions {
			if fn.definition != nil && (fn.role == static || fn.role == derived) {
				continue
			}
			count := 1
			if fn.result.mayHoldText() && slices.ContainsFunc(fn.params, func(d *domain) bool { return !t.countable(d, &count) }) ||
				slices.ContainsFunc(fn.params, (*domain).mayHoldText) {
				count = maxTexts + 1
			} else if !fn.result.mayHoldText() {
				count = 0
			}
			if fn.role == shared {
				count *= 2
			}
			holders += count * extentOf(fn.result, nil, 0)
		}
	}
	if holders > maxTexts {
		t.unsupported("the String input %s, where strings are arguments of locations or fill more than %d,", input.text, maxTexts)
	}
	var typ asm.Type
	for _, text := range t.texts {
		typ = typ.Union(t.symbol(text).typ)
	}
	for i := range holders {
		typ = typ.Union(t.symbol(spareText + strconv.Itoa(i+1)).typ)
	}
	t.readsText = true
	return typ
}

func (d *domain) mayHoldText() bool {
	return d == texts || d.kind == anyDomain || !d.checked() && slices.ContainsFunc(d.args, (*domain).mayHoldText)
}

// learnTexts records the strings of the model. If an input has missed one, the translation is stale.
func (t *translator) learnTexts() {
	for _, s := range t.ordered {
		if s.Name[0] == '"' && t.readsText && !slices.Contains(t.texts, s.Name) {
			t.texts, t.stale = append(t.texts, s.Name), true
		}
	}
}
