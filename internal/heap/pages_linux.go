package heap

import (
	"sync"
	"syscall"
	"unsafe"
)

// useHugePages has some more blocks of the heap come in pages of 2 MB. A short process touches each
// page for the first time, and in a virtual machine those faults take up to half of its time.
//
// Most systems give huge pages only on request. The runtime makes none, and a request does not last
// for memory that it has yet to map. So the heap is grown first, by the stacks of goroutines that
// then end. A large slice would do too, but it takes a collection to free, which costs what a small
// command gains. With a runtime that placed its stacks elsewhere, the advice would merely be idle.
func useHugePages(blocks int) {
	var grown, ended sync.WaitGroup
	grown.Add(blocks)
	for range blocks {
		ended.Go(func() {
			// The runtime maps whole chunks, and the stack may start anywhere in one.
			const chunk = 4 << 20
			top := (growStack(nil) + chunk - 1) &^ (chunk - 1)
			_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, top-block-chunk, block+chunk, syscall.MADV_HUGEPAGE)
			grown.Done()
			grown.Wait() // or the next would reuse this stack
		})
	}
	ended.Wait()
}

// growStack has room in its frame for an argument of over half a block, which it never passes or
// touches. Stacks double, so its own is a whole block. It returns an address near the top.
//
//go:noinline
func growStack(never *func([block/2 + 1]byte)) uintptr {
	var top byte
	if never != nil {
		(*never)([block/2 + 1]byte{})
	}
	return uintptr(unsafe.Pointer(&top))
}
