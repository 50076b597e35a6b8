// Package delivery publishes the volumes that providers leave in a shared
// folder. A request moves from requests/ through processing/ to processed/ or
// failed/, by steps that the next run can take up wherever one was killed.
package delivery

import (
	"context"
	"crypto"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/lock"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/stacout"
)

// The folders of an area.
const (
	storageDir = "storage"
	requests   = "requests"
	processing = "processing"
	processed  = "processed"
	failed     = "failed"
	cleanedUp  = "cleanedup" // the provider's, for processed requests
	state      = ".pds3stac"
	pending    = state + "/pending" // the verdict on the request in hand
	scratch    = state + "/tmp"
)

const (
	// settling is how long a request must lie unchanged to be taken.
	settling = time.Second
	// patience is how long one that breaks off may lie unchanged before it fails.
	patience = 10 * time.Minute
)

// Options say how deliveries are judged and published.
type Options struct {
	Convert   convert.Options // its Output is the catalogue
	Tree      stacout.Options // its DryRun keeps the area unchanged too
	Report    report.Options
	Checksums bool // verify the volume's own checksum tables

	// Summary gives the figures of a delivery's report.
	Summary func(convert.Counts, stacout.Result) []report.Count
	// Published, unless nil, is the last step of publishing a delivery. It may
	// be repeated after a kill.
	Published func() error
}

// A Status is where a pass leaves a request.
type Status string

// The statuses.
const (
	Processed Status = processed
	Failed    Status = failed
	Waiting   Status = "waiting"
)

// An Outcome is what became of one request.
type Outcome struct {
	Name    string
	Status  Status
	Summary string // one line
	inventory.Totals
}

// An Area is a delivery folder, held by one run.
type Area struct {
	dir     string
	options Options
	lock    *lock.Lock // nil in a dry run

	inventory io.Writer // of the pass in hand, or nil
}

// Open takes hold of an area and creates the folders that it lacks. It fails at
// once if the options are unusable or another run holds the area.
func Open(ctx context.Context, dir string, options Options) (*Area, error) {
	if info, err := os.Stat(dir); err != nil {
		return nil, fmt.Errorf("cannot read the area %s: %w", dir, storage.Cause(err))
	} else if !info.IsDir() {
		return nil, fmt.Errorf("the area %s is not a folder", dir)
	}
	// The user's --ignore cannot name the findings about a request or a delivery as
	// a whole, because nothing could be published past them.
	options.Report.Ignore = slices.DeleteFunc(slices.Clone(options.Report.Ignore), func(code string) bool {
		return strings.HasPrefix(code, "request-") || strings.HasPrefix(code, "delivery-")
	})
	a := &Area{dir: dir, options: options}
	if !a.dry() {
		if err := a.hold(); err != nil {
			return nil, errors.Join(err, a.Close())
		}
	}
	if err := a.tryOptions(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

// hold locks the area, and clears the temporary files that a killed run has left.
func (a *Area) hold() (err error) {
	for _, folder := range []string{storageDir, requests, processing, processed, failed, state} {
		if err := os.MkdirAll(a.path(folder), 0o777); err != nil {
			return err
		}
	}
	a.lock, err = lock.Take(a.path(state, "ingest.lock"), a.dir)
	if err != nil {
		return err
	}
	a.options.Tree.TempDir = a.path(scratch)
	if err := os.RemoveAll(a.path(scratch)); err != nil {
		return err
	}
	return os.Mkdir(a.path(scratch), 0o777)
}

// Close lets go of the area.
func (a *Area) Close() error {
	if a.lock != nil {
		os.Remove(a.path(scratch))
	}
	return a.lock.Release()
}

// Pass finishes the requests that an earlier run left, and then takes the new
// ones in the order of their names. Findings name files from the area's root.
// inventory, unless nil, is given a table for each delivery.
// An error is no provider's fault: it ends the pass, so that no request
// overtakes the one in hand, and the next pass starts with that one.
func (a *Area) Pass(ctx context.Context, findings diag.Reporter, inventory io.Writer, tell func(Outcome)) error {
	a.inventory = inventory
	for _, folder := range []string{processing, requests} {
		files, err := a.list(folder)
		if err != nil {
			return err
		}
		for _, file := range files {
			outcome, err := a.take(ctx, folder, file, findings)
			if err != nil {
				return fmt.Errorf("request %s is left to be finished: %w", report.Plain(nameOf(file)), err)
			}
			if outcome.Status != "" {
				tell(outcome)
			}
		}
	}
	return nil
}

// take returns no outcome for a request that its provider has withdrawn.
func (a *Area) take(ctx context.Context, folder, file string, findings diag.Reporter) (Outcome, error) {
	if folder == requests {
		switch why, err := stillWritten(ctx, a.path(folder, file)); {
		case errors.Is(err, fs.ErrNotExist):
			return Outcome{}, nil
		case err != nil || why != "":
			return Outcome{Name: nameOf(file), Status: Waiting, Summary: why}, err
		}
	}
	ctx = storage.SharingDigests(ctx, a.foreseenHashes()...)
	if a.dry() {
		h := a.hear(a.path(folder, file), findings)
		defer h.close()
		v, err := h.judge(ctx)
		if err == nil {
			err = h.foreseeInventory(ctx, v)
		}
		return v.Outcome, err
	}
	if folder == requests {
		// A kill may have left the verdict on an earlier request of this name.
		if err := os.RemoveAll(a.path(pending)); err != nil {
			return Outcome{}, err
		}
		if err := atomicfile.Rename(a.path(requests, file), a.path(processing, file)); err != nil {
			return Outcome{}, err
		}
	}
	return a.finish(ctx, file, findings)
}

// foreseenHashes returns those that the check and the conversion will ask for.
func (a *Area) foreseenHashes() (functions []crypto.Hash) {
	mode := strings.ToLower(a.options.Convert.Checksum)
	if a.options.Checksums || mode == "md5" {
		functions = append(functions, crypto.MD5)
	}
	if mode == "sha256" {
		functions = append(functions, crypto.SHA256)
	}
	return functions
}

// list leaves out hidden and temporary files, and results.
func (a *Area) list(folder string) (files []string, err error) {
	entries, err := os.ReadDir(a.path(folder))
	if err != nil && !(a.dry() && errors.Is(err, fs.ErrNotExist)) {
		return nil, err
	}
	for _, entry := range entries {
		name := strings.ToLower(entry.Name())
		isRequest := strings.HasSuffix(name, requestSuffix) && !strings.HasSuffix(name, resultSuffix)
		isTemporary := strings.ContainsAny(name[:1], ".~#")
		if isRequest && !isTemporary && !entry.IsDir() {
			files = append(files, entry.Name())
		}
	}
	slices.SortStableFunc(files, func(a, b string) int { return strings.Compare(sortKey(a), sortKey(b)) })
	return files, nil
}

var number = regexp.MustCompile(`[0-9]+`)

// sortKey puts release_9 before release_10.
func sortKey(file string) string {
	return number.ReplaceAllStringFunc(nameOf(file), func(digits string) string { return fmt.Sprintf("%040s", digits) })
}

// stillWritten says why a request must be left for later, or "". It waits for a
// fresh one to settle, so that a provider's script can run a pass at once.
func stillWritten(ctx context.Context, path string) (why string, err error) {
	before, err := os.Lstat(path)
	if err != nil {
		return "", err
	}
	age := time.Since(before.ModTime())
	if err := Sleep(ctx, min(settling-age, settling)); err != nil {
		return "", err
	}
	_, fault := readRequest(path)
	after, err := os.Lstat(path)
	switch {
	case err != nil:
		return "", err
	case after.Size() != before.Size() || !after.ModTime().Equal(before.ModTime()):
		return "the request is still being written", nil
	case errors.Is(fault, errUnfinished) && age.Abs() < patience:
		return fmt.Sprintf("the request seems to be still being written; it fails if it stays so for %.0f minutes",
			patience.Minutes()), nil
	}
	return "", nil
}

// Sleep waits, unless ctx ends first.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err()
}

func (a *Area) dry() bool { return a.options.Tree.DryRun }

func (a *Area) path(names ...string) string {
	return filepath.Join(a.dir, filepath.Join(names...))
}

func nameOf(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }
