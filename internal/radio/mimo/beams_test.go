package mimo

import (
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/testkit"
)

func randomChannel(rng *rand.Rand, tones, antennas int) *vec.Matrix {
	h := vec.NewMatrix(tones, antennas)
	for i := range tones * antennas {
		h.Set(i/antennas, i%antennas, complex(float32(rng.NormFloat64()), float32(rng.NormFloat64())))
	}
	return h
}

func inner(x, y BlockSource, tone int) (sum complex128) {
	for a := range x.Block(0) {
		sum += complex128(x.(*vec.Matrix).At(tone, a)) * cmplx.Conj(complex128(y.(*vec.Matrix).At(tone, a)))
	}
	return sum
}

// inverseGram inverts G in its real form [[Re, −Im], [Im, Re]], which has the same diagonal.
func inverseGram(t *testing.T, rows []BlockSource, tone int) *mat.Dense {
	n := len(rows)
	g := mat.NewDense(2*n, 2*n, nil)
	for i := range n * n {
		r := i / n
		c := i % n
		z := inner(rows[r], rows[c], tone)
		g.Set(r, c, real(z))
		g.Set(n+r, n+c, real(z))
		g.Set(r, n+c, -imag(z))
		g.Set(n+r, c, imag(z))
	}
	testkit.Must(t, g.Inverse(g))
	return g
}

func TestZeroForcingGivesTheClosedFormWithNoLeakage(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	pieces := vec.Pieces([][2]int{{5, 37}})
	const rounding = 2e-5 // of |h·w|², whose terms are near 1 even where their sum is small
	var beams Beams
	for size := 1; size <= 16; size++ {
		var rows []BlockSource
		for range size {
			rows = append(rows, randomChannel(rng, 40, 16))
		}
		beams.Steer(pieces, rows)
		for k := range rows {
			// At an SNR of 55 dB, leakage of even −80 dB would show.
			sinrs := new(Downlink).Receive(nil, &beams, Span{k, 1}, rows[k], Drive{Power: 1e4})
			gains := beams.Gains(nil, k)
			for i := range 32 {
				want := 1 / inverseGram(t, rows, 5+i).At(k, k)
				testkit.Near(t, fmt.Sprintf("SINR of %d in %d", k, size), float64(sinrs[i])/1e4, want, 2e-3*want+rounding)
				testkit.Near(t, "its gain", float64(gains[i]), want, 1e-4*want)
			}
		}
	}
}

func TestLeakageAndEVMByHand(t *testing.T) {
	a := vec.NewMatrix(1, 2)
	b := vec.NewMatrix(1, 2)
	truth := vec.NewMatrix(1, 2)
	a.Set(0, 0, 1)
	b.Set(0, 1, 1)
	truth.Set(0, 0, 2)
	truth.Set(0, 1, 0.1i)
	var beams Beams
	beams.Steer(vec.Pieces([][2]int{{0, 1}}), []BlockSource{a, b})
	got := new(Downlink).Receive(nil, &beams, Span{0, 1}, truth, Drive{Power: 100, EVM: 0.01})
	testkit.Near(t, "SINR", float64(got[0]), 400/(1+1+0.01*401), 1e-3)
}

func TestDependentRowsGiveFiniteSINRs(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	twin := randomChannel(rng, 16, 4)
	rows := []BlockSource{twin, vec.NewMatrix(16, 4), twin, randomChannel(rng, 16, 4)}
	var beams Beams
	beams.Steer(vec.Pieces([][2]int{{0, 16}}), rows)
	sinrs := func(k int) []float32 {
		return new(Downlink).Receive(nil, &beams, Span{k, 1}, rows[k], Drive{Power: 100})
	}
	for tone := range 16 {
		// Twins hear the same two signals, so one's SINR is below the inverse of the other's.
		first := sinrs(0)[tone]
		silent := sinrs(1)[tone]
		second := sinrs(2)[tone]
		bounded := first >= 0 && second >= 0 && first*second < 1
		if !bounded || silent != 0 {
			t.Fatalf("tone %d has the SINRs %v, %v and %v", tone, first, silent, second)
		}
	}
}
