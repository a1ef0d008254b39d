package eval

import (
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

// text returns the content of a constant string.
func (v Value) text() (string, bool) {
	if s, ok := v.Literal().(*asm.Symbol); ok && s.Name[0] == '"' {
		return s.Name[1 : len(s.Name)-1], true
	}
	return "", false
}

// textual computes with strings. They are only names in a machine, so the operands must be constants.
func (e *Evaluator) textual(fn string, args []Value) (Value, bool) {
	if len(args) == 0 {
		return Undef, false
	}
	quoted := func(s string) (Value, bool) {
		e.Tick(len(s))
		return e.Symbol(`"` + s + `"`), true
	}
	a, isText := args[0].text()
	b, both := args[len(args)-1].text()
	both = both && isText
	switch {
	case fn == "toString" && isText:
		return args[0], true
	case (fn == "toString" || fn == "id") && args[0].spellable():
		return quoted(args[0].Key())
	case (fn == "plus" || fn == "concat") && both:
		return quoted(a + b)
	case fn == "contains" && both:
		return Bool(TruthOf(strings.Contains(a, b))), true
	case fn == "toUpper" && isText:
		return quoted(strings.ToUpper(a))
	case fn == "toLower" && isText:
		return quoted(strings.ToLower(a))
	case fn == "size" && isText:
		return Int(len([]rune(a))), true
	}
	return Undef, false
}

// SpareText begins the names of strings that the model does not mention. They have no quotes, and so equal no literal.
const SpareText = "string#"

// spellable reports whether v is a constant that is written here as ASMETA writes it.
func (v Value) spellable() bool {
	return v.Literal() != nil && !strings.HasPrefix(v.Key(), SpareText) && (v.number() == nil || v.number().IsInt())
}
