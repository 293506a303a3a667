package axsim_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/axsim/axsim"
	"github.com/axsim/axsim/internal/testkit"
)

// ns3Settings mirrors a row of bss_reference.csv.
func ns3Settings(row testkit.Row) string {
	scheduler := map[string]string{"su": "su", "dl-ofdma": "round-robin"}[row["mode"]]
	settings := os.Expand("channel.model=ideal radio.packet_extension=0 mac.retry_limit=0 mac.queue_limit=0 mac.lifetime=0 "+
		"stations.count=$stations radio.bandwidth=$width_mhz radio.mcs=$mcs radio.guard_interval=${gi_ns}ns "+
		"mac.max_ampdu=$max_ampdu_bytes mac.ba_window=$ba_window mac.txop_limit=${txop_limit_us}us mac.max_users=$max_users "+
		"warmup=${warmup_s}s duration=${duration_s}s traffic.0.size=$payload_bytes traffic.0.model=$dl_traffic scheduler.name="+scheduler,
		func(column string) string { return row[column] })
	if row["dl_traffic"] != "saturated" {
		settings += " traffic.0.rate=" + row["dl_mbps_per_sta"] + "Mbps"
	}
	return settings
}

func TestDownlinkMatchesNS3(t *testing.T) {
	checked := 0
	for _, row := range testkit.ReadCSV(t, testkit.Shared(t, "ns3/bss_reference.csv")) {
		if row["ul_traffic"] != "none" || row["rts"] == "1" {
			continue
		}
		checked++
		var results [3]axsim.Result
		for i := range results {
			results[i] = simulate(t, fmt.Sprint(ns3Settings(row), " seed=", i+1))
		}
		compare := func(column string, tolerance float64, figure func(*axsim.Result) float64) {
			if row[column] == "" {
				return
			}
			got, want := (figure(&results[0])+figure(&results[1])+figure(&results[2]))/3, row.Float(column)
			t.Logf("%s %s: %+.2f%%", row["id"], column, 100*(got/want-1))
			testkit.Near(t, row["id"]+" "+column, got, want, tolerance*want)
		}
		delay := row.Float("delay_tolerance")
		compare("dl_goodput_mbps", row.Float("tolerance"), func(r *axsim.Result) float64 { return float64(r.Down.Goodput) })
		compare("dl_delay_mean_us", delay, func(r *axsim.Result) float64 { return 1e3 * float64(r.Down.Delay.Mean) })
		compare("dl_delay_p50_us", delay, func(r *axsim.Result) float64 { return 1e3 * float64(r.Down.Delay.P50) })
		compare("dl_delay_p99_us", 2*delay, func(r *axsim.Result) float64 { return 1e3 * float64(r.Down.Delay.P99) })
	}
	if checked != 14 {
		t.Errorf("%d rows were checked", checked)
	}
}
