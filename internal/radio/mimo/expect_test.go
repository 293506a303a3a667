package mimo

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/testkit"
	"github.com/axsim/axsim/phy"
)

const soundingGap = 10 * time.Millisecond

// drift sounds a station anew, with exact feedback, after its channel has changed a little.
func drift(rng *rand.Rand, sounder *Sounder, report *Report, h *vec.Matrix) {
	vec.Lerp(h.All(), h.All(), []vec.Pull{{To: randomChannel(rng, h.Tones(), h.Antennas()).All(), Fraction: 0.1}})
	sounder.Update(report, h, 100, soundingGap)
}

// expectAll steers at stations on the first so many tones, and returns each one's expected SINRs.
func expectAll(beams *Beams, tones int, targets []Target) (sinrs [][]float32) {
	var rows []BlockSource
	for _, target := range targets {
		for mode := range target.Streams {
			rows = append(rows, target.Report.Mode(mode))
		}
	}
	beams.Steer(vec.Pieces([][2]int{{0, tones}}), rows, targets...)
	var own Span
	for _, target := range targets {
		own = Span{own.First + own.Count, target.Streams}
		sinrs = append(sinrs, beams.Expect(nil, own, target.Report, soundingGap, Drive{Power: 0.2}))
	}
	return sinrs
}

// If a report is as old as the gap before it, the AP expects the leakage that the report before would get.
func TestExpectedLeakageIsThatOfTheReportBefore(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	samples := SampleTones(phy.NewTonePlan(40), SparseTones)
	sounder := NewSounder(FeedbackFormat{MHz: 40, Antennas: 8, Grouping: 4}, true, samples)
	var targets []Target
	for station := range 5 {
		report := new(Report)
		h := randomChannel(rng, len(samples), 8)
		for range min(station+1, 2) { // the first station has no report before
			drift(rng, sounder, report, h)
		}
		targets = append(targets, Target{report, 1})
	}
	var beams Beams
	for k, sinrs := range expectAll(&beams, len(samples), targets) {
		m := &targets[k].Report.modes[0]
		for tone, sinr := range sinrs {
			var leak float64
			for other := 0; k > 0 && other < len(targets); other++ {
				weights := vec.NewMatrix(len(samples), 8)
				copy(weights.Block(tone/vec.Lanes), row(beams.weightsOf(tone/vec.Lanes), other, 8))
				if other != k {
					leak += squared(inner(m.previous, weights, tone))
				}
			}
			want := 0.2 * (1 - m.change) * float64(beams.Gains(nil, k)[tone]) / (1 + 0.2*leak)
			testkit.Near(t, fmt.Sprintf("station %d on tone %d", k, tone), float64(sinr), want, 1e-4*want)
		}
	}
}

func TestHalvedReportsGiveEverySecondSINR(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, mhz := range phy.Widths() {
		samples := SampleTones(phy.NewTonePlan(mhz), SparseTones)
		sounder := NewSounder(FeedbackFormat{MHz: mhz, Antennas: 8, Columns: 2, Grouping: 4}, true, samples)
		var whole []Target
		var channels []*vec.Matrix
		for station := range 3 {
			whole = append(whole, Target{new(Report), 1 + station%2})
			channels = append(channels, randomChannel(rng, len(samples), 2*8))
		}
		for range 3 { // each new report must replace its half too
			var halved []Target
			for i, target := range whole {
				drift(rng, sounder, target.Report, channels[i])
				halved = append(halved, Target{target.Report.Halved(), target.Streams})
			}
			tones := len(HalveTones(samples))
			all := expectAll(new(Beams), len(samples), whole)
			for k, sinrs := range expectAll(new(Beams), tones, halved) {
				for i, sinr := range sinrs {
					want := float64(all[k][i/tones*len(samples)+2*(i%tones)+1])
					testkit.Near(t, fmt.Sprintf("%d MHz, station %d, SINR %d", mhz, k, i), float64(sinr), want, 1e-6*want)
				}
			}
		}
	}
}
