package scheduler

import (
	"math"
	"slices"
	"time"
)

// singleUser serves the station that has waited longest, on all of the band that it can use.
// Rate control chooses its streams.
type singleUser struct{}

func (singleUser) UsesChannel() bool { return false }

func (singleUser) Schedule(s *Snapshot, plan *Plan) error {
	oldest := s.Ready[0]
	for _, station := range s.Ready {
		if waitedLonger(&s.Stations[station], &s.Stations[oldest]) {
			oldest = station
		}
	}
	plan.Assign(s.widestRU(oldest), oldest)
	return nil
}

// waitedLonger breaks a tie in favour of the station that has been served less.
func waitedLonger(a, b *Station) bool {
	if a.Wait == b.Wait {
		return a.Throughput < b.Throughput
	}
	return a.Wait > b.Wait
}

// roundRobin follows ns-3's RrMultiUserScheduler: equal RUs, all in use, for the stations with most
// credit. Every station earns the same credit, so those are the stations that have had least airtime.
type roundRobin struct {
	*band
	order []int // the stations with least airtime, least first
	free  []int // the RUs of the chosen size that are still free
}

func (*roundRobin) UsesChannel() bool { return false }

func (r *roundRobin) Schedule(s *Snapshot, plan *Plan) error {
	if r.band == nil {
		r.band = newBand(s)
	}
	r.rank(s, min(r.maxUsers(s), s.RUs[0].End))
	chosen := r.sizes[0].rus
	for _, size := range r.sizes {
		if len(size.rus) > len(r.order) || !r.headsFit(s, size.rus) {
			break
		}
		chosen = size.rus
	}
	r.free = append(r.free[:0], chosen...)
	for _, station := range r.order {
		if len(r.free) == 0 || len(plan.Assignments) == len(chosen) {
			break
		}
		r.place(s, plan, station)
	}
	r.shortenSIGB(s, plan)
	plan.AlwaysMU = true
	return nil
}

// place gives a station the first free RU that it can use. A narrow station may have to take a narrower RU.
func (r *roundRobin) place(s *Snapshot, plan *Plan, station int) {
	capabilities := &s.Stations[station].Capabilities
	if capabilities.CanUse(r.free[0]) {
		plan.Assign(r.free[0], station)
		r.free = slices.Delete(r.free, 0, 1)
		return
	}
	for i := range s.RUs {
		ru := &s.RUs[i]
		if ru.Tones > s.RUs[r.free[0]].Tones || !capabilities.CanUse(i) {
			continue
		}
		if !slices.ContainsFunc(plan.Assignments, func(a Assignment) bool { return s.RUs[a.RU].overlaps(ru) }) {
			plan.Assign(i, station)
			r.free = slices.DeleteFunc(r.free, func(free int) bool { return s.RUs[free].overlaps(ru) })
			return
		}
	}
}

// rank fills r.order with at most so many stations.
func (r *roundRobin) rank(s *Snapshot, most int) {
	r.order = r.order[:0]
	cutoff := time.Duration(math.MaxInt64) // the airtime of the last, once the order is full
	for _, station := range s.Ready {
		airtime := s.Stations[station].Airtime
		if airtime >= cutoff {
			continue
		}
		if len(r.order) < most {
			r.order = append(r.order, station)
		}
		place := len(r.order) - 1
		for ; place > 0 && s.Stations[r.order[place-1]].Airtime > airtime; place-- {
			r.order[place] = r.order[place-1]
		}
		r.order[place] = station
		if len(r.order) == most {
			cutoff = s.Stations[r.order[most-1]].Airtime
		}
	}
}

// headsFit reports whether the first stations could each send a packet on one of the given RUs.
func (r *roundRobin) headsFit(s *Snapshot, rus []int) bool {
	toneSymbols := float64(s.MaxDuration/s.Symbol) * float64(s.RUs[rus[0]].DataTones)
	for _, station := range r.order[:len(rus)] {
		st := &s.Stations[station]
		_, gain := st.unbeamedStreams()
		if 8*float64(st.Head) > toneSymbols*st.Bits*gain {
			return false
		}
	}
	return true
}
