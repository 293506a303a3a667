package zfgroup

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/testkit"
)

// directRate inverts the Gram matrix, written as a real one of twice the size.
func directRate(h []*vec.Matrix, members []int, member, tones int, power, limit float64) (sum float64) {
	n := len(members)
	for tone := range tones {
		gram := mat.NewDense(2*n, 2*n, nil)
		for i := range n * n {
			var dot complex128
			for a := range h[0].Antennas() {
				dot += complex128(h[members[i/n]].At(tone, a)) * cmplx.Conj(complex128(h[members[i%n]].At(tone, a)))
			}
			gram.Set(i/n, i%n, real(dot))
			gram.Set(n+i/n, n+i%n, real(dot))
			gram.Set(i/n, n+i%n, -imag(dot))
			gram.Set(n+i/n, i%n, imag(dot))
		}
		if err := gram.Inverse(gram); err != nil {
			return math.NaN()
		}
		sum += min(math.Log2(1+power/gram.At(member, member)), limit)
	}
	return sum
}

func randomGroup(rng *rand.Rand, tones, candidates, antennas int) (g *Group, h []*vec.Matrix) {
	g = new(Group)
	pieces := vec.Pieces([][2]int{{0, tones}})
	g.Reset(len(pieces), candidates, antennas, antennas)
	for c := range candidates {
		h = append(h, vec.NewMatrix(32, antennas))
		for i := range 32 * antennas {
			h[c].Set(i/antennas, i%antennas, complex64(complex(rng.NormFloat64(), rng.NormFloat64())))
		}
		g.Load(c, h[c], pieces, 1)
	}
	g.Empty()
	return g, h
}

func TestTrialRatesEqualThoseOfTheInverse(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		tones := 1 + rng.IntN(32)
		antennas := 1 + rng.IntN(8)
		g, h := randomGroup(rng, tones, 10, antennas)
		order := rng.Perm(10)
		for size := 1; size <= antennas; size++ {
			g.Try(Link{Power: 30, MaxBits: 7})
			for member, rate := range g.Rates(order[size-1]) {
				want := directRate(h, order[:size], member, tones, 30, 7)
				testkit.Near(t, "a rate", float64(rate), want, 1e-3*float64(tones))
			}
			g.Add(order[size-1])
		}
	}
}

func TestRatesStayRightAsMembersComeAndGo(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	g, h := randomGroup(rng, 20, 12, 6)
	link := Link{Gains: make([]float32, 12), Leaks: make([]float32, 12), MaxBits: 30}
	for c := range 12 {
		link.Gains[c] = 100 * rng.Float32()
		link.Leaks[c] = rng.Float32()
	}
	for range 200 {
		if size := len(g.Members()); size == 6 || size > 0 && rng.IntN(2) == 0 {
			g.Remove(rng.IntN(size))
			continue
		}
		c, _ := g.Best(link, func([]int, []float32) float32 { return rng.Float32() })
		rates := slices.Clone(g.Rates(c))
		g.Add(c)
		for k, member := range g.Members() {
			n := float64(len(rates))
			power := float64(link.Gains[member]) / (n + float64(link.Leaks[member])*(n-1))
			testkit.Near(t, "a rate", float64(rates[k]), directRate(h, g.Members(), k, 20, power, 30), 0.05)
		}
	}
}

func TestSequentialLevel(t *testing.T) {
	for name, c := range map[string]struct{ sharedLevels, stations, antennas, want int }{
		"the paper's room":             {5, 48, 16, 2},
		"four stations an antenna":     {5, 64, 16, 3},
		"no deeper than the shared":    {2, 200, 4, 2},
		"fewer stations than antennas": {5, 3, 16, 1},
		"one station an antenna":       {5, 16, 16, 1},
	} {
		t.Run(name, func(t *testing.T) {
			if got := SequentialLevel(c.sharedLevels, c.stations, c.antennas); got != c.want {
				t.Errorf("got level %d, want %d", got, c.want)
			}
		})
	}
}

func TestCeilingsSpareWorkAndChangeNoChoice(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	var calls [2]int
	for range 50 {
		g, _ := randomGroup(rng, 16, 14, 8)
		backlogs := make([]float32, 14)
		for c := range backlogs {
			backlogs[c] = 80 * rng.Float32()
		}
		var choices [2]Choice
		for i, ceilings := range [][]float32{nil, backlogs} {
			worth := func(members []int, rates []float32) (total float32) {
				calls[i]++
				for k, member := range members {
					total += min(rates[k], backlogs[member])
				}
				return total
			}
			g.Sieve(&choices[i], Link{Power: 30, SplitPower: true, MaxBits: 9, Ceilings: ceilings}, worth)
		}
		if !slices.Equal(choices[0].Members, choices[1].Members) {
			t.Fatalf("the group is %v with ceilings, and %v without", choices[1].Members, choices[0].Members)
		}
	}
	if calls[1] >= calls[0] {
		t.Errorf("%d groups were valued with ceilings, and %d without", calls[1], calls[0])
	}
}
