package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/charset"
)

// baselineFormat is raised when an older program could misread a baseline.
const baselineFormat = 1

// aboutTheRun are the codes that say that a run has not checked what it was given. No baseline accepts them.
var aboutTheRun = []string{"catalogue-changed", "nothing-checked"}

// A Baseline holds accepted findings: for each file, how many it has of each
// fault. It knows no line and no message. A nil one accepts nothing.
type Baseline struct {
	faults []fault
	index  map[fault]int
	counts map[faultInFile]int
}

// A fault is what a baseline keeps of a finding, apart from its file.
type fault struct {
	Severity diag.Severity `json:"severity"`
	Code     string        `json:"code"`
	Field    string        `json:"field,omitempty"`
	Rule     string        `json:"rule,omitempty"`
}

type faultInFile struct {
	fault int // an index of faults
	file  string
}

// A baselineFile names each file once, in the group of those that have just the same faults.
type baselineFile struct {
	Format int     `json:"pds3stac_baseline"`
	Groups []group `json:"groups"`
}

type group struct {
	Findings []countedFault      `json:"findings"`
	Files    map[string][]string `json:"files"` // by the start that their paths share
}

type countedFault struct {
	fault
	Count int `json:"count"` // in each file
}

// NewBaseline returns an empty baseline.
func NewBaseline() *Baseline { return &Baseline{index: map[fault]int{}, counts: map[faultInFile]int{}} }

// ReadBaseline reads what [Report.WriteBaseline] wrote.
func ReadBaseline(name string) (*Baseline, error) {
	text, err := os.ReadFile(name)
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w", err)
	}
	text = charset.Text(text)
	var file baselineFile
	err = json.Unmarshal(text, &file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		name += fmt.Sprintf(":%d", 1+bytes.Count(text[:syntax.Offset], []byte("\n")))
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s is not a baseline: %w", name, err)
	case file.Format == 0:
		return nil, fmt.Errorf("%s is not a baseline: --write-baseline makes one", name)
	case file.Format != baselineFormat:
		return nil, fmt.Errorf("the baseline %s has format %d, which needs a later pds3stac", name, file.Format)
	}
	b := NewBaseline()
	for i, g := range file.Groups {
		for _, f := range g.Findings {
			if f.Code == "" || f.Count < 1 || (f.Severity != diag.Error && f.Severity != diag.Warning) {
				return nil, fmt.Errorf("%s: a finding of group %d lacks its severity, code or count", name, i+1)
			}
			for folder, rests := range g.Files {
				for _, rest := range rests {
					b.counts[b.key(f.fault, folder+rest)] += f.Count
				}
			}
		}
	}
	return b, nil
}

func (b *Baseline) key(f fault, file string) faultInFile {
	i, found := b.index[f]
	if !found {
		i = len(b.faults)
		b.index[f] = i
		b.faults = append(b.faults, f)
	}
	return faultInFile{i, file}
}

func (b *Baseline) keyOf(f diag.Finding) faultInFile {
	return b.key(fault{f.Severity, f.Code, fieldOf(f), wellFormed(f.Rule)}, wellFormed(f.File))
}

// wellFormed returns text as it comes back from a JSON file.
func wellFormed(text string) string { return string([]rune(text)) }

func (b *Baseline) accepts(f diag.Finding) bool {
	return b != nil && !slices.Contains(aboutTheRun, f.Code)
}

func (b *Baseline) add(f diag.Finding) {
	if b.accepts(f) {
		b.counts[b.keyOf(f)]++
	}
}

// take says whether a finding is known, and uses up one of its kind.
func (b *Baseline) take(f diag.Finding) bool {
	if !b.accepts(f) {
		return false
	}
	key := b.keyOf(f)
	if b.counts[key] == 0 {
		return false
	}
	b.counts[key]--
	return true
}

// left counts the findings that have not been taken, but for those of some codes.
func (b *Baseline) left(except []string) (total int) {
	for key, count := range b.counts {
		if !slices.Contains(except, b.faults[key.fault].Code) {
			total += count
		}
	}
	return total
}

// WriteBaseline writes the recorded findings, and returns their number. The
// same findings give the same bytes, in whatever order they came.
func (r *Report) WriteBaseline(name string) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	b := r.options.Record
	text, err := json.MarshalIndent(baselineFile{baselineFormat, b.groups()}, "", "\t")
	if err != nil {
		return 0, err
	}
	return b.left(nil), atomicfile.WriteBytes(name, append(text, '\n'))
}

func (b *Baseline) groups() []group {
	byFile := map[string][]countedFault{}
	for key, count := range b.counts {
		byFile[key.file] = append(byFile[key.file], countedFault{b.faults[key.fault], count})
	}
	byFaults := map[string]group{}
	for _, file := range slices.Sorted(maps.Keys(byFile)) {
		faults := byFile[file]
		slices.SortFunc(faults, func(a, b countedFault) int {
			return cmp.Or(cmp.Compare(a.Severity, b.Severity), cmp.Compare(a.Code, b.Code),
				cmp.Compare(a.Field, b.Field), cmp.Compare(a.Rule, b.Rule))
		})
		key := string(toJSON(faults))
		if byFaults[key].Files == nil {
			byFaults[key] = group{faults, map[string][]string{}}
		}
		folder := grandparent(file)
		byFaults[key].Files[folder] = append(byFaults[key].Files[folder], file[len(folder):])
	}
	groups := []group{}
	for _, key := range slices.Sorted(maps.Keys(byFaults)) {
		groups = append(groups, byFaults[key])
	}
	return groups
}

// grandparent returns the folder above a file's own, with its slash. Many catalogues give each item a folder.
func grandparent(file string) string {
	parent := file[:max(strings.LastIndexByte(file, '/'), 0)]
	return parent[:strings.LastIndexByte(parent, '/')+1]
}
