package mimo

import (
	"math"
	"time"

	"github.com/axsim/axsim/internal/radio/vec"
)

// Report is all that the AP knows of one station's channel from sounding. The zero value is an empty report.
type Report struct {
	modes    [MaxStationAntennas]mode
	count    int // of the modes in use
	antennas int // of the station

	half          *Report // see Halved
	halfIsCurrent bool
}

// mode is one column of a report. Its errors are means of 1 − |v̂ᴴv|², where v is the nearest direction that the
// station can form with the modes that it reports. An error within those costs nothing: the receiver undoes it.
type mode struct {
	rows, previous *vec.Matrix
	strength       []vec.Real  // ‖rows‖² per tone
	aligned        *vec.Matrix // the mix of the previous report's modes that is nearest to rows; see Sounder.align

	scatter float64 // the part of floor that is new in each report: quantisation, noise and phase error
	floor   float64 // between the report and a channel that has not drifted
	ageing
}

// ageing is what the last two reports say about how fast a mode changes.
type ageing struct {
	past   *vec.Matrix // the mode as the report before had it, or nil
	gap    time.Duration
	change float64 // between the two reports
	drift  float64 // the part of change that their scatter does not explain
	decay  float64 // ln(1 − drift)

	// The last question to drifted, and its answer. Several parts of the AP ask while it plans a PPDU.
	askedAge time.Duration
	answer   float64
}

// drifted predicts 1 − |vᴴv′|² after the given time. The correlation of a band-limited process
// starts as a parabola; a Gaussian through the measured point continues that and never passes 1.
func (a *ageing) drifted(age time.Duration) float64 {
	if a.drift != 0 && age != a.askedAge {
		spans := float64(age) / float64(a.gap)
		a.askedAge = age
		a.answer = -math.Expm1(a.decay * spans * spans)
	}
	return a.answer
}

// Modes returns the number of columns in the report, which is the most streams that the AP can steer to the station.
func (r *Report) Modes() int { return r.count }

// Mode returns the row √SNR·v̂ᴴ of one column on the sample tones, the strongest first. SNR is that of a beam along
// this mode alone, with the AP's power spread over the whole band. The matrix changes with each report.
func (r *Report) Mode(i int) *vec.Matrix { return r.modes[:r.count][i].rows }

// Halved returns the report on every second sample tone. It serves for beams, and not for Sounder.Update.
func (r *Report) Halved() *Report {
	if r.halfIsCurrent {
		return r.half
	}
	if r.half == nil {
		r.half = new(Report)
	}
	r.half.count = r.count
	r.half.antennas = r.antennas
	for i := range r.modes[:r.count] {
		whole := &r.modes[i]
		half := &r.half.modes[i]
		half.rows = whole.rows.Halve(half.rows)
		half.floor = whole.floor
		half.ageing = whole.ageing
		if whole.past != nil {
			half.previous = whole.past.Halve(half.previous)
			half.past = half.previous
		}
	}
	r.halfIsCurrent = true
	return r.half
}

// Drifted predicts by how much the strongest mode has turned, as 1 − |vᴴv′|², when the report has the given age.
func (r *Report) Drifted(age time.Duration) float64 { return r.modes[0].drifted(age) }

// Floor returns that error for a report that has just been made.
func (r *Report) Floor() float64 { return r.modes[0].floor }
