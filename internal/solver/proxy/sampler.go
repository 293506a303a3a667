package proxy

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// sampler draws groups as section III-C does: it inspects the stations in a random order, and keeps each that is
// compatible with those kept before. inspect.go does that for a few stations, and draw.go for many.
type sampler struct {
	settings *Config
	keys     []uint64 // a random word per station; their XOR identifies a group
	limits   []int    // by station: the largest group that it may be in; nil if none is below MaxGroup
	orders   []order  // see inspect

	scratch struct {
		seen   []uint64 // a hash table of the groups so far
		open   []uint64 // the stations that are compatible with every member so far
		before []int    // by word of that set: how many the words before it hold
		growth growth
	}
}

// typicalSize is the group size that memory is reserved for.
const typicalSize = 10

func newSampler(config *Config) sampler {
	s := sampler{settings: config, keys: make([]uint64, config.Stations)}
	for station := range s.keys {
		s.keys[station] = config.Random.Uint64()
	}
	for station := range config.Stations {
		if config.GroupLimit != nil {
			s.limits = append(s.limits, config.GroupLimit(station))
		}
	}
	if !slices.ContainsFunc(s.limits, func(limit int) bool { return limit < config.MaxGroup }) {
		s.limits = nil
	}
	s.scratch.seen = make([]uint64, 4<<bits.Len(uint(config.Samples)))
	return s
}

// sample replaces g by T groups of the eligible stations, leaving out repeats and single stations.
func (s *sampler) sample(g *Groups, eligible, compatible []uint64) {
	g.members = slices.Grow(g.members[:0], s.settings.Samples*min(s.settings.MaxGroup, typicalSize))
	g.ends = append(slices.Grow(g.ends[:0], s.settings.Samples+1), 0)
	g.bits = g.bits[:0]
	g.stations = s.settings.Stations
	switch count := countBits(eligible); {
	case count > fewStations:
		s.draw(g, eligible, compatible)
	case count > 1:
		s.inspect(g, eligible, compatible)
	}
	s.sift(g)
}

// sift cuts each group down to its stations' limits, and then removes repeats and single stations.
func (s *sampler) sift(g *Groups) {
	clear(s.scratch.seen)
	var start, end int32
	groups := 0
	for _, next := range g.ends[1:] {
		members := g.members[start:next]
		if s.limits != nil {
			members = s.withinLimits(members)
		}
		if len(members) > 1 && s.isNew(members) {
			if end != start {
				copy(g.members[end:], members)
			}
			end += int32(len(members))
			groups++
			g.ends[groups] = end
		}
		start = next
	}
	g.members = g.members[:end]
	g.ends = g.ends[:groups+1]
}

// withinLimits goes through a group in the order of its drawing. It removes each station that would make the group
// too large for itself or for an earlier member.
func (s *sampler) withinLimits(drawn []uint16) []uint16 {
	kept := drawn[:0]
	limit := len(drawn)
	for _, station := range drawn {
		if len(kept) < min(limit, s.limits[station]) {
			kept = append(kept, station)
			limit = min(limit, s.limits[station])
		}
	}
	return kept
}

// isNew enters a group in the hash table, and reports whether it was not there before.
func (s *sampler) isNew(members []uint16) bool {
	var key uint64
	for _, station := range members {
		key ^= s.keys[station]
	}
	seen := s.scratch.seen
	for slot := key; ; slot++ {
		entry := &seen[slot&uint64(len(seen)-1)]
		switch *entry {
		case key:
			return false
		case 0:
			*entry = key
			return true
		}
	}
}

// dice gets several random choices out of each random word. Multiplying the word by the number of choices gives one
// choice in the high half of the product, and leaves a low half that is still nearly uniform.
type dice struct {
	source *rand.Rand
	word   uint64
	left   int // choices in the word
}

const choicesPerWord = 4

// roll returns a number below n.
func (d *dice) roll(n int) int {
	if d.left == 0 {
		d.word = d.source.Uint64()
		d.left = choicesPerWord
	}
	d.left--
	var choice uint64
	choice, d.word = bits.Mul64(d.word, uint64(n))
	return int(choice)
}
