package main

import (
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"dmdpcert/cmd/internal/cli"
)

// status is the line that shows long work on a terminal. In a pipe it shows nothing,
// unless --progress asks for it.
var status statusLine

type statusLine struct {
	logged bool // each new text gets a line of its own

	ticking sync.Once
	mutex   sync.Mutex
	text    string
	shown   string // what was printed last
}

// show sets the text, which appears once the program has run for half a second.
func (l *statusLine) show(text string) {
	l.ticking.Do(func() {
		if l.logged || term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb" {
			go l.tick(time.Now())
		}
	})
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.text = text
}

func (l *statusLine) tick(started time.Time) {
	time.Sleep(300 * time.Millisecond)
	for range time.Tick(200 * time.Millisecond) {
		l.print(time.Since(started))
	}
}

func (l *statusLine) print(elapsed time.Duration) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.text == "" || l.logged && l.text == l.shown {
		return
	}
	l.shown = l.text
	if l.logged {
		fmt.Fprintf(os.Stderr, "progress: %.1fs %s\n", elapsed.Seconds(), cli.Safe(l.text))
		return
	}
	line := []rune(fmt.Sprintf("%5.1fs %s", elapsed.Seconds(), cli.Safe(l.text)))
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 1 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprintf(os.Stderr, "\r%s\x1b[K", string(line))
}

// clear removes the line. Call it before printing anything else.
func (l *statusLine) clear() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.shown != "" && !l.logged {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
	l.text = ""
	l.shown = ""
}

// notify tells the user things that are not results.
func notify(notices ...string) {
	for _, notice := range notices {
		status.clear()
		fmt.Fprintln(os.Stderr, "notice: "+cli.Safe(notice))
	}
}
