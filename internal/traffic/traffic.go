// Package traffic holds the packet sources. Sizes count the bytes above LLC/SNAP.
package traffic

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/axsim/axsim/records"
)

// Source is a stream of packets that does not react to the network.
type Source interface {
	// Next returns the next packet's arrival time, never earlier than the last, and its size.
	// ok is false once the source has ended.
	Next() (at time.Duration, bytes int, ok bool)
}

// Tagger is a Source whose packets have tags.
type Tagger interface {
	// Tag is that of the packet that Next returned last.
	Tag() int64
}

// Sink learns the fate of each packet of a flow, by its tag.
type Sink interface {
	Finish(tag int64, fate records.Fate, at time.Duration)
}

// clock keeps a source's time in fractional nanoseconds, so that rounding does not bias its rate.
type clock struct{ ns float64 }

func (c *clock) packet(bytes int) (time.Duration, int, bool) {
	return time.Duration(c.ns), bytes, c.ns < math.MaxInt64/2
}

// gapNs returns the time between packets at a rate in bit/s.
func gapNs(rate float64, bytes int) float64 { return 8e9 * float64(bytes) / rate }

type cbr struct {
	clock
	gap   float64
	bytes int
}

// NewCBR returns evenly spaced packets at a rate in bit/s, starting at a random phase.
func NewCBR(rate float64, bytes int, rng *rand.Rand) Source {
	gap := gapNs(rate, bytes)
	return &cbr{clock{(rng.Float64() - 1) * gap}, gap, bytes}
}

func (s *cbr) Next() (time.Duration, int, bool) {
	s.ns += s.gap
	return s.packet(s.bytes)
}

type poisson struct {
	clock
	gap   float64
	bytes int
	rng   *rand.Rand
}

// NewPoisson returns packets with exponential gaps, at a mean rate in bit/s.
func NewPoisson(rate float64, bytes int, rng *rand.Rand) Source {
	return &poisson{gap: gapNs(rate, bytes), bytes: bytes, rng: rng}
}

func (s *poisson) Next() (time.Duration, int, bool) {
	s.ns += s.gap * s.rng.ExpFloat64()
	return s.packet(s.bytes)
}

type onOff struct {
	clock
	gap, on, off float64
	onLeft       float64 // of the present burst
	untilPacket  float64 // in time spent on
	bytes        int
	rng          *rand.Rand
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
