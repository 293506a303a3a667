package scheduler

import (
	"slices"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/solver/ilp"
	"github.com/axsim/axsim/internal/solver/packing"
)

// This file holds the second step of a ProxySelect decision: the paper's ILP, eq. (11), over the whole
// RU tree. Only a shortlist of its columns is built, since there is a decision every millisecond.

// program is the ILP of one decision, and the memory for building it.
type program struct {
	problem packing.Problem
	solver  ilp.Solve
	start   []int // the columns of the best plan on equal RUs
	solved  proxyPlan

	// The effort of this decision.
	work         int // the solver's budget
	alternatives int // how many more groups each shared RU is offered
	singles      int // how many stations are offered alone

	firstChild []int      // by RU: the first of the widest RUs inside it, or itself if there is none
	weights    []vec.Real // by station: what it counts for in the search for an alternative group
	priority   []float32  // by station: the order in which stations are offered alone
	members    []uint16
	ranked     []int
}

func (p *proxySelect) setUpProgram(s *Snapshot) {
	p.problem = packing.Problem{Stations: len(s.Stations), RUs: p.catalogue.Spans()}
	p.weights = make([]vec.Real, vec.Blocks(len(s.Stations)))
	p.priority = make([]float32, len(s.Stations))
	for i, ru := range s.RUs {
		child := slices.IndexFunc(s.RUs, func(other RU) bool { return other.Tones < ru.Tones && other.overlaps(&ru) })
		p.firstChild = append(p.firstChild, max(child, i))
	}
}

// The effort of a decision at a budget of 1. These values keep the default scenario faster than real time.
const (
	baseWork         = 8000
	baseAlternatives = 2
	baseSingles      = 4
	// ofdmaWork is the least work for pure OFDMA, which has no groups to sample and can afford more.
	ofdmaWork = 32000
	// shortPPDU, in seconds, is the duration from which the effort rises with the duration. Long PPDUs are
	// few, so the cost per simulated second stays level.
	shortPPDU = 0.3e-3
)

// reuseDiscount multiplies a station's weight each time that it is in an alternative, so that the alternatives differ.
const reuseDiscount = 0.25

func (p *proxySelect) setEffort(duration float32) {
	budget := p.config.Budget * float64(max(duration/shortPPDU, 1))
	p.work = effort(baseWork, budget, 1)
	p.alternatives = effort(baseAlternatives, budget, 0.75)
	p.singles = effort(baseSingles, budget, 0.75)
	if !p.thorough {
		p.work /= 2
		p.alternatives = 1
	}
	if p.maxGroup == 1 {
		p.work = max(p.work, effort(ofdmaWork, p.config.Budget, 1))
		p.singles = max(p.singles, 2*p.snapshot.RUs[0].End)
	}
}

// solve builds the ILP at the duration of the best plan on equal RUs, and solves it starting from that
// plan. It leaves the result in p.solved.
func (p *proxySelect) solve(best *proxyPlan) (packing.Solution, error) {
	p.setEffort(best.duration)
	p.problem.Clear()
	p.problem.MaxUsers = p.userLimit
	p.addEqualPlans(best)
	for ru := range p.catalogue.SharedRUs() {
		if p.thorough || p.sizeOf[ru] == p.sizeOf[best.rus[0]] {
			p.addAlternatives(ru, best)
		}
	}
	p.addSingles(best.duration)

	solution, err := p.solver(&p.problem, p.start, p.work)
	p.solved.groups = p.solved.groups[:0]
	for _, column := range solution.Columns {
		ru, _, members := p.problem.Column(column)
		p.solved.groups = append(p.solved.groups, proxyGroup{ru: ru, members: members})
	}
	p.evaluate(&p.solved)
	return solution, err
}

// addEqualPlans adds the groups of the best plan, as the start, and the MU-MIMO groups of the other plans.
func (p *proxySelect) addEqualPlans(best *proxyPlan) {
	p.start = p.start[:0]
	clear(p.groupOf)
	for i := range best.groups {
		group := &best.groups[i]
		if len(group.members) == 0 {
			continue
		}
		p.start = append(p.start, p.addColumn(group.ru, group.members, best.duration))
		for _, station := range group.members {
			p.groupOf[station] = group
		}
	}
	for i := range p.tried {
		plan := &p.tried[i]
		for _, group := range plan.groups {
			if plan != best && len(group.members) > 1 {
				p.addColumn(group.ru, group.members, best.duration)
			}
		}
	}
}

func (p *proxySelect) addColumn(ru int, members []uint16, duration float32) int {
	return p.problem.Add(ru, float64(p.groupValue(ru, members, duration)), members...)
}

// addAlternatives adds the RU's best sampled groups among the stations that would be free for it: those
// that the best plan leaves out, or serves on an RU that overlaps this one.
func (p *proxySelect) addAlternatives(ru int, best *proxyPlan) {
	duration := best.duration
	rus := p.snapshot.RUs
	rusOfThisSize := rus[0].End / (rus[ru].End - rus[ru].First)
	weights := p.valueMembers(p.weights, ru, rusOfThisSize, ru == 0, duration)
	for i := range best.groups {
		group := &best.groups[i]
		if !rus[group.ru].overlaps(&rus[ru]) {
			for _, station := range group.members {
				weights[station] = 0
			}
		}
	}
	for range p.alternatives {
		p.members = p.search.Best(p.members, p.catalogue.Groups(ru), p.ready, weights, nil)
		members := p.members[:0]
		for _, station := range p.members {
			if weights[station] > 0 {
				members = append(members, station)
				weights[station] *= reuseDiscount
			}
		}
		members, value := p.dropWeakMembers(ru, members, p.maxGroup, duration)
		if len(members) == 0 {
			return
		}
		p.problem.Add(ru, float64(value), members...)
	}
}

// addSingles offers some stations alone on every RU, unless a narrower RU inside it serves them as well.
func (p *proxySelect) addSingles(duration float32) {
	p.rankSingles(duration)
	for ru, child := range p.firstChild {
		rates := p.catalogue.Rates(ru, 1)
		childRates := p.catalogue.Rates(child, 1)
		for _, station := range p.ranked {
			value := p.value(station, rates[station], duration)
			needsThisRU := child == ru || value > p.value(station, childRates[station], duration)
			if value > 0 && needsThisRU {
				p.problem.Add(ru, float64(value), uint16(station))
			}
		}
	}
}

// rankSingles leaves the most valuable stations in p.ranked. Where there are groups, the stations that the
// best plan leaves out come first.
func (p *proxySelect) rankSingles(duration float32) {
	p.ranked = append(p.ranked[:0], p.ready...)
	if len(p.ranked) <= p.singles {
		return
	}
	for _, station := range p.ranked {
		rate := p.catalogue.Rates(p.widestRU[station], 1)[station]
		p.priority[station] = p.value(station, rate, duration)
		if p.maxGroup > 1 && p.groupOf[station] != nil {
			p.priority[station] = -1 / p.priority[station] // behind all the others, and still in order of value
		}
	}
	p.ranked = keepHighest(p.ranked, p.priority, p.singles)
}
