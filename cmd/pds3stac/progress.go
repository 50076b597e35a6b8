package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/stacout"
)

// A progress draws a bar for each stage of a conversion, on a terminal only.
type progress struct {
	terminal io.Writer // nil if there is none
	written  int

	mu              sync.Mutex
	stage           string
	bar             *progressbar.ProgressBar
	requests, bytes int64
}

func newProgress(w io.Writer) *progress {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &progress{terminal: w}
	}
	return &progress{}
}

func (p *progress) reading(volume string, done, estimate int) {
	p.show("reading "+report.Plain(volume), done, estimate)
}

func (p *progress) writing(stacout.Change, string) {
	p.written++
	p.show("writing", p.written, 0)
}

// fetching shows the traffic beside the stage, or by itself before the first.
func (p *progress) fetching(requests, bytes int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.requests, p.bytes = max(p.requests, requests), max(p.bytes, bytes)
	if p.terminal == nil {
		return
	}
	if p.bar == nil {
		p.start("looking…", -1)
	}
	p.bar.Describe(p.description())
}

// traffic returns "" if there has been none.
func (p *progress) traffic() string {
	if p.requests == 0 {
		return ""
	}
	return humanize.Bytes(uint64(p.bytes)) + " in " + words.GroupedCount(int(p.requests), "request")
}

func (p *progress) description() string {
	if p.requests == 0 {
		return p.stage
	}
	return p.stage + " (" + p.traffic() + ")"
}

// show becomes a spinner once done passes the estimate.
func (p *progress) show(stage string, done, estimate int) {
	if p.terminal == nil {
		return
	}
	if done > estimate {
		estimate = -1
		stage += "…"
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if stage != p.stage {
		p.start(stage, estimate)
	}
	p.bar.Set(done)
}

func (p *progress) start(stage string, estimate int) {
	p.clear()
	p.stage = stage
	p.bar = progressbar.NewOptions(estimate,
		progressbar.OptionSetWriter(p.terminal),
		progressbar.OptionSetDescription(p.description()),
		progressbar.OptionShowCount(),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetSpinnerChangeInterval(0), // no goroutine of its own
		progressbar.OptionClearOnFinish())
}

func (p *progress) clear() {
	if p.bar != nil {
		p.bar.Finish()
	}
}
