package queue

import (
	"time"

	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/sim"
)

// AddSource adds a flow whose packets do not depend on the network. The flow is an index into the ledger's.
func (q *Queue) AddSource(flow int, source traffic.Source) {
	in := inflow{flow: int32(flow), source: source, times: make([]time.Duration, 1)}
	in.tagger, _ = source.(traffic.Tagger)
	in.batcher, _ = source.(traffic.Batcher)
	if in.batcher != nil {
		in.times = make([]time.Duration, batch)
	}
	in.read()
	q.sources = append(q.sources, in)
	q.unsaturated = append(q.unsaturated, in.flow)
	q.nextArrival = min(q.nextArrival, in.times[0])
}

// AddPort adds a flow whose packets come through Offer.
func (q *Queue) AddPort(flow int) { q.unsaturated = append(q.unsaturated, int32(flow)) }

// Offer queues a packet of a flow that reacts to the network, and returns the time of its arrival.
// That is later than now after a collision, which the medium resolves ahead of the engine's clock.
func (q *Queue) Offer(flow, bytes int, tag int64, now time.Duration) time.Duration {
	now = max(now, q.resolvedAt)
	q.CatchUp(now)
	q.arrive(packetKind{flow: int32(flow), bytes: int32(bytes), tag: tag}, now)
	return now
}

// CatchUp applies the arrivals and expiries up to now, in order of time.
func (q *Queue) CatchUp(now time.Duration) {
	if q.nextArrival <= now || q.nextExpiry <= now {
		q.replay(now)
	}
}

// CatchUpFront is CatchUp for a caller that looks no further than the next A-MPDU. Behind a backlog that fills two,
// the arrivals of an endless queue wait for a later call, which takes many at once.
func (q *Queue) CatchUpFront(now time.Duration) {
	if !q.endless || q.unsent.size < q.plenty {
		q.CatchUp(now)
	}
}

func (q *Queue) replay(now time.Duration) {
	for q.nextArrival <= now {
		at := q.nextArrival
		if q.nextExpiry <= at {
			q.expire(at)
		}
		q.nextArrival = sim.Never
		if len(q.periods) > 0 {
			q.nextArrival = q.switchSaturated(at)
		}
		// The packets of a lone source can arrive together, up to the next thing that might happen to the queue.
		// A saturated flow would answer each of them.
		until := at
		if len(q.sources) == 1 && len(q.saturated) == 0 {
			nextEvent := min(q.nextArrival, q.nextExpiry, at+q.limits.Lifetime)
			until = max(at, min(now, nextEvent-1))
		}
		for i := range q.sources {
			in := &q.sources[i]
			due := in.due(until)
			if len(due) > 0 {
				q.arrive(in.packetKind, due...)
				in.next += len(due)
			}
			if in.next == len(in.times) {
				in.read()
			}
			q.nextArrival = min(q.nextArrival, in.times[in.next])
		}
	}
	if q.nextExpiry <= now {
		q.expire(now)
	}
}

// arrive queues one or more packets, and refuses those that find the queue full. Nothing may expire among their times.
func (q *Queue) arrive(kind packetKind, times ...time.Duration) {
	firstID := int64(q.unsent.popped + q.unsent.size) // a stand-in
	if !q.endless {
		firstID = q.ledger.number(len(times))
	}
	q.lastArrival = times[len(times)-1]
	admitted := min(len(times), max(q.limits.Packets-q.Len(), 0))
	if admitted > 0 {
		q.unsent.push(firstID, times[:admitted], kind.flow, kind.bytes)
		q.nextExpiry = min(q.nextExpiry, times[0]+q.limits.Lifetime)
		flow := &q.ledger.Flows[kind.flow]
		flow.unsent += admitted
		for i := 0; flow.Sink != nil && i < admitted; i++ {
			q.tags.Push(kind.tag)
		}
	}
	for i := admitted; i < len(times); i++ {
		refused := blockack.MSDU{ID: firstID + int64(i), Tag: kind.tag, Created: times[i], Bytes: kind.bytes, Flow: kind.flow}
		q.finishMPDU(&blockack.MPDU{MSDU: refused, FirstSent: records.None}, records.QueueFull, times[i])
		q.dropping = true
	}
}

// takeUnsent removes from one to so many of the oldest packets that have never been sent. It returns the first, and
// the arrivals of all, which are valid until the next packet comes. They are a series, and have no sink if they are
// more than one.
func (q *Queue) takeUnsent(most int) (first blockack.MSDU, created []time.Duration) {
	first, created = q.unsent.front()
	flow := &q.ledger.Flows[first.Flow]
	if flow.Sink != nil {
		first.Tag = *q.tags.Pop()
		most = 1
	}
	created = created[:min(len(created), most)]
	if q.endless {
		first.ID = q.ledger.number(len(created))
	}
	q.unsent.pop(len(created))
	flow.unsent -= len(created)
	return first, created
}

// dropUnsent removes from one to so many of the oldest packets that have never been sent, and reports their fate.
func (q *Queue) dropUnsent(most int, fate records.Fate, at time.Duration) {
	first, created := q.takeUnsent(most)
	m := blockack.MPDU{MSDU: first, FirstSent: records.None}
	if len(created) == 1 {
		q.finishMPDU(&m, fate, at)
		return
	}
	finished := q.ledger.finishTimes(len(created))
	for i := range finished {
		finished[i] = at
	}
	q.finishAlike(&m, fate, created, finished)
}
