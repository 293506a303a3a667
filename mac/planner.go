package mac

import (
	"fmt"
	"slices"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/internal/radio/sigb"
	"github.com/axsim/axsim/mac/internal/sensing"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/scheduler"
)

// planner is the AP's side of the scheduler: it fills the snapshot, asks for a plan, and checks it.
type planner struct {
	settings  *settings
	scheduler scheduler.Scheduler
	objective scheduler.Objective
	isFair    bool     // the objective is proportional fairness
	sounder   *sounder // may be nil
	peers     []peer

	snapshot  scheduler.Snapshot
	plan      scheduler.Plan
	offered   sensing.Subchannels // those whose RUs the snapshot does not call busy
	decidedAt time.Duration
	solver    SolverTotals

	// The snapshot lacks the report of a station that sleeps, so that no scheduler spends its search on groups that
	// hold the station.
	shownSleepers []*peer // those in power save whose report it holds
	hidden        []bool  // by station: it gets its report back once it is ready

	overloaded []*scheduler.Station // scratch
}

func newPlanner(config *Config, settings *settings, peers []peer) *planner {
	p := &planner{settings: settings, scheduler: config.Scheduler, objective: config.Objective, peers: peers}
	p.isFair = p.objective == scheduler.ProportionalFair
	p.hidden = make([]bool, len(peers))
	rates := settings.rates
	p.snapshot = scheduler.Snapshot{
		Stations: make([]scheduler.Station, config.Stations),
		MaxGroup: settings.antennas,
		MaxUsers: settings.maxUsers,
		Symbol:   settings.timing.Symbol(),
		MinBits:  rates.Lowest.BitsPerTone(),
		MaxBits:  rates.Highest.BitsPerTone(),
		Overhead: scheduler.Overhead{PerUser: p.overheadPerUser(), PerStream: settings.timing.LTF()},
	}
	for _, ru := range settings.whole.RUs {
		p.snapshot.RUs = append(p.snapshot.RUs, scheduler.RU{
			Tones:     ru.Tones,
			DataTones: phy.DataTones(ru.Tones),
			Index:     ru.Index,
			First:     ru.First,
			End:       ru.End,
			Rows:      ru.Rows(settings.grid.Tones),
			Shared:    ru.Tones >= phy.MinSharedTones,
			FullBand:  ru.Place > 0 && settings.filledBy(&ru) != nil,
		})
	}
	for m := rates.Lowest; m <= rates.Highest; m++ {
		p.snapshot.MCSs = append(p.snapshot.MCSs, scheduler.MCS{Bits: m.BitsPerTone(), SNR: rates.NeededSNR(m)})
	}
	for i := range p.snapshot.Stations {
		p.snapshot.Stations[i].Capabilities = settings.capabilities(&settings.profiles[i])
	}
	return p
}

// overheadPerUser estimates the airtime that one more user adds to an exchange, with control frames at their best MCS.
func (p *planner) overheadPerUser() time.Duration {
	s := p.settings
	ackBytes := dot11.BlockAckBytes(s.largestWindow) + dot11.DelimiterBytes
	if s.acknowledgment == Sequential {
		mbps := s.rates.Highest.ControlRate()
		return 2*sifs + phy.NonHTAirtime(dot11.BARBytes, mbps) + phy.NonHTAirtime(ackBytes, mbps)
	}
	mcs := min(s.rates.Highest, sigb.MaxMCS)
	blockAck := s.timing.Symbol() * time.Duration(8*ackBytes) / time.Duration(mcs.SymbolBits(s.band.Tones))
	// A user field has 26 bits with its share of the CRC. HE-SIG-B has 2 × 52 tones and symbols of 4 µs.
	// The field therefore lasts 1 µs at 1 bit a tone.
	userField := time.Duration(float64(time.Microsecond) / mcs.BitsPerTone())
	return blockAck + userField
}

// noteReport puts a station's new report into the snapshot.
func (p *planner) noteReport(from *peer) {
	view := &p.snapshot.Stations[from.index]
	report := &from.csi.report
	view.Channel = report.Mode(0)
	clear(view.Streams[:])
	for mode := 1; mode < report.Modes(); mode++ {
		view.Streams[mode-1] = report.Mode(mode)
	}
	view.Reports++
	p.hidden[from.index] = false
	if from.sleep != nil && !slices.Contains(p.shownSleepers, from) {
		p.shownSleepers = append(p.shownSleepers, from)
	}
}

func withdrawReport(view *scheduler.Station) {
	view.Channel = nil
	clear(view.Streams[:])
	view.Reports++
}

// hideSleepers withdraws the reports of the stations whose service period has ended.
func (p *planner) hideSleepers() {
	awake := p.shownSleepers[:0]
	for _, sleeper := range p.shownSleepers {
		view := &p.snapshot.Stations[sleeper.index]
		if sleeper.sleep.until != 0 {
			awake = append(awake, sleeper)
		} else if view.Channel != nil {
			withdrawReport(view)
			p.hidden[sleeper.index] = true
		}
	}
	p.shownSleepers = awake
}

// decide asks the scheduler for a plan, and reports whether there is anything to send.
func (p *planner) decide(t *txop, c *category) bool {
	s := &p.snapshot
	p.setTimes(t, c)
	if s.MaxDuration < s.Symbol && !t.MayOverrun() {
		return false
	}
	s.MaxDuration = max(s.MaxDuration, s.Symbol)

	s.AC = c.ac

	p.listReady(c, t.Now())
	own := len(s.Ready)
	if own == 0 {
		return false
	}
	p.addGuests(c, t.Now())
	p.hideSleepers()
	p.offerIdleRUs()
	s.MaxDuration = max(p.usefulSpan(), s.Symbol)
	if !p.ask(t) {
		return false
	}
	if len(s.Ready) == own || p.servesOwnCategory() {
		return true
	}
	p.listReady(c, t.Now())
	return p.ask(t)
}

// listReady offers the scheduler the queues of the TXOP's own access category.
func (p *planner) listReady(c *category, now time.Duration) {
	p.snapshot.Ready = p.snapshot.Ready[:0]
	for _, q := range c.queues {
		if p.canServe(q) {
			p.offer(q, now)
		}
	}
	if p.objective == scheduler.Delay {
		p.shareOverload(c.queues)
	}
}

// addGuests offers the other stations' queues of higher access categories too. They may share an MU PPDU with
// the TXOP's own category (TXOP sharing), as in ns-3's round-robin scheduler.
func (p *planner) addGuests(c *category, now time.Duration) {
	s := &p.snapshot
	if s.MaxUsers == 1 || len(c.higher) == 0 {
		return
	}
	own := len(s.Ready)
	for _, q := range c.higher {
		q.CatchUp(now)
		if p.canServe(q) && !q.Originator.NeedsRequest() && !slices.Contains(s.Ready, q.Station) {
			p.offer(q, now)
		}
	}
	if len(s.Ready) > own {
		slices.Sort(s.Ready)
	}
}

// canServe reports whether a queue has a packet that this PPDU could carry.
func (p *planner) canServe(q *downlinkQueue) bool {
	return q.Len() > 0 && !p.sounder.awaitsFirstReport(q.peer) && p.settings.suits(q.peer)
}

func (p *planner) offer(q *downlinkQueue, now time.Duration) {
	q.peer.offered = q
	p.snapshot.Ready = append(p.snapshot.Ready, q.Station)
	p.describe(&p.snapshot.Stations[q.Station], q, now)
}

// servesOwnCategory reports whether the plan has a station of the access category that won the TXOP, as it must.
func (p *planner) servesOwnCategory() bool {
	isOwn := func(station int) bool { return p.peers[station].offered.AC == p.snapshot.AC }
	for _, assignment := range p.plan.Assignments {
		if slices.ContainsFunc(assignment.Stations, isOwn) {
			return true
		}
	}
	return len(p.plan.Assignments) == 0 // the AP then serves the oldest packet of that category
}

// ask has the scheduler make a plan for the snapshot, and reports whether that is legal.
func (p *planner) ask(t *txop) bool {
	s := &p.snapshot
	now := t.Now()
	s.Elapsed = now - p.decidedAt
	p.decidedAt = now
	p.plan.Reset()
	err := p.scheduler.Schedule(s, &p.plan)
	s.Last = s.Last[:0]
	if err == nil {
		err = p.plan.Check(s)
	}
	if err != nil {
		t.fail(fmt.Errorf("the scheduler, at %v of simulated time: %w", now, err))
		return false
	}
	p.solver.add(p.plan.Solver)
	if p.settings.narrowed() {
		p.leaveBusyRUs()
	}
	return true
}

// setTimes estimates the fixed overhead of the exchange, and how long its data field may be.
func (p *planner) setTimes(t *txop, c *category) {
	settings := p.settings
	timing := settings.timing
	framing := timing.Preamble(phy.HEMU, 1, 1) + timing.Padding
	// The shortest TB PPDU acknowledges the data.
	control := sifs + settings.tbTiming.Preamble(phy.HETB, 1, 0) + timing.Symbol() + timing.Padding
	control += settings.rtsTime(maxAMPDU, topControlRate)
	if settings.acknowledgment == Separate {
		control += sifs + phy.NonHTAirtime(dot11.MUBAR.Bytes(1), topControlRate)
	}
	s := &p.snapshot
	s.Overhead.Fixed = c.accessTime() + framing + control - s.Overhead.PerStream // the framing has one HE-LTF already
	s.MaxDuration = min(phy.MaxPPDU, t.Left()-control) - framing
}

func (p *planner) describe(view *scheduler.Station, q *downlinkQueue, now time.Duration) {
	view.Backlog, view.Head = q.Backlog()
	view.HeldUp = q.HeldUpBytes()
	view.Wait = now - q.WaitingSince()
	view.Overloaded = q.Overloaded()
	view.Throughput = q.throughputAt(now)
	view.Airtime = q.airtime
	view.AwakeFor = q.peer.awakeFor(now)
	p.describeLink(view, q.peer)
	view.ReportAge = 0
	view.ReportError = 0
	if p.hidden[q.Station] {
		p.noteReport(q.peer)
	}
	if view.Channel != nil {
		p.describeReport(view, q.peer, now)
	}
	view.Weight = p.weigh(view, q)
}

// linkBasis is all that changes in the snapshot's account of a link with one stream.
type linkBasis struct{ gain, kept, aloneDB, sharedDB float64 }

// describeLink works the figures out anew only if their basis has changed.
func (p *planner) describeLink(view *scheduler.Station, to *peer) {
	link := to.link
	for streams := 2; streams <= view.MaxStreams; streams++ {
		view.StreamBits[streams-1] = link.UnbeamedBits(streams, &to.downlink)
	}
	kept := link.Downlink.Kept() // a report knows nothing of it, so it goes into the margins
	basis := linkBasis{link.Gain, kept, to.downlink.Alone.DB, to.downlink.Shared.DB}
	if basis == to.described {
		return
	}
	to.described = basis
	view.Bits = link.BroadcastMCS().BitsPerTone()
	if view.MaxStreams > 1 {
		view.StreamBits[0] = view.Bits
	}
	view.SNR = link.DownlinkSNR() / kept
	view.Interference = 1/kept - 1
	view.MarginAlone = to.downlink.Alone.Ratio() * kept
	view.MarginShared = to.downlink.Shared.Ratio() * kept
}

// weigh returns the worth of one of a queue's bytes.
func (p *planner) weigh(view *scheduler.Station, q *downlinkQueue) float64 {
	if !p.isFair {
		return p.objective.Weight(view)
	}
	// The average counts as at least one packet. A queue that was never served would outweigh all others together.
	weight := scheduler.ProportionalFair.Weight(view)
	headBits := float64(8 * view.Head)
	if weight*headBits > q.average.seconds {
		return q.average.seconds / headBits
	}
	return weight
}

// describeReport adds the report's age and error to the snapshot, or withdraws a report that has become useless.
func (p *planner) describeReport(view *scheduler.Station, from *peer, now time.Duration) {
	age := now - from.csi.measuredAt
	reportError, useful := p.sounder.reportError(from, age)
	if !useful {
		withdrawReport(view)
		return
	}
	view.ReportAge = age
	view.ReportError = reportError
}

func (s *SolverTotals) add(outcome scheduler.SolverOutcome) {
	if !outcome.Called {
		return
	}
	s.Calls++
	s.Gap += outcome.Gap
	if outcome.Optimal {
		s.Optimal++
	}
}
