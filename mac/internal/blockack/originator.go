package blockack

import (
	"slices"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/records"
)

// Reply is what came of asking for an acknowledgment.
type Reply uint8

// The replies.
const (
	Silent   Reply = iota // the recipient heard nothing, and did not answer
	Lost                  // the answer was lost, or the recipient was never asked
	Answered              // the acknowledgment arrived
)

// Originator is the sender's end of an agreement (IEEE 802.11-2016, 10.24.7.7).
//
// An MPDU enters the window in flight. Its acknowledgment releases it. Otherwise it waits to be sent again, until
// it reaches the retry limit or its lifetime ends.
type Originator struct {
	size       int // of the window
	retryLimit int // 0 for none
	dropped    func(m *MPDU, fate records.Fate, at time.Duration)

	pool        *Pool
	mpdus       ring       // nil while the window is empty
	origin      Sequence   // the number in the ring's first place, so that short windows use the same few cache lines
	start, next Sequence   // WinStartO, and the next number to give out
	flight      []Sequence // sent, and awaiting their acknowledgment
	packets     int        // in outstanding MPDUs
	bytes       int64      // their payload
	retryBytes  int        // what the MPDUs to be sent again take in an A-MPDU

	// Two things make a block-ack request (BAR) necessary.
	discarded    bool // an MPDU was discarded, and the recipient may still be waiting for it
	lostBlockAck bool // the originator does not know which MPDUs arrived

	requestStart   Sequence // the starting sequence number in the last BAR
	requestCurrent bool     // that BAR awaits its answer, and nothing has been discarded since
}

// NewOriginator returns an empty window. It calls dropped for each MPDU that it discards before the recipient has it.
func NewOriginator(size, retryLimit int, pool *Pool, dropped func(*MPDU, records.Fate, time.Duration)) Originator {
	return Originator{size: size, retryLimit: retryLimit, pool: pool, dropped: dropped}
}

// At returns an MPDU of the window.
func (o *Originator) At(seq Sequence) *MPDU { return o.mpdus.at(seq - o.origin) }

// Size returns the size of the window.
func (o *Originator) Size() int { return o.size }

// Start returns the number of the oldest outstanding MPDU, or else the next number.
func (o *Originator) Start() Sequence { return o.start }

// Used returns the places from the start of the window to the next number. Some may hold acknowledged MPDUs.
func (o *Originator) Used() int { return o.next.Since(o.start) }

// Free returns how many new MPDUs the window has room for.
func (o *Originator) Free() int { return o.size - o.Used() }

// Packets returns the number of MSDUs that are outstanding.
func (o *Originator) Packets() int { return o.packets }

// Bytes returns the payload of the outstanding MSDUs.
func (o *Originator) Bytes() int64 { return o.bytes }

// RetryBytes returns what the MPDUs to be sent again take in an A-MPDU.
func (o *Originator) RetryBytes() int { return o.retryBytes }

// InFlight lists the MPDUs that await their acknowledgment, in the order of the A-MPDU.
func (o *Originator) InFlight() []Sequence { return o.flight }

// Series yields the MPDUs in flight a few at a time, with the number of the first. The MPDUs of a series are alike
// but for their packets' IDs, which count up, and arrivals. An A-MSDU or a retry is a series by itself.
func (o *Originator) Series(yield func(Sequence, []MPDU) bool) {
	for flight := o.flight; len(flight) > 0; {
		mpdus := o.mpdus.from(flight[0] - o.origin)
		mpdus = mpdus[:mpdus[0].series]
		if !yield(flight[0], mpdus) {
			return
		}
		flight = flight[len(mpdus):]
	}
}

// Oldest returns the oldest MPDU that waits to be sent again. It returns nil while any is in flight.
func (o *Originator) Oldest() *MPDU {
	if o.packets == 0 || len(o.flight) > 0 {
		return nil
	}
	return o.At(o.start)
}

// Resend starts an A-MPDU with the MPDUs to be sent again, as far as they fit the room. It always takes the first.
// It returns their size, and whether it took all.
func (o *Originator) Resend(room int) (bytes int, all bool) {
	for seq := o.start; seq != o.next; seq = seq.Plus(1) {
		m := o.At(seq)
		if !m.outstanding {
			continue
		}
		total := dot11.Padded(bytes) + int(m.Size)
		if bytes > 0 && total > room {
			return bytes, false
		}
		bytes = total
		m.series = 1
		o.retryBytes -= m.PaddedSize()
		o.flight = append(o.flight, seq)
	}
	return bytes, true
}

// Send puts a series in flight, with an MPDU for each arrival, and returns the first. Each has a subframe of the given
// size. The window must have room for them.
func (o *Originator) Send(first *MSDU, created []time.Duration, size int) *MPDU {
	if o.mpdus == nil {
		o.mpdus = o.pool.take(o.size)
		o.origin = o.next
	}
	o.packets += len(created)
	o.bytes += int64(len(created)) * int64(first.Bytes)
	head := o.At(o.next)
	packet := *first
	for len(created) > 0 { // the end of the ring cuts a series in two
		mpdus := o.mpdus.from(o.next - o.origin)
		mpdus = mpdus[:min(len(mpdus), len(created))]
		beginSeries(mpdus, &packet, created, size)
		o.number(len(mpdus))
		packet.ID += int64(len(mpdus))
		created = created[len(mpdus):]
	}
	return head
}

// number adds the next so many numbers to the flight.
func (o *Originator) number(count int) {
	sent := len(o.flight)
	o.flight = slices.Grow(o.flight, count)[:sent+count]
	added := o.flight[sent:]
	first := o.next
	for i := range added {
		added[i] = first.Plus(i)
	}
	o.next = first.Plus(count)
}

// Aggregate adds an MSDU to the MPDU that was sent last, whose subframe grows to the given size.
func (o *Originator) Aggregate(m *MPDU, msdu *MSDU, size int) {
	m.More = append(m.More, *msdu)
	m.Size = int32(size)
	o.packets++
	o.bytes += int64(msdu.Bytes)
}

// Result is what the originator concludes from a reply.
type Result struct {
	Sent, Lost int   // MPDUs that were in flight, and those of them that it takes as lost
	Bytes      int64 // of payload that was acknowledged
	Trend      Trend // zero unless some were lost, and some not
}

// LostShare returns the share of the MPDUs that were lost.
func (r Result) LostShare() float64 { return float64(r.Lost) / float64(max(r.Sent, 1)) }

// Resolve applies the reply to the MPDUs in flight and to the last BAR.
func (o *Originator) Resolve(reply Reply, now time.Duration) Result {
	if reply == Answered && o.requestCurrent {
		o.discarded = false
	}
	o.requestCurrent = false

	result := Result{Sent: len(o.flight)}
	for _, mpdus := range o.Series {
		acknowledged := 0
		if reply == Answered {
			acknowledged = acknowledge(mpdus)
			result.Bytes += o.deduct(&mpdus[0], acknowledged)
		}
		if acknowledged < len(mpdus) {
			result.Lost += len(mpdus) - acknowledged
			o.fail(mpdus, now)
		}
	}
	if result.Lost > 0 && result.Lost < result.Sent {
		result.Trend = o.trend(result.Lost)
	}
	switch {
	case reply == Answered && o.lostBlockAck:
		result.Bytes += o.releaseEarlier()
		o.lostBlockAck = false
	case reply == Lost && result.Sent > 1: // a lone MPDU is cheaper to send again than to ask about
		o.lostBlockAck = true
	}
	o.flight = o.flight[:0]
	o.slide()
	return result
}

// acknowledge ends the wait for the MPDUs that have arrived, and counts them.
func acknowledge(mpdus []MPDU) (count int) {
	for i := range mpdus {
		if mpdus[i].Received {
			mpdus[i].outstanding = false
			count++
		}
	}
	return count
}

// fail keeps the outstanding ones of some MPDUs for a retry, unless they have reached the limit.
func (o *Originator) fail(mpdus []MPDU, now time.Duration) {
	for i := range mpdus {
		m := &mpdus[i]
		if !m.outstanding {
			continue
		}
		m.failures++
		if int(m.failures) == o.retryLimit {
			o.discard(m, records.RetryLimit, now)
		} else {
			o.retryBytes += m.PaddedSize()
		}
	}
}

// releaseEarlier releases the MPDUs that an earlier, lost block ack had covered. The new bitmap covers them too.
func (o *Originator) releaseEarlier() (bytes int64) {
	for seq := o.start; seq != o.next; seq = seq.Plus(1) {
		if m := o.At(seq); m.outstanding && m.Received {
			o.retryBytes -= m.PaddedSize()
			bytes += o.release(m)
		}
	}
	return bytes
}

// ExpireOldest discards the MPDU that Oldest returns.
func (o *Originator) ExpireOldest(at time.Duration) {
	m := o.At(o.start)
	o.retryBytes -= m.PaddedSize()
	o.discard(m, records.Expired, at)
	o.slide()
}

// EachMissing visits the outstanding MPDUs that the recipient does not have.
func (o *Originator) EachMissing(visit func(*MPDU)) {
	for seq := o.start; seq != o.next; seq = seq.Plus(1) {
		if m := o.At(seq); m.outstanding && !m.Received {
			visit(m)
		}
	}
}

func (o *Originator) release(m *MPDU) (bytes int64) {
	m.outstanding = false
	return o.deduct(m, 1)
}

// deduct takes so many MPDUs like one out of the totals, and returns their payload.
func (o *Originator) deduct(m *MPDU, count int) (bytes int64) {
	bytes = int64(count) * m.payloadBytes()
	o.packets -= count * (1 + len(m.More))
	o.bytes -= bytes
	return bytes
}

// discard gives up an MPDU. If it did arrive, the recipient reports its fate.
func (o *Originator) discard(m *MPDU, fate records.Fate, at time.Duration) {
	o.release(m)
	o.discarded = true
	o.requestCurrent = false
	if !m.Received {
		o.dropped(m, fate, at)
	}
}

func (o *Originator) slide() {
	if o.packets == 0 && o.mpdus != nil {
		o.start = o.next
		o.pool.give(o.mpdus)
		o.mpdus = nil
	}
	for o.start != o.next && !o.At(o.start).outstanding {
		o.start = o.start.Plus(1)
	}
}

// NeedsRequest reports whether the originator should send a BAR.
func (o *Originator) NeedsRequest() bool { return o.discarded || o.lostBlockAck }

// HasDiscarded reports whether the recipient may be waiting for an MPDU that will never come.
func (o *Originator) HasDiscarded() bool { return o.discarded }

// Request notes that a BAR goes out.
func (o *Originator) Request() {
	o.requestStart = o.start
	o.requestCurrent = true
}

// RequestStart returns the starting sequence number in the last BAR.
func (o *Originator) RequestStart() Sequence { return o.requestStart }

// RequestFailed notes that a BAR without data got no answer.
func (o *Originator) RequestFailed() { o.requestCurrent = false }
