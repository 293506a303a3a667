// Package series reports many packets to an observer in one call.
//
// A series is some packets whose records differ only in their IDs, which count up, and in when each was created and
// finished. Neither time falls from one packet to the next.
package series

import (
	"time"

	"github.com/axsim/axsim/records"
)

// Observer is an observer that takes a series faster than its packets one by one.
type Observer interface {
	Packets(first *records.Packet, created, finished []time.Duration)
}

// Report passes a series to any observer. It borrows the memory of the first record for the others.
func Report(to records.Observer, first *records.Packet, created, finished []time.Duration) {
	observer, takesSeries := to.(Observer)
	if takesSeries {
		observer.Packets(first, created, finished)
		return
	}
	original := *first
	for i := range created {
		first.ID += int64(i)
		first.Created = created[i]
		first.Finished = finished[i]
		to.Packet(first)
		*first = original
	}
}
