package mac

import (
	"cmp"
	"time"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/mac/internal/air"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/mac/internal/sensing"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/records"
)

// longestPSDU returns the bytes of the longest A-MPDU. Before they are loaded it returns a bound.
func (p *downlinkPPDU) longestPSDU() (bytes int) {
	for _, m := range p.members {
		bytes = max(bytes, cmp.Or(m.bytes, m.view.Backlog+m.trailer))
	}
	return bytes
}

// protectionTime returns what an RTS or a MU-RTS adds before the PPDU.
func (p *downlinkPPDU) protectionTime() time.Duration {
	if !p.settings.rts {
		return 0
	}
	bytes := p.longestPSDU()
	if p.format == phy.HEMU && p.settings.protects(bytes) {
		return p.muRTS.muRTSTime()
	}
	return p.settings.rtsTime(bytes, p.members[0].mbps)
}

// protect reports whether the AP may go on with the PPDU.
func (p *downlinkPPDU) protect(t *txop) bool {
	bytes := p.longestPSDU()
	if p.format == phy.HEMU && p.settings.protects(bytes) {
		return p.muRTS.protect(t)
	}
	return t.protect(&p.members[0].queue.txQueue, bytes, p.members[0].mbps)
}

// abandon counts a failure for each MPDU of a PPDU that was not sent.
func (p *downlinkPPDU) abandon(t *txop) {
	for _, m := range p.members {
		t.resolve(&m.queue.txQueue, blockack.Silent)
	}
}

// transmit sends the PPDU, lets each station receive it, and reports whether the run lasted.
func (p *downlinkPPDU) transmit(t *txop) (lasted bool) {
	t.beginPPDU(p.format, records.Data, records.Down, records.ForData)
	t.setWidth(p.width)
	lasted = t.occupyHE(&air.Field{Preamble: p.preamble, Timing: p.timing, Length: p.length, Streams: p.streams})
	for i, m := range p.members {
		if i+1 < len(p.members) {
			next := p.members[i+1]
			t.air.Prefetch(next.queue.Station, next.group.grid, next.ru)
		}
		p.receive(t, m)
	}
	t.endPPDU()
	return lasted
}

// receive lets one member receive its A-MPDU on the true channel.
func (p *downlinkPPDU) receive(t *txop, m *member) {
	g := m.group
	q := m.queue
	start := t.ppdu.Start
	record := t.addUser(q.Station, m.ru, m.MCS, m.bytes)
	record.Streams = m.Streams
	record.PredictedSINR = m.Predicted
	if g.beamformed {
		record.ReportAge = start - q.peer.csi.measuredAt
	}
	missed := t.missed(q.Station)
	var slices air.Slices
	if t.computesSINR(q.Station) {
		missed = p.format == phy.HEMU && !t.air.HearsSigB(q.Station, p.sigB, p.sigBMCS, start)
		signal := air.Downlink{Station: q.Station, RU: m.ru, Grid: g.grid, MCS: m.MCS, Boost: p.boost}
		signal.Symbols = phy.SymbolsFor(m.bytes, m.user().SymbolBits())
		signal.Own = mimo.Span{First: m.first, Count: m.Streams}
		if g.beamformed {
			signal.Beams = &g.beams
		}
		signal.Interference = t.interference(q.Station, sensing.Under(m.ru))
		slices = t.air.ReceiveDownlink(&signal, &t.field)
	}
	t.receiveAMPDU(&q.txQueue, record, slices, missed)
	m.heard = record.Lost < record.MPDUs

	airtime := p.duration * time.Duration(m.ru.Tones) / time.Duration(p.settings.whole.RUs[0].Tones)
	q.noteService(start, m.bytes, airtime)
	if t.capturing {
		t.frames.downlinkAMPDU(p, m)
	}
}
