// Package air decides what arrives. It is the only part of the MAC that sees the true channel.
//
// Whenever it looks at a station's channel, it also refreshes the gain in that station's link budget. This stands for
// the received power that either end measures, and is all that a sender learns of the channel without sounding.
package air

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/axsim/axsim/channelmodel"
	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/mac/internal/ratecontrol"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/sim"
)

// Config describes the radios and what lies between them.
type Config struct {
	Seed       uint64
	Channel    channelmodel.Model
	APAntennas int
	Grid       *Grid
	Links      []ratecontrol.Link // by station
	Hardware   *mimo.Hardware
	RULeakage  bool // the stations of a TB PPDU leak into each other's RUs
	LosesSigB  bool // HE-SIG-B can be lost
	ErrorFree  bool // no SINR is computed, and every frame arrives unless Drop loses it
	// Drop, if set, can lose any frame but data, whatever the channel.
	Drop func(frame records.Frame, station int) bool
}

// Air holds the true channels of one BSS, and each station's random stream for errors.
type Air struct {
	config Config
	truth  *mimo.Sampler
	random []*rand.Rand
	// certainSNR is the mean SNR from which a control frame is taken to arrive, without a look at the channel.
	certainSNR [phy.MaxMCS + 1]float64
	need       [phy.MaxMCS + 1]float64 // the SINR, as a ratio, at which an MCS meets the target error rate

	sinrs     []float32
	diversity mimo.Diversity
	listening listening
	station   [2]stationReceiver // at the lowest and the highest interference
	ap        [2]apReceiver      // likewise
	direct    mimo.Beams
	slices    []Slices     // by station, of its last reception
	leakage   mimo.Leakage // in the TB PPDU at hand, relative to the noise
	first     firstAntenna
	probes    map[*channelmodel.Tones]*mimo.Probe // for NDPs
	ndps      []disturbedNDP                      // by station
}

// New returns the air at time 0, with each link's gain as measured at association.
func New(config Config) *Air {
	stations := len(config.Links)
	tones := channelmodel.NewTones(config.Grid.Tones, phy.ToneSpacing)
	a := &Air{config: config, truth: mimo.NewSampler(config.Channel, stations, config.APAntennas, tones)}
	a.probes = map[*channelmodel.Tones]*mimo.Probe{}
	a.leakage = make(mimo.Leakage, config.Grid.Plan.Slots)
	a.first.apAntennas = config.APAntennas
	a.slices = make([]Slices, stations)
	a.ndps = make([]disturbedNDP, stations)
	fadeDB := 10 + 30/float64(config.APAntennas) // the deepest fade worth computing; fewer antennas fade deeper
	for m := range a.certainSNR {
		a.certainSNR[m] = config.Links[0].RobustSINR(phy.MCS(m)) * phy.FromDB(fadeDB)
		a.need[m] = phy.FromDB(config.Links[0].RequiredDB(phy.MCS(m)))
	}
	for station := range stations {
		a.random = append(a.random, sim.Stream(config.Seed, "errors", station))
		a.truth.SetAntennas(station, config.Links[station].Antennas)
		a.look(station, 0)
	}
	return a
}

// Random returns the station's stream for errors.
func (a *Air) Random(station int) *rand.Rand { return a.random[station] }

// look returns the true channel on the sample tones, and refreshes the link's gain.
func (a *Air) look(station int, at time.Duration) *mimo.View {
	view := a.truth.At(station, at)
	a.config.Links[station].Gain = view.Gain()
	return view
}

// MeasureGain refreshes a link's gain, as a station does from the AP's frames before it sends.
func (a *Air) MeasureGain(station int, at time.Duration) {
	if !a.config.ErrorFree {
		a.look(station, at)
	}
}

// MeasureNDP returns the channel that a station measures from an NDP. It is valid until the next call.
func (a *Air) MeasureNDP(station int, at time.Duration, tones *channelmodel.Tones) *vec.Matrix {
	probe := a.probes[tones]
	if probe == nil {
		probe = mimo.NewProbe(a.config.Channel, a.config.APAntennas, tones)
		a.probes[tones] = probe
	}
	link := &a.config.Links[station]
	h := probe.At(station, link.Antennas, at)
	a.config.Hardware.Sound(h, station, at, link.DownlinkSNRPerGain)
	a.spoilNDP(h, station, at, tones)
	return h
}

// Dropped reports whether a frame is lost whatever the channel.
func (a *Air) Dropped(frame records.Frame, station int) bool {
	return a.config.Drop != nil && a.config.Drop(frame, station)
}

// HearsNonHT decides whether a non-HT frame between the AP and a station arrives. The AP sends with transmit
// diversity, and a station from its first antenna. Both combine their antennas when they receive.
// The frame has a share of the SINR that full power on the whole channel would bring without interference.
func (a *Air) HearsNonHT(
	station int, direction records.Direction, mbps, bytes int, share float64, at time.Duration,
) bool {
	if a.config.ErrorFree {
		return true
	}
	link := &a.config.Links[station]
	snrPerGain := link.DownlinkSNRPerGain / float64(link.APAntennas)
	if direction == records.Up {
		snrPerGain = link.UplinkSNRPerGain / float64(link.Band.Tones)
	}
	snrPerGain *= share
	mcs := phy.NonHTMCS(mbps)
	if snrPerGain*link.Gain > a.certainSNR[mcs] {
		return true
	}
	var h mimo.BlockSource = a.look(station, at)
	if direction == records.Up {
		a.first.all = h
		h = &a.first
	}
	drive := mimo.Drive{Power: float32(snrPerGain), EVM: link.EVM}
	a.sinrs = a.diversity.Receive(a.sinrs[:0], a.config.Grid.Pieces(link.Band), h, drive)
	return a.random[station].Float64() >= mcs.BCCLoss(mcs.EffectiveSINR(a.sinrs), bytes)
}

// Decodes decides whether an MPDU other than data arrives at an effective SINR. NaN means that it surely does.
func (a *Air) Decodes(station int, user phy.User, sinr float64) bool {
	if math.IsNaN(sinr) {
		return true
	}
	if user.BCC {
		return a.random[station].Float64() >= user.MCS.BCCLoss(sinr, user.Bytes)
	}
	return a.random[station].Float64() >= user.MCS.ErrorRate(sinr).ForBytes(user.Bytes)
}

// firstAntenna is the channel of a station's first antenna.
type firstAntenna struct {
	all        mimo.BlockSource
	apAntennas int
}

func (f *firstAntenna) Block(block int) []vec.Complex { return f.all.Block(block)[:f.apAntennas] }

func (f *firstAntenna) Prefetch(block int) { f.all.Prefetch(block) }
