package mimo

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/phy"
)

// HardwareConfig describes the flaws of the radios. Those that are zero are absent.
type HardwareConfig struct {
	Seed            uint64
	Antennas        int // of the AP
	AntennasPerHead int
	// PhaseError is the rms change of each head's phase from one PPDU to another, in radians.
	PhaseError float64
	// NDPSmoothing and DataSmoothing are the factors by which smoothing over tones lowers the noise in an estimate,
	// from an NDP and from the HE-LTFs of a data PPDU. With 1 there is no smoothing, and with 0 there is no noise.
	NDPSmoothing, DataSmoothing float64
	// PowerErrorDB is the rms error of a station's power control.
	PowerErrorDB float64
	// EVM is the AP's distortion, as in Drive. It enters an NDP that has noise.
	EVM float64
}

// Hardware adds the flaws that are random. Each is a function of the seed, the time and the station alone, so asking
// again, or for a capture, gives the same answer. It is not safe for concurrent use.
//
// The heads lock to a common reference anew for each PPDU. Each is then off by a Gaussian error, which holds for that
// PPDU. The change since a sounding therefore does not depend on how long ago that was.
type Hardware struct {
	config HardwareConfig
	source rand.PCG
	random *rand.Rand

	turned   turnedChannel
	turnedAt time.Duration

	// noise holds Gaussian numbers of unit power. Reading it from a random place is many times as fast as drawing anew.
	noise   []vec.Complex
	factors []vec.Complex
	factor  vec.Real
}

// noisePlaces is the number of places from which noise is read. Two reads start at the same one once in so many.
const noisePlaces = 1024

// The uses of random numbers, which keep their sequences apart.
const (
	forNoiseTable = iota
	forPhases
	forNDP
	forPower
)

// NewHardware returns radios with the given flaws.
func NewHardware(config HardwareConfig) *Hardware {
	w := &Hardware{config: config, turnedAt: -1, factors: make([]vec.Complex, config.Antennas)}
	w.random = rand.New(&w.source)
	w.turned.antennasPerHead = config.AntennasPerHead
	if config.Antennas == config.AntennasPerHead { // a phase that all antennas share is part of the channel
		w.config.PhaseError = 0
	}
	if w.config.PhaseError > 0 {
		w.turned.phasors = make([]vec.Complex, config.Antennas/config.AntennasPerHead)
	}
	if config.NDPSmoothing > 0 {
		w.noise = make([]vec.Complex, noisePlaces+max(config.Antennas, MaxStationAntennas)*config.Antennas)
		w.restart(forNoiseTable, 0, 0)
		for i := range w.noise {
			for l := range vec.Lanes {
				w.noise[i].Re[l] = float32(w.random.NormFloat64() / math.Sqrt2)
				w.noise[i].Im[l] = float32(w.random.NormFloat64() / math.Sqrt2)
			}
		}
	}
	return w
}

// restart begins the sequence of random numbers for one use, station and time.
func (w *Hardware) restart(use, station int, at time.Duration) {
	key := scramble(scramble(scramble(w.config.Seed)+uint64(use)) + uint64(station))
	w.source.Seed(key, scramble(key+uint64(at)))
}

// scramble is the output function of SplitMix64 (Steele, Lea and Flood, 2014). It makes near keys unrelated.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Training returns Drive.Training for a PPDU whose fullest RU has so many streams.
func (w *Hardware) Training(streams int) float32 {
	return float32(w.config.DataSmoothing * float64(phy.LTFCount(streams)))
}

// Turn returns the channel h as the downlink PPDU that starts at a time meets it, with each head's phase error.
// It is valid until the next call. The uplink needs none of this, since the AP estimates it anew in each PPDU.
func (w *Hardware) Turn(h BlockSource, start time.Duration) BlockSource {
	if w.config.PhaseError == 0 {
		return h
	}
	if start != w.turnedAt {
		w.turnedAt = start
		w.restart(forPhases, 0, start)
		for head := range w.turned.phasors {
			// A change is the difference of two errors.
			sin, cos := math.Sincos(w.random.NormFloat64() * w.config.PhaseError / math.Sqrt2)
			w.turned.phasors[head] = vec.Complex{Re: vec.Filled(float32(-cos)), Im: vec.Filled(float32(-sin))}
		}
	}
	w.turned.source = h
	return &w.turned
}

// turnedChannel is a channel in which each head has a phase of its own.
type turnedChannel struct {
	source          BlockSource
	antennasPerHead int
	phasors         []vec.Complex // by head: −e^{jθ}, since the kernel subtracts
	block           []vec.Complex
}

func (t *turnedChannel) Prefetch(block int) { t.source.Prefetch(block) }

func (t *turnedChannel) Block(block int) []vec.Complex {
	h := t.source.Block(block)
	t.block = vec.Resize(t.block, len(h))
	clear(t.block)
	for i := range len(h) / t.antennasPerHead {
		head := i % len(t.phasors)
		vec.Subtract(row(t.block, i, t.antennasPerHead), t.phasors[head:head+1], row(h, i, t.antennasPerHead))
	}
	return t.block
}

// Sound turns a station's true channel h into what it estimates from the NDP that starts at a time.
// snr·|h|² is the SNR from one antenna at the AP's full power.
//
// The estimate is H·(I + D) + Z. D is the distortion of each chain while each antenna is trained, and Z is noise.
// Smoothing is ideal: it lowers both, and the channel is taken to be flat enough to pass it unharmed.
func (w *Hardware) Sound(h *vec.Matrix, station int, start time.Duration, snr float64) {
	if w.config.PhaseError > 0 {
		turned := w.Turn(h, start)
		for b := range h.Blocks() {
			copy(h.Block(b), turned.Block(b))
		}
	}
	if w.noise == nil {
		return
	}
	n := w.config.Antennas
	w.restart(forNDP, station, start)
	for b := range h.Blocks() {
		block := h.Block(b)
		distortion := w.noise[w.random.IntN(noisePlaces):]
		w.factor = vec.Filled(float32(math.Sqrt(w.config.EVM / w.ndpTraining())))
		for r := range len(block) / n {
			vec.Scale(w.factors, row(block, r, n), &w.factor)
			for a := range n {
				vec.Subtract(row(block, r, n), w.factors[a:a+1], row(distortion, a, n))
			}
		}
		// Each antenna sends 1/N of the power.
		w.factors[0] = vec.Complex{Re: vec.Filled(float32(math.Sqrt(float64(n) / snr / w.ndpTraining())))}
		vec.Subtract(block, w.factors[:1], w.noise[w.random.IntN(noisePlaces):][:len(block)])
	}
}

// ndpTraining is Drive.Training for an NDP.
func (w *Hardware) ndpTraining() float64 {
	return w.config.NDPSmoothing * float64(phy.LTFCount(w.config.Antennas))
}

// reportError returns the mean of 1 − |v̂ᴴv|² that Sound causes in a mode with the given SNRs, of a report with so
// many modes. The error is the same in each direction, and counts in those outside the report.
func (w *Hardware) reportError(snrs []float32, modes int) float64 {
	if w.noise == nil {
		return 0
	}
	n := float64(w.config.Antennas)
	sum := 0.0
	for _, snr := range snrs {
		sum += min((n-float64(modes))*(n/float64(snr+tiny)+w.config.EVM)/w.ndpTraining(), 1)
	}
	return sum / float64(len(snrs))
}

// phaseLoss returns the mean of 1 − |v̂ᴴv|² that one PPDU's phase errors cause in a mode that all heads share evenly.
// An error that is common to all heads costs nothing.
func (w *Hardware) phaseLoss() float64 {
	heads := float64(w.config.Antennas / w.config.AntennasPerHead)
	return -math.Expm1(-w.config.PhaseError*w.config.PhaseError/2) * (1 - 1/heads)
}

// PowerErrorDB returns by how much a station misses the power at which it aims, in the PPDU that starts at a time.
func (w *Hardware) PowerErrorDB(station int, start time.Duration) float64 {
	if w.config.PowerErrorDB == 0 {
		return 0
	}
	w.restart(forPower, station, start)
	return w.config.PowerErrorDB * w.random.NormFloat64()
}
