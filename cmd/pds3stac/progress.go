package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/stacout"
)

// A progress draws a bar for each stage of a conversion, on a terminal only.
type progress struct {
	terminal io.Writer // nil if there is none
	stage    string
	bar      *progressbar.ProgressBar
	written  int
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

// show becomes a spinner once done passes the estimate.
func (p *progress) show(stage string, done, estimate int) {
	if p.terminal == nil {
		return
	}
	if done > estimate {
		estimate = -1
		stage += "…"
	}
	if stage != p.stage {
		p.clear()
		p.stage = stage
		p.bar = progressbar.NewOptions(estimate,
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetSpinnerChangeInterval(0), // no goroutine of its own
			progressbar.OptionClearOnFinish())
	}
	p.bar.Set(done)
}

func (p *progress) clear() {
	if p.bar != nil {
		p.bar.Finish()
	}
}
