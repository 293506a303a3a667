package queue

import (
	"time"

	"github.com/axsim/axsim/sim"
)

// period is the time in which a saturated flow is on.
type period struct {
	packetKind
	start, stop time.Duration
}

// AddSaturated adds a flow that always has a packet of the given size, from start until stop.
func (q *Queue) AddSaturated(flow, bytes int, start, stop time.Duration) {
	q.periods = append(q.periods, period{packetKind{flow: int32(flow), bytes: int32(bytes)}, start, stop})
	q.nextArrival = min(q.nextArrival, start)
	q.endless = false
}

// switchSaturated turns the saturated flows on and off, and returns when one next starts or stops.
func (q *Queue) switchSaturated(now time.Duration) (next time.Duration) {
	next = sim.Never
	q.saturated = q.saturated[:0]
	for i := range q.periods {
		switch p := &q.periods[i]; {
		case now < p.start:
			next = min(next, p.start)
		case now < p.stop:
			next = min(next, p.stop)
			q.saturated = append(q.saturated, p.packetKind)
		}
	}
	q.saturate(now)
	return next
}

// saturate lets the saturated flows replace the packets that have left. They keep the queue one block-ack window
// deep, which is all that a PPDU can take. Each also keeps as many packets waiting as any other flow has, since
// a flow's share of the queue is its share of the link.
func (q *Queue) saturate(now time.Duration) {
	if len(q.saturated) == 0 {
		return
	}
	depth := q.limits.Window * q.packetsPerMPDU(q.saturated[0].bytes)
	rival := 0
	for _, flow := range q.unsaturated {
		rival = max(rival, q.ledger.Flows[flow].unsent)
	}
	for q.Len() < q.limits.Packets {
		turn := (q.turn + 1) % len(q.saturated)
		kind := q.saturated[turn]
		if q.Len() >= depth && q.ledger.Flows[kind.flow].unsent >= rival {
			return
		}
		q.turn = turn
		q.arrive(kind, now)
	}
}
