package queue

import (
	"math/rand/v2"
	"time"

	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/sim"
)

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
