package air

import (
	"time"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/sigb"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/mac/internal/sensing"
	"github.com/axsim/axsim/phy"
)

// Downlink is one station's part of an HE PPDU from the AP.
type Downlink struct {
	Station int
	RU      *phy.RU
	MCS     phy.MCS
	Symbols int // that its frames fill
	// Boost is the AP's power on a tone in use, relative to that with the whole band in use.
	Boost float64
	// Beams are those of the RU's group, and Own is the station's streams among them. Without beams, one stream gets
	// ideal transmit diversity, and several leave from one antenna each.
	Beams *mimo.Beams
	Own   mimo.Span
	Grid  *Grid // of the beams, or else the run's
	// Interference is what the station met, or nil.
	Interference []sensing.Stretch
}

// Prefetch says that a station will soon receive on an RU. It changes nothing but the processor's cache.
func (a *Air) Prefetch(station int, grid *Grid, ru *phy.RU) {
	if !a.config.ErrorFree {
		a.truth.Prefetch(station, grid.Pieces(ru)[0].Block)
	}
}

// ReceiveDownlink returns the station's effective SINRs on the true channel. They are valid until its next PPDU.
func (a *Air) ReceiveDownlink(d *Downlink, field *Field) Slices {
	link := &a.config.Links[d.Station]
	signal := arrival{air: a, station: d.Station, start: field.Start, beams: d.Beams, own: d.Own}
	signal.pieces = d.Grid.Pieces(d.RU)
	signal.halved = d.Grid != a.config.Grid
	if d.Beams == nil && d.Own.Count > 1 {
		a.direct.MapDirectly(signal.pieces, link.APAntennas, d.Own.Count)
		signal.beams = &a.direct
	}
	shares := link.APAntennas
	if signal.beams != nil {
		shares = signal.beams.Streams()
	}
	drive := mimo.Drive{
		Power:    float32(d.Boost * link.DownlinkSNRPerGain * link.Downlink.PowerShare() / float64(shares)),
		EVM:      link.EVM,
		Training: a.config.Hardware.Training(field.Streams),
	}
	l := a.beginListening(d.Grid, d.RU, field, d.Interference)
	rises, count := l.exposure.levels()
	for i, rise := range rises[:count] {
		r := &a.station[i]
		r.arrival = signal
		r.drive = drive.Under(rise - 1)
		l.receivers = append(l.receivers, r)
	}
	l.add(d.MCS, &a.slices[d.Station])
	l.need = a.need[d.MCS]
	l.still = a.stillSpan(d.Station, d.MCS)
	l.listen(d.Symbols)
	return a.slices[d.Station]
}

// HearsSigB decides whether a station decodes its part of an HE-SIG-B field, which has no beam.
func (a *Air) HearsSigB(station int, field sigb.Field, mcs phy.MCS, at time.Duration) bool {
	link := &a.config.Links[station]
	if !a.config.LosesSigB || link.DownlinkSNR() > a.certainSNR[mcs] {
		return true
	}
	grid := a.config.Grid
	drive := mimo.Drive{Power: float32(link.DownlinkSNRPerGain / float64(link.APAntennas)), EVM: link.EVM}
	a.sinrs = a.diversity.Receive(a.sinrs[:0], grid.Pieces(link.Band), a.look(station, at), drive)
	return a.random[station].Float64() >= field.Loss(grid.Plan.MHz, mcs, mcs.EffectiveSINR(a.sinrs))
}

// arrival is what reaches a station.
type arrival struct {
	air     *Air
	station int
	start   time.Duration // of the PPDU
	pieces  []vec.Piece
	beams   *mimo.Beams // nil for transmit diversity
	own     mimo.Span
	halved  bool // the pieces are of every second sample tone
}

// channel returns the station's channel as the PPDU meets it. The heads' phases matter only to beams from reports.
func (s *arrival) channel(at time.Duration) mimo.BlockSource {
	h := s.air.look(s.station, at)
	if s.halved {
		h.Halve()
	}
	if s.beams == nil || s.beams == &s.air.direct {
		return h
	}
	return s.air.config.Hardware.Turn(h, s.start)
}

// stationReceiver is the receiver of the station at hand.
type stationReceiver struct {
	arrival
	drive     mimo.Drive
	found     []float32
	diversity mimo.Diversity
	downlink  mimo.Downlink
}

func (r *stationReceiver) receive(at time.Duration) {
	if r.beams == nil {
		r.found = r.diversity.Receive(r.found[:0], r.pieces, r.channel(at), r.drive)
	} else {
		r.found = r.downlink.Receive(r.found[:0], r.beams, r.own, r.channel(at), r.drive)
	}
}

func (r *stationReceiver) estimate(at time.Duration) {
	if r.beams == nil {
		r.diversity.Estimate(r.pieces, r.air.config.APAntennas, r.channel(at), r.drive)
	} else {
		r.downlink.Estimate(r.beams, r.own, r.channel(at), r.drive)
	}
}

func (r *stationReceiver) track(at time.Duration) (drift float64) {
	if r.beams == nil {
		r.found = r.diversity.SINRs(r.found[:0], r.channel(at))
		return r.diversity.Drift()
	}
	r.found = r.downlink.SINRs(r.found[:0], r.channel(at))
	return r.downlink.Drift()
}

func (r *stationReceiver) sinrs(int) []float32 { return r.found }
