// Package repair writes a mended copy of anyone's STAC catalogue. It changes
// only what has one possible meaning, and tells of each change.
package repair

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/docs/findings"
	"github.com/pds3stac/pds3stac/internal/base/realpath"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
	"github.com/pds3stac/pds3stac/schemas"
)

// Options say how to judge the documents, and whom to tell. Only Progress may be nil.
type Options struct {
	Validator *schemas.Validator
	Workers   int
	Change    func(report.Change) // called for each change, one at a time
	Report    diag.Reporter       // gets the faults that remain in the copy
	Progress  func(done int)      // called for each document of the copy as it is validated
}

// A Result counts the documents of the copy, and what was done to them.
type Result struct {
	crawl.Totals
	Changes, ChangedFiles, ChangedItems int
}

type job struct {
	Options
	in, out string // absolute, without symbolic links
	stage   string // where the copy is made, until it is whole

	// Only collect uses the rest.
	open    []*mending        // the collections above the current document
	reasons map[string]string // why a file's geometry was left as it is
	result  Result
}

// Run copies the catalogue in dir to the new folder out, mending it on the
// way, and validates the copy. out appears whole or not at all.
func Run(ctx context.Context, dir, out string, o Options) (Result, error) {
	j := &job{Options: o, reasons: map[string]string{}}
	if err := j.prepare(dir, out); err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(filepath.Dir(j.stage))
	if err := j.copy(ctx); err != nil {
		return Result{}, err
	}
	os.Remove(j.out) // It is absent or empty. If it stays, renaming fails.
	if err := os.Rename(j.stage, j.out); err != nil {
		return Result{}, err
	}
	check := crawl.Options{Validator: o.Validator, Workers: o.Workers, Progress: o.Progress}
	totals, err := crawl.Validate(ctx, j.out, check, j.explain)
	j.result.Totals = totals
	return j.result, err
}

// prepare refuses an output that could harm the input or anything else, and makes the stage.
func (j *job) prepare(start, out string) error {
	dir := published.DirOf(start)
	if dir != start && filepath.Base(start) != published.RootFile {
		return fmt.Errorf("repair needs the folder of a catalogue: %s is a file", start)
	}
	if _, err := os.ReadDir(dir); err != nil {
		return fmt.Errorf("repair needs the folder of a catalogue: %w", err)
	}
	absoluteIn, inErr := filepath.Abs(dir)
	absoluteOut, outErr := filepath.Abs(out)
	if err := cmp.Or(inErr, outErr); err != nil {
		return err
	}
	j.in, j.out = realpath.Of(absoluteIn), realpath.Of(absoluteOut)
	_, isInside := j.nameOf(j.out)
	entries, err := os.ReadDir(j.out)
	_, isSettled := published.Revision(j.in)
	switch {
	case isInside:
		return fmt.Errorf("%s lies in the catalogue, which repair leaves alone: choose a folder outside it", out)
	case len(entries) > 0:
		return fmt.Errorf("%s is not empty: repair writes a new folder", out)
	case err != nil && !errors.Is(err, os.ErrNotExist):
		return fmt.Errorf("cannot write the copy: %w", err)
	case !isSettled:
		return fmt.Errorf("a change to %s is under way, or was interrupted: let it finish first", dir)
	}
	if err := os.MkdirAll(filepath.Dir(j.out), 0o777); err != nil {
		return err
	}
	private, err := os.MkdirTemp(filepath.Dir(j.out), ".repair-*.tmp")
	j.stage = filepath.Join(private, "copy") // which has the usual permissions
	return err
}

// nameOf returns the path of a file from the catalogue's folder, if it lies there.
func (j *job) nameOf(place string) (name string, isInside bool) {
	name, err := filepath.Rel(j.in, place)
	return name, err == nil && filepath.IsLocal(name)
}

func (j *job) copy(ctx context.Context) error {
	var unsteady error
	note := func(f diag.Finding) { // The other findings come again when the copy is validated.
		if f.Code == "catalogue-changed" {
			unsteady = errors.New("the catalogue changed while it was being copied: run the command again")
		}
	}
	walk := crawl.Options{Validator: j.Validator, Workers: j.Workers, Forgiving: true}
	if err := crawl.Walk(ctx, j.in, walk, note, j.mend, j.collect); err != nil || unsteady != nil {
		return cmp.Or(err, unsteady)
	}
	if err := j.closeCollections(nil); err != nil {
		return err
	}
	return j.copyRest(ctx, ".")
}

// mend runs on a worker. It writes all but collections, whose extents wait for their items.
func (j *job) mend(d *crawl.Document) (*mending, error) {
	m := &mending{job: j, Document: d, body: clone(d.Body)}
	_, m.isOurs = j.nameOf(d.Place)
	m.isOurs = m.isOurs && d.Text != nil
	if m.isOurs {
		m.hrefs()
		m.treeLinks()
		m.checksums()
		m.values()
		m.geometry()
		m.extensions()
	}
	if d.Noun == "collection" {
		return m, nil
	}
	return m, m.write()
}

func (j *job) collect(m *mending) error {
	if err := j.closeCollections(m.Above); err != nil {
		return err
	}
	if m.Noun == "collection" {
		m.items = &reach{}
		j.open = append(j.open, m)
		return nil
	}
	if m.Noun == "item" {
		for _, collection := range j.open {
			collection.items.add(m.body)
		}
		if len(j.open) > 0 {
			j.open[len(j.open)-1].hold(m.body)
		}
	}
	j.tell(m)
	return nil
}

// closeCollections finishes the open collections that are not above the current document.
func (j *job) closeCollections(above []crawl.Lister) error {
	for len(j.open) > 0 {
		m := j.open[len(j.open)-1]
		if slices.ContainsFunc(above, func(l crawl.Lister) bool { return l.Place == m.Place }) {
			break
		}
		j.open = j.open[:len(j.open)-1]
		if m.isOurs {
			m.extent()
		}
		if err := m.write(); err != nil {
			return err
		}
		j.tell(m)
	}
	return nil
}

func (j *job) tell(m *mending) {
	if m.reason != "" {
		j.reasons[m.Name] = m.reason
	}
	for _, change := range m.changes {
		j.Change(change)
	}
	j.result.Changes += len(m.changes)
	if m.changes != nil {
		j.result.ChangedFiles++
	}
	if m.changes != nil && m.Noun == "item" {
		j.result.ChangedItems++
	}
}

// explain passes on a finding about the copy, with the reason why an error is still there.
func (j *job) explain(f diag.Finding) {
	if f.Severity == diag.Error {
		reason := "the catalogue does not show what is right"
		isOfShape := strings.HasPrefix(f.Pointer, "/geometry") || f.Pointer == "/bbox"
		if isOfShape {
			reason = cmp.Or(j.reasons[f.File], reason)
		}
		_, remedy := findings.Explain(f.Code)
		f.Hint = fmt.Sprintf("not mended, since %s. %s", reason, remedy)
	}
	j.Report(f)
}
