package scheduler

import (
	"time"

	"github.com/axsim/axsim/internal/radio/mimo"
	"github.com/axsim/axsim/records"
)

// Snapshot is what the AP knows at one downlink opportunity, for the access category that won it.
// A scheduler must not change it, nor keep it after Schedule returns.
type Snapshot struct {
	// RUs lists every RU of the band: widest first, then rising in frequency.
	RUs []RU
	// Stations is indexed by station. For a station that is not in Ready, only Channel, Streams, Reports,
	// MaxStreams and Capabilities are current.
	Stations []Station
	// Ready lists the stations that may be served, in rising order. It is never empty.
	Ready []int

	MaxGroup    int           // the most streams on one RU, which is the number of antennas
	MaxUsers    int           // the most stations in the plan
	MaxDuration time.Duration // of the data field
	Symbol      time.Duration // of one OFDM symbol
	// MinBits and MaxBits are the bits per data tone and symbol of the lowest and highest MCS in use.
	MinBits, MaxBits float64
	MCSs             []MCS // those in use by any station, rising
	Overhead         Overhead

	AC records.AccessCategory
	// Elapsed is the time since the last snapshot.
	Elapsed time.Duration
	// Last gives the outcome of the last plan, for each station that the AP did serve.
	Last []Outcome
}

// MCS is a modulation and coding scheme.
type MCS struct {
	Bits float64 // per data tone and symbol
	SNR  float64 // the ratio that rate control asks for, before the transmitter's distortion
}

// Outcome is what the AP learned of one station's part of a PPDU.
type Outcome struct {
	Station, MCS int
	MPDUs, Lost  int // sent, and not acknowledged
	Bytes        int // above LLC/SNAP, acknowledged
}

// RU is a resource unit.
type RU struct {
	Tones     int // 26, 52, 106, 242, 484, 996 or 1992
	DataTones int
	Index     int // from 1, among the RUs of its size
	// The RU covers the 26-tone RUs First to End−1. Two RUs overlap exactly when these ranges do.
	First, End int
	// Rows gives the tones of a Channel that lie in the RU, as half-open ranges.
	Rows [][2]int
	// Shared says whether the RU may carry more than one station.
	Shared bool
	// FullBand says that the AP can send a PPDU that is only as wide as this RU. A group on it then counts as
	// full-band MU-MIMO, if the plan has no other RU. RU 0 always counts as the full band.
	FullBand bool
	// Busy says that another network occupies part of the RU, so this PPDU cannot use it. No other field of
	// an RU changes during a run.
	Busy bool
}

// Station is the state of one station's queue and channel.
type Station struct {
	// Backlog is the most bytes that one PPDU could take from the queue. Head is the size of the first
	// packet. Both count MAC headers.
	Backlog, Head int
	// HeldUp is the bytes that cannot be sent yet, because a lost MPDU stalls the block-ack window.
	HeldUp int
	// Wait is the age of the oldest packet, counting those that expired since the last service.
	Wait time.Duration
	// Overloaded says that the queue has a saturated flow, or has dropped a packet since it was last drained.
	// Wait then shows only the queue's depth or the packets' lifetime.
	Overloaded bool
	// Throughput is a moving average of the rate at which the queue was served, in bit/s.
	Throughput float64
	// Airtime is the time for which the queue has been served, times its share of the band.
	Airtime time.Duration
	// Weight is the worth of one byte under the scenario's objective.
	Weight float64

	// Bits is what the link is expected to carry without beamforming, per data tone and symbol.
	Bits float64

	// SNR is the mean SNR without beamforming, on the whole band, as a ratio.
	SNR float64
	// Channel is the last report. Where it is nil the station can only be served alone, without a beam.
	// It is nil while the station sleeps.
	Channel Channel
	// Reports rises whenever Channel changes.
	Reports   int
	ReportAge time.Duration
	// ReportError is how far the channel is expected to be from the report now: 1 − |v̂ᴴv|².
	ReportError float64
	// Rate control corrects a predicted SINR by a factor that it learns from losses. MarginAlone is that
	// factor for the station alone on an RU, and MarginShared for the station in a group.
	MarginAlone, MarginShared float64
	// Interference is what other BSSs are expected to add to the noise, as a ratio to it. A cap on the AP's power counts
	// like interference. SNR and Channel leave it out. The margins have it already, as a factor of 1/(1 + Interference).
	Interference float64

	// MaxStreams is the most spatial streams that the AP can send the station. Zero stands for one.
	// Like Capabilities, it stays the same through a run.
	MaxStreams int
	// Streams holds the further modes of the last report, strongest first. Channel is the strongest mode, and
	// carries the first stream, so Streams[0] carries the second. Each is scaled like Channel: ‖h‖² is the SNR
	// of that stream if it had all the power. Those that the report lacks are nil. Streams changes when Reports rises.
	Streams [maxStationStreams - 1]Channel
	// StreamBits[n−1] is Bits for n streams without a beam, summed over the streams. It is 0 beyond
	// MaxStreams, and all 0 for a station with one stream.
	StreamBits [maxStationStreams]float64

	Capabilities Capabilities

	// AwakeFor is what is left of the station's TWT service period, which MaxDuration already allows for.
	// It is 0 for a station that stays awake until it is served. A station that sleeps is never ready.
	AwakeFor time.Duration
}

// maxStationStreams is the most antennas of a station. Station holds arrays and no slices, so that programs can
// compare it with ==.
const maxStationStreams = mimo.MaxStationAntennas

func (st *Station) maxStreams() int { return max(st.MaxStreams, 1) }

// reportedStreams returns the most streams that the AP can aim at the station.
func (st *Station) reportedStreams() int {
	if st.Channel == nil {
		return 1
	}
	modes := 1
	for modes < min(st.maxStreams(), maxStationStreams) && st.Streams[modes-1] != nil {
		modes++
	}
	return modes
}

// Channel is a station's channel on a list of tones. In a Snapshot it is known only up to a phase
// on each tone, and scaled so that ‖h‖² is the SNR of a beam to that station alone over the
// whole band.
type Channel interface {
	Tones() int
	Antennas() int
	At(tone, antenna int) complex64
}

// Overhead estimates the airtime that an exchange takes besides its data field: contention,
// preamble, and acknowledgment.
type Overhead struct {
	Fixed     time.Duration
	PerUser   time.Duration
	PerStream time.Duration // of the largest group
}

// Total returns the estimate for a plan. The largest group is the one with most streams.
func (o Overhead) Total(users, largestGroup int) time.Duration {
	return o.Fixed + time.Duration(users)*o.PerUser + time.Duration(largestGroup)*o.PerStream
}

func (ru *RU) overlaps(other *RU) bool { return ru.First < other.End && other.First < ru.End }

// rowCount returns how many tones of a Channel lie in the RU.
func (ru *RU) rowCount() (rows int) {
	for _, span := range ru.Rows {
		rows += span[1] - span[0]
	}
	return rows
}

// byteRate returns the bytes per second that an RU carries at so many bits per data tone and symbol.
func (s *Snapshot) byteRate(ru int, bits float64) float32 {
	return float32(bits * float64(s.RUs[ru].DataTones) / 8 / s.Symbol.Seconds())
}

// rowByteRate returns the bytes per second that one bit/s/Hz on one row of an RU stands for.
func (s *Snapshot) rowByteRate(ru int) float32 {
	tonesPerRow := float64(s.RUs[ru].DataTones) / float64(s.RUs[ru].rowCount())
	return float32(tonesPerRow / 8 / s.Symbol.Seconds())
}

// widestRU returns one of the widest RUs that a station can use: one that can fill a PPDU, or else the first.
func (s *Snapshot) widestRU(station int) int {
	widest := -1
	for ru := range s.RUs {
		if widest >= 0 && s.RUs[ru].Tones < s.RUs[widest].Tones {
			break
		}
		if s.Stations[station].Capabilities.CanUse(ru) && (widest < 0 || s.RUs[ru].FullBand) {
			widest = ru
		}
	}
	return max(widest, 0)
}
