package traffic

import (
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/stat/distuv"
)

// The voice and video models are those of the TGax evaluation methodology (IEEE 802.11-14/0571r12), and the
// game is that of the RTA report (IEEE 802.11-18/2009r6), all with the values that ns-3 gives for them.
// The XR model is that of 3GPP TR 38.838, as 3GPP papers quote it.

// millisecond is in ns, like all times of type float64 here.
const millisecond = float64(time.Millisecond)

// drawFrame returns the size of an application's next frame, and the gap that follows the frame.
type drawFrame func() (gap, bytes float64)

// frames is a Source of an application's frames.
type frames struct {
	clock
	draw drawFrame
}

// newFrames starts at a random phase of the first gap.
func newFrames(rng *rand.Rand, draw drawFrame) Source {
	gap, _ := draw()
	return &frames{ns: gap * rng.Float64(), draw: draw}
}

func (f *frames) Next() (time.Duration, int, bool) {
	gap, bytes := f.draw()
	at, size, ok := f.packet(max(1, int(math.Round(bytes))))
	f.ns += max(gap, 0)
	return at, size, ok
}

// within draws again and again until a value lies in a range, which truncates its distribution.
func within(draw func() float64, least, most float64) float64 {
	for {
		if x := draw(); least <= x && x <= most {
			return x
		}
	}
}

// NewVoIP returns voice frames. The speaker talks and is silent by turns, for exponential times.
func NewVoIP(rng *rand.Rand) Source {
	const (
		meanSpell    = 1250 * millisecond
		header       = 3 // bytes of compressed RTP, UDP and IPv4
		talkGap      = 20 * millisecond
		talkBytes    = 33 + header
		silenceGap   = 160 * millisecond
		silenceBytes = 7 + header
	)
	talking := rng.IntN(2) == 0
	spellLeft := meanSpell * rng.ExpFloat64()
	return newFrames(rng, func() (gap, bytes float64) {
		gap = silenceGap
		bytes = silenceBytes
		if talking {
			gap = talkGap
			bytes = talkBytes
		}
		if spellLeft <= gap { // the next spell opens with a frame of its own
			gap = spellLeft
			talking = !talking
			spellLeft += meanSpell * rng.ExpFloat64()
		}
		spellLeft -= gap
		return gap, bytes
	})
}

// VoIPDelay returns the wired network's jitter of each voice packet. The model's jitter is Laplace within
// ±80 ms. A delay cannot be negative, so it is centred on 80 ms.
func VoIPDelay(rng *rand.Rand) func() time.Duration {
	const boundMs = 80
	delayMs := distuv.Laplace{Mu: boundMs, Scale: 5.11, Src: rng}.Rand
	return func() time.Duration { return time.Duration(within(delayMs, 0, 2*boundMs) * millisecond) }
}

// NewVideo returns evenly spaced video frames with Weibull sizes. The sizes grow in proportion
// to the rate, so the gap is always 31.2 ms.
func NewVideo(rate float64, rng *rand.Rand) Source {
	const bytesPerMbps = 3475 // the Weibull scale
	size := distuv.Weibull{K: 0.8099, Lambda: bytesPerMbps * rate / 1e6, Src: rng}
	gap := 8e9 * size.Mean() / rate
	return newFrames(rng, func() (float64, float64) { return gap, size.Rand() })
}

// VideoDelay returns the wired network's delay of each video packet, which has a Gamma distribution.
func VideoDelay(rng *rand.Rand) func() time.Duration {
	const (
		shape   = 0.2463
		scaleMs = 60.227
	)
	delayMs := distuv.Gamma{Alpha: shape, Beta: 1 / scaleMs, Src: rng}
	return func() time.Duration { return time.Duration(delayMs.Rand() * millisecond) }
}

// NewGaming returns the status packets of a mobile game. Gaps and sizes have the largest-extreme-value
// (Gumbel) distribution.
func NewGaming(up bool, rng *rand.Rand) Source {
	gapMs := distuv.GumbelRight{Mu: 13, Beta: 3.7, Src: rng}
	size := distuv.GumbelRight{Mu: 50, Beta: 11, Src: rng}
	if up {
		gapMs = distuv.GumbelRight{Mu: 15, Beta: 5.7, Src: rng}
		size = distuv.GumbelRight{Mu: 38, Beta: 3.7, Src: rng}
	}
	return newFrames(rng, func() (float64, float64) { return gapMs.Rand() * millisecond, size.Rand() })
}

// NewXRVideo returns the video of an XR headset. Each frame's jitter and size are truncated normal.
func NewXRVideo(rate float64, rng *rand.Rand) Source {
	const (
		framesPerSecond = 60
		period          = 1e9 / framesPerSecond
		jitterDeviation = 2 * millisecond
		jitterCut       = 2                   // in deviations
		sizeDeviation   = 0.105               // of the mean size
		sizeCut         = 0.5 / sizeDeviation // sizes lie within 50% of the mean
	)
	meanBytes := rate / 8 / framesPerSecond
	normal := rng.NormFloat64
	jitter := 0.0
	return newFrames(rng, func() (gap, bytes float64) {
		nextJitter := jitterDeviation * within(normal, -jitterCut, jitterCut)
		gap = period + nextJitter - jitter
		jitter = nextJitter
		return gap, meanBytes * (1 + sizeDeviation*within(normal, -sizeCut, sizeCut))
	})
}

// NewXRPose returns the poses that an XR headset sends up.
func NewXRPose(rng *rand.Rand) Source {
	return newFrames(rng, func() (gap, bytes float64) { return 4 * millisecond, 100 })
}
