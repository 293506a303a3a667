package traces

import (
	"math"
	"time"

	"github.com/axsim/axsim/internal/output/stats"
)

// Drift describes a figure that still changed after the warm-up.
type Drift struct {
	Figure string `json:"figure"` // its key, such as down.delay_ms.mean
	Early  Figure `json:"early"`  // its mean over the first quarter of the measured time
	Late   Figure `json:"late"`   // and over the second half
}

// The measured time is cut into batches. A figure drifts if its first quarter differs from its second half by more
// than chance explains, and if that moves its mean over all batches by more than a tolerance.
const (
	batches          = 20
	standardErrors   = 5
	goodputTolerance = 0.05
	delayTolerance   = 0.2
)

// settlingTally follows one direction's figures through the measured time.
type settlingTally [batches]batchTally

type batchTally struct {
	bytes, packets int64 // the packets, and their delay, leave out saturated flows
	delay          float64
}

func (t *batchTally) count(bytes int64, delays *delaySeries, saturated bool) {
	t.bytes += bytes
	if !saturated {
		t.packets += int64(len(delays.each))
		t.delay += float64(delays.sum)
	}
}

// drifts takes the keys of the two figures.
func (t *settlingTally) drifts(goodputKey, delayKey string, span time.Duration) (drifts []Drift) {
	var goodputs, delays [batches]float64
	for i, batch := range t {
		goodputs[i] = batches * stats.Mbps(batch.bytes, span)
		delays[i] = batch.delay / float64(batch.packets) / 1e6
	}
	drifts = appendDrift(drifts, goodputKey, goodputs, goodputTolerance)
	return appendDrift(drifts, delayKey, delays, delayTolerance)
}

func appendDrift(drifts []Drift, key string, values [batches]float64, tolerance float64) []Drift {
	whole := stats.Of(values[:])
	if whole.N < batches { // there are too few packets to tell
		return drifts
	}
	early := stats.Of(values[:batches/4])
	late := stats.Of(values[batches/2:])
	standardError := late.Deviation() * math.Sqrt(1/float64(early.N)+1/float64(late.N))
	isReal := math.Abs(early.Mean()-late.Mean()) > standardErrors*standardError
	matters := math.Abs(whole.Mean()-late.Mean()) > tolerance*late.Mean()
	if !isReal || !matters {
		return drifts
	}
	return append(drifts, Drift{Figure: key, Early: Figure(early.Mean()), Late: Figure(late.Mean())})
}
