package traffic

import (
	"math/rand/v2"
	"time"
)

// gapNs returns the nanoseconds between packets at a rate.
func gapNs(rate float64, bytes int) float64 { return 8e9 * float64(bytes) / rate }

type cbr struct {
	clock
	gap   float64 // ns
	bytes int
}

// NewCBR returns evenly spaced packets, starting at a random phase.
func NewCBR(rate float64, bytes int, rng *rand.Rand) Source {
	s := &cbr{gap: gapNs(rate, bytes), bytes: bytes}
	s.ns = (rng.Float64() - 1) * s.gap // one gap before the first packet
	return s
}

func (s *cbr) Next() (time.Duration, int, bool) {
	s.ns += s.gap
	return s.packet(s.bytes)
}

type poisson struct {
	clock
	gap   float64 // the mean, in ns
	bytes int
	rng   *rand.Rand
}

// NewPoisson returns packets with exponential gaps, at a mean rate.
func NewPoisson(rate float64, bytes int, rng *rand.Rand) Source {
	return &poisson{gap: gapNs(rate, bytes), bytes: bytes, rng: rng}
}

func (s *poisson) Next() (time.Duration, int, bool) {
	s.ns += s.gap * s.rng.ExpFloat64()
	return s.packet(s.bytes)
}

func (s *poisson) NextMany(times []time.Duration) (count, bytes int) {
	now := s.clock
	for i := range times {
		now.ns += s.gap * s.rng.ExpFloat64()
		if now.ended() {
			times = times[:i]
			break
		}
		times[i] = time.Duration(now.ns)
	}
	s.clock = now
	return len(times), s.bytes
}

// onOff holds its times in ns.
type onOff struct {
	clock
	gap         float64 // between the packets of a burst
	on, off     float64 // the mean lengths of a burst and of a silence
	onLeft      float64 // what remains of the present burst
	untilPacket float64 // the time within bursts until the next packet
	bytes       int
	rng         *rand.Rand
}

// NewOnOff returns bursts of evenly spaced packets between silences, both of exponential length
// with the given means. The rate, in bit/s, is the mean over both.
func NewOnOff(rate float64, bytes int, on, off time.Duration, rng *rand.Rand) Source {
	duty := float64(on) / float64(on+off)
	s := &onOff{gap: gapNs(rate, bytes) * duty, on: float64(on), off: float64(off), bytes: bytes, rng: rng}
	s.untilPacket = s.gap * rng.Float64()
	if rng.Float64() < duty { // start in the steady state
		s.onLeft = s.on * rng.ExpFloat64()
	}
	return s
}

// longestRun is later than any run ends. A slow source stops there instead of counting off
// empty bursts without end.
const longestRun = float64(25 * time.Hour)

func (s *onOff) Next() (time.Duration, int, bool) {
	for s.untilPacket > s.onLeft {
		if s.ns > longestRun {
			return 0, 0, false
		}
		s.untilPacket -= s.onLeft
		s.ns += s.onLeft + s.off*s.rng.ExpFloat64()
		s.onLeft = s.on * s.rng.ExpFloat64()
	}
	s.ns += s.untilPacket
	s.onLeft -= s.untilPacket
	s.untilPacket = s.gap
	return s.packet(s.bytes)
}
