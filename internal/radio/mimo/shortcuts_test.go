package mimo_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/axsim/axsim/channelmodel"
	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/testkit"
	"github.com/axsim/axsim/internal/world"
	"github.com/axsim/axsim/phy"
	"github.com/axsim/axsim/scenarios"
)

// groupSINRs sounds a group, serves it on an RU 7 ms later, and returns each member's SINRs.
// With a spacing that is on the sample tones of an interpolated channel, as in a
// run; without, on every tone of the exact one.
func groupSINRs(
	model channelmodel.Model, plan *phy.TonePlan, ru *phy.RU, grouping, first, size, spacing int,
) (sinrs [][]float32) {
	const snr = 2e9 // of 20 dBm
	const at = 7 * time.Millisecond
	tones := plan.RUs[0].ToneIndices()
	shortcuts := spacing > 0
	if shortcuts {
		tones = mimo.SampleTones(plan, spacing)
	}
	sounder := mimo.NewSounder(mimo.FeedbackFormat{MHz: plan.MHz, Antennas: 16, Grouping: grouping}, false, tones)
	measured := vec.NewMatrix(len(sounder.Tones()), 16)
	exact := vec.NewMatrix(len(tones), 16)
	list := channelmodel.NewTones(tones, phy.ToneSpacing)
	var rows []mimo.BlockSource
	for station := first; station < first+size; station++ {
		var report mimo.Report
		model.Response([]channelmodel.Matrix{measured}, station, 0, channelmodel.NewTones(sounder.Tones(), phy.ToneSpacing))
		sounder.Update(&report, measured, snr, 0)
		rows = append(rows, report.Mode(0))
	}
	var beams mimo.Beams
	beams.Steer(vec.Pieces(ru.Rows(tones)), rows)
	for member := range size {
		var truth mimo.BlockSource = mimo.NewSampler(model, 48, 16, list).At(first+member, at)
		model.Response([]channelmodel.Matrix{exact}, first+member, at, list)
		if !shortcuts {
			truth = exact
		}
		drive := mimo.Drive{Power: snr / float32(size), EVM: 3.16e-4}
		perTone := new(mimo.Downlink).Receive(nil, &beams, mimo.Span{First: member, Count: 1}, truth, drive)
		sinrs = append(sinrs, perTone)
	}
	return sinrs
}

// effectiveError compares two effective SINRs, at the best MCS for the exact one.
func effectiveError(sampled, exact []float32) float64 {
	mcs := phy.MaxMCS
	for mcs > 0 && mcs.EffectiveSINR(exact) < mcs.RequiredSINR(0.05) {
		mcs--
	}
	return math.Abs(mcs.EffectiveSINR(sampled) - mcs.EffectiveSINR(exact))
}

func TestShortcutsStayNearTheCalculationOnEveryTone(t *testing.T) {
	plan := phy.NewTonePlan(80)
	for _, c := range []struct {
		model    string
		grouping int
	}{{"room", 4}, {"room", 16}, {"tgax-b", 4}, {"tgax-d", 4}} {
		grouping := fmt.Sprint("mac.sounding.grouping=", c.grouping)
		s, err := scenarios.Load(scenarios.DefaultName, "channel.model="+c.model, grouping)
		testkit.Must(t, err)
		model, err := world.Channel(&s)
		testkit.Must(t, err)
		for _, rus := range plan.Sizes {
			var errors []float64
			for trial := range 6 {
				ru := &rus[trial*5%len(rus)]
				size := 1
				if ru.Tones >= phy.MinSharedTones {
					size = []int{1, 4, 8}[trial%3]
				}
				exact := groupSINRs(model, plan, ru, c.grouping, 8*trial, size, 0)
				for i, sinr := range groupSINRs(model, plan, ru, c.grouping, 8*trial, size, world.ToneSpacing(&s)) {
					errors = append(errors, effectiveError(sinr, exact[i]))
				}
			}
			slices.Sort(errors)
			what := fmt.Sprintf("%s, Ng %d, %d tones", c.model, c.grouping, rus[0].Tones)
			t.Logf("%s: median %.3f dB, most %.3f", what, errors[len(errors)/2], errors[len(errors)-1])
			testkit.Near(t, what+": the error in dB", errors[len(errors)-1], 0, 0.3)
		}
	}
}

func everySecond(sinrs []float32, first int) (half []float32) {
	for i := first; i < len(sinrs); i += 2 {
		half = append(half, sinrs[i])
	}
	return half
}

// Each RU gets the largest group for which half of its sample tones will do, but at most 14 streams on 16 antennas.
func TestHalfOfTheSampleTonesStayNearTheCalculationOnEveryTone(t *testing.T) {
	plan := phy.NewTonePlan(160)
	for _, settings := range [][]string{{"channel.model=room"}, {"channel.model=tgax-b"}, {"channel.people=6"}} {
		s, err := scenarios.Load(scenarios.DefaultName, append(settings, "radio.bandwidth=160")...)
		testkit.Must(t, err)
		model, err := world.Channel(&s)
		testkit.Must(t, err)
		for _, rus := range plan.Sizes {
			size := 14
			for size > 0 && !mimo.HalfWillDo(rus[0].Tones, 16-size) {
				size--
			}
			worst := 0.0
			for trial := 0; size > 0 && trial < 4; trial++ {
				ru := &rus[trial*5%len(rus)]
				exact := groupSINRs(model, plan, ru, 4, 8*trial, size, 0)
				for i, sinrs := range groupSINRs(model, plan, ru, 4, 8*trial, size, mimo.SparseTones) {
					worst = max(worst, effectiveError(everySecond(sinrs, trial%2), exact[i]))
				}
			}
			what := fmt.Sprintf("%s, %d streams on %d tones", settings[0], size, rus[0].Tones)
			t.Logf("%s: at most %.3f dB", what, worst)
			testkit.Near(t, what+": the error in dB", worst, 0, 0.3)
		}
	}
}
