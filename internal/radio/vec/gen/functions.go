package main

import "math"

// The layout of a float32.
const (
	signBit      pattern = 1 << 31
	fractionBits         = 23
)

// These repeat constants of package vec.
const (
	leastResidual = 1e-18
	tiny          = 1e-37
)

// polynomial returns scale·Σ coefficients[i]·xⁱ by Horner's rule.
func (w writer) polynomial(x vector, scale float64, coefficients []float64) vector {
	last := len(coefficients) - 1
	sum := w.load(constant(scale * coefficients[last]))
	for i := last - 1; i >= 0; i-- {
		sum = w.hornerStep(sum, x, constant(scale*coefficients[i]))
	}
	return sum
}

// The Taylor series, in r², of cos πr and of (sin πr)/r. For |r| ≤ ½, the next term adds less than 6·10⁻⁸.
var (
	cosineSeries = taylor(0, 7)
	sineSeries   = taylor(1, 6)
)

// taylor returns the coefficients ±πⁿ/n! for every second n from firstPower on.
func taylor(firstPower, terms int) []float64 {
	coefficients := make([]float64, terms)
	for i := range coefficients {
		n := float64(firstPower + 2*i)
		coefficients[i] = math.Pow(-1, float64(i)) * math.Pow(math.Pi, n) / math.Gamma(n+1)
	}
	return coefficients
}

// nearestInteger rounds numbers below 2²². Adding 1.5·2²³ to one leaves no bits for its fraction.
func (w writer) nearestInteger(x vector) vector {
	rounder := constant(1.5 * (1 << fractionBits))
	return w.compute(sub, w.compute(add, x, rounder), rounder)
}

// phasors evaluates half the angle, where the series converge fast, and then doubles it.
func (w writer) phasors() {
	dst := w.base("dst")
	x := w.pointer("x")
	rates := w.base("rates")
	w.repeat(w.length("dst"), func() {
		rate := w.broadcast(at(rates, 0))
		for _, offset := range w.parts() {
			turns := w.compute(mul, rate, at(x, offset))
			r := w.compute(sub, turns, w.nearestInteger(turns))
			square := w.compute(mul, r, r)
			halfCos := w.polynomial(square, 1, cosineSeries)
			halfSin := w.compute(mul, w.polynomial(square, 1, sineSeries), r)

			cos := w.compute(mul, halfCos, halfCos) // cos 2a = cos² a − sin² a
			w.subtractProduct(cos, halfSin, halfSin)
			w.store(at(dst, offset), cos)
			sin := w.compute(mul, w.compute(add, halfSin, halfSin), halfCos) // sin 2a = 2 sin a cos a
			w.store(imaginaryAt(dst, offset), sin)
		}
		w.advance(complexSize, dst)
		w.advance(float32Size, rates)
	})
}

// mirrorIfNegative returns angle where sign is positive, and 2·axis − angle where it is negative.
func (w writer) mirrorIfNegative(angle, sign vector, axis float64) vector {
	distance := w.compute(sub, angle, constant(axis))
	distance = w.compute(xor, distance, w.compute(and, sign, signBit))
	return w.compute(add, distance, constant(axis))
}

// arctanSeries is (arctan z)/z in z² on [0, 1], to 2·10⁻⁸: Abramowitz and Stegun, 4.4.49.
var arctanSeries = []float64{
	1, -0.3333314528, 0.1999355085, -0.1420889944, 0.1065626393,
	-0.0752896400, 0.0429096138, -0.0161657367, 0.0028662257,
}

// turns finds the angle in the first octant, and mirrors it into place.
func (w writer) turns() {
	dst := w.base("dst")
	src := w.base("src")
	w.repeat(w.length("dst"), func() {
		for _, offset := range w.parts() {
			x, y := w.loadComplex(src, offset)
			absX := w.compute(and, x, ^signBit)
			absY := w.compute(and, y, ^signBit)
			larger := w.compute(maximum, w.compute(maximum, absY, absX), constant(tiny))
			tangent := w.compute(div, w.compute(minimum, absY, absX), larger)
			series := w.polynomial(w.compute(mul, tangent, tangent), 1/(2*math.Pi), arctanSeries)
			angle := w.compute(mul, series, tangent)
			angle = w.mirrorIfNegative(angle, w.compute(sub, absX, absY), 1.0/8)
			angle = w.mirrorIfNegative(angle, x, 1.0/4)
			angle = w.mirrorIfNegative(angle, y, 0)
			w.store(at(dst, offset), angle)
		}
		w.advance(realSize, dst)
		w.advance(complexSize, src)
	})
}

// artanhSeries is (artanh z)/z in z².
var artanhSeries = []float64{1, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9}

// log2 splits x into 2ᵉ·m with m in [√½, √2), and uses ln m = 2·artanh z with z = (m−1)/(m+1).
func (w writer) log2(x vector) vector {
	exponent := w.shiftLanes(w.compute(subInteger, x, constant(math.Sqrt2/2)), -fractionBits)
	m := w.compute(subInteger, x, w.shiftLanes(exponent, fractionBits))
	mPlusOne := w.compute(add, m, constant(1))
	z := w.compute(div, w.compute(sub, m, constant(1)), mPlusOne)
	result := w.integerToFloat(exponent)
	w.addProduct(result, w.polynomial(w.compute(mul, z, z), 2*math.Log2E, artanhSeries), z)
	return result
}

// capacity returns min(log₂(1 + power·gain), limit).
func (w writer) capacity(power vector, gain operand, limit vector) vector {
	x := w.load(constant(1))
	w.addProduct(x, power, gain)
	return w.compute(minimum, w.log2(x), limit)
}

func (w writer) capacities() {
	dst := w.base("dst")
	gains := w.base("gains")
	power := w.broadcastParameter("power")
	limit := w.broadcastParameter("limit")
	w.repeat(w.length("dst"), func() {
		for _, offset := range w.parts() {
			w.store(at(dst, offset), w.capacity(power, at(gains, offset), limit))
		}
		w.advance(realSize, dst, gains)
	})
}

func (w writer) sumCapacities() {
	powers := w.pointer("powers")
	gains := w.base("gains")
	limit := w.broadcastParameter("limit")
	sums := w.zeros(len(w.parts()))
	w.repeat(w.length("gains"), func() {
		gain := w.broadcast(at(gains, 0))
		for p, offset := range w.parts() {
			w.update(add, sums[p], w.capacity(gain, at(powers, offset), limit))
		}
		w.advance(float32Size, gains)
	})
	dst := w.pointer("dst")
	for p, offset := range w.parts() {
		w.store(at(dst, offset), sums[p])
	}
}

// addRates needs one division only, as 1/(inverse + |c|²/residual) = residual/(|c|² + residual·inverse).
func (w writer) addRates() {
	dst := w.base("dst")
	couplings := w.base("couplings")
	residuals := w.base("residuals")
	inverse := w.pointer("inverse")
	power := w.broadcastParameter("power")
	limit := w.broadcastParameter("limit")
	w.repeat(w.length("dst"), func() {
		for _, offset := range w.parts() {
			residual := w.compute(maximum, w.load(at(residuals, offset)), constant(leastResidual))
			divisor := w.squaredMagnitude(couplings, offset)
			w.addProduct(divisor, residual, at(inverse, offset))
			rate := w.capacity(power, w.compute(div, residual, divisor), limit)
			w.store(at(dst, offset), w.compute(add, rate, at(dst, offset)))
		}
		w.advance(realSize, dst, residuals)
		w.advance(complexSize, couplings)
	})
}

func (w writer) inverseRoots() {
	dst := w.base("dst")
	src := w.base("src")
	w.repeat(w.length("dst"), func() {
		for _, offset := range w.parts() {
			x := w.load(at(src, offset))
			inverse := w.compute(div, w.sqrt(x), w.compute(add, x, constant(tiny)))
			w.store(at(dst, offset), w.compute(maximum, inverse, w.zero())) // 0 for what is not a number
		}
		w.advance(realSize, dst, src)
	})
}

func (w writer) invertResidual() {
	inverse := w.pointer("inverse")
	residual := w.pointer("residual")
	power := w.pointer("power")
	share := w.broadcastParameter("share")
	least := w.broadcastParameter("least")
	for _, offset := range w.parts() {
		floor := w.compute(maximum, w.compute(mul, share, at(power, offset)), least)
		raised := w.compute(maximum, w.load(at(residual, offset)), floor)
		w.store(at(residual, offset), raised)
		w.store(at(inverse, offset), w.compute(div, w.load(constant(1)), raised))
	}
}

func (w writer) ratios() {
	dst := w.pointer("dst")
	signal := w.pointer("signal")
	leak := w.pointer("leak")
	power := w.broadcastParameter("power")
	evm := w.broadcastParameter("evm")
	for _, offset := range w.parts() {
		wanted := w.load(at(signal, offset))
		unwanted := w.load(at(leak, offset))
		divisor := w.load(constant(1))
		w.addProduct(unwanted, evm, w.compute(add, unwanted, wanted))
		w.addProduct(divisor, power, unwanted)
		ratio := w.compute(div, w.compute(mul, power, wanted), divisor)
		w.store(at(dst, offset), w.compute(maximum, ratio, w.zero())) // 0 for what is not a number
	}
}
