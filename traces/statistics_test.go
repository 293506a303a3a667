package traces_test

import (
	"bytes"
	"math"
	"testing"
	"time"

	"github.com/axsim/axsim/internal/testkit"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/sim"
	"github.com/axsim/axsim/traces"
)

const ms = time.Millisecond

// newStatistics measures from 10 to 20 ms.
func newStatistics(t *testing.T, flows ...traces.FlowSetting) *traces.Statistics {
	t.Helper()
	statistics, err := traces.NewStatistics(traces.Setting{From: 10 * ms, To: 20 * ms, Flows: flows})
	testkit.Must(t, err)
	return statistics
}

func TestBadSettingsAreErrors(t *testing.T) {
	for name, setting := range map[string]traces.Setting{
		"no measured time": {},
		"negative start":   {From: -1, To: ms},
		"negative station": {To: ms, Flows: []traces.FlowSetting{{Up: []int{-1}}}},
		"unknown category": {To: ms, Flows: []traces.FlowSetting{{AC: 4}}},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := traces.NewStatistics(setting); err == nil {
				t.Error("the setting was accepted")
			}
		})
	}
}

func TestASeriesCountsAsItsPacketsDo(t *testing.T) {
	rng := sim.Stream(1, "series")
	flow := traces.FlowSetting{Down: []int{0, 1}}
	together := newStatistics(t, flow)
	oneByOne := newStatistics(t, flow)
	for range 500 {
		packet := records.Packet{Station: rng.IntN(2), Bytes: 1 + rng.IntN(1500), Fate: records.Fate(rng.IntN(3))}
		packet.Created = time.Duration(rng.Int64N(int64(12 * ms)))
		packet.Finished = packet.Created + packet.Created/2
		var created, finished []time.Duration
		first := packet
		for range rng.IntN(80) {
			created = append(created, packet.Created)
			finished = append(finished, packet.Finished)
			oneByOne.Packet(&packet)
			gap := time.Duration(rng.IntN(30_000))
			packet.Created += gap
			packet.Finished += gap + time.Duration(rng.IntN(10_000))
		}
		together.Packets(&first, created, finished)
	}
	got := together.Summary()
	want := oneByOne.Summary()
	var gotStations, wantStations bytes.Buffer
	got.WriteStations(&gotStations)
	want.WriteStations(&wantStations)
	areEqual := bytes.Equal(got.JSON(), want.JSON()) && gotStations.String() == wantStations.String()
	if want.Down.Packets.Delivered == 0 || !areEqual {
		t.Errorf("got %s%s, want %s%s", got.JSON(), &gotStations, want.JSON(), &wantStations)
	}
}

func TestPacketsByHand(t *testing.T) {
	statistics := newStatistics(t, traces.FlowSetting{Down: []int{0, 1, 2}})
	for _, packet := range []records.Packet{
		{Station: 0, Bytes: 1250, Created: 1 * ms, Finished: 2 * ms},  // within the warm-up
		{Station: 0, Bytes: 1250, Created: 9 * ms, Finished: 11 * ms}, // offered before, delivered within
		{Station: 1, Bytes: 2500, Created: 11 * ms, Finished: 15 * ms},
		{Station: 1, Bytes: 1250, Created: 12 * ms, Finished: 12 * ms, Fate: records.QueueFull},
		{Station: 1, Bytes: 1250, Created: 19 * ms, Finished: records.None, Fate: records.Pending},
	} {
		statistics.Packet(&packet)
	}
	summary := statistics.Summary()
	down := summary.Down
	testkit.Near(t, "the offered rate", float64(down.Offered), 4, 1e-12)
	testkit.Near(t, "the goodput", float64(down.Goodput), 3, 1e-12)
	testkit.Near(t, "the mean delay", float64(down.Delay.Mean), 3, 1e-12)
	testkit.Near(t, "Jain's index of 1, 2 and the silent 0", float64(down.Jain), 9.0/(3*5), 1e-12)
	if want := (traces.Packets{Offered: 5, Delivered: 3, Dropped: 1, Pending: 1}); down.Packets != want {
		t.Errorf("the packets are %+v, want %+v", down.Packets, want)
	}
	if len(summary.Stations) != 3 || !math.IsNaN(summary.Stations[2].X) {
		t.Errorf("the stations are %+v, want three without a position", summary.Stations)
	}
	if again := statistics.Summary(); !bytes.Equal(again.JSON(), summary.JSON()) {
		t.Error("a second summary differs from the first")
	}
}

func TestAirtimeCountsEachMomentOfTheMeasuredTimeOnce(t *testing.T) {
	statistics := newStatistics(t)
	for _, ppdu := range []records.PPDU{
		{Start: 9 * ms, Duration: 2 * ms, Use: records.ForSounding},
		{Start: 12 * ms, Duration: 2 * ms, Use: records.InCollision},
		{Start: 12 * ms, Duration: 3 * ms, Use: records.InCollision},
		{Start: 18 * ms, Duration: 5 * ms, Use: records.ForData},
	} {
		statistics.PPDU(&ppdu)
	}
	airtime := statistics.Summary().Airtime
	testkit.Near(t, "sounding", float64(airtime.Sounding), 0.1, 1e-12)
	testkit.Near(t, "collisions", float64(airtime.Collision), 0.3, 1e-12)
	testkit.Near(t, "data", float64(airtime.Data), 0.2, 1e-12)
	testkit.Near(t, "idle time", float64(airtime.Idle), 0.4, 1e-12)
}

func TestJitterAndMeanMCSByHand(t *testing.T) {
	statistics := newStatistics(t, traces.FlowSetting{Down: []int{0}}, traces.FlowSetting{Down: []int{0}})
	for _, packet := range []records.Packet{
		{Created: 10 * ms, Finished: 11 * ms},
		{Created: 10 * ms, Finished: 19 * ms, Flow: 1}, // the delay of another flow is no jitter
		{Created: 11 * ms, Finished: 15 * ms},
		{Created: 14 * ms, Finished: 16 * ms},
	} {
		statistics.Packet(&packet)
	}
	for _, user := range []records.User{
		{MCS: 11, MPDUs: 1}, {MCS: 3, Streams: 2, MPDUs: 3}, {MPDUs: 1, Null: true},
	} {
		statistics.PPDU(&records.PPDU{Start: 12 * ms, Duration: ms, Frame: records.Data, Users: []records.User{user}})
	}
	row := statistics.Summary().Stations[0]
	testkit.Near(t, "the jitter of 1, 4 and 2 ms", float64(row.Jitter), (3+2)/2.0, 1e-12)
	testkit.Near(t, "the mean MCS", float64(row.MeanMCS), (11+3*3)/4.0, 1e-12)
	testkit.Near(t, "the mean streams", float64(row.MeanStreams), (1+3*2)/4.0, 1e-12)
}

func TestDelaysSayWhatTheyMeasure(t *testing.T) {
	statistics := newStatistics(t, traces.FlowSetting{Down: []int{0}, Saturated: true}, traces.FlowSetting{Down: []int{1}})
	for _, packet := range []records.Packet{
		{Created: 1 * ms, Finished: 19 * ms},
		{Station: 1, Flow: 1, Created: 1 * ms, Finished: 2 * ms, Fate: records.Expired}, // within the warm-up
		{Station: 1, Flow: 1, Created: 11 * ms, Finished: 13 * ms},
		{Station: 1, Flow: 1, Created: 12 * ms, Finished: 17 * ms, Fate: records.Expired},
	} {
		statistics.Packet(&packet)
	}
	summary := statistics.Summary()
	rest := summary.Unsaturated.Down
	if !summary.Down.Saturated || rest.Saturated || summary.Stations[1].Saturated {
		t.Error("exactly the traffic with the saturated flow must be marked")
	}
	testkit.Near(t, "the delay of the other flow", float64(rest.Delay.Mean), 2, 1e-12)
	testkit.Near(t, "the share that it omits", float64(rest.DelayOmits), 0.5, 1e-12)
}
