package oracle

import "math/bits"

// The clocks are CT, and the ages of the time stamps at and since(M).
const (
	clockCT = iota
	clockAt
	clockSince
	clocks = clockSince + largestPool
)

// undefined is the whole part of the age of a stamp that is undef.
const undefined = -1

// limits has, for each clock, the largest number that it is compared with.
type limits [clocks]int8

// A region is a class of clock values that no formula tells apart, now or later.
type region struct {
	// whole is the whole part of each clock. It stops at one more than the limit.
	whole [clocks]int8
	// rank orders the fractional parts, with 0 for a whole number.
	rank [clocks]int8
}

// doubled is twice the clock if that is whole, and else the odd number between its doubled neighbours.
func (r *region) doubled(clock int) int {
	return 2*int(r.whole[clock]) + int(min(r.rank[clock], 1))
}

// tracks reports whether the fraction of a clock matters. That of CT always does, as it shows divergence.
func (r *region) tracks(clock int, l limits) bool {
	return clock == clockCT || r.whole[clock] != undefined && r.whole[clock] <= l[clock]
}

// later returns the next region that a delay enters, and whether CT becomes a whole number there.
func (r region) later(l limits) (next region, tick bool) {
	lowest, highest := r.rank[clockCT], r.rank[clockCT]
	for clock := range clocks {
		if r.tracks(clock, l) {
			lowest = min(lowest, r.rank[clock])
			highest = max(highest, r.rank[clock])
		}
	}
	next = r
	for clock := range clocks {
		switch {
		case !r.tracks(clock, l):
		case lowest == 0:
			next.rank[clock]++
		case r.rank[clock] == highest:
			next.rank[clock] = 0
			next.whole[clock] = min(r.whole[clock], l[clock]) + 1
		}
	}
	return next.normal(), next.rank[clockCT] == 0
}

// normal closes the gaps between the ranks.
func (r region) normal() region {
	var used uint
	for _, rank := range r.rank {
		used |= 1 << rank
	}
	for clock, rank := range r.rank {
		upToRank := uint(1)<<(rank+1) - 2
		r.rank[clock] = int8(bits.OnesCount(used & upToRank))
	}
	return r
}
