package infer

import (
	"math/big"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
)

// An inequality compares a linear with zero.
type inequality struct {
	linear
	op asm.Op
}

func (q inequality) term() asm.Term { return asm.Apply(q.op, q.side(1), q.side(-1)) }

// A link is a difference that the machine knows something about: that of a location and its new value, or of
// the two sides of a comparison.
type link struct {
	difference linear
	// location is the text of the location, for an update.
	location string
}

// across returns what s becomes through the link. An update gives its weakest precondition. A comparison gives
// each way to eliminate a shared term, as in Fourier-Motzkin elimination.
func (k link) across(s linear) (results []linear) {
	if k.location != "" {
		if m, ok := s[k.location]; ok {
			results = append(results, s.plus(new(big.Rat).Neg(m.factor), k.difference))
		}
		return results
	}
	for _, text := range k.difference.texts() {
		if m, ok := s[text]; ok {
			ratio := new(big.Rat).Quo(m.factor, k.difference[text].factor)
			results = append(results, s.plus(ratio.Neg(ratio), k.difference))
		}
	}
	return results
}

// addSums offers inequalities among several changing numbers: those that a few links make of the claims' own.
func (b *templater) addSums(subjects []term) {
	// Chains longer than the usual ones are followed while they have given few atoms.
	const usual, longest, mostSeen, few, most = 3, 6, 2000, 32, 200
	direct := slices.DeleteFunc(slices.Clone(subjects), func(t term) bool { return t.depth > 0 })
	frontier := b.claimedInequalities(direct)
	if len(frontier) == 0 {
		return
	}
	updates, comparisons := b.links(direct)
	seen, offered := map[string]bool{}, 0
	for depth := 0; depth < usual || depth < longest && offered < few; depth++ {
		// A claim fails to be inductive because of an update, so each chain starts with one.
		links := updates
		if depth > 0 {
			links = slices.Concat(updates, comparisons)
		}
		var next []inequality
		for _, q := range frontier {
			for _, k := range links {
				for _, result := range k.across(q.linear) {
					derived := inequality{result.whole(), q.op}
					key := derived.String() + string(derived.op)
					if seen[key] || len(seen) == mostSeen {
						continue
					}
					seen[key] = true
					next = append(next, derived)
					if offered < most && b.offerSum(derived, depth) {
						offered++
					}
				}
			}
		}
		frontier = next
	}
}

// claimedInequalities returns the order comparisons in the claims, as "sum > 0" or "sum >= 0".
func (b *templater) claimedInequalities(subjects []term) (all []inequality) {
	for _, claimed := range b.harvest.claimed {
		instances(claimed, subjects, func(t asm.Term, _ int) {
			comparison := t.(*asm.Operation)
			x, y, op := comparison.Args[0], comparison.Args[1], comparison.Op
			switch op {
			case asm.Lt:
				x, y, op = y, x, asm.Gt
			case asm.Le:
				x, y, op = y, x, asm.Ge
			}
			// The claim may as well need the comparison to be false.
			other := asm.Gt
			if op == asm.Gt {
				other = asm.Ge
			}
			for _, d := range differences(x, y) {
				all = append(all, inequality{d, op}, inequality{linear{}.plus(big.NewRat(-1, 1), d), other})
			}
		})
	}
	return all
}

func differences(x, y asm.Term) []linear { return linearCases(asm.Apply(asm.Sub, x, y), nil) }

// links returns those of the machine's updates, and those of its comparisons.
func (b *templater) links(subjects []term) (updates, comparisons []link) {
	for _, update := range b.harvest.updates {
		instances(withUnknowns(update), subjects, func(t asm.Term, _ int) {
			sides := t.(*asm.Operation).Args
			for _, d := range differences(sides[0], sides[1]) {
				updates = append(updates, link{d, asm.Format(sides[0])})
			}
		})
	}
	seen := map[string]bool{}
	for _, test := range b.harvest.atoms {
		comparison, ok := test.(*asm.Operation)
		if !ok || comparison.Op != asm.Eq && comparison.Op.Opposite() == "" {
			continue
		}
		instances(withUnknowns(test), subjects, func(t asm.Term, _ int) {
			sides := t.(*asm.Operation).Args
			for _, d := range differences(sides[0], sides[1]) {
				if !seen[d.String()] {
					seen[d.String()] = true
					comparisons = append(comparisons, link{difference: d})
				}
			}
		})
	}
	return updates, comparisons
}

// withUnknowns replaces each variable that t calculates with by an unknown. Such an input or
// chosen number has no value in a state, but a link may eliminate it.
func withUnknowns(t asm.Term) asm.Term {
	switch t := t.(type) {
	case *asm.Variable:
		if t.Type.Numbers != nil {
			return &asm.Read{Func: &asm.Function{Name: unknownMark + t.Name, Role: asm.Ghost, Result: t.Type}}
		}
	case *asm.Operation, *asm.Conditional, *asm.Use:
		var args []asm.Term
		for _, sub := range asm.Subterms(t) {
			args = append(args, withUnknowns(*sub))
		}
		return rebuild(t, args)
	}
	return t
}

// unknownMark is in the name of each unknown, and of no function of a machine.
const unknownMark = "?"

// offerSum offers an inequality if no other kind of atom says the same and the samples mostly satisfy it.
func (b *templater) offerSum(q inequality, depth int) bool {
	if strings.Contains(q.String(), unknownMark) || isDifference(q.linear) || !b.mostly(q) {
		return false
	}
	a := atom{Term: q.term(), kind: sums, op: q.op, cost: depth, roles: fact}
	for _, text := range q.texts() {
		m := q.linear[text]
		if m.factor.Num().BitLen() > factorBits || len(q.linear) > maxSummands {
			return false
		}
		a.summands = append(a.summands, summand{term: m.term, factor: m.factor.Num().Int64()})
	}
	b.offer(a, 0)
	return true
}

// isDifference reports whether the changing part of l is at most one term less another.
func isDifference(l linear) bool {
	changing, total := 0, new(big.Rat)
	for _, m := range l {
		if asm.NeedsOf(m.term) != 0 || len(holes(m.term)) > 0 {
			changing++
			total.Add(total, m.factor)
		}
	}
	return changing < 2 || changing == 2 && total.Sign() == 0
}

// mostly reports whether q is true at half of some points at which its terms are numbers.
func (b *templater) mostly(q inequality) bool {
	const enough = 64
	difference := asm.Apply(asm.Sub, q.side(1), q.side(-1))
	numeric, failures := 0, 0
	for i := 0; i < len(b.points) && 2*failures <= enough; i += 1 + len(b.points)/enough {
		n, ok := b.points[i].value(difference).(asm.Number)
		if !ok {
			continue
		}
		numeric++
		if !signsOf(q.op).has(n.Rat.Sign()) {
			failures++
		}
	}
	return numeric > 0 && 2*failures <= numeric
}
