package syntax

import "cmp"

// Logic is the kind of p, except that older models write their temporal properties as invariants.
func (p *Property) Logic() PropertyKind {
	if p.Kind == Invariant {
		return cmp.Or(logicOf(p.Terms[0]), Invariant)
	}
	return p.Kind
}

// logicOf returns the logic of the first temporal operator in a term, or "".
func logicOf(t *Term) PropertyKind {
	for kind, names := range Operators {
		if t.Kind == ApplyTerm && t.Function == nil && names[t.Text] > 0 {
			return kind
		}
	}
	for _, a := range t.Args {
		if kind := logicOf(a); kind != "" {
			return kind
		}
	}
	return ""
}

// Operators holds the temporal operators of each logic, with their numbers of arguments.
var Operators = map[PropertyKind]map[string]int{
	CTLSpec: {
		"ag": 1, "af": 1, "ax": 1, "eg": 1, "ef": 1, "ex": 1, "au": 2, "eu": 2, "a": 2, "e": 2, "aw": 2, "ew": 2, "axN": 2, "exN": 2,
		"absenceG": 1, "absenceBefore": 2, "absenceAfter": 2, "absenceBetween": 3, "absenceAfterUntil": 3, "ap": 2, "pb": 3,
	},
	LTLSpec: {"g": 1, "f": 1, "x": 1, "u": 2, "v": 2, "y": 1, "z": 1, "h": 1, "o": 1, "s": 2, "t": 2},
}

// IsTemporal reports whether a name is that of an operator of CTL or LTL.
func IsTemporal(fn string) bool { return Operators[CTLSpec][fn]+Operators[LTLSpec][fn] > 0 }
