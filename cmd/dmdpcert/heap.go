package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/trusted/memory"
)

// This file sets up Go's heap for the program. It changes speed alone, and yields to GOGC and GOMEMLIMIT.

const (
	// smallInput is a size in bytes below which a run is too short to gain from prepareHeap.
	smallInput = 64 << 10
	// heapFloor is what the collector takes the heap to hold at least.
	heapFloor = 16 << 20
	// heapPerByte is more than most runs need for each byte of their input.
	heapPerByte = 12
)

// ballast is never touched, so it takes no memory. The collector counts it all the same, and so
// does not run after every megabyte while the heap is small.
var ballast []byte

// tuneCollector collects sooner than Go would. The heap has few pointers, so a
// collection is cheaper than fresh memory.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		retune()
	}
	cli.LimitHeap()
}

// retune sets the growth of the heap until the next collection, and has itself called after that.
func retune() {
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(heap)
	debug.SetGCPercent(growth(heap[0].Value.Uint64(), heap[1].Value.Uint64()))
	runtime.AddCleanup(new(*byte), func(struct{}) { retune() }, struct{}{})
}

// growth returns it in percent. A collection costs in proportion to the bytes that hold pointers,
// so a large heap of plain arrays can afford more of them.
func growth(live, withPointers uint64) int {
	const least, most = 15, 60
	room := 2*heapFloor + 4*withPointers
	return int(min(max(100*room/max(live, 1), least), most))
}

// prepareHeap makes the heap ready for work on some files.
func prepareHeap(paths []string) {
	input := totalSize(paths)
	if input < smallInput || os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	most := memory.Available() / 8
	ballast = make([]byte, min(heapFloor, most))
	useHugePages(min(2*heapFloor+heapPerByte*input, most))
}

// totalSize passes over what is no regular file. The command that reads it says what is wrong.
func totalSize(paths []string) int64 {
	var total int64
	for _, path := range paths {
		info, err := os.Stat(path)
		if err == nil && info.Mode().IsRegular() {
			total += info.Size()
		}
	}
	return total
}
