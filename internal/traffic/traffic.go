// Package traffic holds the sources of packets that do not react to the network.
//
// CBR, Poisson and on-off sources give packets of one size. The application models (voice, video, gaming
// and XR) give frames, which Framed cuts into packets. Sizes count the bytes above LLC/SNAP, and rates
// are in bit/s. Package tcp holds the closed loop, and package replay plays the user's files.
package traffic

import (
	"math"
	"time"

	"github.com/axsim/axsim/records"
)

// Source is a stream of packets that does not react to the network.
type Source interface {
	// Next returns the next packet's arrival time, never earlier than the last, and its size.
	// ok is false once the source has ended.
	Next() (at time.Duration, bytes int, ok bool)
}

// Batcher is a Source of packets of one size, without tags, that is faster if it is asked for many at once.
type Batcher interface {
	// NextMany fills times as calls of Next would. It returns fewer than fit only once the source has ended.
	NextMany(times []time.Duration) (count, bytes int)
}

// Tagger is a Source that gives each packet a tag, by which a Sink later recognises it.
type Tagger interface {
	// Tag returns the tag of the packet that Next returned last.
	Tag() int64
}

// Sink learns the fate of each packet of a flow, by its tag.
type Sink interface {
	Finish(tag int64, fate records.Fate, at time.Duration)
}

// clock keeps a source's time in fractional nanoseconds, so that rounding does not bias its rate.
type clock struct{ ns float64 }

// ended reports whether the source has ended, which it does before its time overflows.
func (c clock) ended() bool { return !(c.ns < math.MaxInt64/2) }

// packet returns a packet at the clock's time, as Source.Next does.
func (c clock) packet(bytes int) (time.Duration, int, bool) {
	return time.Duration(c.ns), bytes, !c.ended()
}
