package queue

import (
	"time"

	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/sim"
)

// batch is how many packets a traffic.Batcher is asked for at a time.
const batch = 64

// packetKind is what some packets that arrive have in common.
type packetKind struct {
	flow  int32
	bytes int32
	tag   int64
}

// inflow is a source and its next packets.
type inflow struct {
	packetKind
	next    int             // in times
	times   []time.Duration // never used up: a source that has ended leaves Never
	source  traffic.Source
	batcher traffic.Batcher // may be nil
	tagger  traffic.Tagger  // likewise
}

// due returns the packets that come by a time, as far as they have been read.
func (f *inflow) due(until time.Duration) []time.Duration {
	times := f.times[f.next:]
	if times[len(times)-1] <= until {
		return times
	}
	count := 0
	for times[count] <= until {
		count++
	}
	return times[:count]
}

// read replaces the packets by the next ones.
func (f *inflow) read() {
	f.next = 0
	count := 1
	var bytes int
	if f.batcher != nil {
		count, bytes = f.batcher.NextMany(f.times[:batch])
	} else {
		var more bool
		f.times[0], bytes, more = f.source.Next()
		if !more {
			count = 0
		} else if f.tagger != nil {
			f.tag = f.tagger.Tag()
		}
	}
	f.bytes = int32(bytes)
	f.times = f.times[:count]
	if count == 0 {
		f.times = append(f.times, sim.Never)
	}
}
