// Package heap fits the Go runtime to a process that does one job and ends. It changes how fast
// memory is had, and never a result. Its settings are those of the whole process, so only the
// command uses it, and the library does not.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// spare is how much a command may allocate before a collection is worth its cost. Compiling
// DocBook's stylesheets and running them on an article stays under it.
const spare = 48 << 20

// block is the unit in which memory is made ready.
const block = 64 << 20

// Heap is the memory of this process.
type Heap struct {
	limit int64

	mutex  sync.Mutex
	blocks int // those that are ready
}

// Tune makes collections rare while little is held, and frequent near the limit on memory. GOGC and
// GOMEMLIMIT take precedence.
func Tune(limit int64) *Heap {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(max(limit+limit/4, 1<<30))
	}
	if os.Getenv("GOGC") == "" {
		pace(0)
	}
	useHugePages(1)
	return &Heap{limit: limit, blocks: 1}
}

// pace sets when the next collection comes, and is called again after it.
func pace(live uint64) {
	debug.SetGCPercent(percent(live))
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		pace(sample[0].Value.Uint64())
	}, struct{}{})
}

// percent lets the heap grow by spare, or double if that is more.
func percent(live uint64) int {
	const leastHeap = 4 << 20 // the runtime takes the percentage of this much at least
	return int(max(100*spare/max(live, leastHeap), 100))
}

// Reading is told the size of each file before it is read, and makes room for a large one.
// Goroutines may call it at once.
func (h *Heap) Reading(size int64) {
	const treeFactor = 4 // a document with its tree, over its text
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if blocks := int(min(treeFactor*size+spare, h.limit/4)/block) + 1; blocks > h.blocks {
		h.blocks = blocks
		useHugePages(blocks)
	}
}
