package proxy

import "github.com/axsim/axsim/internal/radio/vec"

// draw adds T maximal groups of many stations to g. It draws each new member uniformly from the stations that are still
// compatible. That comes to the same as inspecting them in a random order, and takes a step for each member only.
func (s *sampler) draw(g *Groups, eligible, compatible []uint64) {
	d := dice{source: s.settings.Random}
	s.scratch.before = vec.Resize(s.scratch.before, len(eligible))
	before := s.scratch.before
	for range s.settings.Samples {
		s.scratch.open = append(s.scratch.open[:0], eligible...)
		open := s.scratch.open
		count := narrow(open, eligible, before)
		for size := 0; count > 0 && size < s.settings.MaxGroup; size++ {
			station := nthMember(open, before, d.roll(count))
			g.members = append(g.members, uint16(station))
			count = narrow(open, compatible[station*len(open):], before)
		}
		g.ends = append(g.ends, int32(len(g.members)))
	}
}
