package air

import (
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/mac/internal/sensing"
	"github.com/axsim/axsim/phy"
)

// Uplink is one station's part of an HE PPDU to the AP.
type Uplink struct {
	Station int
	RU      *phy.RU
	MCS     phy.MCS
	Streams int
	Target  phy.DBm // the power that should reach each of the AP's antennas, or dot11.FullPower
	Control bool    // it is a short frame at a safe MCS, whose SINR is computed only if it is in doubt
	// Separated is the SNR that its report promises after the others on a shared RU are nulled. It serves only to
	// decide whether a control frame is in doubt.
	Separated float64

	// ReceiveUplink sets these.
	Power  phy.DBm // that the station sent with
	Slices Slices  // valid until its next PPDU; none for a control frame that surely arrives
	// Ageing is what the AP sees in the pilots: the interference that its estimate's age adds on the RU, as a share of
	// the signal and over the square of that age, in s⁻². It is 0 where it is too slow to see.
	Ageing float64

	snrPerGain float64 // on one tone, of all its streams
}

// Leakage returns what all the stations of a TB PPDU leave in each other's RUs at an antenna of the AP, relative to the
// noise. It is nil if there is none, and valid until the next call. The stations of one RU are adjacent.
func (a *Air) Leakage(senders []Uplink, field *Field) mimo.Leakage {
	if !a.config.RULeakage || len(senders) == 0 || senders[0].RU == senders[len(senders)-1].RU {
		return nil
	}
	clear(a.leakage)
	for i := range senders {
		s := &senders[i]
		link := &a.config.Links[s.Station]
		a.setPower(s, field.Start)
		snr := s.snrPerGain * link.Gain / float64(link.APAntennas)
		a.leakage.Add(s.RU, snr, s.MCS, float64(link.EVM))
	}
	return a.leakage
}

// ReceiveUplink finds the SINRs of the stations that send on one RU. The AP separates their streams by an MMSE filter.
// The leakage and the interference may be nil.
func (a *Air) ReceiveUplink(senders []Uplink, field *Field, leakage mimo.Leakage, interference []sensing.Stretch) {
	if leakage == nil && interference == nil && a.surelyArrive(senders, field) {
		return
	}
	l := a.beginListening(a.config.Grid, senders[0].RU, field, interference)
	var highest phy.MCS
	for i := range senders {
		s := &senders[i]
		highest = max(highest, s.MCS)
		l.add(s.MCS, &a.slices[s.Station])
		if leakage == nil {
			a.setPower(s, field.Start)
		}
	}
	l.need = a.need[highest]
	l.still = phy.MaxPPDU
	for i := range senders {
		l.still = min(l.still, a.stillSpan(senders[i].Station, highest))
	}
	leaked := 0.0
	if leakage != nil {
		leaked = leakage.On(l.exposure.ru)
	}
	rises, count := l.exposure.levels()
	for i, rise := range rises[:count] {
		a.ap[i].prepare(a, senders, field, rise-1+leaked)
		l.receivers = append(l.receivers, &a.ap[i])
	}
	l.listen(field.Length.Symbols)
	for i := range senders {
		senders[i].Slices = a.slices[senders[i].Station]
		senders[i].Ageing = l.ageing
	}
}

// separationMargin is what a report's promise must have to spare, since the report may be old or noisy: 10 dB.
const separationMargin = 10

// surelyArrive reports whether the stations on an RU all send control frames with so much margin that their SINRs are
// not needed.
func (a *Air) surelyArrive(senders []Uplink, field *Field) bool {
	duration := time.Duration(field.Length.Symbols) * field.Timing.Symbol()
	for i := range senders {
		s := &senders[i]
		snr := a.config.Links[s.Station].UplinkSNR(s.RU.Tones)
		if len(senders) > 1 {
			snr = min(snr, s.Separated) / separationMargin
		}
		if !s.Control || s.Target != dot11.FullPower || !(snr > a.certainSNR[s.MCS]) {
			return false
		}
		if duration > a.stillSpan(s.Station, s.MCS) {
			return false
		}
	}
	return true
}

// setPower lets a station add the path loss that it sees to its target. It sends with at most its full power.
func (a *Air) setPower(s *Uplink, start time.Duration) {
	link := &a.config.Links[s.Station]
	a.look(s.Station, start)
	target := s.Target
	if target != dot11.FullPower {
		target += phy.DBm(a.config.Hardware.PowerErrorDB(s.Station, start))
	}
	cutDB := link.PowerCutDB(s.RU.Tones, target)
	s.Power = link.StationPower - phy.DBm(cutDB)
	s.snrPerGain = phy.FromDB(-cutDB) * link.UplinkSNRPerGain / float64(s.RU.Tones)
}

// apReceiver is the AP's receiver on the RU at hand.
type apReceiver struct {
	air     *Air
	signals []Uplink
	pieces  []vec.Piece
	senders []mimo.Sender
	uplink  mimo.Uplink
}

// prepare sets the receiver up for some senders, under interference of so many times the noise.
func (r *apReceiver) prepare(a *Air, signals []Uplink, field *Field, interference float64) {
	r.air = a
	r.signals = signals
	r.pieces = a.config.Grid.Pieces(signals[0].RU)
	r.senders = r.senders[:0]
	for i := range signals {
		s := &signals[i]
		drive := mimo.Drive{
			Power:    float32(s.snrPerGain / float64(s.Streams)),
			EVM:      a.config.Links[s.Station].EVM,
			Training: a.config.Hardware.Training(field.Streams),
		}
		r.senders = append(r.senders, mimo.Sender{Streams: s.Streams, Drive: drive.Under(interference)})
	}
}

// sendersAt returns the senders with their channels at a time.
func (r *apReceiver) sendersAt(at time.Duration) []mimo.Sender {
	for i := range r.senders {
		r.senders[i].Channel = r.air.look(r.signals[i].Station, at)
	}
	return r.senders
}

func (r *apReceiver) receive(at time.Duration) {
	r.uplink.Receive(r.pieces, r.air.config.APAntennas, r.sendersAt(at))
}

func (r *apReceiver) estimate(at time.Duration) {
	r.uplink.Estimate(r.pieces, r.air.config.APAntennas, r.sendersAt(at))
}

func (r *apReceiver) track(at time.Duration) (drift float64) {
	r.uplink.Track(r.sendersAt(at))
	return r.uplink.Drift()
}

func (r *apReceiver) sinrs(user int) []float32 { return r.uplink.SINRs(user) }
