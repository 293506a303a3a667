package mac

import (
	"time"

	"github.com/axsim/axsim/internal/sim"
	"github.com/axsim/axsim/records"
)

// queue holds the packets of one station and access category, from arrival to delivery.
type queue struct {
	net     *Network
	station *station
	ac      records.AccessCategory

	inflows     []inflow
	saturating  []Flow
	turn        int           // among saturating
	nextArrival time.Duration // of any inflow
	lastArrival time.Duration
	deadline    time.Duration // no packet expires before it

	waiting fifo
	window  window
	reorder reorderBuffer
	bytes   int64 // of the packets in waiting and window

	service
}

// inflow is a flow and its next packet.
type inflow struct {
	Flow
	at time.Duration
}

func (f *inflow) advance() {
	var more bool
	if f.at, f.Bytes, more = f.Source.Next(); !more {
		f.at = sim.Never
	}
}

func (q *queue) addFlow(flow Flow) {
	if flow.Source == nil {
		q.saturating = append(q.saturating, flow)
		return
	}
	in := inflow{Flow: flow}
	in.advance()
	q.inflows, q.nextArrival = append(q.inflows, in), min(q.nextArrival, in.at)
}

func (q *queue) length() int { return q.waiting.size + q.window.unresolved }

// catchUp applies, in order of time, the arrivals and expiries up to now. It must be called before
// any packet leaves the queue, for the limit on its length to be exact.
func (q *queue) catchUp(now time.Duration) {
	if q.nextArrival <= now || q.deadline <= now {
		q.replay(now)
	}
}

func (q *queue) replay(now time.Duration) {
	for q.nextArrival <= now {
		at := q.nextArrival
		if q.deadline <= at {
			q.expire(at)
		}
		q.nextArrival = sim.Never
		for i := range q.inflows {
			in := &q.inflows[i]
			if in.at == at {
				q.arrive(&in.Flow, at)
				in.advance()
			}
			q.nextArrival = min(q.nextArrival, in.at)
		}
	}
	if q.deadline <= now {
		q.expire(now)
	}
}

func (q *queue) arrive(flow *Flow, at time.Duration) {
	n := q.net
	full := q.length() >= n.queueLimit
	p := &n.refused
	if !full {
		p = q.waiting.push(int32(flow.Bytes))
		q.bytes += int64(flow.Bytes)
		q.deadline = min(q.deadline, at+n.lifetime)
	}
	p.id, p.created, p.firstSent = n.packets, at, records.None
	p.bytes, p.flow, p.attempts = int32(flow.Bytes), int32(flow.Index), 0
	n.packets++
	if q.lastArrival = at; full {
		q.finish(p, records.QueueFull, at)
	}
}

// topUp keeps a saturated queue one block-ack window deep, which is all that a PPDU can take.
func (q *queue) topUp(now time.Duration) {
	for len(q.saturating) > 0 && q.length() < min(q.net.config.Window, q.net.queueLimit) {
		q.turn = (q.turn + 1) % len(q.saturating)
		q.arrive(&q.saturating[q.turn], now)
	}
}

// oldest returns the oldest packet that is not awaiting its acknowledgment, or nil.
func (q *queue) oldest() *packet {
	switch {
	case q.window.unresolved > 0 && len(q.window.flight) == 0:
		return &q.window.at(q.window.start).packet
	case q.waiting.size > 0:
		return q.waiting.at(0)
	}
	return nil
}

func (q *queue) expire(now time.Duration) {
	for {
		p := q.oldest()
		if q.deadline = sim.Never; p == nil {
			return
		}
		if q.deadline = p.created + q.net.lifetime; q.deadline > now {
			return
		}
		at := max(q.deadline, q.window.resolvedAt)
		q.neglectedSince = min(q.neglectedSince, p.created)
		if p.attempts > 0 {
			q.window.retryBytes -= padded(subframeBytes(p.bytes))
			q.abandon(q.window.at(q.window.start), records.Expired, at)
			q.window.slide()
		} else {
			q.bytes -= int64(p.bytes)
			q.finish(q.waiting.pop(), records.Expired, at)
		}
		q.topUp(at)
	}
}

// finish reports a packet's fate.
func (q *queue) finish(p *packet, fate records.Fate, at time.Duration) {
	r := &q.net.packetRecord
	r.ID, r.Station, r.Flow, r.Bytes, r.Attempts = p.id, q.station.index, int(p.flow), int(p.bytes), int(p.attempts)
	r.Created, r.FirstSent, r.Finished, r.AC, r.Fate = p.created, p.firstSent, at, q.ac, fate
	q.net.config.Observer.Packet(r)
}

// close reports what is left at the end of the run.
func (q *queue) close(end time.Duration) {
	q.catchUp(end)
	q.reorder.eachHeld(func(p *packet) { q.finish(p, records.Pending, records.None) })
	for seq := q.window.start; seq != q.window.next; seq = seq.plus(1) {
		if m := q.window.at(seq); m.unresolved && !m.received {
			q.finish(&m.packet, records.Pending, records.None)
		}
	}
	for i := range q.waiting.size {
		q.finish(q.waiting.at(i), records.Pending, records.None)
	}
}
