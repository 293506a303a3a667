// Package queue follows the packets of one station, direction and access category from arrival to their fate.
// It queues them, builds A-MPDUs of them, and holds both ends of their block-ack agreement.
//
// Arrivals and lifetimes cause no events. A queue replays them, in order of time, when it is told to catch up.
// So a caller must call [Queue.CatchUp] before it looks at a queue or loads an A-MPDU.
package queue

import (
	"math"
	"time"

	"github.com/axsim/axsim/internal/traffic/ring"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/mac/internal/holdoff"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/sim"
)

// Limits bound a queue.
type Limits struct {
	Packets    int           // 0 for no limit
	Lifetime   time.Duration // 0 for no limit
	RetryLimit int           // attempts per MPDU; 0 for no limit
	Window     int           // of the block-ack agreement
	MaxAMPDU   int           // in bytes; 0 for no aggregation
	MaxAMSDU   int           // likewise
}

// Queue holds the packets of one station, direction and access category.
type Queue struct {
	Station   int
	Direction records.Direction
	AC        records.AccessCategory

	limits Limits
	ledger *Ledger
	// endless says that the queue has no limit, no lifetime and no saturated flow. What arrives behind its front then
	// changes nothing until it is sent, and gets its ID only then, so that a long backlog stays one series.
	endless bool
	plenty  int // so many packets that any A-MPDU leaves enough for another

	sources     []inflow
	unsaturated []int32       // the flows of sources and ports
	periods     []period      // of all saturated flows
	saturated   []packetKind  // those that are on
	turn        int           // among the saturated flows
	nextArrival time.Duration // of any source, or the next start or stop of a saturated flow
	lastArrival time.Duration
	nextExpiry  time.Duration // no packet expires before it
	oldestLost  time.Duration // the arrival of the first packet that has expired since the queue was last served
	dropping    bool          // a packet has expired or found the queue full since the queue was last drained

	unsent     fifo
	tags       ring.Ring[int64] // of the unsent packets whose flow has a sink
	Originator blockack.Originator
	recipient  blockack.Recipient
	resolvedAt time.Duration // when the originator last got a reply
	requests   holdoff.Timer // of block-ack requests
}

// Init makes q an empty queue. It must not be moved afterwards.
func (q *Queue) Init(limits Limits, ledger *Ledger) {
	const unlimited = math.MaxInt / 2
	q.endless = limits.Packets == 0 && limits.Lifetime == 0
	q.plenty = 2 * limits.Window * max(1, limits.MaxAMSDU/amsduHeader)
	if limits.Packets == 0 {
		limits.Packets = unlimited
	}
	if limits.Lifetime == 0 {
		limits.Lifetime = sim.Never / 2
	}
	q.limits = limits
	q.ledger = ledger
	q.nextArrival = sim.Never
	q.lastArrival = -sim.Never / 2
	q.nextExpiry = sim.Never
	q.oldestLost = sim.Never
	q.Originator = blockack.NewOriginator(limits.Window, limits.RetryLimit, &ledger.windows, q.finishMPDU)
	q.recipient = blockack.NewRecipient(limits.Window, &ledger.buffers, q.finishMPDU)
}

// Len returns the number of packets that wait to be sent or acknowledged.
func (q *Queue) Len() int { return q.unsent.size + q.Originator.Packets() }

// Bytes returns the payload of those packets.
func (q *Queue) Bytes() int64 { return q.unsent.payload + q.Originator.Bytes() }

// LastArrival returns when the last packet arrived.
func (q *Queue) LastArrival() time.Duration { return q.lastArrival }

// ReadyAt catches up, and returns when the queue next has data or a block-ack request to send.
func (q *Queue) ReadyAt(now time.Duration) time.Duration {
	q.CatchUp(now)
	if q.Len() == 0 {
		return min(q.nextArrival, q.RequestAt())
	}
	if oldest := q.oldest(); oldest != sim.Never {
		return oldest
	}
	return now // all are in flight, and may have to be sent again
}

// WaitingSince returns the arrival of the oldest packet. Packets that have expired since the last call of Served
// still count, or a starved queue would never look older than its lifetime. The queue must not be empty.
func (q *Queue) WaitingSince() time.Duration { return min(q.oldest(), q.oldestLost) }

// Served notes that a PPDU has carried packets of the queue.
func (q *Queue) Served() {
	q.dropping = q.dropping && q.unsent.size > 0
	q.oldestLost = sim.Never
}

// Overloaded reports whether more packets come than are served. A saturated flow always has more.
func (q *Queue) Overloaded() bool { return q.dropping || len(q.saturated) > 0 }

// oldest returns the arrival of the oldest packet that is not in flight, or Never.
func (q *Queue) oldest() time.Duration {
	if m := q.Originator.Oldest(); m != nil {
		return m.Created
	}
	if q.unsent.size > 0 {
		return q.unsent.frontCreated
	}
	return sim.Never
}

// expire drops the packets whose lifetime has ended by now.
func (q *Queue) expire(now time.Duration) {
	for {
		created := q.oldest()
		if created == sim.Never {
			q.nextExpiry = sim.Never
			return
		}
		q.nextExpiry = created + q.limits.Lifetime
		if q.nextExpiry > now {
			return
		}
		at := max(q.nextExpiry, q.resolvedAt) // an MPDU cannot expire while it is in flight
		q.oldestLost = min(q.oldestLost, created)
		q.dropping = true
		if q.Originator.Oldest() != nil {
			q.Originator.ExpireOldest(at)
		} else {
			q.dropUnsent(1, records.Expired, at)
		}
		q.saturate(at)
	}
}

// Close reports the packets that are left at the end of the run.
func (q *Queue) Close(end time.Duration) {
	q.CatchUp(end)
	pending := func(m *blockack.MPDU) { q.finishMPDU(m, records.Pending, records.None) }
	q.recipient.EachHeld(pending)
	q.Originator.EachMissing(pending)
	for q.unsent.size > 0 {
		q.dropUnsent(q.unsent.size, records.Pending, records.None)
	}
}
