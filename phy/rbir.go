package phy

import (
	"math"
	"slices"
	"sync"
)

// The tables are indexed by the exponent and top mantissa bits of a float32, which spares a
// logarithm per tone: 8 steps an octave from 2⁻¹⁰ to 2¹⁵ (−30 to 45 dB).
const (
	stepShift  = 20               // leaves 3 of the 23 mantissa bits
	firstBits  = (127 - 10) << 23 // the bits of 2⁻¹⁰
	tableSteps = 25 * 8
)

// saturated is the loss of information, in bits, below which the tables cannot be inverted.
const saturated = 1e-9

// lossTable holds log₂M − Φ(γ), the information that noise takes from a symbol. Unlike Φ it keeps
// its precision at high SINR.
type lossTable struct {
	atStep [tableSteps + 2]float64
	lines  [256]line // by step: the line to the next step. A byte as the index needs no check of its bounds
}

// line is a loss as intercept + slope·γ.
type line struct{ intercept, slope float64 }

// lossTables holds a table for each constellation, by its bits. Each is computed when it is first used.
var lossTables = func() (tables [maxToneBits + 1]func() *lossTable) {
	for _, s := range schemes {
		tables[s.bits] = sync.OnceValue(func() *lossTable { return newLossTable(s.bits) })
	}
	return tables
}()

// tableSINR returns the SINR at a step of the tables.
func tableSINR(step int) float64 {
	return float64(math.Float32frombits(uint32(firstBits + step<<stepShift)))
}

func newLossTable(bits int) *lossTable {
	var table lossTable
	loss := &table.atStep
	for step := range loss {
		sinr := tableSINR(step)
		if bits == 1 {
			loss[step] = pamLoss(2, 2*sinr) // only the in-phase half of the noise counts
		} else {
			loss[step] = 2 * pamLoss(1<<(bits/2), sinr) // square QAM is two PAMs
		}
	}
	for step := range tableSteps + 1 {
		slope := (loss[step+1] - loss[step]) / (tableSINR(step+1) - tableSINR(step))
		table.lines[step] = line{intercept: loss[step] - slope*tableSINR(step), slope: slope}
	}
	return &table
}

// at returns the loss at an SINR, or at the nearer end of the table.
func (t *lossTable) at(sinr float32) float64 {
	bits := min(max(math.Float32bits(sinr), firstBits), firstBits+tableSteps<<stepShift)
	line := &t.lines[uint8((bits-firstBits)>>stepShift)]
	return line.intercept + line.slope*float64(math.Float32frombits(bits))
}

// stepAbove returns the last step whose loss is greater than the given one, or the first step.
func (t *lossTable) stepAbove(loss float64) (step int) {
	// Positive numbers compare as their bits do, which spares a branch that would be mispredicted.
	wanted := math.Float64bits(loss)
	for stride := 1 << 7; stride > 0; stride /= 2 {
		next := min(step+stride, tableSteps)
		above := int(int64(wanted-math.Float64bits(t.atStep[next])) >> 63) // all ones or 0
		step += (next - step) & above
	}
	return step
}

// pamLoss returns E[log₂ Σ_k exp((u² − (u + d·(m−k))²)/2)] over the sent level m and u ~ N(0, 1),
// where d is the distance between levels: the RBIR formula of IEEE 802.11-14/0571 on one axis.
func pamLoss(levels int, snr float64) float64 {
	// The trapezoidal rule takes the mean over u. Its reach and step are in standard deviations.
	const (
		reach      = 8.0
		step       = 0.25
		negligible = -50 // an exponent below this adds nothing to a sum of at least 1
	)
	d := math.Sqrt(12 * snr / float64(levels*levels-1))
	total := 0.0
	terms := make([]float64, 2*levels-1) // by m − k
	for u := -reach; u <= reach; u += step {
		for i := range terms {
			gap := d * float64(i-levels+1)
			terms[i] = 0
			exponent := -gap * (u + gap/2)
			if gap != 0 && exponent > negligible { // Log1p adds the term for k = m
				terms[i] = math.Exp(exponent)
			}
		}
		// Each window of terms is a tail of the lower half and a head of the upper. The product spares logarithms.
		for i := levels - 2; i >= 0; i-- {
			terms[i] += terms[i+1]
		}
		upper := 0.0
		excess := 0.0               // of the product of the sums over 1
		for m := range levels / 2 { // the other half mirrors these
			upper += terms[m+levels-1]
			others := terms[m] + upper
			excess += others + excess*others
		}
		total += math.Exp(-u*u/2) * math.Log1p(excess)
	}
	return total * step / math.Sqrt(2*math.Pi) / float64(levels/2) * math.Log2E
}

// EffectiveSINR maps per-tone SINRs (linear) to the flat SINR, in dB, that gives the MCS's
// constellation the same mutual information: Φ⁻¹(mean Φ(γ)), the RBIR method of TGax.
// Where every tone is so good that Φ is flat, it returns the limit of that, the worst tone.
func (m MCS) EffectiveSINR(sinrs []float32) float64 {
	if len(sinrs) == 0 {
		panic("phy: an effective SINR needs at least one tone")
	}
	table := lossTables[m.scheme().bits]()
	loss := 0.0
	for _, sinr := range sinrs {
		loss += table.at(sinr)
	}
	loss /= float64(len(sinrs))
	if loss < saturated {
		return ToDB(float64(slices.Min(sinrs)))
	}
	step := table.stepAbove(loss)
	line := &table.lines[step]
	return ToDB(max((loss-line.intercept)/line.slope, tableSINR(step)))
}
