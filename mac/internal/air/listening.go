package air

import (
	"math"
	"time"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/mac/internal/sensing"
	"github.com/axsim/axsim/phy"
)

// receiver finds the SINRs on one RU, from the true channel at a given time.
type receiver interface {
	// receive takes the channel to hold still.
	receive(at time.Duration)
	// estimate trains the receiver on HE-LTFs, and track then uses that estimate on a later channel. It returns the
	// interference that this adds, as a share of the signal.
	estimate(at time.Duration)
	track(at time.Duration) (drift float64)
	// sinrs returns the last SINRs found for one of the users, stream by stream and tone by tone.
	sinrs(user int) []float32
}

// stillness is the most that an estimate's age may add to the noise that an MCS bears, as a share of that, in the
// middle of a field whose channel is taken to hold still. It is 0.04 dB.
const stillness = 0.01

// stillSpan returns for how long a station's channel surely holds still, to a link that needs the given SINR.
// No path turns by more than π·f·T in half of a span T, which leaves an error of the square of that.
func (a *Air) stillSpan(station int, mcs phy.MCS) time.Duration {
	seconds := math.Sqrt(stillness/a.need[mcs]) / math.Pi / a.truth.Doppler(station)
	return time.Duration(min(seconds, phy.MaxPPDU.Seconds()) * float64(time.Second))
}

// listening is the reception of one RU of a data field.
type listening struct {
	grid      *Grid
	field     *Field
	exposure  exposure
	receivers []receiver // one for each of the exposure's levels
	users     []listener
	need      float64       // the SINR that the highest MCS needs, as a ratio
	still     time.Duration // see stillSpan
	// ageing is how fast the last estimate was seen to decay: its drift over the square of its age, in s⁻².
	ageing float64

	blender blender
}

// listener is a user whose SINRs a receiver finds.
type listener struct {
	mcs    phy.MCS
	slices *Slices
}

// beginListening returns a listening without receivers or users.
func (a *Air) beginListening(grid *Grid, ru *phy.RU, field *Field, interference []sensing.Stretch) *listening {
	l := &a.listening
	l.grid = grid
	l.field = field
	l.exposure = expose(ru, interference)
	l.receivers = l.receivers[:0]
	l.users = l.users[:0]
	l.ageing = 0
	return l
}

// add adds a user, whose slices go to dst.
func (l *listening) add(mcs phy.MCS, dst *Slices) {
	*dst = (*dst)[:0]
	l.users = append(l.users, listener{mcs, dst})
}

// listen cuts the first symbols of the field into slices. The receiver estimates the channel at the HE-LTFs, and again
// at each midamble.
func (l *listening) listen(symbols int) {
	period := l.field.Timing.Midambles.Period
	if period == 0 {
		l.follow(0, symbols)
		return
	}
	// Periods in which the channel holds still share a slice.
	cycle := l.field.after(period) - l.field.after(0) + l.training()
	step := period * max(int(l.still/cycle), 1)
	lastMidamble := period * l.field.Timing.Midambles.Count(l.field.Length.Symbols)
	for first := 0; first < symbols; {
		end := first + step
		if end > lastMidamble || end > symbols {
			end = symbols
		}
		l.follow(first, end)
		first = end
	}
}

// training returns how long the HE-LTFs last.
func (l *listening) training() time.Duration {
	return time.Duration(phy.LTFCount(l.field.Streams)) * l.field.Timing.LTF()
}

// follow cuts up symbols that follow HE-LTFs, into as many slices as the channel's drift calls for.
func (l *listening) follow(first, end int) {
	from, to := l.field.span(first, end)
	trained := from - l.training()/2
	middle := (from + to) / 2
	if to-trained <= l.still {
		for _, r := range l.receivers {
			r.receive(middle)
		}
		l.keep(first, end)
		return
	}
	for _, r := range l.receivers {
		r.estimate(trained)
	}
	drift := l.track(middle)
	age := (middle - trained).Seconds()
	l.ageing = drift / (age * age)
	sliceFirst := first
	for i := 0; sliceFirst < end; i++ {
		sliceEnd := first + int(math.Ceil(float64(end-first)*mimo.SliceEnd(i, drift, l.need)))
		if sliceEnd == sliceFirst {
			continue
		}
		if sliceEnd-sliceFirst < end-first {
			from, to = l.field.span(sliceFirst, sliceEnd)
			l.track((from + to) / 2)
		}
		l.keep(sliceFirst, sliceEnd)
		sliceFirst = sliceEnd
	}
}

func (l *listening) track(at time.Duration) (drift float64) {
	for _, r := range l.receivers {
		drift = max(drift, r.track(at))
	}
	return drift
}

// keep gives some symbols the last SINRs found. They make one slice, unless the interference changes among them.
func (l *listening) keep(first, end int) {
	if len(l.receivers) == 1 {
		for i, u := range l.users {
			*u.slices = append(*u.slices, Slice{End: end, SINR: u.mcs.EffectiveSINR(l.receivers[0].sinrs(i))})
		}
		return
	}
	for i, u := range l.users {
		l.blender.load(l.receivers[0].sinrs(i), l.receivers[1].sinrs(i))
		l.keepStretches(u, first, end)
	}
}

// keepStretches gives a user a slice for each stretch among some symbols.
func (l *listening) keepStretches(u listener, first, end int) {
	e := &l.exposure
	for s := 0; first < end; s++ {
		sliceEnd := end
		if s < len(e.stretches)-1 {
			sliceEnd = l.field.symbolsBy(e.stretches[s].End, first, end)
		}
		if sliceEnd > first {
			sinrs := l.blender.during(e, &e.stretches[s], l.grid.subchannelsOf(e.ru))
			*u.slices = append(*u.slices, Slice{End: sliceEnd, SINR: u.mcs.EffectiveSINR(sinrs), Disturbed: true})
		}
		first = sliceEnd
	}
}
