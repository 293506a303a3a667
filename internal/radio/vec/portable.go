package vec

import (
	"math"
	"math/bits"
)

// portable holds the pure-Go twins. kernels.go says what each computes.
var portable = kernelSet{
	name:             "go",
	dots:             dotsGo,
	subtract:         subtractGo,
	power:            powerGo,
	scale:            scaleGo,
	weighConjugates:  weighConjugatesGo,
	lerp:             lerpGo,
	phasors:          phasorsGo,
	mix:              mixGo,
	turns:            turnsGo,
	addMagnitudes:    addMagnitudesGo,
	capacities:       capacitiesGo,
	scoreSets:        scoreSetsGo,
	skipOverlapping:  skipOverlappingGo,
	addPowers:        addPowersGo,
	addRates:         addRatesGo,
	inverseRoots:     inverseRootsGo,
	totals:           totalsGo,
	ratios:           ratiosGo,
	combine:          combineGo,
	addWeightedPower: addWeightedPowerGo,
	blend:            blendGo,
	squares:          squaresGo,
	invertResidual:   invertResidualGo,
	values:           valuesGo,
	spreads:          spreadsGo,
	sumCapacities:    sumCapacitiesGo,
	prefetch:         func([]Complex) {}, // Go has no such hint
}

func dotsGo(dst, rows, probe []Complex) {
	for j := range dst {
		var sum Complex
		for a := range probe {
			r := &rows[j*len(probe)+a]
			p := &probe[a]
			for l := range Lanes {
				sum.Re[l] += r.Re[l]*p.Re[l] + r.Im[l]*p.Im[l]
				sum.Im[l] += r.Im[l]*p.Re[l] - r.Re[l]*p.Im[l]
			}
		}
		dst[j] = sum
	}
}

func subtractGo(rows, factors, direction []Complex) {
	for j := range factors {
		f := &factors[j]
		for a := range direction {
			r := &rows[j*len(direction)+a]
			d := &direction[a]
			for l := range Lanes {
				r.Re[l] -= f.Re[l]*d.Re[l] - f.Im[l]*d.Im[l]
				r.Im[l] -= f.Re[l]*d.Im[l] + f.Im[l]*d.Re[l]
			}
		}
	}
}

func combineGo(dst, rows, factors []Complex) {
	for j := range factors {
		f := &factors[j]
		for a := range dst {
			d := &dst[a]
			r := &rows[j*len(dst)+a]
			for l := range Lanes {
				d.Re[l] -= f.Re[l]*r.Re[l] + f.Im[l]*r.Im[l]
				d.Im[l] -= f.Re[l]*r.Im[l] - f.Im[l]*r.Re[l]
			}
		}
	}
}

func addWeightedPowerGo(dst *Real, src []Complex, weights []float32, factor float32) {
	for a := range src {
		s := &src[a]
		weight := factor * weights[a]
		for l := range Lanes {
			dst[l] += weight * (s.Re[l]*s.Re[l] + s.Im[l]*s.Im[l])
		}
	}
}

func powerGo(dst *Real, src []Complex) {
	*dst = Real{}
	for a := range src {
		s := &src[a]
		for l := range Lanes {
			dst[l] += s.Re[l]*s.Re[l] + s.Im[l]*s.Im[l]
		}
	}
}

func weighConjugatesGo(dst, src []Complex, weights []float32) {
	for a := range dst {
		for l := range Lanes {
			dst[a].Re[l] = weights[a] * src[a].Re[l]
			dst[a].Im[l] = -weights[a] * src[a].Im[l]
		}
	}
}

func scaleGo(dst, src []Complex, factor *Real) {
	for a := range dst {
		d := &dst[a]
		s := &src[a]
		for l, f := range factor {
			d.Re[l] = f * s.Re[l]
			d.Im[l] = f * s.Im[l]
		}
	}
}

func lerpGo(dst, from []Complex, pulls []Pull) {
	copy(dst, from)
	for _, pull := range pulls {
		for i := range dst {
			d := &dst[i]
			to := &pull.To[i]
			for l := range Lanes {
				d.Re[l] += pull.Fraction * (to.Re[l] - d.Re[l])
				d.Im[l] += pull.Fraction * (to.Im[l] - d.Im[l])
			}
		}
	}
}

func phasorsGo(dst []Complex, x *Real, rates []float32) {
	for p, rate := range rates {
		for l := range Lanes {
			sin, cos := math.Sincos(2 * math.Pi * float64(rate*x[l]))
			dst[p].Re[l] = float32(cos)
			dst[p].Im[l] = float32(sin)
		}
	}
}

func mixGo(dst, src []Complex, factors []complex64) {
	for a := range dst {
		var sum Complex
		for p := range src {
			s := &src[p]
			f := factors[a*len(src)+p]
			for l := range Lanes {
				sum.Re[l] += real(f)*s.Re[l] - imag(f)*s.Im[l]
				sum.Im[l] += real(f)*s.Im[l] + imag(f)*s.Re[l]
			}
		}
		dst[a] = sum
	}
}

func turnsGo(dst []Real, src []Complex) {
	for i := range dst {
		for l := range Lanes {
			dst[i][l] = float32(math.Atan2(float64(src[i].Im[l]), float64(src[i].Re[l])) / (2 * math.Pi))
		}
	}
}

func spreadsGo(dst, src []Complex) {
	for l := range Lanes {
		total := src[0].Re[l]*src[0].Re[l] + src[0].Im[l]*src[0].Im[l]
		for a := range dst {
			s := &src[a+1]
			next := s.Re[l]*s.Re[l] + s.Im[l]*s.Im[l]
			dst[a].Re[l] = float32(math.Sqrt(float64(total)))
			dst[a].Im[l] = float32(math.Sqrt(float64(next)))
			total += next
		}
	}
}

func addMagnitudesGo(dst []Real, src []Complex, weight *Real) {
	for i := range dst {
		s := &src[i]
		for l, w := range weight {
			dst[i][l] += w * float32(math.Sqrt(float64(s.Re[l]*s.Re[l]+s.Im[l]*s.Im[l])))
		}
	}
}

func addPowersGo(dst []Real, src []Complex, weight *Real) {
	for i := range dst {
		s := &src[i]
		for l, w := range weight {
			dst[i][l] += w * (s.Re[l]*s.Re[l] + s.Im[l]*s.Im[l])
		}
	}
}

func addRatesGo(dst []Real, couplings []Complex, residuals []Real, inverse *Real, power, limit float32) {
	for i := range dst {
		c := &couplings[i]
		for l, residual := range &residuals[i] {
			residual = max(residual, leastResidual)
			gain := residual / (inverse[l]*residual + c.Re[l]*c.Re[l] + c.Im[l]*c.Im[l])
			dst[i][l] += capacity(power, gain, limit)
		}
	}
}

func inverseRootsGo(dst, src []Real) {
	for i, x := range Flat(src) {
		inverse := float32(math.Sqrt(float64(x))) / (x + tiny)
		if !(inverse > 0) { // also true for what is not a number
			inverse = 0
		}
		Flat(dst)[i] = inverse
	}
}

func invertResidualGo(inverse, residual, power *Real, share, least float32) {
	for l := range inverse {
		floor := max(share*power[l], least)
		if !(residual[l] > floor) {
			residual[l] = floor
		}
		inverse[l] = 1 / residual[l]
	}
}

func blendGo(dst, a, b *Real, aWeight, bWeight float32) {
	for l := range dst {
		dst[l] = aWeight*a[l] + bWeight*b[l]
	}
}

func squaresGo(dst, src []Real) {
	for i, x := range Flat(src) {
		Flat(dst)[i] = x * x
	}
}

func totalsGo(dst []float32, src []Real) {
	for i := range dst {
		dst[i] = src[i].Total()
	}
}

func ratiosGo(dst, signal, leak *Real, power, evm float32) {
	for l := range dst {
		dst[l] = power * signal[l] / (1 + power*(leak[l]+evm*(signal[l]+leak[l])))
		if !(dst[l] > 0) { // also true for what is not a number
			dst[l] = 0
		}
	}
}

func capacity(power, gain, limit float32) float32 {
	return min(float32(math.Log(float64(1+power*gain))*math.Log2E), limit)
}

func capacitiesGo(dst, gains []Real, power, limit float32) {
	for i := range dst {
		for l, gain := range &gains[i] {
			dst[i][l] = capacity(power, gain, limit)
		}
	}
}

func sumCapacitiesGo(dst, powers *Real, gains []float32, limit float32) {
	*dst = Real{}
	for _, gain := range gains {
		for l, power := range powers {
			dst[l] += capacity(power, gain, limit)
		}
	}
}

func scoreSetsGo(dst []Real, peak *Real, sets []uint16, terms []Term) {
	clear(dst)
	for _, term := range terms {
		for b, word := range sets[term.Offset:][:len(dst)] {
			for ; word != 0; word &= word - 1 {
				dst[b][bits.TrailingZeros16(word)%Lanes] += term.Weight
			}
		}
	}
	*peak = Real{}
	for b := range dst {
		for l, score := range &dst[b] {
			peak[l] = max(peak[l], score)
		}
	}
}

func skipOverlappingGo(sets []uint64, other uint64) int {
	inWholeRuns := len(sets) &^ 7
	i := 0
	for i < inWholeRuns && sets[i]&other != 0 {
		i++
	}
	return i
}

func valuesGo(dst []Real, queues []Queues, rates []Real, durations []float32) {
	for d, duration := range durations {
		for b := range queues {
			q := &queues[b]
			values := &dst[d*len(queues)+b]
			for l, rate := range &rates[b] {
				room := rate * duration
				values[l] = 0
				if room*FitSlack >= q.Head[l] {
					values[l] = q.Weight[l] * min(room, q.Backlog[l])
				}
			}
		}
	}
}
