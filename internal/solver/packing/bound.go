package packing

import "math"

const (
	coreGrowth = 300 // candidates added to the core in a round
	coreSteps  = 60  // of descent in a round
	// A round has stalled if it closes less than stallShare of the gap. After maxStalls of them, tighten stops.
	stallShare = 0.02
	maxStalls  = 3
)

// seedPrices starts from the better of two guesses. Where the channel limits what is sent, every price is
// zero. Where the queues limit it, a station's price is its greatest value alone.
func (s *Solver) seedPrices() {
	for _, entry := range s.all {
		if c := &s.problem.columns[entry.id]; c.size == 1 {
			station := s.problem.members[c.start]
			s.trial[station] = max(s.trial[station], c.value)
		}
	}
	free := s.price(s.all, s.prices)
	s.best.Bound = free
	if s.trial.total() >= free { // the second bound is at least that
		return
	}
	priced := s.price(s.all, s.trial)
	if priced < free {
		s.best.Bound = priced
		copy(s.prices, s.trial)
	}
}

// tighten lowers the bound until it stalls or the work runs out, and prunes the candidates.
// The descent sees only a core of promising candidates, which grows as the prices move.
func (s *Solver) tighten() {
	stalls := 0
	last := math.Inf(1)
	for {
		var bound float64
		s.all, bound = s.prune(s.all, s.prices)
		s.best.Bound = min(s.best.Bound, max(bound, s.best.Value))
		if last-bound < stallShare*(bound-s.best.Value) {
			stalls++
		}
		last = min(last, bound)
		if stalls == maxStalls || s.work <= 0 || s.proved() {
			return
		}
		s.growCore(bound)
		s.descend(s.core, s.prices, coreSteps)
	}
}

// growCore adds the candidates nearest the bound. A histogram finds them without sorting.
func (s *Solver) growCore(bound float64) {
	var histogram [256]int
	scale := 255 / (bound - s.best.Value)
	binOf := func(entry candidate) uint8 { return uint8(int((bound - entry.score) * scale)) }
	for _, entry := range s.all {
		histogram[binOf(entry)]++
	}
	last := uint8(0)
	for room := coreGrowth - histogram[0]; room > 0 && last < 255; room -= histogram[last] {
		last++
	}
	for _, entry := range s.all {
		if binOf(entry) <= last && !s.inCore[entry.id] {
			s.inCore[entry.id] = true
			s.core = append(s.core, entry)
		}
	}
	s.work -= 2 * len(s.all)
}
