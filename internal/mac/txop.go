package mac

import (
	"math"
	"time"

	"github.com/axsim/axsim/internal/phy"
	"github.com/axsim/axsim/internal/sim"
	"github.com/axsim/axsim/records"
)

// txop is one node's turn on the air.
//
// It has a clock of its own. When nodes collide each is run in turn from the same instant, jammed,
// while the engine's clock stands still.
type txop struct {
	engine   *sim.Engine
	observer records.Observer

	start, now time.Duration
	quietFrom  time.Duration // the end of its last PPDU
	jammed     bool          // nothing that it sends is received
	over       bool          // the run has ended
	ppdu       records.PPDU  // the one on the air
}

func (t *txop) begin(now time.Duration, jammed bool) {
	t.start, t.now, t.quietFrom, t.jammed = now, now, now, jammed
}

// fresh reports whether nothing has been sent yet.
func (t *txop) fresh() bool { return t.quietFrom == t.start }

// wait lets time pass, and reports whether the run lasted.
func (t *txop) wait(span time.Duration) bool {
	if t.now += span; !t.jammed && !t.engine.Wait(span) || t.now > t.engine.End() {
		t.now, t.over = min(t.now, t.engine.End()), true
	}
	return !t.over
}

// gap waits until the next PPDU may start: a SIFS after the last, if there was one.
func (t *txop) gap() bool {
	if t.fresh() || t.now >= t.quietFrom+sifs {
		return !t.over
	}
	return t.wait(t.quietFrom + sifs - t.now)
}

// open starts the record of a PPDU.
func (t *txop) open(format phy.Format, frame records.Frame, direction records.Direction, use records.Use) {
	if t.jammed {
		use = records.InCollision
	}
	p := &t.ppdu
	p.Start, p.Format, p.Frame, p.Direction, p.Use, p.Users = t.now, format.String(), frame, direction, use, p.Users[:0]
}

// addUser adds a part of one MPDU to the record. ru is nil outside HE data fields.
func (t *txop) addUser(station int, ru *phy.RU, mcs phy.MCS, bytes int) *records.User {
	u := records.User{
		Station: station, RUTones: records.None, RUIndex: records.None, MCS: records.None, MPDUs: 1, Bytes: bytes,
		PredictedSINR: math.NaN(), SINR: math.NaN(), ReportAge: records.None,
	}
	if ru != nil {
		u.RUTones, u.RUIndex, u.MCS = ru.Tones, ru.Index, int(mcs)
	}
	t.ppdu.Users = append(t.ppdu.Users, u)
	return &t.ppdu.Users[len(t.ppdu.Users)-1]
}

// air waits for the PPDU to end.
func (t *txop) air(duration time.Duration) bool {
	t.ppdu.Duration, t.quietFrom = duration, t.now+duration
	return t.wait(duration)
}

// close reports the PPDU.
func (t *txop) close() {
	t.observer.PPDU(&t.ppdu)
	t.ppdu.ID++
}

// control is a frame at a non-HT rate.
type control struct {
	frame     records.Frame
	direction records.Direction
	station   int // or records.None
	bytes     int
	mbps      int
}

func (c control) airtime() time.Duration { return phy.NonHTAirtime(c.bytes, c.mbps) }

// send transmits a control frame after the gap, and reports whether the run lasted.
func (t *txop) send(c control, use records.Use) bool {
	if !t.gap() {
		return false
	}
	t.open(phy.NonHT, c.frame, c.direction, use)
	t.addUser(c.station, nil, 0, c.bytes)
	defer t.close()
	return t.air(c.airtime())
}

// beacons sends a beacon after PIFS at each target time.
type beacons struct{ due time.Duration }

var beaconEDCA = EDCA{AIFSN: 1}

func (b *beacons) readyAt(time.Duration) time.Duration { return b.due }

func (b *beacons) transmit(t *txop) bool {
	b.due = t.now - t.now%beaconInterval + beaconInterval
	t.send(control{records.Beacon, records.Down, records.None, beaconBytes, basicRate}, records.ForControl)
	return true
}
