package mimo

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/axsim/axsim/channelmodel"
	"github.com/axsim/axsim/internal/radio/vec"
	"github.com/axsim/axsim/internal/testkit"
	"github.com/axsim/axsim/internal/world/floorplan"
	"github.com/axsim/axsim/phy"
)

// movingChannels returns models of one station and four AP antennas: one for each stencil, and one too fast for any.
func movingChannels(t *testing.T) map[string]channelmodel.Model {
	rng := rand.New(rand.NewPCG(2, 2))
	size := channelmodel.Point{23, 18, 2.8}
	models := map[string]channelmodel.Model{}
	for _, speed := range []float64{0, 0.03, 0.3, 1, 3, 10, 0.005} {
		layout := channelmodel.Layout{
			Room: size, CarrierHz: 5.775e9, Heads: floorplan.Heads(size, 1), AntennasPerHead: 4,
			Stations: []channelmodel.Track{floorplan.Track(channelmodel.Point{9, 9, 1}, speed, rng)},
		}
		add := func(name string, model channelmodel.Model, err error) {
			testkit.Must(t, err)
			models[fmt.Sprintf("%s at %g m per s", name, speed)] = model
		}
		room := channelmodel.RoomConfig{Layout: layout, Material: "concrete", Reflections: 2}
		model, err := channelmodel.NewRoom(room)
		add("room", model, err)
		room.People = 16
		room.Scattering = 0.4
		model, err = channelmodel.NewRoom(room)
		add("occupied room", model, err)
		model, err = channelmodel.NewTGax(channelmodel.TGaxConfig{Layout: layout, Model: "tgax-d", BandwidthMHz: 80})
		add("tgax-d", model, err)
	}
	return models
}

func TestInterpolationInTimeStaysNearTheModel(t *testing.T) {
	for name, model := range movingChannels(t) {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(2, 2))
			tones := channelmodel.NewTones([]int{-500, -3, 77, 500}, 78125)
			want := vec.NewMatrix(4, 4)
			sampler := NewSampler(model, 1, 4, tones)
			var wrong, power float64
			for range 400 {
				// Early times are drawn more often, since the first steps have no knots before them.
				at := time.Duration(2e9 * math.Pow(rng.Float64(), 2))
				view := sampler.At(0, at)
				model.Response([]channelmodel.Matrix{want}, 0, at, tones)
				// The gain changes twice as fast as the channel, and stands only for a measured signal strength.
				testkit.Near(t, "the gain, as a ratio", view.Gain()/want.MeanPower(), 1, 0.03)
				for antenna, got := range view.Block(0) {
					for tone := range want.Tones() {
						h := complex128(want.At(tone, antenna))
						wrong += math.Pow(cmplx.Abs(complex128(complex(got.Re[tone], got.Im[tone]))-h), 2)
						power += math.Pow(cmplx.Abs(h), 2)
					}
				}
			}
			errorDB := 10 * math.Log10(wrong/power)
			if !(errorDB <= -58) {
				t.Errorf("the error is %.1f dB", errorDB)
			}
		})
	}
}

func TestEachStencilFollowsEveryPathWithinItsPhase(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, s := range stencils {
		for range 2000 {
			rate := s.phase * rng.Float64()
			position := rng.Float64()
			weights := s.weights(position)
			wrong := -cmplx.Rect(1, rate*position)
			for knot, offset := range s.offsets {
				wrong += cmplx.Rect(weights[knot], rate*float64(offset))
			}
			testkit.Near(t, "the error", cmplx.Abs(wrong), 0, math.Pow(10, -58.0/20))
		}
	}
}

func TestAHalvedViewHoldsEverySecondTone(t *testing.T) {
	samples := SampleTones(phy.NewTonePlan(40), SparseTones)
	for name, model := range movingChannels(t) {
		whole := NewSampler(model, 1, 4, channelmodel.NewTones(samples, phy.ToneSpacing))
		half := NewSampler(model, 1, 4, channelmodel.NewTones(HalveTones(samples), phy.ToneSpacing))
		for at := time.Duration(0); at < 2*time.Second; at += 170 * time.Millisecond {
			view := whole.At(0, at)
			view.Halve()
			for antenna, want := range half.At(0, at).Block(0) {
				if view.Block(0)[antenna] != want {
					t.Fatalf("%s, at %v: antenna %d differs", name, at, antenna)
				}
			}
		}
	}
}
