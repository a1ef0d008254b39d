package zone

import (
	"context"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/dbm"
)

// A lag says that one leg ends no sooner than another, plus a gap and some periods.
type lag struct {
	earlier, later int
	gap, periods   int64
	strict         bool
}

// A moment is the end of a leg, plus an offset.
type moment struct {
	leg    int
	offset int64
}

// lagsOf turns the constraints along some legs into lags.
func lagsOf(legs []leg) (lags []lag) {
	stamps := make([]moment, firstStamp)
	require := func(at int, all disjunct) {
		stamps[now] = moment{leg: at}
		for _, c := range all {
			i, j := stamps[c.I], stamps[c.J]
			lags = append(lags, lag{earlier: j.leg, later: i.leg, gap: j.offset - i.offset - c.Bound.Constant(), strict: c.Bound.IsStrict()})
		}
	}
	for k, l := range legs {
		if k > 0 {
			lags = append(lags, lag{earlier: k - 1, later: k})
			require(k-1, l.state.stay.assumed)
			require(k, l.state.stay.assumed)
			if l.frozen {
				lags = append(lags, lag{earlier: k, later: k - 1})
			} else {
				require(k, l.state.stay.deadlines)
			}
		}
		require(k, l.guard)
		if l.edge == noEdge {
			break
		}
		e := l.state.edges[l.edge]
		if !l.unguarded {
			require(k, e.guard)
		}
		stamps = assigned(stamps, e.sources)
	}
	return lags
}

func assigned(stamps []moment, sources []dbm.Source) []moment {
	next := make([]moment, max(len(sources), int(firstStamp)))
	for i, s := range sources {
		next[i] = moment{stamps[s.Clock].leg, stamps[s.Clock].offset - s.Offset}
	}
	return next
}

// schedule returns an early time for the end of each leg, or nil. If length is not zero, the legs from the one at
// loop on repeat with that length, and with one period. It tries coarse grids first, for times that read well.
func schedule(ctx context.Context, legs []leg, loop, length int, scale int64) []*big.Rat {
	// The work grows with the square of the length.
	const longest = 1 << 14
	if len(legs) > longest {
		return nil
	}
	lags := lagsOf(legs)
	for k := loop; length > 0 && k+length < len(legs); k++ {
		lags = append(lags, lag{earlier: k, later: k + length, periods: 1}, lag{earlier: k + length, later: k, periods: -1})
	}
	for _, grid := range []int64{1, 2, 4, 10, 100, 1000, longest} {
		ends := solve(ctx, len(legs), lags, grid)
		if ends == nil {
			continue
		}
		times := make([]*big.Rat, len(ends))
		for i, end := range ends {
			times[i] = big.NewRat(end-ends[0], grid*scale)
		}
		return times
	}
	return nil
}

// solve returns times on a grid that meet the lags, or nil. It raises the period to what each failure asks for.
func solve(ctx context.Context, legs int, lags []lag, grid int64) []int64 {
	const mostTries = 64
	period := int64(1)
	for range mostTries {
		weight := func(l lag) int64 {
			w := l.gap*grid + l.periods*period
			if l.strict {
				w++
			}
			return w
		}
		times, cycle := longestPaths(ctx, legs, lags, weight)
		var excess, periods int64
		for _, l := range cycle {
			excess, periods = excess+weight(l), periods+l.periods
		}
		if periods >= 0 {
			return times
		}
		period += (excess - periods - 1) / -periods
	}
	return nil
}

// longestPaths is Bellman and Ford's method. It returns the least times, or else lags that make a cycle of positive weight.
func longestPaths(ctx context.Context, legs int, lags []lag, weight func(lag) int64) (times []int64, cycle []lag) {
	times = make([]int64, legs)
	cause := make([]*lag, legs)
	for ctx.Err() == nil {
		last := -1
		for i := range lags {
			l := &lags[i]
			if t := times[l.earlier] + weight(*l); t > times[l.later] {
				times[l.later], cause[l.later], last = t, l, l.later
			}
		}
		if last < 0 {
			return times, nil
		}
		for steps := 0; steps < legs && cause[last] != nil; steps++ {
			last = cause[last].earlier
		}
		if cause[last] == nil {
			continue
		}
		for at := last; len(cycle) == 0 || at != last; at = cause[at].earlier {
			cycle = append(cycle, *cause[at])
		}
		return nil, slices.Clip(cycle)
	}
	return nil, nil
}
