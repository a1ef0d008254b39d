package starts

import (
	"context"
	"fmt"
	"maps"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/smt"
)

// Nearest returns the sizes without an obstacle that differ least from the wanted ones, and not in those that are
// fixed. If it finds none within some work, the error wraps sim.ErrNoStart and says which sizes failed.
func (s *Source) Nearest(ctx context.Context, wanted, fixed asm.Sizes, work smt.Work) (asm.Sizes, error) {
	const mostTries, largest = 5000, 32
	m, limit := s.finder.m, s.Spent+work
	queue, seen := []asm.Sizes{wanted}, map[string]bool{m.Describe(wanted): true}
	var first *Obstacle
	tried, reach := 0, maps.Clone(wanted)
	for ; tried < min(len(queue), mostTries) && s.Spent <= limit; tried++ {
		sizes := queue[tried]
		obstacle, err := s.Obstacle(ctx, sizes)
		if obstacle == nil {
			return sizes, err
		}
		if first == nil {
			first = obstacle
		}
		for _, u := range obstacle.Universes {
			reach[u] = max(reach[u], sizes[u])
			for _, n := range []int{sizes[u] + 1, sizes[u] - 1} {
				next := maps.Clone(sizes)
				next[u] = n
				if fixed[u] == 0 && 1 <= n && n <= largest && !seen[m.Describe(next)] {
					seen[m.Describe(next)] = true
					queue = append(queue, next)
				}
			}
		}
	}
	where := ""
	if len(wanted) > 0 {
		where = " at " + m.Describe(wanted)
	}
	if tried > 1 {
		where += fmt.Sprintf(", and the assumptions fail at %d other sizes up to %s", tried-1, m.Describe(reach))
	}
	return nil, fmt.Errorf("%w: none meets %s%s", sim.ErrNoStart, first, where)
}
