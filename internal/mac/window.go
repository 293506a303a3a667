package mac

import (
	"time"

	"github.com/axsim/axsim/records"
)

// MaxWindow is the largest block-ack window.
const MaxWindow = 256

// sequence is a sequence number, which wraps at 4096.
type sequence uint16

const sequences = 4096

func (s sequence) plus(n int) sequence     { return (s + sequence(n)) % sequences }
func (s sequence) since(from sequence) int { return int((s - from) % sequences) }

// mpdu is a packet that has a sequence number.
type mpdu struct {
	packet
	unresolved bool // neither acknowledged nor given up
	received   bool // the truth, which the sender learns from an acknowledgment
}

// window is the sender's side of a block-ack agreement.
type window struct {
	mpdus       *[MaxWindow]mpdu
	start, next sequence
	unresolved  int
	retryBytes  int        // what those to be sent again take in an A-MPDU
	flight      []sequence // sent and awaiting the acknowledgment
	resolvedAt  time.Duration
	skipped     bool // an MPDU was given up, and the receiver has not been told
}

func (w *window) at(seq sequence) *mpdu { return &w.mpdus[seq%MaxWindow] }

func (w *window) slide() {
	for w.start != w.next && !w.at(w.start).unresolved {
		w.start = w.start.plus(1)
	}
}

// backlog returns the most bytes that an A-MPDU could take now, and those of its first subframe.
// The queue must not be empty.
func (q *queue) backlog() (all, head int) {
	w, config := &q.window, &q.net.config
	head = padded(subframeBytes(q.oldest().bytes))
	all = w.retryBytes + q.waiting.bytesOfFirst(config.Window-w.next.since(w.start))
	return max(head, min(all, config.MaxAMPDU)), head
}

// load builds an A-MPDU of at most capacity bytes, retries first, and returns its size. The first
// MPDU is always taken. trailer is the size of a subframe that follows the data, or 0.
func (q *queue) load(capacity, trailer int, now time.Duration) (bytes int) {
	w := &q.window
	if w.mpdus == nil {
		w.mpdus = new([MaxWindow]mpdu)
	}
	capacity, used := min(capacity, q.net.config.MaxAMPDU), 0
	take := func(p *packet) bool {
		total := used + subframeBytes(p.bytes)
		if trailer > 0 {
			total = padded(total) + trailer
		}
		if used > 0 && total > capacity {
			return false
		}
		bytes, used = total, used+padded(subframeBytes(p.bytes))
		p.attempts++
		return true
	}
	for seq := w.start; seq != w.next; seq = seq.plus(1) {
		if m := w.at(seq); m.unresolved {
			if !take(&m.packet) {
				return bytes
			}
			w.retryBytes -= padded(subframeBytes(m.bytes))
			w.flight = append(w.flight, seq)
		}
	}
	for room := q.net.config.Window - w.next.since(w.start); room > 0 && q.waiting.size > 0 && take(q.waiting.at(0)); room-- {
		m := w.at(w.next)
		m.packet, m.unresolved, m.received = *q.waiting.pop(), true, false
		m.firstSent = now
		w.flight, w.next = append(w.flight, w.next), w.next.plus(1)
		w.unresolved++
	}
	return bytes
}

// resolve settles the MPDUs in flight, with or without an acknowledgment, and returns the share of
// them that the sender takes as lost.
func (q *queue) resolve(acknowledged bool, now time.Duration) (lostShare float64) {
	q.catchUp(now)
	w, lost := &q.window, 0
	for _, seq := range w.flight {
		m := w.at(seq)
		if acknowledged && m.received {
			q.release(m)
			continue
		}
		if lost++; int(m.attempts) == q.net.config.RetryLimit {
			q.abandon(m, records.RetryLimit, now)
		} else {
			w.retryBytes += padded(subframeBytes(m.bytes))
		}
	}
	lostShare = float64(lost) / float64(len(w.flight))
	w.flight, w.resolvedAt = w.flight[:0], now
	w.slide()
	q.topUp(now)
	q.expire(now)
	return lostShare
}

func (q *queue) release(m *mpdu) {
	m.unresolved = false
	q.window.unresolved--
	q.bytes -= int64(m.bytes)
}

// abandon gives up an MPDU. If it did arrive, its fate is the receiver's to report.
func (q *queue) abandon(m *mpdu, fate records.Fate, at time.Duration) {
	q.release(m)
	if q.window.skipped = true; !m.received {
		q.finish(&m.packet, fate, at)
	}
}
