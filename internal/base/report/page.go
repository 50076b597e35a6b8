package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/pds3stac/pds3stac/docs/findings"
	"github.com/pds3stac/pds3stac/internal/base/version"
	"github.com/pds3stac/pds3stac/internal/base/words"
)

// Coverage counts the items of a collection that have each thing that users look for.
type Coverage struct {
	Collection string // "" for the items outside any
	Items      int

	Time, Target, Footprint, Picture, Checksum int
}

// SetCoverage gives the figures that a page shows for each collection.
func (r *Report) SetCoverage(coverage []Coverage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.coverage = coverage
}

//go:embed page.html
var pageSource string

type pageView struct {
	Options
	Version, Verdict string
	Failed           bool
	Summary          []Count
	Causes           []*cause
	Tallies          []Tally
	Coverage         []Coverage
}

// writePage writes one page that needs no other file and runs no script.
func (r *Report) writePage(w io.Writer, summary []Count) error {
	page, err := template.New("").Funcs(template.FuncMap{
		"number":  words.Grouped,
		"plain":   func(text string) string { return Plain(shorten(text)) },
		"heading": func(name string) string { return strings.ReplaceAll(name, "_", " ") },
		"share":   share,
		"counts":  func(c Coverage) []int { return []int{c.Time, c.Target, c.Footprint, c.Picture, c.Checksum} },
		"meaning": func(code string) string {
			meaning, _ := findings.Explain(code)
			return meaning
		},
	}).Parse(pageSource)
	if err != nil {
		return err
	}
	return page.Execute(w, pageView{
		Options: r.options, Version: version.String(), Verdict: r.verdict(), Failed: r.failures > 0,
		Summary: summary, Causes: r.causes.sorted(), Tallies: r.changes.sorted(), Coverage: r.coverage,
	})
}

func (r *Report) verdict() string {
	totals := words.GroupedCount(r.errors, "error") + " and " + words.GroupedCount(r.warnings, "warning")
	if r.options.Known != nil {
		totals += fmt.Sprintf(", beside %s that the baseline accepts", words.Grouped(r.known))
	}
	switch {
	case r.failures > 0:
		return "Failed, with " + totals
	case r.options.Record != nil:
		return "Recorded as a baseline, with " + totals
	}
	return "Passed, with " + totals
}

// share writes a percentage that is 0 only for none, and 100 only for all.
func share(part, whole int) string {
	switch percent := 100 * float64(part) / float64(max(whole, 1)); {
	case part > 0 && percent < 1:
		return "<1%"
	case part < whole && percent > 99:
		return ">99%"
	default:
		return fmt.Sprintf("%.0f%%", percent)
	}
}
