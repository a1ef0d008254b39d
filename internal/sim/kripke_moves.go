package sim

import "github.com/blprove/blprove/internal/asm"

// choices calls visit for each move from a state with some externals. Unlike successors, it leaves the
// externals to its caller, so it can keep the candidates of a choose while it goes through them.
func (k *Kripke) choices(s *State, externals *table, visit func(*Step) error) error {
	var d decider
	var candidates [][][]asm.Value
	choose := func(c *Choice) ([]asm.Value, error) {
		if d.next == len(d.taken) {
			tuples, all := c.Candidates()
			if !all {
				return nil, tooMany(c.Rule.Pos, c.Rule.Vars)
			}
			if tuples == nil {
				tuples = [][]asm.Value{nil}
			}
			candidates = append(candidates[:d.next], tuples)
		}
		tuples := candidates[d.next]
		return tuples[d.decide(len(tuples))], nil
	}
	for more := true; more; more = d.advance() {
		step, err := k.w.Fire(s, Inputs{k.agent, externals.get, choose})
		if err != nil {
			return err
		}
		step.Moves[0].externals = externals
		if err := visit(step); err != nil {
			return err
		}
	}
	return nil
}
