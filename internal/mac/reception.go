package mac

import (
	"time"

	"github.com/axsim/axsim/internal/phy"
	"github.com/axsim/axsim/records"
)

// transmit sends the burst, and lets each station receive it on the true channel, as that is
// halfway through. It reports whether the run lasted.
func (b *burst) transmit(t *txop) bool {
	r, start := b.net.radio, t.now
	t.open(b.format, records.Data, records.Down, records.ForData)
	defer t.close()
	lasted := t.air(b.duration)
	for _, g := range b.groups {
		for i := range g.members {
			m := &g.members[i]
			q, s := m.queue, m.queue.station
			user := t.addUser(s.index, m.ru, m.mcs, m.bytes)
			user.MPDUs, user.PredictedSINR = len(q.window.flight), m.predicted
			if b.net.sounder != nil {
				user.ReportAge = start - s.soundedAt
			}
			var errors phy.ErrorRate
			if t.jammed {
				errors = 1
			} else if !r.ErrorFree {
				user.SINR = m.mcs.EffectiveSINR(b.sinrs(g, i, start+b.duration/2))
				errors = m.mcs.ErrorRate(user.SINR)
			}
			user.Lost = q.receive(errors, symbolClock{start + b.preamble, r.Timing.Symbol(), m.mcs.SymbolBits(m.ru.Tones), t.now})
			m.heard = user.Lost < user.MPDUs
			q.served(start, m.bytes, b.duration*time.Duration(m.ru.Tones)/time.Duration(r.plan.RUs[0].Tones))
		}
	}
	return lasted
}

// sinrs returns what a member gets on each sample tone. Without reports the AP has no beam to
// steer, and is given ideal transmit diversity.
func (b *burst) sinrs(g *group, member int, at time.Duration) []float32 {
	r := b.net.radio
	h := r.look(g.members[member].queue.station, at)
	if b.net.sounder == nil {
		drive := phy.Drive{Power: float32(b.power * r.toneSNR / float64(r.Antennas)), EVM: r.evm}
		r.sinrs = r.diverse.Receive(r.sinrs[:0], r.pieces[g.ru], h, drive)
	} else {
		drive := phy.Drive{Power: float32(b.power * r.toneSNR / float64(len(g.members))), EVM: r.evm}
		r.sinrs = g.beams.Receive(r.sinrs[:0], member, h, drive)
	}
	return r.sinrs
}

// symbolClock tells when the bytes of an A-MPDU arrive.
type symbolClock struct {
	start, symbol time.Duration
	symbolBits    int
	until         time.Duration // the end of the PPDU, or of the run
}

// receive decides the fate on the air of each MPDU in flight, and returns how many were lost.
func (q *queue) receive(errors phy.ErrorRate, clock symbolClock) (lost int) {
	offset, size, chance := 0, 0, 0.0
	for _, seq := range q.window.flight {
		m := q.window.at(seq)
		bytes := subframeBytes(m.bytes)
		at := clock.start + time.Duration(phy.SymbolsFor(offset+bytes, clock.symbolBits))*clock.symbol
		if offset += padded(bytes); bytes != size {
			size, chance = bytes, errors.ForBytes(bytes-delimiterBytes)
		}
		if chance > 0 && q.station.errors.Float64() < chance {
			lost++
		} else if at <= clock.until {
			m.received = true
			q.accept(seq, &m.packet, at)
		}
	}
	return lost
}
