package medium

import (
	"time"

	"github.com/axsim/axsim/mac/internal/edca"
	"github.com/axsim/axsim/sim"
)

// Contender is an EDCA function's place on the medium.
type Contender struct {
	deferUntil    time.Duration // the end of its NAV, its EIFS or its own timeout
	readyAt       time.Duration // the sender's last answer
	firstBoundary time.Duration // the first slot boundary of this idle period, or Never once it has won
	heldTXOP      bool          // its node held the last TXOP
	outdated      bool
	function      edca.Function

	medium *Medium
	sender Sender
	index  int
	node   int // the contenders of one node never collide on the air
}

// ReadyAt returns when the medium believes that the sender has something to send.
func (c *Contender) ReadyAt() time.Duration { return c.readyAt }

// AIFS returns the function's present AIFS.
func (c *Contender) AIFS() time.Duration { return c.function.AIFS() }

// SetParameters changes the function's parameters. Call Refresh afterwards.
func (c *Contender) SetParameters(parameters edca.Parameters) { c.function.SetParameters(parameters) }

// DeferUntil keeps the function from starting its AIFS before an instant. Call Refresh afterwards.
func (c *Contender) DeferUntil(at time.Duration) { c.deferUntil = max(c.deferUntil, at) }

// Refresh tells the medium that the sender's readiness or the function's parameters have changed.
func (c *Contender) Refresh() {
	m := c.medium
	if !c.outdated {
		c.outdated = true
		m.outdated = append(m.outdated, c)
	}
	if !m.busy {
		m.contend()
	}
}

// backOff draws the backoff that follows a TXOP or an internal collision.
func (c *Contender) backOff(succeeded bool) {
	if succeeded {
		c.function.Succeed()
	} else {
		c.function.Fail(c.medium.config.RetryLimit)
	}
	c.firstBoundary = sim.Never
}

// countDown spends the backoff up to the start of a busy period.
func (c *Contender) countDown(busyFrom time.Duration) {
	if busyFrom >= c.firstBoundary {
		c.function.CountDown(busyFrom - c.firstBoundary)
	}
}

// foundBusy reports whether a packet found the medium busy and the counter at 0. That starts a backoff
// (IEEE 802.11-2020, 10.23.2.2).
func (c *Contender) foundBusy(busyFrom, idleFrom time.Duration) bool {
	return c.readyAt > busyFrom && c.readyAt < idleFrom && c.function.Backoff() == 0 && c.firstBoundary != sim.Never
}

// noteNAV makes the contender defer after a TXOP, unless its own node held that.
func (c *Contender) noteNAV(end time.Duration) {
	if !c.heldTXOP {
		c.deferUntil = end
	}
	c.heldTXOP = false
}
