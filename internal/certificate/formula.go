package certificate

import (
	"encoding/json"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// MarshalFormula writes a closed formula about the states of a machine as a certificate has it.
func MarshalFormula(m *asm.Machine, t asm.Term) (_ json.RawMessage, err error) {
	defer logic.Recover(&err)
	c := &codec{m: m, derived: m.Derived}
	return json.Marshal(c.storeFormula(t, nil))
}

// UnmarshalFormula reads such a formula. It fails if the machine lacks one of the names in it.
func UnmarshalFormula(m *asm.Machine, data json.RawMessage) (_ asm.Term, err error) {
	defer logic.Recover(&err)
	var f formula
	if err := json.Unmarshal(data, &f); err != nil {
		return nil, err
	}
	c := &codec{m: m, derived: m.Derived}
	return c.formula(&f, nil), nil
}
