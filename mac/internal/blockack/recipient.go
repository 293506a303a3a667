package blockack

import (
	"time"

	"github.com/axsim/axsim/records"
)

// Recipient is the receiver's end of an agreement: the reordering buffer (IEEE 802.11-2016, 10.24.7.6.2).
// It goes by sequence numbers alone. A number in the half of the space before the expected one is old.
type Recipient struct {
	size    int // of the window
	deliver func(m *MPDU, fate records.Fate, at time.Duration)

	expected Sequence // WinStartB
	held     int
	pool     *Pool
	buffer   ring // a place is in use if its MPDU is marked as received; nil while none is held
}

// NewRecipient returns an empty buffer. It calls deliver for each MPDU, in order, with the fate Delivered.
// The pool must serve recipients alone, since their rings come back without marks.
func NewRecipient(size int, pool *Pool, deliver func(*MPDU, records.Fate, time.Duration)) Recipient {
	return Recipient{size: size, pool: pool, deliver: deliver}
}

// Passes is a shortcut for Accept, for MPDUs with consecutive numbers. If they are next in order and none is held, it
// marks them as received and leaves their delivery to the caller. Otherwise it does nothing.
func (r *Recipient) Passes(first Sequence, mpdus []MPDU) bool {
	if first != r.expected || r.held > 0 {
		return false
	}
	for i := range mpdus {
		mpdus[i].Received = true
	}
	r.expected = first.Plus(len(mpdus))
	return true
}

// Accept takes an MPDU off the air, marks it as received, and delivers whatever is then in order.
func (r *Recipient) Accept(seq Sequence, m *MPDU, at time.Duration) {
	m.Received = true
	ahead := seq.Since(r.expected)
	if ahead >= sequences/2 {
		return // it was delivered before
	}
	if ahead >= r.size { // the window moves until the MPDU is its last
		r.SkipTo(seq.Plus(sequences-r.size+1), at)
	}
	r.hold(seq, m)
	r.SkipTo(r.expected, at)
}

func (r *Recipient) hold(seq Sequence, m *MPDU) {
	if r.buffer == nil {
		r.buffer = r.pool.take(r.size)
	}
	place := r.buffer.at(seq)
	if place.Received {
		return // a duplicate
	}
	storage := place.More[:0]
	*place = *m
	storage = append(storage, m.More...)
	place.More = storage
	r.held++
}

// SkipTo stops waiting for the MPDUs before start, as a BAR asks, and delivers whatever is then in order.
func (r *Recipient) SkipTo(start Sequence, at time.Duration) {
	toSkip := start.Since(r.expected)
	if toSkip >= sequences/2 {
		return
	}
	for {
		if r.held > 0 && r.buffer.at(r.expected).Received {
			m := r.buffer.at(r.expected)
			m.Received = false
			r.held--
			r.deliver(m, records.Delivered, at)
		} else if toSkip <= 0 {
			break
		}
		r.expected = r.expected.Plus(1)
		toSkip--
	}
	if r.held == 0 && r.buffer != nil {
		r.pool.give(r.buffer)
		r.buffer = nil
	}
}

// Resynchronise stands in for setting the agreement up anew, when the originator's window has moved far ahead.
// Without it, a recipient that has heard nothing for half of all sequence numbers would take new MPDUs for old ones.
func (r *Recipient) Resynchronise(start Sequence, at time.Duration) {
	if lag := start.Since(r.expected); lag > sequences/4 && lag < sequences/2 {
		r.SkipTo(start, at)
	}
}

// EachHeld visits the MPDUs that wait for an earlier one.
func (r *Recipient) EachHeld(visit func(*MPDU)) {
	for i := range r.buffer {
		if m := r.buffer.at(r.expected.Plus(i)); m.Received {
			visit(m)
		}
	}
}
