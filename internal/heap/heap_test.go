package heap

import "testing"

func TestTheHeapGrowsBySpareOrDoubles(t *testing.T) {
	for live, want := range map[uint64]int{0: 1200, 4 << 20: 1200, 24 << 20: 200, 48 << 20: 100, 1 << 30: 100} {
		if got := percent(live); got != want {
			t.Errorf("with %d bytes live the heap may grow by %d%%, want %d%%", live, got, want)
		}
	}
}
