// Package report gathers the findings of one run and presents them: by cause
// for a person, and in full as JSON, JUnit XML or SARIF.
package report

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
)

// Options say what counts. The zero value counts everything and fails on errors.
type Options struct {
	Name   string   // of the command
	Inputs []string // what the command was given, for the heading of a page
	Strict bool     // warnings fail the run too
	Ignore []string // codes to leave out
	Brief  bool     // keep only counts and examples, as no file will be written

	Known  *Baseline // findings that are only counted; the report uses it up
	Record *Baseline // takes in the findings, which then do not fail the run

	// Locate turns a finding's file into a path from the working directory.
	Locate func(file string) string
}

// A Count is one figure of the summary, such as the number of products.
type Count struct {
	Name string
	N    int
}

// A Report holds findings in order of arrival, in bounded memory. It is safe
// for concurrent use, and must be closed.
type Report struct {
	options Options

	mu               sync.Mutex
	errors, warnings int
	ignored          int
	known            int // findings that were in the baseline
	failures         int // findings that fail the run
	causes           causes
	all              spool
	changes          changes
	coverage         []Coverage
}

// New returns an empty report.
func New(o Options) *Report {
	o.Name = cmp.Or(o.Name, "pds3stac")
	if o.Locate == nil {
		o.Locate = func(file string) string { return file }
	}
	return &Report{options: o, causes: newCauses()}
}

// Add records a finding. It is a [diag.Reporter].
func (r *Report) Add(f diag.Finding) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case slices.Contains(r.options.Ignore, f.Code):
		r.ignored++
		return
	case r.options.Known.take(f):
		r.known++
		return
	case f.Severity == diag.Warning:
		r.warnings++
	default:
		r.errors++
	}
	r.options.Record.add(f)
	if r.fails(f) {
		r.failures++
	}
	r.causes.add(f)
	if !r.options.Brief {
		r.all.add(f)
	}
}

func (r *Report) fails(f diag.Finding) bool {
	if r.options.Record.accepts(f) {
		return false
	}
	return f.Severity != diag.Warning || r.options.Strict
}

// Errors returns the number of errors that were not ignored.
func (r *Report) Errors() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.errors
}

// Warnings returns the number of warnings that were not ignored.
func (r *Report) Warnings() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.warnings
}

// Failed says whether the findings fail the run.
func (r *Report) Failed() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.failures > 0
}

// Close releases the temporary file of a long report.
func (r *Report) Close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return errors.Join(r.all.close(), r.changes.all.close())
}

func (r *Report) summary(counts []Count) []Count {
	counts = append(slices.Clone(counts), Count{"errors", r.errors}, Count{"warnings", r.warnings})
	if r.ignored > 0 {
		counts = append(counts, Count{"ignored", r.ignored})
	}
	if known := r.options.Known; known != nil {
		counts = append(counts, Count{"known", r.known}, Count{"gone", known.left(r.options.Ignore)})
	}
	return counts
}
