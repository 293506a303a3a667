package reproduce

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"github.com/axsim/axsim/internal/output/chart"
	"github.com/axsim/axsim/internal/output/outdir"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/solver/paper"
	"github.com/axsim/axsim/phy"
)

const rateLabel = "Sum rate (bit/s/Hz)"

// The rough cost of each step, for the progress bar. The comparison of the schedulers costs 1.
const (
	alphaWork   = 0.35
	samplesWork = 0.2   // at each width
	timingWork  = 0.025 // at each point
)

func (s *study) drawAll(dir *outdir.Dir, snrs []float64, rates rateTable) error {
	for _, draw := range []func() (*figure, error){
		s.correlation, s.againstAlpha, s.againstSamples,
		func() (*figure, error) { return meanRates(snrs, rates), nil },
		func() (*figure, error) { return s.rateCDF(rates), nil },
		s.timeAgainstLevels, s.timeAgainstStations,
	} {
		f, err := draw()
		if err == nil {
			err = f.write(dir)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// correlation is the paper's eq. (5).
func correlation(a, b *vec.Matrix, tone int) float64 {
	var dot complex128
	var powerA, powerB float64
	for antenna := range a.Antennas() {
		x := complex128(a.At(tone, antenna))
		y := complex128(b.At(tone, antenna))
		dot += x * cmplx.Conj(y)
		powerA += real(x * cmplx.Conj(x))
		powerB += real(y * cmplx.Conj(y))
	}
	return cmplx.Abs(dot) / math.Sqrt(powerA*powerB)
}

func (s *study) correlation() (*figure, error) {
	const pairs = 4
	f := &figure{
		name: "correlation_vs_frequency", columns: "pair,offset_mhz,correlation",
		Title: "Correlation of pairs of stations, 80 MHz, first topology", Style: chart.Plain,
		XLabel: "Offset from the carrier (MHz)", YLabel: "Correlation α",
	}
	h := s.newTrial(0, 0, 80, 2*pairs).h
	for first := 0; first < 2*pairs; first += 2 {
		pair := fmt.Sprintf("stations %d and %d", first, first+1)
		for row, tone := range h.Band.Tones {
			offsetMHz := float64(tone) * phy.ToneSpacing / 1e6
			f.add(pair, offsetMHz, correlation(h.Stations[first], h.Stations[first+1], row))
		}
	}
	return f, nil
}

func (s *study) againstAlpha() (*figure, error) {
	alphas := []float64{0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6}
	f := &figure{
		name: "rate_vs_alpha", columns: "rate,alpha,sum_rate,ci95",
		Title:  fmt.Sprintf("ProxySelect against α, 20 MHz, %g dB", s.figureSNR),
		XLabel: "Threshold α", YLabel: rateLabel,
	}
	columns, err := s.measure(20, alphaWork, func(t *trial) (row []float64) {
		settings := t.settings("proxyselect", s.figureSNR)
		for _, alpha := range alphas {
			settings.Alpha = alpha
			sumRate, proxyRate := t.rates(settings)
			row = append(row, sumRate, proxyRate)
		}
		return row
	})
	for i, values := range columns {
		f.add([]string{"true", "proxy"}[i%2], alphas[i/2], values...)
	}
	return f, err
}

func (s *study) againstSamples() (*figure, error) {
	counts := []int{1, 10, 25, 50, 100, 150, 300, 600, 1000, 1500}
	f := &figure{
		name: "rate_vs_samples", columns: "bandwidth,samples,sum_rate,ci95",
		Title:  fmt.Sprintf("ProxySelect against T, α = %g, %g dB", s.room.Scheduler.Alpha, s.figureSNR),
		XLabel: "Samples per RU, T", YLabel: rateLabel,
	}
	for _, mhz := range []int{20, 40} {
		columns, err := s.measure(mhz, samplesWork, func(t *trial) (row []float64) {
			settings := t.settings("proxyselect", s.figureSNR)
			for _, count := range counts {
				settings.Samples = count
				sumRate, _ := t.rates(settings)
				row = append(row, sumRate)
			}
			return row
		})
		if err != nil {
			return nil, err
		}
		for i, values := range columns {
			f.add(fmt.Sprint(mhz, " MHz"), float64(counts[i]), values...)
		}
	}
	return f, nil
}

func meanRates(snrs []float64, rates rateTable) *figure {
	f := &figure{
		name: "mean_rates", columns: "scheduler,snr_db,sum_rate,ci95",
		Title: "Mean sum rate, 160 MHz", Style: chart.Bars,
		XLabel: "SNR (dB)", YLabel: rateLabel,
	}
	for _, snr := range snrs {
		f.Ticks = append(f.Ticks, chart.Tick{Value: snr, Label: fmt.Sprint(snr)})
		for _, name := range paper.Names() {
			f.add(name, snr, rates[snr][name]...)
		}
	}
	return f
}

func (s *study) rateCDF(rates rateTable) *figure {
	f := &figure{
		name: "rate_cdf", columns: "scheduler,sum_rate,cdf",
		Title: fmt.Sprintf("Sum rate over topologies, 160 MHz, %g dB", s.figureSNR), Style: chart.Steps,
		XLabel: rateLabel, YLabel: "Share of topologies",
	}
	for _, name := range paper.Names() {
		for i, rate := range slices.Sorted(slices.Values(rates[s.figureSNR][name])) {
			f.add(name, rate, float64(i+1)/float64(s.topologies))
		}
	}
	return f
}

// addTimes times each scheduler on one core, with nothing else running. The first topology only
// warms the memory up.
func (s *study) addTimes(f *figure, x float64, mhz, stations int) error {
	times := map[string][]float64{}
	for topology := range s.timedTopologies + 1 {
		t := s.newTrial(0, topology, mhz, stations)
		for _, name := range paper.Names() {
			times[name] = append(times[name], 1e3*t.decide(t.settings(name, s.figureSNR), 0).Seconds)
		}
		if t.err != nil {
			return t.err
		}
	}
	for _, name := range paper.Names() {
		f.add(name, x, times[name][1:]...)
	}
	f.Ticks = append(f.Ticks, chart.Tick{Value: x, Label: fmt.Sprint(x)})
	s.advance(timingWork)
	return nil
}

func (s *study) timeAgainstLevels() (*figure, error) {
	f := &figure{
		name: "time_vs_levels", columns: "scheduler,levels,time_ms,ci95",
		Title:  fmt.Sprintf("Time of a decision, %d stations, one core", s.room.Stations.Count),
		XLabel: "Levels of the RU tree, L (20 to 160 MHz)", YLabel: "Time (ms)",
	}
	for _, mhz := range phy.Widths() {
		levels := 3 + bits.Len(uint(mhz/20)) // 4 at 20 MHz, and one more for each doubling
		if err := s.addTimes(f, float64(levels), mhz, s.room.Stations.Count); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (s *study) timeAgainstStations() (*figure, error) {
	f := &figure{
		name: "time_vs_stations", columns: "scheduler,stations,time_ms,ci95",
		Title:  "Time of a decision, 160 MHz, one core",
		XLabel: "Stations, K", YLabel: "Time (ms)",
	}
	for _, stations := range []int{16, 24, 32, 48, 64, 96} {
		if err := s.addTimes(f, float64(stations), 160, stations); err != nil {
			return nil, err
		}
	}
	return f, nil
}
