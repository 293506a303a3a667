package blockack

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/axsim/axsim/records"
)

const subframe = 100 // bytes

// agreement joins the two ends, and notes the IDs of the packets that leave them.
type agreement struct {
	Originator
	recipient          Recipient
	sent               int64
	delivered, dropped []int64
}

func newAgreement(window, retryLimit int) *agreement {
	a := &agreement{}
	a.Originator = NewOriginator(window, retryLimit, new(Pool), func(m *MPDU, _ records.Fate, _ time.Duration) {
		a.dropped = append(a.dropped, m.ID)
	})
	a.recipient = NewRecipient(window, new(Pool), func(m *MPDU, _ records.Fate, _ time.Duration) {
		a.delivered = append(a.delivered, m.ID)
	})
	return a
}

// exchange sends the retries and up to so many new MPDUs, of which those that the air loses do not arrive.
func (a *agreement) exchange(fresh int, loses func(id int64) bool, reply Reply) Result {
	a.Resend(1 << 20)
	for range min(fresh, a.Free()) {
		a.Send(&MSDU{ID: a.sent, Bytes: 60}, []time.Duration{0}, subframe)
		a.sent++
	}
	for _, seq := range a.InFlight() {
		if m := a.At(seq); !loses(m.ID) {
			a.recipient.Accept(seq, m, 0)
		}
	}
	return a.Resolve(reply, 0)
}

// request sends a BAR, which is answered.
func (a *agreement) request() {
	a.Request()
	a.recipient.SkipTo(a.RequestStart(), 0)
	a.Resolve(Answered, 0)
}

func losing(ids ...int64) func(int64) bool {
	return func(id int64) bool { return slices.Contains(ids, id) }
}

func (a *agreement) wantDelivered(t *testing.T, want ...int64) {
	t.Helper()
	if !slices.Equal(a.delivered, want) {
		t.Errorf("delivered %v, want %v", a.delivered, want)
	}
}

func TestALostMPDUHoldsUpTheWindowAndThoseBehindIt(t *testing.T) {
	a := newAgreement(4, 0)
	result := a.exchange(4, losing(1), Answered)
	if result.Sent != 4 || result.Lost != 1 || result.Bytes != 180 {
		t.Errorf("got %+v, want 1 of 4 lost and 180 bytes acknowledged", result)
	}
	// The loss lies half a place before the middle, and the score's denominator is √(4 · ¼ · ¾ · 4 · 5 / 12).
	trend := result.Trend
	if math.Abs(trend.Score+0.5/math.Sqrt(1.25)) > 1e-12 || trend.Early != 1 || trend.EarlyLost != 0 {
		t.Errorf("the trend is %+v", trend)
	}
	a.wantDelivered(t, 0)
	if a.Start() != 1 || a.Free() != 1 || a.RetryBytes() != subframe {
		t.Errorf("the window starts at %d, with %d free and %d bytes to resend", a.Start(), a.Free(), a.RetryBytes())
	}
	a.exchange(4, losing(), Answered)
	a.wantDelivered(t, 0, 1, 2, 3, 4)
}

func TestABARReleasesWhatWaitedForADiscardedMPDU(t *testing.T) {
	a := newAgreement(4, 2)
	a.exchange(3, losing(0), Answered)
	a.exchange(0, losing(0), Answered)
	a.wantDelivered(t)
	if !slices.Equal(a.dropped, []int64{0}) || !a.NeedsRequest() {
		t.Fatalf("dropped %v, and a BAR is needed: %t", a.dropped, a.NeedsRequest())
	}
	a.request()
	a.wantDelivered(t, 1, 2)
	if a.NeedsRequest() {
		t.Error("an answered BAR is still needed")
	}
}

func TestABARMakesUpForALostBlockAck(t *testing.T) {
	a := newAgreement(4, 0)
	a.exchange(3, losing(2), Lost)
	if a.Packets() != 3 || !a.NeedsRequest() {
		t.Fatalf("%d packets are outstanding, and a BAR is needed: %t", a.Packets(), a.NeedsRequest())
	}
	a.request()
	if a.Packets() != 1 || a.Oldest().ID != 2 {
		t.Errorf("%d packets are outstanding, want only the lost one", a.Packets())
	}
}

// The runs are long enough for the sequence numbers to wrap.
func TestEachPacketIsDroppedOrDeliveredOnceAndInOrder(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		window := 1 + random.IntN(256)
		lossRate := random.Float64() / 2
		a := newAgreement(window, random.IntN(4))
		for a.sent < 2*sequences {
			reply := Answered
			if random.IntN(5) == 0 {
				reply = Lost
			}
			a.exchange(1+random.IntN(window), func(int64) bool { return random.Float64() < lossRate }, reply)
			if a.NeedsRequest() && random.IntN(2) == 0 {
				a.request()
			}
		}
		a.exchange(0, losing(), Answered)
		a.request()

		if !slices.IsSorted(a.delivered) {
			t.Errorf("seed %d: packets were delivered out of order", seed)
		}
		all := slices.Sorted(slices.Values(slices.Concat(a.delivered, a.dropped)))
		fates := int64(len(all))
		if fates != a.sent || int64(len(slices.Compact(all))) != a.sent {
			t.Errorf("seed %d: %d packets have %d fates, or one has two", seed, a.sent, fates)
		}
		if a.Packets() != 0 || a.Bytes() != 0 || a.RetryBytes() != 0 || a.Free() != window {
			t.Errorf("seed %d: the window is not empty at the end", seed)
		}
	}
}
