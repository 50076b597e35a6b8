// Package report gathers the findings of one run and presents them: grouped
// for a person, and in full as JSON or JUnit XML.
package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
)

// maxExamples is how many findings of one code a person is shown.
const maxExamples = 5

// Options say what counts. The zero value counts everything and fails on errors.
type Options struct {
	Name   string   // of the JUnit suite
	Strict bool     // warnings fail the run too
	Ignore []string // codes to leave out
	Brief  bool     // keep only counts and examples, as no file will be written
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

	mu                        sync.Mutex
	errors, warnings, ignored int
	groups                    map[kind]*group
	all                       spool
}

type kind struct {
	severity diag.Severity
	code     string
}

type group struct {
	kind
	count    int
	examples []diag.Finding
}

// New returns an empty report.
func New(o Options) *Report {
	o.Name = cmp.Or(o.Name, "pds3stac")
	return &Report{options: o, groups: map[kind]*group{}}
}

// Add records a finding. It is a [diag.Reporter].
func (r *Report) Add(f diag.Finding) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case slices.Contains(r.options.Ignore, f.Code):
		r.ignored++
		return
	case f.Severity == diag.Warning:
		r.warnings++
	default:
		r.errors++
	}
	k := kind{f.Severity, f.Code}
	g := r.groups[k]
	if g == nil {
		g = &group{kind: k}
		r.groups[k] = g
	}
	g.count++
	if g.count <= maxExamples {
		g.examples = append(g.examples, f)
	}
	if !r.options.Brief {
		r.all.add(f)
	}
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
	return r.failures() > 0
}

// Close releases the temporary file of a long report.
func (r *Report) Close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.all.close()
}

func (r *Report) failures() int {
	if r.options.Strict {
		return r.errors + r.warnings
	}
	return r.errors
}

func (r *Report) summary(counts []Count) []Count {
	counts = append(slices.Clone(counts), Count{"errors", r.errors}, Count{"warnings", r.warnings})
	if r.ignored > 0 {
		counts = append(counts, Count{"ignored", r.ignored})
	}
	return counts
}

// sorted returns the errors' groups and then the warnings', each by code.
func (r *Report) sorted() []*group {
	return slices.SortedFunc(maps.Values(r.groups), func(a, b *group) int {
		return cmp.Or(cmp.Compare(a.severity, b.severity), strings.Compare(a.code, b.code))
	})
}
