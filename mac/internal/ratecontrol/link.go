package ratecontrol

import (
	"time"

	"github.com/axsim/axsim/phy"
)

// Link is the link budget between the AP and one station. Both ends know it, since the channel is reciprocal and
// each measures the power of what it receives.
type Link struct {
	*Table
	// Gain is the mean of ‖h‖² over the tones and the station's antennas, as measured in the last PPDU between the two.
	Gain float64

	// DownlinkSNRPerGain is the SNR of the AP's power spread over the whole band, per unit of gain.
	DownlinkSNRPerGain float64
	// UplinkSNRPerGain is the SNR of the station's power on one tone, per unit of gain.
	UplinkSNRPerGain float64
	StationPower     phy.DBm
	APAntennas       int
	Symbol           time.Duration
	Band             *phy.RU // that spans the station's own part of the channel
	Antennas         int     // of the station
	MaxStreams       int     // in either direction

	// FullPowerMHz is the width from which a limit on density lets the station use its full power, or 0.
	FullPowerMHz     float64
	Downlink, Uplink Handicap
	excused          float64 // the share of the MPDUs in its last PPDU whose loss interference would explain

	scratch Choice // a local one would escape to the heap
}

// BeamSNR returns the mean SNR of a beam to this station alone, on the whole band. For a station with several antennas
// it is a bound, which holds where one mode has nearly all the gain.
func (l *Link) BeamSNR() float64 {
	return l.DownlinkSNRPerGain * l.Gain * float64(l.Antennas) * l.Downlink.Kept()
}

// DownlinkSNR returns the mean SNR of one stream without a beam, on the whole band. The station combines its antennas.
func (l *Link) DownlinkSNR() float64 { return l.BeamSNR() / float64(l.APAntennas) }

// UplinkSNR returns the mean SNR of the station alone on an RU, at full power. The AP combines its antennas.
func (l *Link) UplinkSNR(tones int) float64 {
	return l.UplinkSNRPerGain * l.Gain / float64(tones) * l.UplinkKept(tones)
}

// ReceivedAtAP returns what each of the AP's antennas gets, on average, of the station's full power.
func (l *Link) ReceivedAtAP() phy.DBm {
	return l.StationPower + phy.DBm(phy.ToDB(l.Gain/float64(l.APAntennas)))
}

// BroadcastMCS returns the MCS that is safe for what the AP sends without a beam.
func (l *Link) BroadcastMCS() phy.MCS { return l.Robust(l.DownlinkSNR()) }

// ControlSNR returns the mean SNR of non-HT frames, in the weaker direction.
func (l *Link) ControlSNR() float64 { return min(l.DownlinkSNR(), l.UplinkSNR(l.Band.Tones)) }

// ControlRate returns the non-HT rate, in Mb/s, that is safe in both directions.
func (l *Link) ControlRate() int { return l.Robust(l.ControlSNR()).ControlRate() }
