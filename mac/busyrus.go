package mac

import (
	"slices"

	"github.com/axsim/axsim/scheduler"
)

// suits reports whether a station can be served at the width.
func (w *width) suits(p *peer) bool { return !w.punctured || !p.profile.Lacks.Puncturing }

// offerIdleRUs marks the RUs of the snapshot that lie outside the width.
func (p *planner) offerIdleRUs() {
	if p.offered == p.settings.on {
		return
	}
	p.offered = p.settings.on
	for place := range p.snapshot.RUs {
		p.snapshot.RUs[place].Busy = !p.settings.holds(&p.settings.whole.RUs[place])
	}
}

// leaveBusyRUs mends the plan of a scheduler that does not know of busy RUs. A group moves to the widest idle RU within
// its own, and is left out if there is none.
func (p *planner) leaveBusyRUs() {
	rus := p.snapshot.RUs
	kept := p.plan.Assignments[:0]
	for i := range p.plan.Assignments {
		a := &p.plan.Assignments[i]
		if asked := &rus[a.RU]; asked.Busy {
			a.RU = slices.IndexFunc(rus, func(ru scheduler.RU) bool {
				return !ru.Busy && ru.First >= asked.First && ru.End <= asked.End
			})
		}
		if a.RU >= 0 {
			kept = kept[:len(kept)+1]
			kept[len(kept)-1], *a = *a, kept[len(kept)-1] // each assignment must keep memory of its own
		}
	}
	p.plan.Assignments = kept
}
