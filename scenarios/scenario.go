// Package scenarios reads, checks and writes scenarios, and holds the built-in ones.
// docs/scenarios.md describes each key.
package scenarios

import "time"

// Scenario is everything that decides a run. Start from Default or Load, never from the zero value.
//
// The tags are the schema: `range` gives the least and greatest value, and `oneof` all values.
// `models` names the models that take a key. A `path` is made absolute, and a `list` may be typed as one.
type Scenario struct {
	Version       int           `yaml:"version"`
	Name          string        `yaml:"name"`
	Duration      time.Duration `yaml:"duration" range:"1ms 23h"`
	Warmup        time.Duration `yaml:"warmup" range:"0 1h"`
	Seed          uint64        `yaml:"seed"`
	Radio         Radio         `yaml:"radio"`
	Channel       Channel       `yaml:"channel"`
	AP            AP            `yaml:"ap"`
	Stations      Stations      `yaml:"stations"`
	MAC           MAC           `yaml:"mac"`
	Scheduler     Scheduler     `yaml:"scheduler"`
	Traffic       []Flow        `yaml:"traffic"`
	Traces        []string      `yaml:"traces" oneof:"packets ppdus pcap"`
	ThroughputBin time.Duration `yaml:"throughput_bin" range:"1ms 23h"`
	Timeline      Timeline      `yaml:"timeline"`
	Capture       Capture       `yaml:"capture"`
}

// Timeline holds the keys under timeline: the window of PPDUs in the report.
type Timeline struct {
	Start    time.Duration `yaml:"start" range:"0 23h"` // after the warm-up
	Duration time.Duration `yaml:"duration" range:"100us 23h"`
}

// Capture holds the keys under capture: what goes into capture.pcapng. A 0 means no limit.
type Capture struct {
	Start      time.Duration `yaml:"start" range:"0 24h"` // from the start of the run
	Duration   time.Duration `yaml:"duration" range:"0 24h"`
	SnapLength Bytes         `yaml:"snap_length" range:"0 262144B"`
}

// Radio holds the keys under radio.
type Radio struct {
	Profile         string        `yaml:"profile" oneof:"ax ax16"`
	Bandwidth       Megahertz     `yaml:"bandwidth" oneof:"20MHz 40MHz 80MHz 160MHz"`
	Carrier         Hertz         `yaml:"carrier" range:"2.4GHz 7.125GHz"`
	GuardInterval   time.Duration `yaml:"guard_interval" oneof:"0.8us 1.6us 3.2us"`
	PacketExtension time.Duration `yaml:"packet_extension" oneof:"0us 8us 16us"`
	TxPower         DBm           `yaml:"tx_power" range:"-100dBm 60dBm"`
	StationPower    DBm           `yaml:"station_power" range:"-100dBm 60dBm"`
	NoiseFigure     Decibels      `yaml:"noise_figure" range:"0dB 60dB"`
	EVM             Decibels      `yaml:"evm" range:"-200dB -5dB"`
	MCS             MCS           `yaml:"mcs"`
}

// Channel holds the keys under channel.
type Channel struct {
	Model       string        `yaml:"model" oneof:"room ideal tgax-b tgax-d file"`
	Room        Point         `yaml:"room"`
	Material    string        `yaml:"material" oneof:"brick ceiling-board concrete glass metal plasterboard wood"`
	Reflections int           `yaml:"reflections" range:"0 10"`
	Path        string        `yaml:"path" models:"file" path:""`
	Axes        string        `yaml:"axes,omitempty" models:"file" list:""`
	Variable    string        `yaml:"variable,omitempty" models:"file"`
	TimeStep    time.Duration `yaml:"time_step" range:"1us 24h" models:"file"`
	Gain        Decibels      `yaml:"gain" range:"-300dB 300dB" models:"file"`
}

// AP holds the keys under ap.
type AP struct {
	Heads           Heads `yaml:"heads"`
	AntennasPerHead int   `yaml:"antennas_per_head" range:"1 16"`
}

// Antennas returns the number of antennas on all heads together.
func (a AP) Antennas() int { return max(a.Heads.Count, len(a.Heads.Positions)) * a.AntennasPerHead }

// MAC holds the keys under mac.
type MAC struct {
	TXOPLimit          time.Duration `yaml:"txop_limit" range:"0 32.767ms"`
	MaxAMPDU           Bytes         `yaml:"max_ampdu" range:"0 6500631B"`
	BAWindow           int           `yaml:"ba_window" range:"1 256"`
	RTS                bool          `yaml:"rts"`
	MaxAMSDU           Bytes         `yaml:"max_amsdu" range:"0 11398B"`
	Acknowledgment     string        `yaml:"acknowledgment" oneof:"embedded mu-bar sequential"`
	EIFSAfterCollision bool          `yaml:"eifs_after_collision"`
	ControlErrorRate   float64       `yaml:"control_error_rate" range:"0 1"`
	Uplink             string        `yaml:"uplink" oneof:"edca ofdma"`
	UplinkMUMIMO       bool          `yaml:"uplink_mu_mimo"`
	BSRPInterval       time.Duration `yaml:"bsrp_interval" range:"0 24h"`
	MaxUsers           int           `yaml:"max_users" range:"0 2007"`
	RetryLimit         int           `yaml:"retry_limit" range:"0 65535"`
	QueueLimit         int           `yaml:"queue_limit" range:"0 100000000"`
	Lifetime           time.Duration `yaml:"lifetime" range:"0 24h"`
	TargetErrorRate    float64       `yaml:"target_error_rate" range:"0.001 0.5"`
	Sounding           Sounding      `yaml:"sounding"`
	EDCA               EDCA          `yaml:"edca"`
	MUEDCA             MUEDCA        `yaml:"mu_edca"`
	UORA               UORA          `yaml:"uora"`
}

// EDCA holds the keys under mac.edca.
type EDCA struct {
	BK Contention `yaml:"bk"`
	BE Contention `yaml:"be"`
	VI Contention `yaml:"vi"`
	VO Contention `yaml:"vo"`
}

// Contention holds the EDCA parameters of one access category.
type Contention struct {
	AIFSN     int        `yaml:"aifsn" range:"2 15"`
	CWMin     int        `yaml:"cw_min" range:"0 32767"`
	CWMax     int        `yaml:"cw_max" range:"0 32767"`
	TXOPLimit TimeOrAuto `yaml:"txop_limit"` // Auto: that of mac.txop_limit
}

// MUEDCA holds the keys under mac.mu_edca.
type MUEDCA struct {
	AIFSN int           `yaml:"aifsn" range:"0 15"`
	CWMin int           `yaml:"cw_min" range:"0 32767"`
	CWMax int           `yaml:"cw_max" range:"0 32767"`
	Timer time.Duration `yaml:"timer" range:"0 2088.96ms"`
}

// UORA holds the keys under mac.uora.
type UORA struct {
	RUs      int           `yaml:"rus" range:"0 74"`
	Interval time.Duration `yaml:"interval" range:"0 24h"`
	Size     Bytes         `yaml:"size" range:"1B 2296B"`
	OCWMin   int           `yaml:"ocw_min" range:"0 127"`
	OCWMax   int           `yaml:"ocw_max" range:"0 127"`
}

// Sounding holds the keys under mac.sounding.
type Sounding struct {
	Interval TimeOrAuto `yaml:"interval"`
	Grouping int        `yaml:"grouping" oneof:"4 16"`
	Codebook string     `yaml:"codebook" oneof:"fine coarse"`
	Feedback string     `yaml:"feedback" oneof:"givens ideal"`
}

// Scheduler holds the keys under scheduler.
type Scheduler struct {
	Name      string  `yaml:"name" oneof:"proxyselect refined ofdma sequential wideband round-robin su external"`
	Objective string  `yaml:"objective" oneof:"sum-rate proportional-fair delay"`
	Alpha     float64 `yaml:"alpha" range:"0 1"`
	Samples   int     `yaml:"samples" range:"1 100000"`
	Solver    string  `yaml:"solver" oneof:"builtin highs"`
	Budget    float64 `yaml:"budget" range:"0.01 10000"`
}
