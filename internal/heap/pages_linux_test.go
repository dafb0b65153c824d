package heap

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"testing"
	"unsafe"
)

// This notices a runtime that no longer gives the freed stacks to the heap.
func TestLaterAllocationsAreAdvised(t *testing.T) {
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip("the kernel has no huge pages")
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	useHugePages(2)
	data := make([]byte, block+block/2)
	address := uintptr(unsafe.Pointer(&data[len(data)/2]))
	mappings, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Skip(err)
	}
	inside := false
	for line := range strings.Lines(string(mappings)) {
		var lo, hi uintptr
		if _, err := fmt.Sscanf(line, "%x-%x", &lo, &hi); err == nil {
			inside = lo <= address && address < hi
		} else if inside && strings.HasPrefix(line, "VmFlags:") && strings.Contains(line, " hg") {
			return
		}
	}
	t.Error("the allocation lies outside the advised memory")
}
