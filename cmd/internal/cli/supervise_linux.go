package cli

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"strconv"
	"syscall"

	"dmdpcert/internal/trusted/memory"
)

// A Go program that is refused memory cannot recover: the runtime prints a stack trace on descriptor 2,
// and exits with 2. So under a cap the program runs itself again as a child, and reports for it.

// childsStderr names the variable that tells the child which descriptor is the user's standard error.
const childsStderr = "DMDPCERT_SUPERVISED_STDERR"

// outOfMemory matches the runtime's last words when it is refused memory, or the stack of a new thread.
var outOfMemory = regexp.MustCompile(`(?m)^(fatal error: .*(memory|mmap|arena)` +
	`|runtime: failed to create new OS thread|runtime/cgo: .*(pthread_create|memory))`)

// Supervised returns the exit code of run. If run exceeds a cap on memory, such as that of ulimit -v,
// the user gets one line and the code [Stopped].
func Supervised(program string, run func() int) int {
	descriptor, err := strconv.Atoi(os.Getenv(childsStderr))
	if err == nil {
		runtimesStderr = os.Stderr
		os.Stderr = os.NewFile(uintptr(descriptor), runtimesStderr.Name())
		return run()
	}
	limit, capped := memory.Cap()
	path, err := os.Executable()
	if !capped || err != nil {
		return run()
	}
	if _, set := os.LookupEnv("MALLOC_ARENA_MAX"); !set {
		// In a build with cgo, the C library would reserve 64 MB of the cap for each thread, here too.
		_ = syscall.Exec(path, os.Args, append(os.Environ(), "MALLOC_ARENA_MAX=1")) // returns only if it fails
	}
	signals := make(chan os.Signal, 1)
	child, crash, err := startChild(path, signals)
	if err != nil {
		return run()
	}
	go func() {
		for received := range signals {
			_ = child.Process.Signal(received) // it may have ended
		}
	}()
	exhausted := relay(crash)
	_ = child.Wait() // its state tells all
	if exhausted {
		fmt.Fprintf(os.Stderr, "%s: out of memory under this process's cap of %s (ulimit -v or -d): "+
			"raise the cap; a margin proof (solve --proof margin) may also need less\n", program, memory.Format(float64(limit)))
		return Stopped
	}
	return exitCodeOf(child.ProcessState)
}

// runtimesStderr keeps descriptor 2 of the child open: the collector closes a file that nothing refers to.
var runtimesStderr *os.File

// startChild runs this program again, and from then on sends the signals for it to a channel.
// crash is what the child writes on descriptor 2.
func startChild(path string, signals chan<- os.Signal) (child *exec.Cmd, crash io.Reader, err error) {
	stderr, err := syscall.Dup(syscall.Stderr) // inherited under its own number, as the shell's /dev/fd/63 is
	if err != nil {
		return nil, nil, err
	}
	defer syscall.Close(stderr)
	child = &exec.Cmd{Path: path, Args: os.Args, Stdin: os.Stdin, Stdout: os.Stdout}
	child.Env = append(os.Environ(), childsStderr+"="+strconv.Itoa(stderr))
	runtime.LockOSThread() // the child is killed when the thread that started it ends
	child.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	crash, err = child.StderrPipe()
	if err != nil {
		return nil, nil, err
	}
	signal.Ignore(syscall.SIGPIPE)
	signal.Notify(signals, stopSignals()...)
	err = child.Start()
	if err != nil {
		signal.Stop(signals)
	}
	return child, crash, err
}

// relay copies the child's descriptor 2 to standard error, unless it says that memory ran out.
func relay(crash io.Reader) (exhausted bool) {
	head, _ := io.ReadAll(io.LimitReader(crash, 4096))
	exhausted = outOfMemory.Match(head)
	if !exhausted {
		_, _ = os.Stderr.Write(head)
		_, _ = io.Copy(os.Stderr, crash)
	}
	_, _ = io.Copy(io.Discard, crash)
	return exhausted
}

// exitCodeOf returns the code that a shell would report.
func exitCodeOf(state *os.ProcessState) int {
	status, known := state.Sys().(syscall.WaitStatus)
	if known && status.Signaled() {
		return 128 + int(status.Signal())
	}
	return state.ExitCode()
}
