package asmeta

import (
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

// text returns the content of a constant string.
func (v value) text() (string, bool) {
	if s, ok := v.literal().(*asm.Symbol); ok && s.Name[0] == '"' {
		return s.Name[1 : len(s.Name)-1], true
	}
	return "", false
}

// textual computes with strings. They are only names in a machine, so the operands must be constants.
func (e *evaluator) textual(fn string, args []value) (value, bool) {
	if len(args) == 0 {
		return undef, false
	}
	quoted := func(s string) (value, bool) {
		e.tick(len(s))
		return e.symbol(`"` + s + `"`), true
	}
	a, isText := args[0].text()
	b, both := args[len(args)-1].text()
	switch both = both && isText; {
	case fn == "toString" && isText:
		return args[0], true
	case (fn == "toString" || fn == "id") && args[0].literal() != nil && !strings.HasPrefix(args[0].key(), spareText) && (args[0].number() == nil || args[0].number().IsInt()):
		return quoted(args[0].key())
	case (fn == "plus" || fn == "concat") && both:
		return quoted(a + b)
	case fn == "contains" && both:
		return boolean(truthOf(strings.Contains(a, b))), true
	case fn == "toUpper" && isText:
		return quoted(strings.ToUpper(a))
	case fn == "toLower" && isText:
		return quoted(strings.ToLower(a))
	case fn == "size" && isText:
		return integer(len([]rune(a))), true
	}
	return undef, false
}
