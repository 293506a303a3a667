package scheduler

import (
	"cmp"
	"math"
	"slices"

	"github.com/axsim/axsim/internal/solver/proxy"
)

// This file decides when new reports enter ProxySelect's groups. Comparing stations costs the square of their number,
// and each change draws all groups anew.

const (
	// pairsPerDecision bounds the pairs of stations that one decision correlates, at a budget of 1. It is enough for
	// 512 new reports.
	pairsPerDecision = 1 << 17
	// promptStations is the size up to which a BSS takes each new report into its groups at once.
	promptStations = 64
	// A station keeps its pairs for up to keptReports new reports, while those have turned by at most keptTurn.
	// The first falls with a budget above 1. Both were chosen on seeds 1 to 8.
	keptReports = 3
	keptTurn    = 0.1
)

func (p *proxySelect) keeping() proxy.Keeping {
	return proxy.Keeping{Turn: keptTurn, Times: int(keptReports / max(p.config.Budget, 1))}
}

// admitReports lets the stations with new reports into the groups.
//
// A few among very many wait for company, and keep their old groups meanwhile. If there are too many for one decision,
// those with the most valuable backlogs go first, and the others can only be served alone until their turn.
func (p *proxySelect) admitReports() {
	p.stations = p.catalogue.AppendWaiting(p.stations[:0])
	if len(p.stations) > 0 && len(p.stations)+p.catalogue.Judged() <= promptStations {
		// All groups will be drawn anew, and beside that the pairs of a small BSS cost little.
		p.catalogue.StopKeeping()
		p.stations = p.catalogue.AppendWaiting(p.stations[:0])
	}
	judged := float64(p.catalogue.Judged())
	p.deferred += len(p.stations)
	if float64(p.deferred)*p.config.Budget < judged-promptStations {
		return
	}
	p.deferred = 0
	// n newcomers make n·(judged + n/2) pairs.
	room := int(math.Ceil(math.Sqrt(judged*judged+2*pairsPerDecision*p.config.Budget) - judged))
	if len(p.stations) > room {
		worth := func(station int) float32 { return p.queues[station].Weight * p.queues[station].Backlog }
		slices.SortFunc(p.stations, func(a, b int) int { return cmp.Or(cmp.Compare(worth(b), worth(a)), a-b) })
		p.stations = p.stations[:room]
	}
	p.catalogue.Admit(p.stations)
}
