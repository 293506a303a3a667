package queue

import (
	"math/rand/v2"
	"time"

	"github.com/axsim/axsim/internal/radio/dot11"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/sim"
)

// Reception describes how the A-MPDU in flight reached its receiver, in a PPDU that has just ended.
type Reception struct {
	Start      time.Duration // of the PPDU
	DataStart  time.Duration // of its data field
	End        time.Duration // of the PPDU, or of the run if that came first
	Timing     phy.Timing
	Length     phy.Length // of its data field
	SymbolBits int        // N_DBPS
	Stretches  []Stretch  // at least one; the last reaches to the end of the A-MPDU
}

// elapsed is [phy.Timing.Elapsed], with a shortcut for the usual PPDU, since every MPDU asks.
func (r *Reception) elapsed(symbols int, symbol time.Duration) time.Duration {
	if r.Timing.Midambles.Period == 0 {
		return time.Duration(symbols) * symbol
	}
	return r.Timing.Elapsed(symbols, r.Length)
}

// Stretch is a part of an A-MPDU that has one error rate.
type Stretch struct {
	End       int // in bytes from the start of the A-MPDU
	ErrorRate phy.ErrorRate
}

// lossAcross returns the chance of losing the bytes from first to end − 1, which begin in the first stretch.
func lossAcross(stretches []Stretch, first, end int) float64 {
	survival := 1.0
	for ; len(stretches) > 1 && stretches[0].End < end; stretches = stretches[1:] {
		if stretches[0].End > first {
			survival *= 1 - stretches[0].ErrorRate.ForBytes(stretches[0].End-first)
			first = stretches[0].End
		}
	}
	return 1 - survival*(1-stretches[0].ErrorRate.ForBytes(end-first))
}

// Receive decides the fate on the air of each MPDU in flight, and returns the MPDUs and the bytes that were lost.
// An MPDU arrives at the end of the OFDM symbol that completes it.
func (q *Queue) Receive(r *Reception, random *rand.Rand) (lost, lostBytes int) {
	var (
		offset int     // of the MPDU in the A-MPDU
		size   int32   // of the last MPDU
		chance float64 // of losing an MPDU of that size, within the first of the stretches
	)
	stretches := r.Stretches
	symbol := r.Timing.Symbol()
	for _, seq := range q.Originator.InFlight() {
		m := q.Originator.At(seq)
		m.Attempts++
		if m.Attempts == 1 {
			m.FirstSent = r.Start
		}
		end := offset + int(m.Size)
		arrival := r.DataStart + r.elapsed(phy.SymbolsFor(end, r.SymbolBits), symbol)
		if len(stretches) > 1 && stretches[0].End < end {
			chance = lossAcross(stretches, offset+dot11.DelimiterBytes, end)
			size = 0
			for len(stretches) > 1 && stretches[0].End < end {
				stretches = stretches[1:]
			}
		} else if m.Size != size {
			size = m.Size
			chance = stretches[0].ErrorRate.ForBytes(int(size) - dot11.DelimiterBytes)
		}
		offset += m.PaddedSize()
		if chance == 1 || chance > 0 && random.Float64() < chance {
			lost++
			lostBytes += m.PaddedSize()
			continue
		}
		if arrival > r.End {
			continue
		}
		if q.recipient.Passes(seq, m) {
			q.finishMPDU(m, records.Delivered, arrival)
		} else {
			q.recipient.Accept(seq, m, arrival)
		}
	}
	return lost, lostBytes
}

// Resolve applies the reply to the A-MPDU in flight, and to any block-ack request that went with it.
func (q *Queue) Resolve(reply blockack.Reply, now time.Duration) blockack.Result {
	q.CatchUp(now)
	if reply == blockack.Answered {
		q.requests.Reset()
	}
	result := q.Originator.Resolve(reply, now)
	q.resolvedAt = now
	q.saturate(now)
	q.expire(now)
	return result
}

// RequestAt returns when the sender should send a block-ack request, or Never.
func (q *Queue) RequestAt() time.Duration {
	if q.Originator.NeedsRequest() {
		return q.requests.Until
	}
	return sim.Never
}

// ReceiveRequest hands the last block-ack request to the receiver.
func (q *Queue) ReceiveRequest(now time.Duration) {
	q.recipient.SkipTo(q.Originator.RequestStart(), now)
}

// RequestFailed notes that a block-ack request without data got no answer.
func (q *Queue) RequestFailed(now time.Duration, random *rand.Rand) {
	q.Originator.RequestFailed()
	q.requests.Fail(now)
	// A sender spends its backoff during the pause. Without this jitter, two that have collided would do so for ever.
	const jitter = time.Millisecond
	if q.requests.Until > now {
		q.requests.Until += time.Duration(random.Int64N(int64(jitter)))
	}
}
