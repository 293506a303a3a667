package mac

import (
	"cmp"
	"slices"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/sigb"
	"github.com/axsim/axsim/internal/solver/demand"
	"github.com/axsim/axsim/mac/internal/air"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/mac/internal/ratecontrol"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/scheduler"
)

// downlinkPPDU is an HE SU or HE MU PPDU of data from the AP. This file turns a scheduler's plan into one.
// The AP has one value, whose memory each PPDU reuses.
type downlinkPPDU struct {
	settings *settings
	peers    []peer
	grouper  *uplinkGrouper

	groups   []*group
	members  []*member // of all groups
	careful  bool      // as the plan asked
	alwaysMU bool      // likewise
	format   phy.Format
	width    *width
	streams  int // the most on any RU
	sigBMCS  phy.MCS
	sigB     sigb.Field // of an HE MU PPDU
	timing   phy.Timing
	length   phy.Length
	boost    float64 // the power on a tone in use, relative to that with the whole band in use
	preamble time.Duration
	duration time.Duration

	// What bounds the data field of links that age.
	trims         bool          // as the plan asked
	longest       time.Duration // roughly, that the TXOP allows
	usefulSymbols int           // see shorten

	muRTS     trigger
	ackRounds []trigger     // none if the block acks do not come in TB PPDUs
	ackTime   time.Duration // from the end of the PPDU to the end of the last acknowledgment

	leftOut leftOut // in the whole run

	// Memory that single methods reuse. Nothing in it outlives a call.
	scratch struct {
		groups      []*group
		allocations []sigb.Allocation
		users       []phy.User
		demands     []demand.Demand
		timer       demand.Timer
		rows        []mimo.BlockSource
		targets     []mimo.Target
		restricted  [maxAntennas]mimo.Restricted
		sinrs       []float32
		parts       []ratecontrol.Part
		acks        []solicitation
		unplaced    []solicitation
	}
}

// group is an RU and its stations.
type group struct {
	ru         *phy.RU
	members    []member
	streams    int // of all members
	beamformed bool
	beams      mimo.Beams
	grid       *air.Grid // on which its SINRs are computed
	steered    bool      // the beams are those of the present members
	boost      float64   // the power for which their MCSs were chosen
}

// member is one station's part of the PPDU.
type member struct {
	ratecontrol.Choice
	queue     *downlinkQueue
	view      *scheduler.Station
	group     *group
	ru        *phy.RU
	planned   int // the most streams that the plan gives it, or 0 if the plan does not say
	first     int // its first stream on the RU
	way       ratecontrol.Way
	lowered   bool // its MCS is below the one that rate control chose
	outlasted bool // its first packet would outlast the channel estimate here, and might not on the whole band
	trailer   int  // the bytes of a MU-BAR at the end of its A-MPDU, or 0
	bytes     int  // of its A-MPDU
	mbps      int  // of its non-HT frames, fixed before the PPDU shows a new received power

	heard bool // the station received at least one MPDU
	reply blockack.Reply
}

func (m *member) user() phy.User { return phy.User{Tones: m.ru.Tones, MCS: m.MCS, Streams: m.Streams} }

// sendable returns the bytes that the member could send before its link has aged too much.
func (m *member) sendable() int { return max(m.Within(m.view.Backlog), m.view.Head) + m.trailer }

func newDownlinkPPDU(settings *settings, peers []peer, grouper *uplinkGrouper) *downlinkPPDU {
	return &downlinkPPDU{settings: settings, peers: peers, grouper: grouper, muRTS: trigger{settings: settings}}
}

// hasGroups reports whether any RU carries MU-MIMO.
func (p *downlinkPPDU) hasGroups() bool { return len(p.members) > len(p.groups) }

// build prepares the PPDU for the plan, or failing that for the oldest packet alone, and puts its A-MPDUs in flight.
// It reports whether anything fits the TXOP.
func (p *downlinkPPDU) build(t *txop, c *category, snapshot *scheduler.Snapshot, plan *scheduler.Plan) bool {
	p.adopt(plan, snapshot)
	length, fits := p.fit(t, c, plan.Trim)
	if !fits {
		plan.Reset()
		oldest := p.longestWaiting(snapshot)
		plan.Assign(p.settings.within(p.peers[oldest].profile.width).band.Place, oldest)
		p.adopt(plan, snapshot)
		length, fits = p.fit(t, c, false)
	}
	if !fits {
		if !t.MayOverrun() {
			return false
		}
		// A TXOP's only MPDU may overrun the limit (IEEE 802.11-2016, 10.22.2.8).
		p.adopt(plan, snapshot)
		p.prepare(t.Now())
		length = phy.Length{Symbols: 1}
	}
	if p.careful {
		p.lowerIntoPadding(length)
	}
	p.load(length, t.Now())
	return true
}

// longestWaiting returns the station with the oldest packet in the TXOP's own access category.
func (p *downlinkPPDU) longestWaiting(s *scheduler.Snapshot) int {
	wait := func(station int) time.Duration {
		if p.peers[station].offered.AC != s.AC {
			return -1
		}
		return s.Stations[station].Wait
	}
	return slices.MaxFunc(s.Ready, func(a, b int) int { return cmp.Compare(wait(a), wait(b)) })
}

// adopt takes the plan's groups.
func (p *downlinkPPDU) adopt(plan *scheduler.Plan, snapshot *scheduler.Snapshot) {
	p.careful = plan.Careful
	p.alwaysMU = plan.AlwaysMU
	for len(p.scratch.groups) < len(plan.Assignments) {
		p.scratch.groups = append(p.scratch.groups, new(group))
	}
	p.groups = append(p.groups[:0], p.scratch.groups[:len(plan.Assignments)]...)
	for i, assignment := range plan.Assignments {
		g := p.groups[i]
		g.ru = &p.settings.whole.RUs[assignment.RU]
		g.steered = false
		g.members = g.members[:0]
		for _, station := range assignment.Stations {
			q := p.peers[station].offered
			g.members = append(g.members, member{queue: q, view: &snapshot.Stations[station], group: g, ru: g.ru})
		}
		for j, streams := range assignment.Streams {
			g.members[j].planned = streams
		}
	}
	p.leaveOut()
}

// fit chooses the length of the data field, and leaves out members until each has room for a packet.
// One of the TXOP's own access category must remain.
func (p *downlinkPPDU) fit(t *txop, c *category, trim bool) (length phy.Length, fits bool) {
	const framing = 200 * time.Microsecond // a guess at the preamble and the acknowledgments
	p.trims = trim
	p.longest = max(min(phy.MaxPPDU, t.Left())-framing, 0)
	for len(p.groups) > 0 {
		p.prepare(t.Now())
		control := p.protectionTime() + p.ackTime
		length = p.timing.Longest(min(phy.MaxPPDU, t.Left()-control) - p.preamble)
		if p.usefulSymbols < length.Symbols {
			length = phy.Length{Symbols: p.usefulSymbols, Segments: 4}
		}
		if trim {
			length = p.trim(length, c.accessTime()+p.preamble+p.timing.Padding+control)
		}
		if !p.dropUnfit(length) {
			return length, slices.ContainsFunc(p.members, func(m *member) bool { return m.queue.AC == c.ac })
		}
		p.shortenSIGB() // an RU that is left empty can lengthen it
	}
	return length, false
}

// prepare settles the beams, MCSs, preamble and acknowledgments for the present members.
func (p *downlinkPPDU) prepare(now time.Duration) {
	settings := p.settings
	tones := 0
	for _, g := range p.groups {
		tones += g.ru.Tones
	}
	p.boost = settings.boost(tones)
	p.members = p.members[:0]
	p.streams = 0
	p.chooseFraming()
	for _, g := range p.groups {
		p.chooseRates(g, now)
		p.streams = max(p.streams, g.streams)
		for i := range g.members {
			p.members = append(p.members, &g.members[i])
		}
	}
	p.timing = p.timing.ForStreams(p.streams)
	p.shorten()

	if len(p.members) == 1 && p.groups[0].ru == p.width.band && !p.alwaysMU && !p.width.punctured {
		p.format = phy.HESU
		p.preamble = settings.timing.Preamble(phy.HESU, p.streams, 0)
	} else {
		p.format = phy.HEMU
		p.sigB = p.sizeSIGB()
		p.preamble = settings.timing.Preamble(phy.HEMU, p.streams, p.sigB.Symbols)
	}
	p.planAcks(now)
	if settings.rts && p.format == phy.HEMU {
		p.muRTS.reset(dot11.MURTS)
		for _, m := range p.members {
			ru := p.width.band // on which the station sends its CTS
			if own := m.queue.profile.width.band; own.Tones < ru.Tones {
				ru = own
			}
			p.muRTS.add(&solicitation{peer: m.queue.peer}, placement{ru: ru})
		}
		p.muRTS.width = p.width
	}
}

// trim shortens the data field to where weighted bytes per unit of airtime peak, at the real MCSs.
func (p *downlinkPPDU) trim(longest phy.Length, overhead time.Duration) phy.Length {
	const serviceBytes = 2 // the SERVICE field
	demands := p.scratch.demands[:0]
	for _, m := range p.members {
		if m.Hopeless {
			continue
		}
		demands = append(demands, demand.Demand{
			Weight:  float32(m.view.Weight),
			Rate:    float32(m.user().SymbolBits()) / 8, // the unit of time is the symbol
			Backlog: float32(m.sendable() + serviceBytes),
			Head:    float32(m.view.Head + m.trailer + serviceBytes),
		})
	}
	p.scratch.demands = demands
	overheadSymbols := float32(overhead) / float32(p.settings.timing.Symbol())
	best, _ := p.scratch.timer.BestDuration(demands, overheadSymbols, float32(longest.Symbols))
	if symbols := int(best) + 1; symbols < longest.Symbols {
		return phy.Length{Symbols: symbols, Segments: 4}
	}
	return longest
}

// dropUnfit removes one member from each group in which some member has no room for a packet, and reports whether it
// did. A member's departure helps the rest, so they get another chance.
func (p *downlinkPPDU) dropUnfit(length phy.Length) (dropped bool) {
	heaviest := slices.MaxFunc(p.members, func(a, b *member) int { return cmp.Compare(a.view.Weight, b.view.Weight) })
	for _, g := range p.groups {
		if worst, allFit := g.worstMember(length, heaviest); !allFit {
			if m := &g.members[worst]; m.outlasted {
				m.queue.peer.outlasted = true
			}
			g.remove(worst)
			dropped = true
		}
	}
	p.dropEmptyGroups()
	return dropped
}

// worstMember returns the member to leave out: one without room for a packet if there is one, and among equals the one
// with the lowest SINR. The PPDU's heaviest station loses its partners first, or a poor group could starve it.
func (g *group) worstMember(length phy.Length, heaviest *member) (worst int, allFit bool) {
	worst = -1
	worstFits := true
	allFit = true
	for i := range g.members {
		m := &g.members[i]
		fits := !m.Hopeless && !m.outlasted && m.user().Capacity(length) >= m.view.Head+m.trailer
		allFit = allFit && fits
		if m == heaviest && len(g.members) > 1 {
			continue
		}
		if worst < 0 || worstFits && !fits || worstFits == fits && m.Predicted < g.members[worst].Predicted {
			worst = i
			worstFits = fits
		}
	}
	return worst, allFit
}

// lowerIntoPadding lowers an MCS by a step where the whole backlog still fits the length that the PPDU has anyway.
func (p *downlinkPPDU) lowerIntoPadding(longest phy.Length) {
	users := p.scratch.users[:0]
	for _, m := range p.members {
		user := m.user()
		user.Bytes = min(m.sendable(), user.Capacity(longest))
		users = append(users, user)
	}
	p.scratch.users = users
	length := phy.DataLength(users).Initial()
	for _, m := range p.members {
		lower := m.user()
		lower.MCS--
		// The acknowledgment is already timed, so its rate must stay.
		if m.Room > 0 || lower.MCS < m.queue.link.Lowest || lower.MCS.ControlRate() != m.MCS.ControlRate() {
			continue
		}
		if lower.Capacity(length) >= m.view.Backlog+m.trailer {
			m.MCS = lower.MCS
			m.lowered = true
		}
	}
}

// load fills each A-MPDU up to the length, and pads all to the longest.
func (p *downlinkPPDU) load(length phy.Length, now time.Duration) {
	users := p.scratch.users[:0]
	for _, m := range p.members {
		user := m.user()
		m.bytes = m.queue.Load(m.Within(user.Capacity(length)), m.trailer, now)
		user.Bytes = m.bytes
		users = append(users, user)
	}
	p.scratch.users = users
	p.length = phy.DataLength(users)
	p.duration = p.preamble + p.timing.Data(p.length)
}
