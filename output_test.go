package axsim_test

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/axsim/axsim"
	"github.com/axsim/axsim/internal/testkit"
	"github.com/axsim/axsim/internal/testkit/simtest"
	"github.com/axsim/axsim/records"
	"github.com/axsim/axsim/scheduler"
)

const brief = "stations.count=6 radio.bandwidth=20 warmup=50ms duration=250ms "

func TestTheFilesAgreeWithThePacketTrace(t *testing.T) {
	out := t.TempDir()
	const overloaded = "traffic.0.rate=70Mbps mac.queue_limit=100 traces=packets throughput_bin=3ms"
	result := simtest.Simulate(t, brief+overloaded, axsim.WithOutput(out, false))
	var delays []float64
	byBin := map[[2]int]float64{}
	byStation := map[int]float64{}
	packets := testkit.ReadCSV(t, filepath.Join(out, "packets.csv"))
	for _, p := range packets {
		if end := p.Float("finished_s"); p["fate"] == "delivered" && end >= 0.05 {
			delays = append(delays, 1e3*(end-p.Float("created_s")))
			byBin[[2]int{int(math.Round(end*1e9)-50e6) / 3e6, p.Int("station")}] += 8e-6 * p.Float("bytes")
			byStation[p.Int("station")] += 8e-6 * p.Float("bytes") / 0.25
		}
	}
	bins := testkit.ReadCSV(t, filepath.Join(out, "throughput.csv"))
	for i, row := range bins {
		seconds := min(0.003, 0.3-row.Float("time_s")) // the last bin is shorter
		testkit.Near(t, "a bin", row.Float("goodput_mbps"), byBin[[2]int{i / 6, i % 6}]/seconds, 1e-5)
	}
	var sum, squares float64
	for i, row := range testkit.ReadCSV(t, filepath.Join(out, "stations.csv")) {
		testkit.Near(t, "a station", row.Float("goodput_mbps"), byStation[i], 1e-5)
		sum += byStation[i]
		squares += byStation[i] * byStation[i]
	}
	testkit.Near(t, "goodput", float64(result.Down.Goodput), sum, 1e-6)
	testkit.Near(t, "Jain's index", float64(result.Down.Jain), sum*sum/6/squares, 1e-9)
	slices.Sort(delays)
	delay := result.Down.Delay
	for percent, got := range map[int]float64{50: float64(delay.P50), 95: float64(delay.P95), 99: float64(delay.P99)} {
		testkit.Near(t, "a quantile", got, delays[len(delays)*percent/100], 0.008*got)
	}
	if len(bins) != 84*6 || int64(len(packets)) != result.Down.Packets.Offered {
		t.Errorf("%d bins and %d packets", len(bins), len(packets))
	}
}

func TestOutputAndTracesChangeNoResult(t *testing.T) {
	plain, plainResult := simtest.Record(t, brief)
	traced, tracedResult := simtest.Record(t, brief+"traces=[packets,ppdus]", axsim.WithOutput(t.TempDir(), false))
	if !bytes.Equal(plainResult.JSON(), tracedResult.JSON()) || !reflect.DeepEqual(plain.Packets, traced.Packets) {
		t.Error("the runs differ")
	}
}

func TestAStationsPlaceAndArrivalsAreItsOwn(t *testing.T) {
	trace := func(settings string) (x float64, arrivals []time.Duration) {
		r, result := simtest.Record(t, brief+settings)
		for _, p := range r.Packets {
			if p.Station == 2 {
				arrivals = append(arrivals, p.Created)
			}
		}
		slices.Sort(arrivals)
		return result.Stations[2].X, arrivals
	}
	x, arrivals := trace("")
	sameX, same := trace("stations.count=9 scheduler.name=su")
	otherX, other := trace("seed=2")
	if x != sameX || !slices.Equal(arrivals, same) || x == otherX || slices.Equal(arrivals, other) {
		t.Error("streams depend on other stations or the scheduler, or not on the seed")
	}
}

func TestAnInterruptedRunLeavesNothing(t *testing.T) {
	parent := filepath.Join(t.TempDir(), "new")
	ctx, cancel := context.WithCancel(t.Context())
	out := filepath.Join(parent, "out")
	_, err := axsim.Run(ctx, simtest.Load(t, brief+"traces=packets"), axsim.WithOutput(out, false),
		axsim.WithProgress(func(done float64) {
			if done > 0.5 {
				_, err := axsim.Run(t.Context(), simtest.Load(t, brief), axsim.WithOutput(out, true))
				cancel()
				if !errors.Is(err, axsim.ErrBadInput) {
					t.Errorf("a second run in the folder gave %v", err)
				}
			}
		}))
	if _, statErr := os.Stat(parent); !errors.Is(err, context.Canceled) || !errors.Is(statErr, fs.ErrNotExist) {
		t.Errorf("got %v, and the folder: %v", err, statErr)
	}
}

func TestAnIllegalPlanEndsTheRun(t *testing.T) {
	twice := simtest.Planner(func(s *scheduler.Snapshot, plan *scheduler.Plan) {
		plan.Assign(0, s.Ready[0], s.Ready[0])
	})
	_, err := axsim.Run(t.Context(), simtest.Load(t, brief), axsim.WithScheduler("twice", twice))
	if err == nil || !strings.Contains(err.Error(), "is served twice") {
		t.Errorf("got %v, want an error that says that a station is served twice", err)
	}
}

// packetsAt is a flow with packets of one size at the given microseconds.
func packetsAt(station int, direction records.Direction, bytes int, times ...time.Duration) axsim.Option {
	return axsim.WithFlow(station, direction, records.BestEffort, func() (at time.Duration, _ int, ok bool) {
		ok = len(times) > 0
		if ok {
			at = times[0] * time.Microsecond
			times = times[1:]
		}
		return at, bytes, ok
	})
}

func TestAFlowThatRunsBackwardsIsBadInput(t *testing.T) {
	_, err := axsim.Run(t.Context(), simtest.Load(t, brief), packetsAt(0, records.Down, 100, 5000, 4000))
	if !errors.Is(err, axsim.ErrBadInput) {
		t.Errorf("got %v", err)
	}
}

func TestALongerRunAllocatesNoMore(t *testing.T) {
	for _, more := range []string{
		"mac.uplink=ofdma", "mac.uplink=ofdma stations.speed=10km/h", "scheduler.name=refined stations.speed=4km/h",
		"scheduler.name=su", "scheduler.name=su bss=[{},{}]",
	} {
		allocations := func(duration string) float64 {
			return testing.AllocsPerRun(1, func() {
				settings := brief + twoWay + " traces=[packets,ppdus] " + more + " duration=" + duration
				simtest.Simulate(t, settings, axsim.WithOutput(t.TempDir(), false))
			})
		}
		short := allocations("1s")
		long := allocations("4s")
		if long > short+1000 { // over some 10,000 more PPDUs
			t.Errorf("%s: %v allocations, then %v", more, short, long)
		}
	}
}

const twoWay = " traffic.1.direction=up traffic.1.rate=3Mbps traffic.1.size=301 " +
	"traffic.2.ac=vo traffic.2.rate=20kbps traffic.2.size=20"
