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
		seen    []uint64 // a hash table of the groups so far
		open    []uint64 // the stations that are compatible with every member so far
		before  []int    // by word of that set: how many the words before it hold
		members []uint16
		labels  labelling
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
	clear(s.scratch.seen)
	s.each(eligible, compatible, func(members []uint16) { s.keep(g, members) })
}

// each passes T maximal groups to found. If there are limits, each is in the order of its drawing.
func (s *sampler) each(eligible, compatible []uint64, found func(members []uint16)) {
	count := countBits(eligible)
	if count > fewStations {
		s.draw(eligible, compatible, found)
	} else if count > 1 {
		s.inspect(eligible, compatible, found)
	}
}

// keep cuts a group down to its stations' limits, and adds it to g unless it is a repeat or a single station.
func (s *sampler) keep(g *Groups, members []uint16) {
	if s.limits != nil {
		members = s.withinLimits(members)
	}
	end := len(g.members) + len(members)
	all := slices.Grow(g.members, len(members))[:end]
	added := all[len(g.members):][:len(members)]
	var key uint64
	for i, station := range members {
		added[i] = station
		key ^= s.keys[station]
	}
	if len(members) > 1 && s.isNew(key) {
		g.members = all
		g.ends = append(g.ends, int32(end))
	}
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

// isNew enters a group's key in the hash table, and reports whether it was not there before.
func (s *sampler) isNew(key uint64) bool {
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
