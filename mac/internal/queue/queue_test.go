package queue

import (
	"slices"
	"testing"
	"time"

	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/sim"
)

const (
	ms      = time.Millisecond
	payload = 100 // bytes, whose subframe has 4 + 26 + 8 + 100 + 4 = 142, and 144 with its padding
)

// arrivals is a source with a packet at each of its times.
type arrivals []time.Duration

func (a *arrivals) Next() (time.Duration, int, bool) {
	if len(*a) == 0 {
		return 0, 0, false
	}
	at := (*a)[0]
	*a = (*a)[1:]
	return at, payload, true
}

type fate struct {
	created, finished time.Duration
	fate              records.Fate
}

type fates []fate

func (f *fates) Packet(p *records.Packet) { *f = append(*f, fate{p.Created, p.Finished, p.Fate}) }
func (f *fates) PPDU(*records.PPDU)       {}

func newQueue(limits Limits, times ...time.Duration) (*Queue, *fates) {
	q := &Queue{}
	seen := &fates{}
	q.Init(limits, &Ledger{Observer: seen, Flows: make([]Flow, 1)})
	source := arrivals(times)
	q.AddSource(0, &source)
	return q, seen
}

func TestFatesDoNotDependOnWhenTheQueueCatchesUp(t *testing.T) {
	want := fates{
		{2 * ms, 2 * ms, records.QueueFull},
		{0, 5 * ms, records.Expired},
		{1 * ms, 6 * ms, records.Expired},
		{5 * ms, 10 * ms, records.Expired}, // it takes the place that is freed at the same instant
	}
	for name, step := range map[string]time.Duration{"often": ms / 4, "once": 12 * ms} {
		t.Run(name, func(t *testing.T) {
			q, seen := newQueue(Limits{Packets: 2, Lifetime: 5 * ms, Window: 64}, 0, 1*ms, 2*ms, 5*ms, 9*ms)
			for now := step; now <= 12*ms; now += step {
				q.CatchUp(now)
			}
			if !slices.Equal(*seen, want) || q.Len() != 1 {
				t.Errorf("got %v with %d left, want %v with 1", *seen, q.Len(), want)
			}
		})
	}
}

// oneByOne hides that a source can give many packets at once.
type oneByOne struct{ traffic.Source }

func TestPacketsThatArriveTogetherFareAsThoseThatArriveOneByOne(t *testing.T) {
	for seed := range uint64(100) {
		rng := sim.Stream(seed, "limits")
		limits := Limits{Packets: rng.IntN(200), Lifetime: time.Duration(rng.IntN(30)) * ms, Window: 64}
		var seen [2]fates
		for i := range seen {
			source := traffic.NewPoisson(8e6, payload, sim.Stream(seed, "packets"))
			if i == 1 {
				source = oneByOne{source}
			}
			var q Queue
			q.Init(limits, &Ledger{Observer: &seen[i], Flows: make([]Flow, 2)})
			q.AddSource(0, source)
			if seed%2 == 0 {
				q.AddSaturated(1, payload, 20*ms, 30*ms)
			}
			for now := time.Duration(0); now < 60*ms; now += time.Duration(rng.IntN(20_000)) * time.Microsecond {
				q.CatchUp(now)
			}
			q.Close(60 * ms)
		}
		if len(seen[0]) < 400 || !slices.Equal(seen[0], seen[1]) {
			t.Fatalf("seed %d, %+v: the fates of %d and of %d packets differ", seed, limits, len(seen[0]), len(seen[1]))
		}
	}
}

func TestLoadStopsAtTheFirstLimit(t *testing.T) {
	const plenty = 1 << 20
	for name, c := range map[string]struct {
		limits                          Limits
		capacity, trailer, mpdus, bytes int
	}{
		"the backlog":     {Limits{Window: 64, MaxAMPDU: plenty}, plenty, 0, 5, 4*144 + 142},
		"the window":      {Limits{Window: 3, MaxAMPDU: plenty}, plenty, 0, 3, 2*144 + 142},
		"the A-MPDU size": {Limits{Window: 64, MaxAMPDU: 300}, plenty, 0, 2, 144 + 142},
		"the capacity":    {Limits{Window: 64, MaxAMPDU: plenty}, 2*144 + 141, 0, 2, 144 + 142},
		"a trailer":       {Limits{Window: 64, MaxAMPDU: plenty}, 300, 28, 1, 144 + 28},
		"no aggregation":  {Limits{Window: 64}, plenty, 0, 1, 142},
		// Each packet of an A-MSDU takes 14 + 8 + 100 bytes, and 124 with its padding.
		"two in an A-MSDU": {Limits{Window: 1, MaxAMPDU: plenty, MaxAMSDU: 300}, plenty, 0, 1, 34 + 124 + 122},
	} {
		t.Run(name, func(t *testing.T) {
			q, _ := newQueue(c.limits, 0, 0, 0, 0, 0)
			q.CatchUp(0)
			bytes := q.Load(c.capacity, c.trailer, 0)
			if mpdus := len(q.Originator.InFlight()); mpdus != c.mpdus || bytes != c.bytes {
				t.Errorf("got %d MPDUs in %d bytes, want %d in %d", mpdus, bytes, c.mpdus, c.bytes)
			}
		})
	}
}
