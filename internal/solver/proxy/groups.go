package proxy

import (
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Groups holds the distinct sampled groups of one RU, each of two stations or more.
type Groups struct {
	members          []uint16 // of all groups, one after the other
	ends             []int32  // group g is members[ends[g]:ends[g+1]]
	bits             []uint16 // [station][block of 16 groups], for vec.ScoreSets; empty until needed
	blocks, stations int
}

// Len returns the number of groups.
func (g *Groups) Len() int { return max(0, len(g.ends)-1) }

// Members returns the stations of a group.
func (g *Groups) Members(group int) []uint16 { return g.members[g.ends[group]:g.ends[group+1]] }

// MeanSize returns the mean number of members, rounded down, and 1 if there is no group.
func (g *Groups) MeanSize() int { return max(1, len(g.members)/max(1, g.Len())) }

// Search finds the group whose members have the greatest total weight.
type Search struct {
	terms  []vec.Term
	scores []vec.Real
	peak   vec.Real
}

// Best returns those of the listed stations that are in the heaviest group, or none if no group weighs anything. It
// uses the memory of dst. A station counts with its weight less its discount, if that is positive. The discounts may be
// nil.
func (s *Search) Best(dst []uint16, groups *Groups, stations []int, weights, discounts []float32) []uint16 {
	if groups.Len() == 0 {
		return dst[:0]
	}
	if len(groups.bits) == 0 {
		groups.index()
	}
	s.terms = vec.Resize(s.terms, len(stations))
	terms := s.terms
	count := 0
	for _, station := range stations {
		weight := weights[station]
		if discounts != nil {
			weight -= discounts[station]
		}
		terms[count] = vec.Term{Offset: int32(station * groups.blocks), Weight: weight}
		count += int(uint64(-int64(int32(math.Float32bits(weight)))) >> 63) // 1 if positive, with no branch to mispredict
	}
	if count == 0 {
		return dst[:0]
	}
	s.scores = vec.Resize(s.scores, groups.blocks)
	best := vec.ScoreSets(s.scores, &s.peak, groups.bits, terms[:count])
	if !(vec.Flat(s.scores)[best] > 0) {
		return dst[:0]
	}
	return groups.membersAmong(dst, best, stations)
}

// membersAmong reads a group's members from the index, which a search has just brought into the cache.
func (g *Groups) membersAmong(dst []uint16, group int, stations []int) []uint16 {
	dst = vec.Resize(dst, len(stations))
	column := g.bits[group/vec.Lanes:]
	lane := uint(group) % vec.Lanes
	count := 0
	for _, station := range stations {
		dst[count] = uint16(station)
		count += int(column[station*g.blocks] >> lane & 1)
	}
	return dst[:count]
}

// index lists the groups that each station is in. Only a Search needs that.
func (g *Groups) index() {
	g.blocks = (vec.Blocks(g.Len()) + vec.SetBlocks - 1) / vec.SetBlocks * vec.SetBlocks
	g.bits = vec.Resize(g.bits, g.stations*g.blocks)
	clear(g.bits)
	for group := range g.Len() {
		for _, station := range g.Members(group) {
			g.bits[int(station)*g.blocks+group/vec.Lanes] |= 1 << (group % vec.Lanes)
		}
	}
}
