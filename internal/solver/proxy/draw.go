package proxy

import "github.com/axsim/axsim/internal/radio/vec"

// draw finds T maximal groups of many stations. It draws each new member uniformly from the stations that are still
// compatible. That comes to the same as inspecting them in a random order, and takes a step for each member only.
func (s *sampler) draw(eligible, compatible []uint64, found func([]uint16)) {
	d := dice{source: s.settings.Random}
	s.scratch.before = vec.Resize(s.scratch.before, len(eligible))
	before := s.scratch.before
	for range s.settings.Samples {
		s.scratch.open = append(s.scratch.open[:0], eligible...)
		open := s.scratch.open
		count := narrow(open, eligible, before)
		members := s.scratch.members[:0]
		for count > 0 && len(members) < s.settings.MaxGroup {
			station := nthMember(open, before, d.roll(count))
			members = append(members, uint16(station))
			count = narrow(open, compatible[station*len(open):], before)
		}
		s.scratch.members = members
		found(members)
	}
}
