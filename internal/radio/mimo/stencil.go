package mimo

import (
	"math"
	"time"

	"gonum.org/v1/gonum/mat"
)

const (
	maxKnots    = 6
	maxKnotStep = time.Hour
)

// stencil is a way to interpolate in time between some knots. It is exact for a constant, and for paths that turn at
// some chosen rates. With an even number of knots it is also exact for a straight line. The chosen rates spread its
// error evenly over the Doppler spectrum, where a polynomial's would peak at the edge, so the knots can lie 1.6 times
// as far apart.
type stencil struct {
	// offsets number the knots from the last one before the time asked for. The nearest come first.
	offsets []int
	// phase is how far, in radians, the fastest path may turn between two knots for an error of −58 dB.
	phase float64
	// exact lists the chosen rates, in radians from one knot to the next.
	exact []float64
	// leastStep is the step below which the next stencil, or else no interpolation, costs less.
	leastStep time.Duration

	inverse [maxKnots][maxKnots]float64 // of the basis at the knots
}

// stencils lists the cheapest first. The rates come from a search for the least peak error.
var stencils = []*stencil{
	solved(stencil{offsets: []int{0, 1}, phase: 0.1, leastStep: 100 * time.Millisecond}), // the error is phase²/8
	solved(stencil{offsets: []int{0, 1, 2}, phase: 0.425, exact: []float64{0.368}, leastStep: 8 * time.Millisecond}),
	solved(stencil{
		offsets: []int{0, 1, -1, 2, -2, 3}, phase: 1.3, exact: []float64{0.858, 1.248}, leastStep: 2 * time.Millisecond,
	}),
}

func solved(s stencil) *stencil {
	size := len(s.offsets)
	inverse := mat.NewDense(size, size, nil)
	for knot, offset := range s.offsets {
		basis := s.basis(float64(offset))
		inverse.SetCol(knot, basis[:size])
	}
	err := inverse.Inverse(inverse)
	if err != nil {
		panic(err)
	}
	for knot := range size {
		copy(s.inverse[knot][:], inverse.RawRowView(knot))
	}
	return &s
}

// basis returns the functions for which the stencil is exact, at a position that is counted in steps.
func (s *stencil) basis(position float64) (values [maxKnots]float64) {
	values[0] = 1
	values[1] = position
	turning := values[len(s.offsets)-2*len(s.exact):]
	for i, rate := range s.exact {
		turning[2*i], turning[2*i+1] = math.Sincos(rate * position)
	}
	return values
}

// weights returns each knot's share at a position from 0 to 1. They add up to 1.
func (s *stencil) weights(position float64) (weights [maxKnots]float64) {
	basis := s.basis(position)
	for knot := range s.offsets {
		sum := 0.0
		for i, factor := range s.inverse[knot][:len(s.offsets)] {
			sum += factor * basis[i]
		}
		weights[knot] = sum
	}
	return weights
}

// chooseStencil returns the cheapest stencil whose step is long enough to pay, or nil.
func chooseStencil(doppler float64) (step time.Duration, chosen *stencil) {
	for _, candidate := range stencils {
		seconds := min(candidate.phase/(2*math.Pi*doppler), maxKnotStep.Seconds())
		if seconds >= candidate.leastStep.Seconds() {
			return time.Duration(seconds * float64(time.Second)), candidate
		}
	}
	return 0, nil
}
