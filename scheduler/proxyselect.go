package scheduler

import (
	"math"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/solver/demand"
	"github.com/axsim/axsim/internal/solver/ilp"
	"github.com/axsim/axsim/internal/solver/proxy"
	"github.com/axsim/axsim/sim"
)

// proxySelect is ProxySelect with queues. Without multiUser it is the paper's pure OFDMA (section IV-A).
//
// With queues, the columns of the ILP are all subsets of the sampled groups, and their values depend on
// the PPDU's duration. So a decision has two steps. Plans on equal RUs find the duration and good groups
// (proxyplans.go). The ILP then chooses over the whole RU tree, among those groups, the best alternatives
// to them, and single stations (proxyprogram.go).
//
// ProxySelect sees each station as the strongest mode of its report, which makes it the paper's station of one
// antenna. Further streams are added once the groups are chosen. Pure OFDMA values each station with all its streams.
type proxySelect struct {
	config    Config
	multiUser bool
	maxGroup  int
	queueView

	catalogue *proxy.Catalogue
	reports   []int     // by station: the report that the catalogue holds
	flatSNR   []float64 // by station: the SNR that the catalogue holds of a station without a report
	search    proxy.Search
	blocks    demand.Blocks // the queues again
	duration  [1]float32    // as blocks takes it
	mostAlone float32       // no station is worth more, whatever its rate
	deferred  int           // the new reports that have waited, summed over the decisions since the last admission

	equalPlans
	program

	// For stations with several streams.
	links    links
	streams  groupSearch
	stations []int
}

// snrTolerance is the share by which the SNR of a station without a report may change before its proxy
// rates are computed again.
const snrTolerance = 0.05

func newProxySelect(config Config, multiUser bool) (Scheduler, error) {
	solver, err := ilp.New(config.Context, config.Solver)
	return &proxySelect{config: config, multiUser: multiUser, solver: solver}, err
}

func (*proxySelect) UsesChannel() bool { return true }

func (p *proxySelect) Schedule(s *Snapshot, plan *Plan) error {
	p.observe(s)
	best := p.bestEqualPlan()
	if best != nil {
		solution, err := p.solve(best)
		if err != nil {
			return err
		}
		plan.Solver = SolverOutcome{Called: true, Optimal: solution.Optimal, Gap: solution.Gap()}
		if p.solved.efficiency > best.efficiency {
			best = &p.solved
		}
	}
	best = p.considerNarrowPPDUs(best)
	if best == nil {
		return nil
	}
	p.streams.duration = best.duration
	p.streams.priceAirtime(best.efficiency)
	p.streams.freeStreams = 0
	for _, group := range best.groups {
		p.streams.freeStreams = max(p.streams.freeStreams, len(group.members))
	}
	for _, group := range best.groups {
		p.assign(plan, group)
	}
	p.shortenSIGB(s, plan)
	plan.Trim = true
	return nil
}

// assign adds a group to the plan, with further streams where they help.
func (p *proxySelect) assign(plan *Plan, group proxyGroup) {
	p.stations = p.stations[:0]
	for _, station := range group.members {
		p.stations = append(p.stations, int(station))
	}
	size := len(p.stations)
	if p.multiStream && size > 1 && size < p.snapshot.MaxGroup {
		p.links.update(p.snapshot, p.stations...)
		plan.assignGroup(group.ru, p.streams.addStreams(group.ru, p.stations))
	} else if size > 0 {
		plan.Assign(group.ru, p.stations...)
	}
}

// observe brings the catalogue and the queues up to date.
func (p *proxySelect) observe(s *Snapshot) {
	p.look(s)
	if p.catalogue == nil {
		p.setUp(s)
	}
	p.blocks.Reset(len(s.Stations))
	p.mostAlone = 0
	for _, station := range p.ready {
		queue := &p.queues[station]
		p.blocks.Set(station, queue)
		p.mostAlone = max(p.mostAlone, queue.Weight*queue.Backlog)
	}
	for station := range s.Stations {
		st := &s.Stations[station]
		if st.Reports == p.reports[station] {
			continue
		}
		p.reports[station] = st.Reports
		p.flatSNR[station] = -1
		if st.Channel != nil {
			p.catalogue.SetChannel(station, asMatrix(st.Channel))
			p.adjustRates(station)
		} else {
			p.catalogue.Forget(station)
		}
	}
	for _, station := range p.ready {
		st := &s.Stations[station]
		if st.Channel == nil && math.Abs(st.SNR-p.flatSNR[station]) > snrTolerance*st.SNR {
			p.flatSNR[station] = st.SNR
			p.catalogue.SetUnsounded(station, float32(st.SNR))
			p.adjustRates(station)
		}
	}
	p.admitReports()
}

// adjustRates brings a station's new proxy rates within its MCSs and RUs. For pure OFDMA it also counts
// the station's further streams.
func (p *proxySelect) adjustRates(station int) {
	s := p.snapshot
	st := &s.Stations[station]
	countStreams := !p.multiUser && st.maxStreams() > 1
	if !countStreams && !p.fixedMCS && !st.Capabilities.limitsRates() {
		return
	}
	if countStreams || p.fixedMCS {
		p.links.update(s, station)
	}
	p.catalogue.Adjust(station, func(ru, groupSize int, rate float32) float32 {
		if !st.Capabilities.CanUse(ru) || p.fixedMCS && !p.links.reaches(station, ru) {
			return 0
		}
		lowest, highest := s.bitsRange(station, ru)
		rate = min(rate, s.byteRate(ru, highest))
		if groupSize == 1 {
			rate = max(rate, s.byteRate(ru, lowest))
		}
		if countStreams {
			rate *= p.links.streamGain(station, ru)
		}
		return rate
	})
}

func (p *proxySelect) setUp(s *Snapshot) {
	p.maxGroup = 1
	if p.multiUser {
		p.maxGroup = min(s.MaxGroup, s.MaxUsers)
	}
	config := proxy.Config{
		Stations:   len(s.Stations),
		MaxGroup:   p.maxGroup,
		Alpha:      p.config.Alpha,
		Samples:    p.config.Samples,
		Power:      1,
		SplitPower: true,
		MinBits:    float32(s.MinBits),
		MaxBits:    float32(s.MaxBits),
		Keeping:    p.keeping(),
		Random:     sim.Stream(p.config.Seed, "scheduler"),
	}
	for i, ru := range s.RUs {
		config.RUs = append(config.RUs, mimo.BandRU{Rows: ru.Rows, First: ru.First, End: ru.End, Shared: ru.Shared})
		config.Scales = append(config.Scales, s.rowByteRate(i))
	}
	config.MayShare = func(station, ru int) bool {
		return s.Stations[station].Capabilities.canShare(ru, ru == 0 || s.RUs[ru].FullBand)
	}
	config.GroupLimit = s.maxGroupStreams
	p.catalogue = proxy.NewCatalogue(config)
	p.streams.setUp(&p.queueView, &p.links)
	p.reports = make([]int, len(s.Stations))
	p.flatSNR = make([]float64, len(s.Stations))
	p.setUpEqualPlans(s)
	p.setUpProgram(s)
}

// effort returns count × budget^exponent, rounded up.
func effort(count, budget, exponent float64) int {
	return int(math.Ceil(count * math.Pow(budget, exponent)))
}

// valueMembers returns each station's value as a member of a usual group, on one of so many RUs. It uses the memory
// of dst.
func (p *proxySelect) valueMembers(dst []vec.Real, ru, rus int, fillsPPDU bool, duration float32) []float32 {
	usualSize := min(p.catalogue.Groups(ru).MeanSize(), evenShare(p.users(), rus))
	p.duration[0] = duration
	p.blocks.Values(dst, p.catalogue.RateBlocks(ru, usualSize), p.duration[:])
	values := vec.Flat(dst)
	if p.uniform && !p.fixedMCS { // all may share
		return values
	}
	for _, station := range p.ready {
		if !p.mayShare(station, ru, fillsPPDU) {
			values[station] = 0
		}
	}
	return values
}

// groupValue is a column's coefficient in eq. (11a), with each member's proxy rate limited by its queue.
func (p *proxySelect) groupValue(ru int, members []uint16, duration float32) (total float32) {
	if len(members) > 0 {
		rates := p.catalogue.Rates(ru, len(members))
		for _, station := range members {
			total += p.value(int(station), rates[station], duration)
		}
	}
	return total
}
