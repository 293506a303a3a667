package vec

import (
	"math"
	"unsafe"
)

// kernelSet is one implementation of every kernel. The functions below check the lengths, so
// that the implementations need not.
type kernelSet struct {
	name             string
	dots             func(dst, rows, probe []Complex)
	subtract         func(rows, factors, direction []Complex)
	power            func(dst *Real, src []Complex)
	scale            func(dst, src []Complex, factor *Real)
	weighConjugates  func(dst, src []Complex, weights []float32)
	lerp             func(dst, from []Complex, pulls []Pull)
	phasors          func(dst []Complex, x *Real, rates []float32)
	mix              func(dst, src []Complex, factors []complex64)
	turns            func(dst []Real, src []Complex)
	addMagnitudes    func(dst []Real, src []Complex, weight *Real)
	capacities       func(dst, gains []Real, power, limit float32)
	scoreSets        func(dst []Real, peak *Real, bits []uint16, terms []Term)
	skipOverlapping  func(sets []uint64, other uint64) int
	addPowers        func(dst []Real, src []Complex, weight *Real)
	addRates         func(dst []Real, couplings []Complex, residuals []Real, inverse *Real, power, limit float32)
	inverseRoots     func(dst, src []Real)
	totals           func(dst []float32, src []Real)
	ratios           func(dst, signal, leak *Real, power, evm float32)
	combine          func(dst, rows, factors []Complex)
	addWeightedPower func(dst *Real, src []Complex, weights []float32, factor float32)
	blend            func(dst, a, b *Real, aWeight, bWeight float32)
	squares          func(dst, src []Real)
	invertResidual   func(inverse, residual, power *Real, share, least float32)
	values           func(dst []Real, queues []Queues, rates []Real, durations []float32)
	spreads          func(dst, src []Complex)
	sumCapacities    func(dst, powers *Real, gains []float32, limit float32)
	prefetch         func(src []Complex)
}

// active is the fastest set that this processor can run.
var active = supported()[0]

// Dots sets dst[j] = Σ_a rows[j][a]·conj(probe[a]). Rows are as long as probe, and contiguous.
func Dots(dst, rows, probe []Complex) { active.dots(dst, rows[:len(dst)*len(probe)], probe) }

// Subtract sets rows[j][a] -= factors[j]·direction[a]: a rank-one update.
func Subtract(rows, factors, direction []Complex) {
	active.subtract(rows[:len(factors)*len(direction)], factors, direction)
}

// Combine sets dst[a] -= Σ_j conj(factors[j])·rows[j][a]. Rows are as long as dst, and contiguous.
func Combine(dst, rows, factors []Complex) {
	active.combine(dst, rows[:len(factors)*len(dst)], factors)
}

// Power sets dst = Σ |src[a]|².
func Power(dst *Real, src []Complex) { active.power(dst, src) }

// AddWeightedPower sets dst += factor·Σ weights[a]·|src[a]|², with the same weights on every tone.
func AddWeightedPower(dst *Real, src []Complex, weights []float32, factor float32) {
	active.addWeightedPower(dst, src, weights[:len(src)], factor)
}

// Blend sets dst = aWeight·a + bWeight·b.
func Blend(dst, a, b *Real, aWeight, bWeight float32) { active.blend(dst, a, b, aWeight, bWeight) }

// Squares sets dst[i] = src[i]².
func Squares(dst, src []Real) { active.squares(dst, src[:len(dst)]) }

// InvertResidual raises the residual to at least share·power, and to at least least. It then sets inverse = 1/residual.
func InvertResidual(inverse, residual, power *Real, share, least float32) {
	active.invertResidual(inverse, residual, power, share, least)
}

// Prefetch starts to load memory into the cache, and does not wait for it. The channels of a BSS are too large for the
// second-level cache, so a loop asks for its next block before it works on the present one.
func Prefetch[T any](src []T) {
	blocks := uintptr(len(src)) * unsafe.Sizeof(src[0]) / unsafe.Sizeof(Complex{})
	active.prefetch(unsafe.Slice((*Complex)(unsafe.Pointer(unsafe.SliceData(src))), blocks))
}

// Scale sets dst[a] = factor·src[a]. dst may be src.
func Scale(dst, src []Complex, factor *Real) { active.scale(dst, src[:len(dst)], factor) }

// one is 1 on every tone.
var one = Filled(1)

// Copy is faster than the built-in copy for the few kilobytes of a block's channel.
func Copy(dst, src []Complex) { Scale(dst, src, &one) }

// WeighConjugates sets dst[a] = weights[a]·conj(src[a]), with the same weights on every tone.
func WeighConjugates(dst, src []Complex, weights []float32) {
	active.weighConjugates(dst, src[:len(dst)], weights[:len(dst)])
}

// Pull is a move by some fraction of the way to other values.
type Pull struct {
	To       []Complex
	Fraction float32
}

// Lerp starts with dst = from, and then sets dst += fraction·(to − dst) for each pull in turn.
func Lerp(dst, from []Complex, pulls []Pull) {
	for i := range pulls {
		_ = pulls[i].To[:len(dst)] // the assembly checks no bounds
	}
	active.lerp(dst, from[:len(dst)], pulls)
}

// Phasors sets dst[p] = exp(j2π·rates[p]·x), for products below 2²² turns.
func Phasors(dst []Complex, x *Real, rates []float32) { active.phasors(dst, x, rates[:len(dst)]) }

// Mix sets dst[a] = Σ_p factors[a][p]·src[p], with the same factors on every tone.
func Mix(dst, src []Complex, factors []complex64) { active.mix(dst, src, factors[:len(dst)*len(src)]) }

// Turns sets dst[i] to the argument of src[i] in turns, from −½ to ½.
func Turns(dst []Real, src []Complex) { active.turns(dst, src[:len(dst)]) }

// Spreads sets dst[a] = ‖src[0…a]‖ + j·|src[a+1]|. Their arguments are the ψ angles of a channel report.
func Spreads(dst, src []Complex) { active.spreads(dst, src[:len(dst)+1]) }

// AddMagnitudes sets dst[i] += weight·|src[i]|.
func AddMagnitudes(dst []Real, src []Complex, weight *Real) {
	active.addMagnitudes(dst, src[:len(dst)], weight)
}

// AddPowers sets dst[i] += weight·|src[i]|².
func AddPowers(dst []Real, src []Complex, weight *Real) {
	active.addPowers(dst, src[:len(dst)], weight)
}

// leastResidual replaces a residual that rounding has made smaller, or negative.
const leastResidual = 1e-18

// AddRates sets dst[i] += min(log₂(1 + power/(inverse + |couplings[i]|²/residuals[i])), limit).
// That is a member's zero-forcing rate if candidate i joins its group (see package zfgroup).
func AddRates(dst []Real, couplings []Complex, residuals []Real, inverse *Real, power, limit float32) {
	active.addRates(dst, couplings[:len(dst)], residuals[:len(dst)], inverse, power, limit)
}

// tiny keeps a divisor above 0. It is near the smallest normal float32.
const tiny = 1e-37

// InverseRoots sets dst[i] = 1/√src[i], and 0 where src[i] is 0, infinite or not a number.
func InverseRoots(dst, src []Real) { active.inverseRoots(dst, src[:len(dst)]) }

// Totals sets dst[i] = src[i].Total().
func Totals(dst []float32, src []Real) { active.totals(dst, src[:len(dst)]) }

// Ratios computes an SINR over unit noise, where the transmitter distorts the share evm of all that it sends.
// It sets dst = power·signal / (1 + power·(leak + evm·(signal + leak))), and 0 where that is not a number.
func Ratios(dst, signal, leak *Real, power, evm float32) {
	active.ratios(dst, signal, leak, power, evm)
}

// Capacities sets dst[i] = min(log₂(1 + power·gains[i]), limit), for gains that are not negative.
func Capacities(dst, gains []Real, power, limit float32) {
	active.capacities(dst, gains[:len(dst)], power, limit)
}

// SumCapacities sets dst = Σ min(log₂(1 + powers·gains[i]), limit). Here a lane is a power, and not a tone.
func SumCapacities(dst, powers *Real, gains []float32, limit float32) {
	active.sumCapacities(dst, powers, gains, limit)
}

// SetBlocks is the number of blocks that ScoreSets takes in one step.
const SetBlocks = 4

// Term is the weight of one element. Bit l of bits[Offset+b] says whether set 16b+l holds it.
type Term struct {
	Offset int32
	Weight float32
}

// ScoreSets gives each of many sets the total weight of its elements, and returns a set
// with the highest total. It leaves each lane's highest total in peak. len(dst) is a positive multiple of
// SetBlocks, and no weight is negative or infinite.
func ScoreSets(dst []Real, peak *Real, bits []uint16, terms []Term) (best int) {
	// The assembly checks no bounds, so these indexes panic in its place.
	_ = dst[(len(dst)-1)|(SetBlocks-1)]
	var farthest uint32 // a negative offset counts as a huge one
	for i := range terms {
		farthest = max(farthest, uint32(terms[i].Offset))
	}
	_ = bits[farthest:][len(dst)-1]
	active.scoreSets(dst, peak, bits, terms)

	// Numbers that are not negative compare as their bits do, and integers need no branch.
	var highest uint64
	for l := range peak {
		highest = max(highest, uint64(math.Float32bits(peak[l]))<<32|uint64(Lanes-1-l))
	}
	lane := ^highest % Lanes
	for b := range dst {
		if dst[b][lane] == peak[lane] {
			return b*Lanes + int(lane)
		}
	}
	return 0
}

// FirstDisjoint returns the index of the first bit set that shares nothing with other, or len(sets).
func FirstDisjoint(sets []uint64, other uint64) int {
	i := active.skipOverlapping(sets, other) // looks at whole runs of eight only
	for i < len(sets) && sets[i]&other != 0 {
		i++
	}
	return i
}

// Queues holds a queue in each lane, as package demand describes it.
type Queues struct{ Weight, Backlog, Head Real }

// FitSlack absorbs rounding when a duration is chosen to fit a packet exactly.
const FitSlack = 1 + 1e-5

// Values sets dst[d][b] = weight·min(backlog, rates[b]·durations[d]) for queues[b], and 0 where the head does not fit.
func Values(dst []Real, queues []Queues, rates []Real, durations []float32) {
	active.values(dst[:len(durations)*len(queues)], queues, rates[:len(queues)], durations)
}
