package mimo

import (
	"time"

	"github.com/axsim/axsim/channelmodel"
	"github.com/axsim/axsim/internal/radio/vec"
)

// Sampler gives a model's response on a fixed list of tones, cheaply. Unless a station is fast, it
// computes the response at fixed instants (knots) and interpolates. The knots do not depend on
// what is asked, so neither do the answers.
type Sampler struct {
	probe *Probe
	views []View

	// Scratch.
	block []vec.Complex
	pulls [maxKnots - 1]vec.Pull
	power vec.Real
}

// View is one station's channel at one time.
type View struct {
	sampler  *Sampler
	station  int
	antennas int // of the station
	doppler  float64
	step     time.Duration // between knots
	stencil  *stencil      // nil for a station that is too fast for any
	knots    [maxKnots]knot

	// The channel is that of the first knot in use, moved towards each further one by that one's fraction.
	inUse     int
	used      [maxKnots]*knot
	matrices  [maxKnots]*vec.Matrix // of those knots: on all tones, or on half of them
	fractions [maxKnots]float32
}

type knot struct {
	at   time.Duration
	h    *vec.Matrix // nil until first used
	gain float64

	half          *vec.Matrix // h on every second tone
	halfIsCurrent bool
}

// NewSampler returns a sampler for the first stations of a model, and an AP with so many antennas.
func NewSampler(model channelmodel.Model, stations, antennas int, tones *channelmodel.Tones) *Sampler {
	s := &Sampler{
		probe: NewProbe(model, antennas, tones),
		views: make([]View, stations),
		block: make([]vec.Complex, MaxStationAntennas*antennas),
	}
	for station := range s.views {
		doppler := model.Doppler(station)
		step, stencil := chooseStencil(doppler)
		s.views[station] = View{sampler: s, station: station, antennas: 1, doppler: doppler, step: step, stencil: stencil}
	}
	return s
}

// SetAntennas gives a station from 1 to MaxStationAntennas antennas. Without it, a station has one.
func (s *Sampler) SetAntennas(station, antennas int) {
	s.views[station].antennas = antennas
	s.views[station].knots = [maxKnots]knot{}
	s.views[station].inUse = 0
}

// Doppler returns the model's bound on a station's Doppler shift, in Hz.
func (s *Sampler) Doppler(station int) float64 { return s.views[station].doppler }

// Prefetch says that a block of a station's channel will soon be asked for, at about the same time as before.
func (s *Sampler) Prefetch(station, block int) { s.views[station].Prefetch(block) }

// At returns the station's channel. It is valid until the next call for that station.
func (s *Sampler) At(station int, at time.Duration) *View {
	v := &s.views[station]
	switch {
	case v.doppler == 0:
		v.useExact(0)
	case v.stencil == nil || at < time.Duration(len(v.stencil.offsets)/2-1)*v.step: // no knot lies before time 0
		v.useExact(at)
	default:
		v.interpolate(at)
	}
	for i, k := range v.used[:v.inUse] {
		v.matrices[i] = k.h
	}
	return v
}

// Halve makes the view's blocks hold every second tone.
func (v *View) Halve() {
	for i, k := range v.used[:v.inUse] {
		if !k.halfIsCurrent {
			k.half = k.h.Halve(k.half)
			k.halfIsCurrent = true
		}
		v.matrices[i] = k.half
	}
}

func (v *View) useExact(at time.Duration) {
	v.inUse = 1
	v.used[0] = v.compute(&v.knots[0], at)
}

func (v *View) interpolate(at time.Duration) {
	last := int64(at / v.step)
	weights := v.stencil.weights(float64(at%v.step) / float64(v.step))
	v.inUse = len(v.stencil.offsets)
	remaining := 1.0 // the weight of this knot and those before it in the stencil
	for i := v.inUse - 1; i >= 0; i-- {
		index := last + int64(v.stencil.offsets[i])
		v.used[i] = v.compute(&v.knots[index%int64(v.inUse)], time.Duration(index)*v.step)
		if i > 0 {
			v.fractions[i] = float32(weights[i] / remaining)
			remaining -= weights[i]
		}
	}
}

// compute makes k hold the response at a time, and returns it.
func (v *View) compute(k *knot, at time.Duration) *knot {
	if k.h != nil && k.at == at {
		return k
	}
	s := v.sampler
	if k.h == nil {
		k.h = s.probe.NewChannel(v.antennas)
	}
	s.probe.Read(k.h, v.station, at)
	tones := k.h.Tones()
	k.at = at
	k.halfIsCurrent = false
	k.gain = 0
	for b := range k.h.Blocks() {
		vec.Power(&s.power, k.h.Block(b))
		k.gain += float64(vec.Sum(s.power[:min(vec.Lanes, tones-b*vec.Lanes)])) / float64(tones*v.antennas)
	}
	return k
}

// Block returns one block of tones. It is valid until the next call on any view of the sampler.
func (v *View) Block(block int) []vec.Complex {
	h := v.matrices[0].Block(block)
	if v.inUse == 1 {
		return h
	}
	s := v.sampler
	pulls := s.pulls[:v.inUse-1]
	for i := range pulls {
		pulls[i] = vec.Pull{To: v.matrices[i+1].Block(block), Fraction: v.fractions[i+1]}
	}
	vec.Lerp(s.block[:len(h)], h, pulls)
	return s.block[:len(h)]
}

// Prefetch implements BlockSource.
func (v *View) Prefetch(block int) {
	for _, h := range v.matrices[:v.inUse] {
		if block < h.Blocks() { // the last use may have had fewer tones
			h.Prefetch(block)
		}
	}
}

// Gain returns the mean of ‖h‖² over the tones and the antennas of the station.
// It is interpolated from the knots' own.
func (v *View) Gain() float64 {
	gain := v.used[0].gain
	lowest := gain
	for i := 1; i < v.inUse; i++ {
		gain += float64(v.fractions[i]) * (v.used[i].gain - gain)
		lowest = min(lowest, v.used[i].gain)
	}
	// In a deep fade, the interpolation could dip below zero.
	return max(gain, lowest/100)
}
