package mac

import (
	"slices"
	"time"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/mac/internal/ratecontrol"
)

// chooseRates settles a group's beams, and each member's streams and MCS.
func (p *downlinkPPDU) chooseRates(g *group, now time.Duration) {
	if g.steered && g.boost == p.boost {
		return
	}
	g.steered = g.steered && g.beamformed // otherwise there are no beams to keep
	g.beamformed = g.members[0].view.Channel != nil && !p.beamIsLost(g)
	if g.beamformed && !p.settings.rates.ErrorFree {
		p.chooseBeamed(g, now)
	} else {
		p.chooseFlat(g)
	}
	if len(g.members) == 1 && g.beamformed {
		p.weighUnbeamed(g)
	}
	if !g.beamformed || p.settings.rates.ErrorFree {
		g.grid = p.settings.grid
	}
	g.steered = true
	g.boost = p.boost
	for i := range g.members {
		m := &g.members[i]
		m.way = g.way(m.Streams)
		m.limitMCS(m.queue.profile.highestMCS(g.ru))
	}
}

const (
	// strayShare is the share of a random beam's error from which a beam fades as a random one does.
	strayShare = 0.5
	// strayFade is what those fades cost, as a ratio. Without a beam, the antennas' diversity evens them out.
	strayFade = 2.5
)

// beamIsLost reports whether careful rate control sends to a station that is alone without a beam, despite its report.
func (p *downlinkPPDU) beamIsLost(g *group) bool {
	m := &g.members[0]
	randomError := 1 - 1/float64(p.settings.antennas)
	if !p.careful || len(g.members) > 1 || m.view.ReportError <= strayShare*randomError {
		return false
	}
	link := m.queue.link
	beamed := link.BeamSNR() * (1 - m.view.ReportError) / strayFade
	return link.BitsAlone(p.boost*beamed) <= link.BitsAlone(p.boost*link.DownlinkSNR())
}

func (g *group) way(streams int) ratecontrol.Way {
	return ratecontrol.Way{Streams: streams, Shared: len(g.members) > 1, Beamed: g.beamformed}
}

// allowedStreams returns the most streams that the plan and the station allow a member.
func (g *group) allowedStreams(m *member) int {
	switch {
	case m.planned > 0:
		return min(m.planned, m.queue.link.MaxStreams)
	case len(g.members) > 1:
		return 1
	}
	return m.queue.link.MaxStreams
}

// mostStreams is allowedStreams, but a beam needs a reported mode for each stream.
func (g *group) mostStreams(m *member) int {
	if g.beamformed {
		return min(g.allowedStreams(m), m.queue.peer.csi.report.Modes())
	}
	return g.allowedStreams(m)
}

// numberStreams gives the members consecutive streams. HE-SIG-B can only list users whose stream counts never rise.
func (g *group) numberStreams() {
	slices.SortStableFunc(g.members, func(a, b member) int { return b.Streams - a.Streams })
	g.streams = 0
	for i := range g.members {
		g.members[i].first = g.streams
		g.streams += g.members[i].Streams
	}
}

// chooseFlat goes by each member's mean received power.
func (p *downlinkPPDU) chooseFlat(g *group) {
	for i := range g.members {
		m := &g.members[i]
		link := m.queue.link
		m.Choice = link.ChooseDownlink(p.boost*link.DownlinkSNR(), g.mostStreams(m), &m.queue.peer.downlink)
	}
	g.numberStreams()
}

// weighUnbeamed gives up the beam to a station that is alone, if more streams than it has reported carry more.
func (p *downlinkPPDU) weighUnbeamed(g *group) {
	m := &g.members[0]
	if g.allowedStreams(m) == g.mostStreams(m) {
		return
	}
	link := m.queue.link
	unbeamed := link.ChooseDownlink(p.boost*link.DownlinkSNR(), g.allowedStreams(m), &m.queue.peer.downlink)
	if unbeamed.Streams > g.mostStreams(m) && unbeamed.Bits() > m.Bits() {
		m.Choice = unbeamed
		g.beamformed = false
		g.numberStreams()
	}
}

// chooseBeamed goes by the reports. It starts from the most streams, and steers anew while a member does better with
// fewer.
func (p *downlinkPPDU) chooseBeamed(g *group, now time.Duration) {
	if !g.steered {
		for i := range g.members {
			g.members[i].Streams = g.mostStreams(&g.members[i])
		}
		p.steer(g)
	}
	for {
		streams := 0
		for i := range g.members {
			m := &g.members[i]
			m.Choice = p.bestStreams(g, m, now)
			streams += m.Streams
		}
		if streams == g.streams {
			return
		}
		p.steer(g)
	}
}

// steer aims each member's streams along its strongest modes.
func (p *downlinkPPDU) steer(g *group) {
	g.numberStreams()
	rows := p.scratch.rows[:0]
	targets := p.scratch.targets[:0]
	common := mimo.Subset{Sounded: g.soundedAntennas(), All: p.settings.antennas}
	g.grid = p.settings.grid.ForBeams(g.ru, common.Sounded-g.streams)
	for i := range g.members {
		m := &g.members[i]
		report := p.reportOf(m)
		targets = append(targets, mimo.Target{Report: report, Streams: m.Streams})
		for mode := range m.Streams {
			var row mimo.BlockSource = report.Mode(mode)
			if m.queue.profile.sounded != common {
				restricted := &p.scratch.restricted[len(rows)]
				restricted.Subset = common
				restricted.Mode = row
				row = restricted
			}
			rows = append(rows, row)
		}
	}
	g.beams.Steer(g.grid.Pieces(g.ru), rows, targets...)
	p.scratch.rows = rows
	p.scratch.targets = targets
}

// reportOf returns a member's report on the tones of its group's beams.
func (p *downlinkPPDU) reportOf(m *member) *mimo.Report {
	report := &m.queue.peer.csi.report
	if m.group.grid != p.settings.grid {
		return report.Halved()
	}
	return report
}

// bestStreams returns the choice that carries most on some or all of a member's present beams. The streams share one
// MCS, so a weak one can cost more than it adds.
func (p *downlinkPPDU) bestStreams(g *group, m *member, now time.Duration) (best ratecontrol.Choice) {
	link := m.queue.link
	csi := &m.queue.peer.csi
	mostBits := 0.0
	for streams := m.Streams; float64(streams)*link.Highest.BitsPerTone() > mostBits; streams-- {
		sent := g.streams - (m.Streams - streams)
		drive := mimo.Drive{Power: float32(p.boost*link.Downlink.Kept()) / float32(sent), EVM: link.EVM}
		drive.Training = p.settings.hardware.Training(sent)
		own := mimo.Span{First: m.first, Count: streams}
		p.scratch.sinrs = g.beams.Expect(p.scratch.sinrs[:0], own, p.reportOf(m), now-csi.measuredAt, drive)
		offset := m.queue.peer.downlink.Of(g.way(streams))
		choice := link.Choose(p.scratch.sinrs, offset)
		choice.Streams = streams
		if choice.Bits() >= mostBits && (streams == 1 || link.Meets(&choice, offset)) {
			best = choice
			mostBits = choice.Bits()
		}
		if streams == 1 {
			break
		}
	}
	best.Hopeless = best.Hopeless && len(g.members) > 1 // a station that is alone has nothing better to wait for
	return best
}
