package translate

import (
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// maxTexts bounds the locations that can hold a string, in a model that has one as an input.
const maxTexts = 32

// inputTexts returns the strings that an input needs to range over. A machine can only test strings for
// equality, so those of the model are enough, with one more for each location that can hold one.
func (t *translator) inputTexts(input *syntax.Function) asm.Type {
	holders := 0
	for _, f := range t.Files {
		for _, fn := range f.Functions {
			if fn.Definition != nil && (fn.Role == syntax.Static || fn.Role == syntax.Derived) {
				continue
			}
			count := 1
			if fn.Result.MayHoldText() && slices.ContainsFunc(fn.Params, func(d *syntax.Domain) bool { return !t.Countable(d, &count) }) ||
				slices.ContainsFunc(fn.Params, (*syntax.Domain).MayHoldText) {
				count = maxTexts + 1
			} else if !fn.Result.MayHoldText() {
				count = 0
			}
			if fn.Role == syntax.Shared {
				count *= 2
			}
			holders += count * syntax.ExtentOf(fn.Result, nil, 0)
		}
	}
	if holders > maxTexts {
		t.Unsupported("the String input %s, where strings are arguments of locations or fill more than %d,", input.Text, maxTexts)
	}
	var typ asm.Type
	for _, text := range t.texts {
		typ = typ.Union(t.Symbol(text).Type)
	}
	for i := range holders {
		typ = typ.Union(t.Symbol(eval.SpareText + strconv.Itoa(i+1)).Type)
	}
	t.readsText = true
	return typ
}

// learnTexts records the strings of the model. If an input has missed one, the translation is stale.
func (t *translator) learnTexts() {
	for _, s := range t.Ordered {
		if s.Name[0] == '"' && t.readsText && !slices.Contains(t.texts, s.Name) {
			t.texts = append(t.texts, s.Name)
			t.stale = true
		}
	}
}
