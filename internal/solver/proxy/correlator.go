package proxy

import (
	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
)

const (
	// batch is how many stations are correlated with as many others at a time. Their sums fit the second-level cache.
	batch = 48
	// tile is how many of those others meet each station in turn. Their directions fit the first-level cache.
	tile = 12
)

// correlator sums the correlation of eq. (5), |hᵢᴴhⱼ|/(‖hᵢ‖‖hⱼ‖), over the rows of each shared RU.
type correlator struct {
	segments
	steps    []step
	channels []*vec.Matrix // by station; nil if it has none

	pairs   int       // of the last call of correlate
	running []float32 // [cut][pair]: the sum over the rows before the cut

	scratch struct {
		own, others []vec.Complex // h/‖h‖ on one block, as [station][antenna]
		dots        []vec.Complex // by pair
		sums        []vec.Real    // by pair
		totals      []float32     // by pair
		awaited     []int         // stations
		scale       [1]vec.Real
	}
}

// step is the part of a segment that lies in one block.
type step struct {
	block   int
	lanes   vec.Real // 1 in its lanes, and 0 in the others
	segment int
	last    bool // of its segment
}

func newCorrelator(rus []mimo.BandRU, stations int) correlator {
	c := correlator{segments: newSegments(rus), channels: make([]*vec.Matrix, stations)}
	for i := 1; i < len(c.cuts); i++ {
		for _, piece := range vec.Pieces([][2]int{{c.cuts[i-1], c.cuts[i]}}) {
			c.steps = append(c.steps, step{block: piece.Block, lanes: *piece.Mask(), segment: i - 1})
		}
		c.steps[len(c.steps)-1].last = true
	}
	return c
}

// correlate takes each station with each of the others, in that order. With no others, it takes each with the stations
// before it.
func (c *correlator) correlate(stations, others []int) {
	c.pairs = len(stations) * len(others)
	if others == nil {
		c.pairs = len(stations) * (len(stations) - 1) / 2
	}
	s := &c.scratch
	s.dots = vec.Resize(s.dots, c.pairs)
	s.sums = vec.Resize(s.sums, c.pairs)
	s.totals = vec.Resize(s.totals, c.pairs)
	c.running = vec.Resize(c.running, len(c.cuts)*c.pairs)
	clear(c.upTo(0))
	clear(s.sums)
	for i := range c.steps {
		step := &c.steps[i]
		if i == 0 || step.block != c.steps[i-1].block {
			c.multiply(stations, others, step.block)
		}
		vec.AddMagnitudes(s.sums, s.dots, &step.lanes)
		if step.last {
			vec.Totals(c.upTo(step.segment+1), s.sums)
		}
	}
}

// upTo returns each pair's sum over the rows before a cut.
func (c *correlator) upTo(cut int) []float32 { return c.running[cut*c.pairs:][:c.pairs] }

// multiply sets the dot product of each pair's directions on one block.
func (c *correlator) multiply(stations, others []int, block int) {
	s := &c.scratch
	antennas := c.channels[stations[0]].Antennas()
	s.own = c.directions(s.own, stations, block)
	rows := s.own
	if others != nil {
		s.others = c.directions(s.others, others, block)
		rows = s.others
	}
	// The next block's channels load meanwhile, one with each product.
	s.awaited = s.awaited[:0]
	if block < c.steps[len(c.steps)-1].block {
		s.awaited = append(append(s.awaited, stations...), others...)
	}
	awaited := s.awaited
	for first := 0; first < len(rows)/antennas; first += tile {
		dots := s.dots
		for i := range stations {
			if len(awaited) > 0 {
				c.channels[awaited[0]].Prefetch(block + 1)
				awaited = awaited[1:]
			}
			partners := len(others)
			if others == nil {
				partners = i
			}
			if first < partners {
				vec.Dots(dots[first:min(first+tile, partners)], rows[first*antennas:], s.own[i*antennas:][:antennas])
			}
			dots = dots[partners:]
		}
	}
}

// directions returns h/‖h‖ of some stations on one block, in the memory of dst.
func (c *correlator) directions(dst []vec.Complex, stations []int, block int) []vec.Complex {
	antennas := c.channels[stations[0]].Antennas()
	dst = vec.Resize(dst, len(stations)*antennas)
	for i, station := range stations {
		vec.Normalise(dst[i*antennas:][:antennas], c.channels[station].Block(block), c.scratch.scale[:])
	}
	return dst
}

// sumsOver returns each pair's sum over an RU. The result is valid until the next call.
func (c *correlator) sumsOver(ru int) []float32 {
	totals := c.scratch.totals
	clear(totals)
	for _, r := range c.ranges[ru] {
		before := c.upTo(r[0])[:len(totals)]
		after := c.upTo(r[1])[:len(totals)]
		for pair := range totals {
			totals[pair] += after[pair] - before[pair]
		}
	}
	return totals
}
