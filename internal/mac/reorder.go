package mac

import (
	"time"

	"github.com/axsim/axsim/records"
)

// reorderBuffer is the receiver's side of a block-ack agreement. It goes by sequence numbers alone.
type reorderBuffer struct {
	expected sequence
	held     int
	places   *[MaxWindow]place
}

type place struct {
	packet
	taken bool
}

func (r *reorderBuffer) eachHeld(visit func(*packet)) {
	for i := 0; r.held > 0 && i < MaxWindow; i++ {
		if p := &r.places[r.expected.plus(i)%MaxWindow]; p.taken {
			visit(&p.packet)
		}
	}
}

// accept takes an MPDU off the air, and delivers whatever is then in order.
func (q *queue) accept(seq sequence, p *packet, at time.Duration) {
	r := &q.reorder
	ahead := seq.since(r.expected)
	if ahead == 0 && r.held == 0 {
		r.expected = seq.plus(1)
		q.finish(p, records.Delivered, at)
		return
	}
	if ahead >= sequences/2 {
		return // delivered before
	}
	if size := q.net.config.Window; ahead >= size {
		q.skipTo(seq.plus(sequences-size+1), at)
	}
	if r.places == nil {
		r.places = new([MaxWindow]place)
	}
	if free := &r.places[seq%MaxWindow]; !free.taken {
		*free = place{*p, true}
		r.held++
	}
	q.skipTo(r.expected, at)
}

// skipTo stops waiting for MPDUs before start, as a block-ack request asks.
func (q *queue) skipTo(start sequence, at time.Duration) {
	r := &q.reorder
	gaps := start.since(r.expected)
	if gaps >= sequences/2 {
		return
	}
	for ; ; r.expected, gaps = r.expected.plus(1), gaps-1 {
		if r.held > 0 && r.places[r.expected%MaxWindow].taken {
			p := &r.places[r.expected%MaxWindow]
			p.taken, r.held = false, r.held-1
			q.finish(&p.packet, records.Delivered, at)
		} else if gaps <= 0 {
			return
		}
	}
}

// announceStart tells the receiver where the sender's window starts.
func (q *queue) announceStart(start sequence, at time.Duration) {
	q.skipTo(start, at)
	q.window.skipped = q.window.skipped && start != q.window.start
}
