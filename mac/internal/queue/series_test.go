package queue

import (
	"slices"
	"testing"
	"time"

	"github.com/axsim/axsim/internal/traffic"
	"github.com/axsim/axsim/mac/internal/blockack"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/sim"
)

// log keeps the records of packets.
type log struct{ packets []records.Packet }

func (l *log) Packet(p *records.Packet) { l.packets = append(l.packets, *p) }
func (l *log) PPDU(*records.PPDU)       {}

// seriesLog also takes series.
type seriesLog struct {
	log
	series int
}

func (l *seriesLog) Packets(first *records.Packet, created, finished []time.Duration) {
	l.series++
	for i := range created {
		packet := *first
		packet.ID += int64(i)
		packet.Created = created[i]
		packet.Finished = finished[i]
		l.Packet(&packet)
	}
}

// deafSink makes a queue take the packets of its flow one by one.
type deafSink struct{}

func (deafSink) Finish(int64, records.Fate, time.Duration) {}

// serve sends from a queue under random limits, errors and replies. It returns what the AP saw of it before each PPDU.
func serve(seed uint64, ledger *Ledger, catchUp func(*Queue, time.Duration)) (seen []int) {
	rng := sim.Stream(seed, "exchanges")
	air := sim.Stream(seed, "air")
	limits := Limits{Window: 1 + rng.IntN(256), RetryLimit: rng.IntN(4), MaxAMPDU: 1 << 16}
	switch seed % 8 {
	case 0:
		limits.MaxAMSDU = 500
	case 1:
		limits.Lifetime = 20 * ms
	case 2:
		limits.Packets = 400
	}
	var q Queue
	q.Init(limits, ledger)
	q.AddSource(0, traffic.NewPoisson(80e6, payload, sim.Stream(seed, "packets")))
	now := time.Duration(0)
	for range 60 {
		now += time.Duration(1+rng.IntN(3)) * ms
		catchUp(&q, now)
		if rng.IntN(3) > 0 { // other queues take their turns too
			continue
		}
		all, head := q.Backlog()
		seen = append(seen, all, head, q.HeldUpBytes(), int(q.WaitingSince()), q.Load(rng.IntN(30_000), 0, now))
		r := Reception{Start: now, DataStart: now, End: now + time.Duration(rng.IntN(900))*time.Microsecond}
		r.Timing = phy.Timing{Guard: 800, Midambles: phy.Midambles{Period: 10 * rng.IntN(2), Streams: 1}}
		r.Length = phy.Length{Symbols: 100}
		r.SymbolBits = 4900
		for end := rng.IntN(9000); len(r.Stretches) < 3; end += rng.IntN(9000) {
			r.Stretches = append(r.Stretches, Stretch{End: end, ErrorRate: []phy.ErrorRate{0, 0, 0, 0.2, 1}[rng.IntN(5)]})
		}
		lost, lostBytes := q.Receive(&r, air)
		now += ms
		result := q.Resolve([]blockack.Reply{blockack.Answered, blockack.Answered, blockack.Lost}[rng.IntN(3)], now)
		seen = append(seen, lost, lostBytes, result.Lost, int(result.Bytes), q.Len(), int(q.Bytes()))
	}
	q.Close(now)
	return seen
}

func TestASeriesFaresAsItsPacketsDoOneByOne(t *testing.T) {
	series := 0
	for seed := range uint64(64) {
		var want, single log
		var many seriesLog
		wantSeen := serve(seed, &Ledger{Observer: &want, Flows: []Flow{{Sink: deafSink{}}}}, (*Queue).CatchUp)
		for _, observer := range []records.Observer{&single, &many} {
			seen := serve(seed, &Ledger{Observer: observer, Flows: make([]Flow, 1)}, (*Queue).CatchUpFront)
			if !slices.Equal(seen, wantSeen) {
				t.Fatalf("seed %d: the AP saw %v, want %v", seed, seen, wantSeen)
			}
		}
		areEqual := slices.Equal(single.packets, want.packets) && slices.Equal(many.packets, want.packets)
		if len(want.packets) < 5000 || !areEqual {
			t.Fatalf("seed %d: the records of %d packets differ", seed, len(want.packets))
		}
		series += many.series
	}
	if series < 1000 {
		t.Errorf("only %d series were tried", series)
	}
}
