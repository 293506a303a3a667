// Package ratecontrol chooses MCSs from what a sender can know: predicted SINRs, the mean received power, and
// acknowledgments. It never sees a true channel. The standard leaves rate control to the implementation.
//
// The inner loop takes the highest MCS whose threshold the predicted SINR meets. The outer loop adds an [Offset] to
// the prediction, which each acknowledgment moves until the error rate settles at its target.
package ratecontrol

import (
	"math"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/phy"
)

const (
	// FadingMargin is the dB kept for frames whose MCS follows the mean received power, with no outer loop.
	FadingMargin = 3
	// robustErrorRate is the error rate for which the MCS of such frames is chosen, before that margin.
	robustErrorRate = 0.01
	// offsetStep is the outer loop's gain, in dB per acknowledgment and unit of error rate.
	offsetStep = 1.0
	// offsetRange bounds the outer loop, in dB.
	offsetRange = 30
)

// Config describes the MCSs that a link may use.
type Config struct {
	Lowest, Highest phy.MCS
	TargetErrorRate float64
	EVM             float32 // the transmitter's distortion, as a share of its power
	EstimationLoss  float64 // the share by which a noisy channel estimate raises noise and distortion
	ErrorFree       bool    // no SINR is predicted, and every MCS arrives
}

// Table holds the thresholds of the MCSs. It never changes, so links share it.
type Table struct {
	Config
	requiredDB     [phy.MaxMCS + 1]float64 // the effective SINR that meets the target error rate
	mostNoise      [phy.MaxMCS + 1]float64 // its inverse, as a ratio
	neededSNR      [phy.MaxMCS + 1]float64 // the SNR, as a ratio, that gives this SINR after the distortion
	robustSINR     [phy.MaxMCS + 1]float64 // as a ratio
	robustCapacity [phy.MaxMCS + 1]float64
	// negligibleAgeing is the rate of ageing below which the highest MCS lasts the longest PPDU.
	negligibleAgeing float64
}

// NewTable works out the thresholds.
func NewTable(config Config) *Table {
	const unreachable = 1e-6 // the inverse of the SNR that stands for an MCS which the distortion rules out
	t := &Table{Config: config}
	for m := range phy.MaxMCS + 1 {
		t.requiredDB[m] = m.RequiredSINR(phy.ErrorRate(config.TargetErrorRate))
		t.mostNoise[m] = phy.FromDB(-t.requiredDB[m])
		// The inverse of FlatSINR.
		t.neededSNR[m] = 1 / max(t.mostNoise[m]/(1+config.EstimationLoss)-float64(config.EVM), unreachable)
		t.robustSINR[m] = phy.FromDB(m.RequiredSINR(robustErrorRate) + FadingMargin)
		t.robustCapacity[m] = math.Log2(1 + t.robustSINR[m])
	}
	t.negligibleAgeing = leastHeadroom * t.mostNoise[t.Highest] / math.Pow(phy.MaxPPDU.Seconds(), 2)
	return t
}

// RequiredDB returns the effective SINR at which an MCS meets the target error rate.
func (t *Table) RequiredDB(m phy.MCS) float64 { return t.requiredDB[m] }

// NeededSNR returns the SNR, as a ratio, at which an MCS meets the target despite the transmitter's distortion.
func (t *Table) NeededSNR(m phy.MCS) float64 { return t.neededSNR[m] }

// RobustSINR returns the mean SINR, as a ratio, at which an MCS is safe without an outer loop.
func (t *Table) RobustSINR(m phy.MCS) float64 { return t.robustSINR[m] }

// RobustCapacity returns the Shannon capacity at that SINR, in bit/s/Hz.
func (t *Table) RobustCapacity(m phy.MCS) float64 { return t.robustCapacity[m] }

// Robust returns the highest MCS that is safe at a mean SNR.
func (t *Table) Robust(snr float64) phy.MCS {
	sinr := snr / (1 + snr*float64(t.EVM))
	m := t.Highest
	for m > t.Lowest && sinr < t.robustSINR[m] {
		m--
	}
	return m
}

// BitsAt returns the bits per tone that an SNR allows, rising evenly from one MCS to the next.
func (t *Table) BitsAt(snr float64) float64 {
	if snr >= t.neededSNR[t.Highest] {
		return t.Highest.BitsPerTone()
	}
	for m := t.Highest - 1; m >= t.Lowest; m-- {
		if snr >= t.neededSNR[m] {
			fraction := (snr - t.neededSNR[m]) / (t.neededSNR[m+1] - t.neededSNR[m])
			return m.BitsPerTone() + fraction*((m+1).BitsPerTone()-m.BitsPerTone())
		}
	}
	return 0
}

// FlatSINR returns the SINR, in dB, of a flat channel at an SNR: 1/SINR = (1/SNR + EVM)·(1 + EstimationLoss).
func (t *Table) FlatSINR(snr float64) float64 {
	return -phy.ToDB((1/snr + float64(t.EVM)) * (1 + t.EstimationLoss))
}

// Choice is an MCS and a number of streams, and what the sender expects of them.
type Choice struct {
	MCS       phy.MCS
	Streams   int
	Predicted float64 // the effective SINR in dB, or NaN
	Hopeless  bool    // even the lowest MCS is expected to fail

	// Shorten sets these.
	Room    int     // the bytes that can be sent before the link has aged too much; 0 for no limit
	lowered phy.MCS // the steps by which that has lowered the MCS
}

// Choose returns the highest MCS that meets the target on the predicted SINR of each tone.
func (t *Table) Choose(sinrs []float32, offset *Offset) Choice {
	// No effective SINR is above the mean, which is far cheaper and rules out some modulations.
	m := t.Highest
	mean := offset.Ratio() * float64(vec.Sum(sinrs)) / float64(len(sinrs))
	for m > t.Lowest && mean*t.mostNoise[m] < 1 {
		m--
	}
	predicted := m.EffectiveSINR(sinrs)
	for m > t.Lowest && predicted+offset.DB < t.requiredDB[m] {
		m--
		if !m.SameModulation(m + 1) {
			predicted = m.EffectiveSINR(sinrs)
		}
	}
	hopeless := predicted+offset.DB < t.requiredDB[t.Lowest]
	return Choice{MCS: m, Streams: 1, Predicted: predicted, Hopeless: hopeless}
}

// ChooseFlat is Choose for a channel that is known only by its mean SNR.
func (t *Table) ChooseFlat(snr float64, offset *Offset) Choice {
	m := t.Highest
	if t.ErrorFree {
		return Choice{MCS: m, Streams: 1, Predicted: math.NaN()}
	}
	predicted := t.FlatSINR(snr)
	for m > t.Lowest && predicted+offset.DB < t.requiredDB[m] {
		m--
	}
	return Choice{MCS: m, Streams: 1, Predicted: predicted}
}

// Learn moves an offset after an acknowledgment. The offset stands still where the MCS could not follow it.
func (t *Table) Learn(offset *Offset, used phy.MCS, lostShare float64) {
	step := offsetStep * (t.TargetErrorRate - lostShare)
	canRise := used < t.Highest || offset.DB < 0
	canFall := used > t.Lowest
	if step > 0 && canRise || step < 0 && canFall {
		offset.move(step)
	}
}

// Offset is the state of an outer loop.
type Offset struct {
	DB     float64 // what is added to a predicted SINR
	search search  // only for several streams without a beam
	ageing ageing

	ratio   float64 // the last result of Ratio
	ratioOf float64 // and the value of DB behind it
}

// Ratio returns the offset as a factor.
func (o *Offset) Ratio() float64 {
	if o.ratio == 0 || o.ratioOf != o.DB {
		o.ratio = phy.FromDB(o.DB)
		o.ratioOf = o.DB
	}
	return o.ratio
}
