package scheduler

import (
	"slices"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/solver/demand"
)

// This file holds the first step of a ProxySelect decision. For each RU size it makes a plan on equal
// RUs. The best of these gives the ILP its duration and its starting point.

// proxyPlan is a plan valued by proxy rates, with the duration that suits it best.
type proxyPlan struct {
	groups     []proxyGroup
	duration   float32 // of the data field, in seconds
	efficiency float32 // value per second, overhead included
	tiling             // of a plan on equal RUs
}

// proxyGroup is one RU of a proxyPlan.
type proxyGroup struct {
	ru      int
	sampled []uint16   // the ready stations of the sampled group that the members come from, if any
	members []uint16   // may be empty
	values  []float32  // by station: its value on this RU, in a group of the usual size
	memory  []vec.Real // of those
}

// equalPlans holds a plan for each RU size. Each keeps its duration as the next decision's first guess.
type equalPlans struct {
	bySize      []proxyPlan
	narrowPPDUs []proxyPlan // one for each of band.widths that is narrower than the band
	tried       []proxyPlan // those of bySize that belong to this decision
	precedents  precedents[precedent]
	thorough    bool          // whether this decision looks at all RU sizes
	rounds      int           // the most alternations between groups and duration
	tryBacklog  bool          // whether to try a second guess at the duration
	bestValue   []float32     // by station: its greatest value in the sampled groups looked at so far
	groupOf     []*proxyGroup // by station: the group that it is in, or nil
	demands     []demand.Demand
}

const (
	// maxMisses is how many RU sizes in a row may fail to improve the plan before narrower ones are skipped.
	maxMisses = 2
	// A duration has converged once a round leaves it between these multiples of its guess.
	convergedFrom = 0.9
	convergedTo   = 1.1
)

// When a decision may follow its precedent. These were tuned on seeds 1 to 8.
const (
	manyUsers      = 8
	thoroughPeriod = 8     // one decision in so many looks at all RU sizes anyway
	harmlessRegret = 0.004 // above it, all of them do
	regretWeight   = 0.25  // of the last thorough decision, in the moving average
	largestRegret  = 0.2   // that one decision counts for
)

func (p *proxySelect) setUpEqualPlans(s *Snapshot) {
	p.rounds = effort(2, p.config.Budget, 0.25)
	p.tryBacklog = p.maxGroup == 1 || p.config.Budget > 2
	p.bestValue = make([]float32, len(s.Stations))
	p.groupOf = make([]*proxyGroup, len(s.Stations))
	for _, size := range p.sizes {
		p.bySize = append(p.bySize, p.newPlan(size))
	}
	for _, width := range p.widths {
		if width.rus[0] != 0 {
			p.narrowPPDUs = append(p.narrowPPDUs, p.newPlan(width))
		}
	}
}

func (p *proxySelect) newPlan(tiling tiling) proxyPlan {
	plan := proxyPlan{duration: p.longest(), tiling: tiling}
	for _, ru := range tiling.rus {
		plan.groups = append(plan.groups, proxyGroup{ru: ru})
	}
	return plan
}

// considerNarrowPPDUs returns the best of a plan, which may be nil, and one group in a narrower PPDU. That is the
// only MU-MIMO for narrow stations that take none on part of the band, and the ILP cannot express it.
func (p *proxySelect) considerNarrowPPDUs(best *proxyPlan) *proxyPlan {
	for i := range p.narrowPPDUs {
		plan := &p.narrowPPDUs[i]
		p.planSize(plan)
		if plan.beats(best) {
			best = plan
		}
	}
	return best
}

// beats reports whether the plan carries something, and more than another plan, which may be nil.
func (plan *proxyPlan) beats(other *proxyPlan) bool {
	return plan.efficiency > 0 && (other == nil || plan.efficiency > other.efficiency)
}

// bestEqualPlan returns the best plan on equal RUs, or nil if no packet fits.
func (p *proxySelect) bestEqualPlan() *proxyPlan {
	last := p.precedents.of(&p.queueView)
	last.decisions++
	if p.mayFollow(last) {
		p.tried = p.bySize[last.size:][:1]
		plan := &p.tried[0]
		p.planSize(plan)
		if plan.beats(nil) && p.isShort(plan.duration) {
			p.thorough = false
			return plan
		}
	}
	p.thorough = true
	best := p.searchSizes()
	if best == nil {
		return nil
	}
	regret := float32(largestRegret)
	if last.size < len(p.tried) {
		regret = min(regret, 1-p.tried[last.size].efficiency/best.efficiency)
	}
	last.regret += regretWeight * (regret - last.regret)
	last.size = p.sizeOf[best.rus[0]]
	last.duration = best.duration
	return best
}

// mayFollow reports whether this decision may keep the precedent's RU size without a look at the others. Short PPDUs
// are many, and with many users one is much like the next. Pure OFDMA has no groups to search, and can afford to look.
func (p *proxySelect) mayFollow(last *precedent) bool {
	due := last.decisions%thoroughPeriod == 1 || last.regret > harmlessRegret
	return !due && p.maxGroup > 1 && p.users() >= manyUsers && p.isShort(last.duration) && p.suits(last.size)
}

func (p *proxySelect) isShort(duration float32) bool {
	return duration*float32(p.config.Budget) < shortPPDU
}

// suits reports whether the heaviest station can use RUs of a size, and the users fill more than half of them.
func (p *proxySelect) suits(size int) bool {
	widest := p.widestSize(p.heaviest)
	return size == widest || size > widest && len(p.sizes[size].rus) < 2*p.users()
}

// searchSizes goes from wide RUs to narrow ones while that helps.
func (p *proxySelect) searchSizes() *proxyPlan {
	var best *proxyPlan
	misses := 0
	needed := p.widestSize(p.heaviest) // the search goes at least as far as the heaviest station's RUs
	for size := range p.bySize {
		if size > needed && (!p.suits(size) || misses >= maxMisses) {
			break
		}
		p.tried = p.bySize[:size+1]
		plan := &p.bySize[size]
		p.planSize(plan)
		if plan.beats(best) {
			best = plan
			misses = 0
		} else {
			misses++
		}
	}
	return best
}

// planSize starts from the plan's last duration, lengthened if the heaviest station's first packet needs
// more. Where the budget allows, it also starts from the duration of that station's whole backlog.
func (p *proxySelect) planSize(plan *proxyPlan) {
	queue := p.queues[p.heaviest]
	rate := p.catalogue.Rates(p.heaviestsRU(plan.tiling), 1)[p.heaviest]
	if rate == 0 {
		p.alternate(plan, plan.duration)
		return
	}
	guess := max(plan.duration, queue.Head/rate)
	p.alternate(plan, guess)
	if !p.tryBacklog {
		return
	}
	toBeat := plan.efficiency
	p.alternate(plan, queue.Backlog/rate)
	if plan.efficiency < toBeat {
		p.alternate(plan, guess)
	}
}

// alternate finds, in turn, the best groups for a duration and the best duration for those groups.
func (p *proxySelect) alternate(plan *proxyPlan, duration float32) {
	plan.duration = min(duration, p.longest())
	for i := range plan.groups {
		plan.groups[i].sampled = plan.groups[i].sampled[:0]
	}
	// Groups on several RUs compete for stations, so they need a second round to settle.
	oneRoundWillDo := len(plan.groups) == 1 || p.maxGroup == 1
	for round := range p.rounds {
		guess := plan.duration
		if plan.groups[0].ru < p.catalogue.SharedRUs() {
			p.chooseSampledGroups(plan)
		}
		p.chooseMembers(plan)
		p.evaluate(plan)
		converged := convergedFrom*guess < plan.duration && plan.duration < convergedTo*guess
		if converged && (round > 0 || oneRoundWillDo) {
			return
		}
	}
}

// chooseSampledGroups gives each RU in turn the sampled group that adds most to those of the other RUs.
func (p *proxySelect) chooseSampledGroups(plan *proxyPlan) {
	for i := range plan.groups {
		group := &plan.groups[i]
		group.memory = vec.Resize(group.memory, vec.Blocks(len(p.queues)))
		group.values = p.valueMembers(group.memory, group.ru, len(plan.groups), plan.fillsPPDU, plan.duration)
	}
	for i := range plan.groups {
		group := &plan.groups[i]
		group.sampled = group.sampled[:0]
		clear(p.bestValue)
		for j := range plan.groups {
			other := &plan.groups[j]
			for _, station := range other.sampled {
				p.bestValue[station] = max(p.bestValue[station], other.values[station])
			}
		}
		group.sampled = p.search.Best(group.sampled, p.catalogue.Groups(group.ru), p.ready, group.values, p.bestValue)
	}
}

// chooseMembers keeps each station in the sampled group where its value is greatest. It gives an RU to
// a single station where that is worth more than the RU's group.
func (p *proxySelect) chooseMembers(plan *proxyPlan) {
	clear(p.bestValue)
	clear(p.groupOf)
	for i := len(plan.groups) - 1; i >= 0; i-- { // on a tie the later RU wins, since its group is the smaller
		group := &plan.groups[i]
		for _, station := range group.sampled {
			if group.values[station] > p.bestValue[station] {
				p.bestValue[station] = group.values[station]
				p.groupOf[station] = group
			}
		}
	}
	usersLeft := p.userLimit
	for i := range plan.groups {
		group := &plan.groups[i]
		group.members = group.members[:0]
		for _, station := range group.sampled {
			if p.groupOf[station] == group {
				group.members = append(group.members, station)
				p.groupOf[station] = nil
			}
		}
		maxSize := evenShare(usersLeft, len(plan.groups)-i)
		var value float32
		group.members, value = p.dropWeakMembers(group.ru, group.members, maxSize, plan.duration)
		if maxSize > 0 && value < p.mostAlone {
			p.considerSingles(group, value, plan.duration)
		}
		for _, station := range group.members {
			p.groupOf[station] = group
		}
		usersLeft -= len(group.members)
	}
}

// considerSingles replaces the group by the best free station, if that alone is worth more than toBeat.
func (p *proxySelect) considerSingles(group *proxyGroup, toBeat, duration float32) {
	rates := p.catalogue.Rates(group.ru, 1)
	for _, station := range p.ready {
		if p.groupOf[station] != nil {
			continue
		}
		if value := p.value(station, rates[station], duration); value > toBeat {
			group.members = append(group.members[:0], uint16(station))
			toBeat = value
		}
	}
}

// dropWeakMembers drops a group's least valuable member while the group is too large, or while the others
// gain more by the power that this frees. It returns the members that are left, and their value.
func (p *proxySelect) dropWeakMembers(ru int, members []uint16, maxSize int, duration float32) ([]uint16, float32) {
	for len(members) > 0 {
		rates := p.catalogue.Rates(ru, len(members))
		var total, least float32
		weakest := 0
		for i, station := range members {
			value := p.value(int(station), rates[station], duration)
			total += value
			if i == 0 || value < least {
				weakest = i
				least = value
			}
		}
		last := len(members) - 1
		members[weakest], members[last] = members[last], members[weakest]
		mayStay := len(members) <= maxSize && least > 0
		if mayStay && p.groupValue(ru, members[:last], duration) <= total {
			slices.Sort(members)
			return members, total
		}
		members = members[:last]
	}
	return members, 0
}

// evaluate finds the plan's best duration, and its efficiency at that duration.
func (p *proxySelect) evaluate(plan *proxyPlan) {
	p.demands = p.demands[:0]
	largest := 0
	for _, group := range plan.groups {
		size := len(group.members)
		largest = max(largest, size)
		for _, station := range group.members {
			rate := p.catalogue.Rates(group.ru, size)[station]
			p.demands = append(p.demands, p.served(int(station), rate))
		}
	}
	plan.duration, plan.efficiency = p.bestDuration(p.demands, largest)
}
