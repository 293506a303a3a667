package scheduler

import (
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/radio/zfgroup"
)

// greedy is the two greedy baselines of the paper's section IV-A, with queues. Wideband builds one group on
// the whole band. Sequential builds one on each RU of one size in turn, from the stations that are left.
// Each step adds a stream: a new station's first, or a member's next.
//
// Where stations are narrower than the AP, or take no MU-MIMO on part of the band, both also try one group on
// each width that a station has, and keep the best plan.
type greedy struct {
	sequential bool
	queueView
	sharedSizes int // how many of the RU sizes may carry a group
	probes      probes
	link        zfgroup.Link
	duration    float32 // at which queues are valued: the best for the last plan
	best, trial layout

	// The search on one RU.
	list    streamList
	limits  []rateLimits // by candidate
	group   zfgroup.Group
	choice  zfgroup.Choice
	worth   zfgroup.Worth // groupWorth, bound once so that a search does not allocate
	rowRate float32       // bytes per second for one bit/s/Hz on one row
	members []member
}

// rateLimits says how a station's MCSs bound the Shannon rate of each of its streams on one RU.
type rateLimits struct {
	least, highest float32 // in bytes per second; see rateTerms
	needed         float32 // with a fixed MCS: the capacity, summed over the rows, below which nothing arrives
	aloneGain      float32 // without a report: what further streams multiply the rate by
	sounded        bool
}

// A search looks at one block of tones for each perBlock of the PPDU, in seconds, and at no fewer than leastBlocks.
// Long PPDUs are few, and their groups are limited by the channel, so they get every tone. Queues limit the short ones.
const (
	perBlock    = 0.1e-3
	leastBlocks = 2
)

func (*greedy) UsesChannel() bool { return true }

func (g *greedy) Schedule(s *Snapshot, plan *Plan) error {
	g.look(s)
	if g.worth == nil {
		g.setUp(s)
	}
	g.best.efficiency = -1
	size := g.sequentialSize()
	if size > 0 {
		g.layOut(g.sizes[size], s.MaxGroup)
	}
	if size == 0 || !g.uniform {
		g.tryWidths(s.MaxGroup)
	} else if g.fixedMCS { // groups may be impossible, and narrow RUs leave tones unused
		g.tryWidths(1)
	}
	g.duration = g.best.duration
	g.best.copyTo(plan)
	g.shortenSIGB(s, plan)
	plan.Trim = true
	return nil
}

func (g *greedy) setUp(s *Snapshot) {
	for _, size := range g.sizes {
		if s.RUs[size.rus[0]].Shared {
			g.sharedSizes++
		}
	}
	g.probes.setUp(s, func(ru int) int { return vec.Blocks(s.RUs[ru].rowCount()) })
	g.link = zfgroup.Link{Power: 1, SplitPower: true, MaxBits: float32(s.MaxBits)}
	for station := range s.Stations {
		if needed := s.fixedMCSCapacity(station, 0); needed > 0 { // the search must then see that far
			g.link.MaxBits = max(g.link.MaxBits, float32(needed+narrowFade+headroom))
		}
	}
	g.duration = g.longest()
	g.worth = g.groupWorth
}

// sequentialSize returns the index of the RU size to work on. The paper's K counts the stations that can
// share part of the band.
func (g *greedy) sequentialSize() int {
	if !g.sequential {
		return 0
	}
	stations := 0
	for _, station := range g.ready {
		capabilities := &g.snapshot.Stations[station].Capabilities
		if capabilities.canShare(g.widestRU[station], false) {
			stations++
		}
	}
	return zfgroup.SequentialLevel(g.sharedSizes, min(stations, g.userLimit), g.snapshot.MaxGroup) - 1
}

// tryWidths tries a PPDU of one RU, on each width that a ready station has.
func (g *greedy) tryWidths(maxGroup int) {
	for _, width := range g.widths {
		if g.wanted(width, g.ready) {
			g.layOut(width, maxGroup)
		}
	}
}

// layOut builds a group on each of some RUs in turn, and keeps the result if it is the best so far.
func (g *greedy) layOut(tiling tiling, maxGroup int) {
	s := g.snapshot
	g.duration = g.roomForHeaviest(g.duration, s.byteRate(tiling.rus[0], s.Stations[g.heaviest].Bits))
	g.trial.begin(&g.queueView)
	for i, ru := range tiling.rus {
		maxUsers := min(evenShare(g.userLimit-len(g.trial.demands), len(tiling.rus)-i), maxGroup)
		g.members = g.members[:0]
		shares := func(station int) bool { return s.RUs[ru].Shared && g.mayShare(station, ru, tiling.fillsPPDU) }
		staysAlone := func(station int) bool { return s.Stations[station].Capabilities.CanUse(ru) && !shares(station) }
		worth := g.search(ru, maxUsers, 0, shares)
		g.search(ru, min(maxUsers, 1), worth, staysAlone)
		g.trial.add(&g.queueView, ru, g.members)
	}
	g.trial.finish(&g.queueView)
	g.best.keepIfBetter(&g.trial)
}

// search runs the paper's greedy selection among the eligible stations that are left. If the group is worth
// more than toBeat, it replaces g.members. search returns the group's worth.
func (g *greedy) search(ru, maxUsers int, toBeat float32, eligible func(station int) bool) float32 {
	s := g.snapshot
	pieces, tones := g.probes.first(ru, max(leastBlocks, int(g.duration/perBlock)))
	g.list.reset(s, maxUsers, tones)
	for _, station := range g.trial.left {
		if eligible(station) {
			g.list.add(s, station)
		}
	}
	if len(g.list.streams) == 0 || maxUsers == 0 {
		return 0
	}
	g.rowRate = s.byteRate(ru, 1) / float32(tones)
	g.limits = vec.Resize(g.limits, len(g.list.streams))
	g.group.Reset(len(pieces), len(g.list.streams), s.MaxGroup, g.list.capacity())
	for candidate, stream := range g.list.streams {
		h, scale := g.channelOf(stream, ru)
		g.group.Load(candidate, h, pieces, scale)
		g.limits[candidate] = g.limitsOf(stream.station, ru, tones)
	}
	g.group.Sieve(&g.choice, g.link, g.worth)
	if g.choice.Worth <= toBeat {
		return 0
	}
	g.members = g.members[:0]
	candidates, streams, capacities := g.list.byUser(g.choice.Members, g.choice.Rates)
	for i, candidate := range candidates {
		rate := g.rate(candidate, streams[i], capacities[i], len(g.choice.Members) == 1)
		g.members = append(g.members, member{station: g.list.streams[candidate].station, streams: streams[i], rate: rate})
	}
	return g.choice.Worth
}

// channelOf returns a stream's channel on the probed tones of an RU, as a matrix and a factor to multiply it by.
// A station without a report gets a flat channel of its SNR.
func (g *greedy) channelOf(stream stream, ru int) (h *vec.Matrix, scale float32) {
	if st := &g.snapshot.Stations[stream.station]; st.Channel == nil {
		return g.probes.flat, float32(math.Sqrt(st.SNR))
	}
	return g.probes.of(g.snapshot, stream, ru), 1
}

func (g *greedy) limitsOf(station, ru, tones int) rateLimits {
	s := g.snapshot
	st := &s.Stations[station]
	terms := s.rateTerms(station, ru, g.widestRU[station])
	limits := rateLimits{
		least:     s.byteRate(ru, float64(terms.least)),
		highest:   math.MaxFloat32, // the link has already capped each tone
		needed:    float32(s.fixedMCSCapacity(station, ru)) * float32(tones),
		aloneGain: 1,
		sounded:   st.Channel != nil,
	}
	if float32(terms.highest) < g.link.MaxBits {
		limits.highest = s.byteRate(ru, terms.highest)
	}
	if !limits.sounded {
		_, gain := st.unbeamedStreams()
		limits.aloneGain = float32(gain)
		limits.needed += terms.unseenFade * float32(tones)
	}
	return limits
}

// groupWorth is a zfgroup.Worth. A station without a report can only be served alone.
func (g *greedy) groupWorth(members []int, streamCapacities []float32) (total float32) {
	candidates, streams, capacities := g.list.byUser(members, streamCapacities)
	if candidates == nil {
		return impossible
	}
	for i, candidate := range candidates {
		if len(members) > 1 && !g.limits[candidate].sounded {
			return impossible
		}
		rate := g.rate(candidate, streams[i], capacities[i], len(members) == 1)
		total += g.value(g.list.streams[candidate].station, rate, g.duration)
	}
	return total
}

// rate returns a member's bytes per second.
func (g *greedy) rate(candidate, streams int, capacity float32, onlyStream bool) float32 {
	limits := &g.limits[candidate]
	rate := g.rowRate * capacity
	if rate > limits.highest {
		rate = limits.highest
	}
	switch {
	case capacity < limits.needed && (!onlyStream || limits.least == 0):
		return 0
	case onlyStream:
		return max(rate, limits.least) * limits.aloneGain
	}
	return float32(streams) * rate
}
