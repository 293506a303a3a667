package stats

import (
	"math"
	"slices"
	"time"
)

// Each octave of durations is cut into 2^binBits equal bins. A bin is then at most 1/128 of its start wide, so a
// quantile is off by less than 0.8%, and memory does not grow with the length of a run.
const (
	binBits       = 7
	binsPerOctave = 1 << binBits
	firstOctave   = 12 // starts at 2^12 ns, about 4 µs, which is shorter than any PPDU
)

// Histogram holds a distribution of durations. The zero value is empty.
type Histogram struct {
	first  int // the bin of counts[0], which starts an octave
	counts []int64

	total       int64
	sum         float64 // in ns
	least, most time.Duration
}

// binOf reads the octave from the exponent of a float64, and the bin within it from the first bits of the fraction.
func binOf(duration time.Duration) int {
	const (
		fractionBits = 52
		exponentBias = 1023
	)
	bin := int64(math.Float64bits(float64(duration))) >> (fractionBits - binBits)
	return max(int(bin)-(exponentBias+firstOctave)*binsPerOctave, 0)
}

// Add counts some durations, whose sum must not overflow.
func (h *Histogram) Add(durations ...time.Duration) {
	if len(durations) == 0 {
		return
	}
	least := durations[0]
	most := least
	var sum time.Duration
	for _, duration := range durations {
		least = min(least, duration)
		most = max(most, duration)
		sum += duration
	}
	h.extend(least, most)
	h.total += int64(len(durations))
	h.sum += float64(sum)

	counts := h.counts
	first := h.first
	if binOf(least) == binOf(most) { // as behind a long backlog, where each count would wait for the last
		counts[binOf(least)-first] += int64(len(durations))
		return
	}
	for _, duration := range durations {
		counts[binOf(duration)-first]++
	}
}

// extend makes room for the durations from least to most.
func (h *Histogram) extend(least, most time.Duration) {
	if h.total == 0 || least < h.least {
		h.least = least
		h.cover(binOf(least))
	}
	if most > h.most {
		h.most = most
		h.cover(binOf(most))
	}
}

// cover makes room for the octave of a bin.
func (h *Histogram) cover(bin int) {
	first := bin &^ (binsPerOctave - 1)
	end := first + binsPerOctave
	if h.counts == nil {
		h.first = first
	}
	first = min(first, h.first)
	end = max(end, h.first+len(h.counts))
	if end-first == len(h.counts) {
		return
	}
	counts := make([]int64, end-first)
	copy(counts[h.first-first:], h.counts)
	h.first = first
	h.counts = counts
}

// binStart returns the shortest duration of a bin, in ns.
func binStart(bin int) float64 {
	octave := firstOctave + bin/binsPerOctave
	return math.Ldexp(float64(binsPerOctave+bin%binsPerOctave), octave-binBits)
}

// Merge counts the durations of another histogram too.
func (h *Histogram) Merge(other *Histogram) {
	if other.total == 0 {
		return
	}
	h.extend(other.least, other.most)
	for i, count := range other.counts {
		h.counts[other.first-h.first+i] += count
	}
	h.total += other.total
	h.sum += other.sum
}

// Coarse returns the histogram with 16 bins in each octave, from its first duration to its last. Bin i lies between
// edges i and i+1, which are in milliseconds. All histograms cut at the same edges.
func (h *Histogram) Coarse() (edges []float64, counts []int64) {
	const joined = binsPerOctave / 16
	if h.total == 0 {
		return nil, nil
	}
	first := binOf(h.least) / joined * joined
	edges = append(edges, binStart(first)/1e6)
	for bins := range slices.Chunk(h.counts[first-h.first:binOf(h.most)+1-h.first], joined) {
		var sum int64
		for _, count := range bins {
			sum += count
		}
		counts = append(counts, sum)
		edges = append(edges, binStart(first+len(counts)*joined)/1e6)
	}
	return edges, counts
}

// Count returns the number of durations.
func (h *Histogram) Count() int64 { return h.total }

// MeanMs returns the exact mean in milliseconds, or NaN for an empty histogram.
func (h *Histogram) MeanMs() float64 { return h.sum / float64(h.total) / 1e6 }

// QuantileMs returns the milliseconds below which the given share of the durations lies, or NaN for an empty
// histogram. It takes the durations in a bin to be spread evenly.
func (h *Histogram) QuantileMs(share float64) float64 {
	rank := share * float64(h.total)
	for i, count := range h.counts {
		if count > 0 && rank <= float64(count) {
			bin := h.first + i
			width := binStart(bin+1) - binStart(bin)
			ns := binStart(bin) + rank/float64(count)*width
			return min(max(ns, float64(h.least)), float64(h.most)) / 1e6
		}
		rank -= float64(count)
	}
	return math.NaN()
}
