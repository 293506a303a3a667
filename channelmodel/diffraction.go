package channelmodel

import (
	"math"
	"math/cmplx"
)

// An edge's clearance ν is its distance from a ray, in units of √(λ·d₁·d₂/(2(d₁ + d₂))), where d₁ and d₂ are
// its distances from the ray's ends.
const (
	// The wave from an edge is exact up to exactClearance, and fades out smoothly towards noEffectClearance.
	// It is then 23 to 27 dB below the ray, and cutting it off lets most bodies be skipped.
	exactClearance    = 3
	noEffectClearance = 5

	// stepsPerClearance keeps the error of interpolating in fresnelTable below −65 dB.
	stepsPerClearance = 64
)

var fresnelTable = tabulateFresnel()

// fresnel returns the share of a ray's field that passes between the ray itself and a straight line at the
// clearance ν. By Fresnel and Kirchhoff, it is (1 + j)/2 · ∫ exp(−jπt²/2) dt from 0 to ν, which tends to ±½.
// Behind a knife edge that reaches ν past the ray, the field is thus ½ − fresnel(ν).
func fresnel(clearance float64) complex128 {
	// Neither the range nor the sign could be predicted, so neither has a branch.
	position := math.Abs(clearance) * stepsPerClearance
	step := min(int(position), len(fresnelTable)-2)
	below := fresnelTable[step]
	share := below + scaled(fresnelTable[step+1]-below, position-float64(step))
	return scaled(share, math.Copysign(1, clearance))
}

func tabulateFresnel() []complex128 {
	const step = 1.0 / stepsPerClearance
	integrand := func(t float64) complex128 { return complex(0.5, 0.5) * cmplx.Rect(1, -math.Pi*t*t/2) }
	table := make([]complex128, noEffectClearance*stepsPerClearance+2) // its last step is level
	var integral complex128
	for i := range table {
		t := float64(i) * step
		kept := smoothStep((noEffectClearance - t) / (noEffectClearance - exactClearance))
		table[i] = 0.5 + scaled(integral-0.5, kept)
		integral += step / 6 * (integrand(t) + 4*integrand(t+step/2) + integrand(t+step)) // Simpson's rule
	}
	return table
}

// smoothStep rises from 0 to 1 as x does, and is level at both ends and beyond them.
func smoothStep(x float64) float64 {
	switch {
	case x <= 0:
		return 0
	case x >= 1:
		return 1
	}
	return x * x * (3 - 2*x)
}

func scaled(x complex128, factor float64) complex128 { return complex(real(x)*factor, imag(x)*factor) }
