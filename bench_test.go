package axsim_test

import (
	"strings"
	"testing"

	"github.com/axsim/axsim"
	"github.com/axsim/axsim/internal/testkit"
	"github.com/axsim/axsim/internal/testkit/simtest"
	"github.com/axsim/axsim/scenarios"
)

// BenchmarkRun also gives the profile that guides the compiler; see scripts/renew-profile.
func BenchmarkRun(b *testing.B) {
	const ns3 = "channel.model=ideal scheduler.name=round-robin radio.mcs=9 radio.packet_extension=0 mac.ba_window=64 " +
		"mac.max_users=4 mac.retry_limit=0 mac.queue_limit=0 mac.lifetime=0"
	const ul50 = " scheduler.name=su radio.bandwidth=20 radio.mcs=7 stations.count=50 mac.max_ampdu=0 " +
		"traffic.0.model=saturated traffic.0.direction=up duration=20s"
	for _, c := range []struct{ name, settings string }{
		{"default", ""},
		{"ofdma", "scheduler.name=ofdma"},
		{"refined", "scheduler.name=refined"},
		{"either", "scheduler.name=either"},
		{"wideband160", "scheduler.name=wideband radio.bandwidth=160"},
		{"ns3", ns3 + " duration=100s"},
		{"ul50", ns3 + ul50},
		{"stations480", "stations.count=480 traffic.0.rate=1Mbps"},
		{"stations2007", "stations.count=2007 traffic.0.rate=240kbps"},
		{"saturated160", "traffic.0.model=saturated radio.bandwidth=160"},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				simtest.Simulate(b, "warmup=0 duration=1s "+c.settings)
			}
		})
	}
}

func BenchmarkNetwork(b *testing.B) {
	for _, c := range []struct{ name, scenario, settings string }{
		{"share4", "scripts/networks/share4.yaml", "duration=100s"},
		{"flats", "scripts/networks/flats.yaml", "duration=10s"},
		{"strip", "scripts/networks/flats.yaml", "duration=5s layout.columns=100"},
		{"building", "tgax-residential", "duration=1s layout.columns=10 layout.floors=5"},
	} {
		b.Run(c.name, func(b *testing.B) {
			scenario, err := scenarios.Load(c.scenario, strings.Fields(c.settings)...)
			testkit.Must(b, err)
			for b.Loop() {
				_, err = axsim.Run(b.Context(), scenario)
				testkit.Must(b, err)
			}
		})
	}
}

// BenchmarkRoom is part of that profile too.
func BenchmarkRoom(b *testing.B) {
	scenario, err := scenarios.Load("typical-room", "duration=1s")
	testkit.Must(b, err)
	for b.Loop() {
		_, err = axsim.Run(b.Context(), scenario)
		testkit.Must(b, err)
	}
}
