package main

import (
	"fmt"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"dmdpcert/cmd/internal/cli"
)

// status is the line that shows long work on a terminal. In a pipe it shows nothing.
var status statusLine

type statusLine struct {
	ticking sync.Once
	mutex   sync.Mutex
	text    string
	shown   bool
}

// show sets the text, which appears once the program has run for half a second.
func (l *statusLine) show(text string) {
	l.ticking.Do(func() {
		if term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb" {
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
		l.mutex.Lock()
		if l.text != "" {
			line := []rune(fmt.Sprintf("%5.1fs %s", time.Since(started).Seconds(), cli.Safe(l.text)))
			if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 1 {
				line = line[:min(len(line), width-1)]
			}
			fmt.Fprintf(os.Stderr, "\r%s\x1b[K", string(line))
			l.shown = true
		}
		l.mutex.Unlock()
	}
}

// clear removes the line. Call it before printing anything else.
func (l *statusLine) clear() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.shown {
		fmt.Fprint(os.Stderr, "\r\x1b[K")
	}
	l.text, l.shown = "", false
}

// notify tells the user things that are not results.
func notify(notices ...string) {
	for _, notice := range notices {
		status.clear()
		fmt.Fprintln(os.Stderr, "notice: "+cli.Safe(notice))
	}
}
