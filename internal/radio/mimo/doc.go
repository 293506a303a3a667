// Package mimo holds beamforming feedback, the AP's beams, the receivers, and the flaws of real radios. Its result is
// the SINR of each stream on each tone. It has no clock, and what is random in it depends on its arguments alone.
//
// # Channels
//
// An antenna of a station receives y = h·x + noise, so its channel h is a row. A station with R antennas has R rows,
// which lie one after another in each block of 16 tones. A [Sampler] gives the true channel cheaply on the sample
// tones, and a [Probe] gives it exactly on any tones.
//
// # Sounding
//
// A station reports its strongest modes, which are rows too: σ·vᴴ, from the singular value decomposition.
//
//	probe.Read(h, station, start)                     // on sounder.Tones()
//	hardware.Sound(h, station, start, snr)            // adds phase error and noise
//	sounder.Update(&report, h, snr, gap)              // one Sounder for each FeedbackFormat
//
// # Planning a downlink PPDU
//
// Each stream is steered along one reported row. The AP uses reports alone.
//
//	beams.Steer(pieces, rows, targets…)               // report.Mode(0), Mode(1), … of each station in turn
//	sinrs = beams.Expect(sinrs[:0], span, &report, age, drive)
//
// [Beams.MapDirectly] sends several streams to a station that has no report.
//
// # Receiving
//
// A receiver estimates the channel once, at the HE-LTFs, and later tracks only the common phase and gain.
//
//	receiver.Estimate(&beams, span, hardware.Turn(sampler.At(station, ltfs), start), drive)
//	sinrs = receiver.SINRs(sinrs[:0], hardware.Turn(sampler.At(station, middle), start))
//	end := mimo.SliceEnd(0, receiver.Drift(), need)   // if below 1, call SINRs for the middle of each slice
//
// That receiver is a [Downlink]. [Diversity] receives one stream without a beam, and [Uplink] is the AP's receiver.
// They work in the same way. After a midamble, call Estimate again. Interference from other RUs ([Leakage]) or other
// networks enters through [Drive.Under].
//
// A station's streams share one MCS, so all their SINRs go into one effective SINR.
package mimo
