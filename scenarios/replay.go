package scenarios

import (
	"slices"
	"time"

	"github.com/axsim/axsim/internal/traffic/replay"
)

// trace reads the file of a flow of model replay. Package replay keeps the result, so asking again is cheap.
func (f *Flow) trace() (*replay.Trace, error) {
	return replay.Read(replay.Source{
		Path:              f.Path,
		Client:            f.Client,
		MTU:               int(f.Size),
		TimeColumn:        f.TimeColumn,
		SizeColumn:        f.SizeColumn,
		SourceColumn:      f.SourceColumn,
		DestinationColumn: f.DestinationColumn,
		DirectionColumn:   f.DirectionColumn,
		StationColumn:     f.StationColumn,
		TimeUnit:          f.TimeUnit,
		SizeUnit:          f.SizeUnit,
		TimeKind:          f.TimeKind,
		Uplink:            f.Uplink,
		LinkHeader:        f.LinkHeader,
		FrameInterval:     f.FrameInterval,
	})
}

func (f *Flow) checkReplay(path string) *problem {
	if f.Path == "" {
		return faultAt(path+".path", path+".model").because("model replay needs a path")
	}
	if f.Stagger < Auto {
		return faultAt(path + ".stagger").because("give auto, or a time from 0")
	}
	if !slices.Contains([]string{"", "stamps", "gaps", "gaps-after"}, f.TimeKind) {
		return faultAt(path+".time_kind").because("%.40q is not stamps, gaps or gaps-after", f.TimeKind)
	}
	trace, err := f.trace()
	if err != nil {
		return faultAt(path+".path", path+".client").because("%v", err)
	}
	if f.Loop && trace.Period == 0 {
		return faultAt(path+".loop", path+".path").because("all its packets have the same time, so it cannot loop")
	}
	return nil
}

// replayPacketRate returns the packets a second that the file offers on so many stations: on average, or in
// its busiest second if that is more.
func (f *Flow) replayPacketRate(stations int) float64 {
	trace, err := f.trace()
	if err != nil {
		return 0 // checkReplay reports it
	}
	packets := func(records, bytes int64) float64 {
		fullPackets := float64(bytes) * f.SizeScale / float64(f.Size)
		return max(float64(records), fullPackets)
	}
	seconds := trace.Period.Seconds() * f.TimeScale
	if !f.Loop {
		seconds = max(seconds, 1) // one short burst is no flood
	}
	mean := packets(trace.Records, trace.Bytes) / seconds
	peak := packets(trace.Peak(time.Duration(float64(time.Second) / f.TimeScale)))
	return float64(trace.Copies(stations)) * max(mean, peak)
}

// noteReplay says how a file that so many stations play was understood, and what had to be guessed in it.
func (f *Flow) noteReplay(n *notes, path string, stations int) {
	trace, err := f.trace()
	if err != nil {
		return // checkReplay reports it
	}
	n.texts = append(n.texts, trace.Summary)
	n.texts = append(n.texts, trace.Notes...)
	if !trace.Frames {
		n.idleIn(path, "with a file of packets, since only frames have a budget", "budget")
	}
	if stations == 1 {
		n.idleIn(path, "on one station", "stagger")
	}
}
