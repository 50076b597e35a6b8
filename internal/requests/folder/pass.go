package folder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/report"
)

const (
	// settling is how long a request must lie unchanged to be taken.
	settling = time.Second
	// Patience is how long one that breaks off may lie unchanged before it fails.
	Patience = 10 * time.Minute
)

// A Status is where a pass leaves a request.
type Status string

// The statuses.
const (
	Processed Status = "processed"
	Failed    Status = "failed"
	Waiting   Status = "waiting"
)

// An Outcome is what became of one request.
type Outcome struct {
	Name    string
	Status  Status
	Summary string // one line
}

// A Clerk deals with one kind of request. Its functions take the path of the request's file.
type Clerk struct {
	Format Format
	// Finish decides on a request and, if the area is held, files it away.
	// It is called again for a request that a killed run had begun.
	Finish func(ctx context.Context, file string) error
	// Leave is told of a request that is left for a later pass.
	Leave func(Outcome)
}

// Pass finishes the requests that an earlier run left, and then takes the new ones in
// the order of their names. An error is no sender's fault: it ends the pass, so that no
// request overtakes the one in hand, and the next pass starts with that one.
func (a *Area) Pass(ctx context.Context, clerk Clerk) error {
	for _, dir := range []string{processingDir, requestsDir} {
		files, err := a.list(dir)
		if err != nil {
			return err
		}
		for _, file := range files {
			if dir == requestsDir {
				err = a.take(ctx, file, clerk)
			} else {
				err = clerk.Finish(ctx, a.Path(dir, file))
			}
			if err != nil {
				return fmt.Errorf("request %s is left to be finished: %w", report.Plain(NameOf(file)), err)
			}
		}
	}
	return nil
}

// take claims a new request once it is complete, and has it finished.
func (a *Area) take(ctx context.Context, file string, clerk Clerk) error {
	sent, claimed := a.Path(requestsDir, file), a.Path(processingDir, file)
	why, err := stillWritten(ctx, sent, clerk.Format)
	switch {
	case errors.Is(err, fs.ErrNotExist): // Its sender has withdrawn it.
		return nil
	case err != nil:
		return err
	case why != "":
		clerk.Leave(Outcome{Name: NameOf(file), Status: Waiting, Summary: why})
		return nil
	case !a.isHeld():
		return clerk.Finish(ctx, sent)
	}
	// A kill may have left the verdict on an earlier request of this name.
	if err := os.RemoveAll(a.Path(PendingDir)); err != nil {
		return err
	}
	if err := atomicfile.Rename(sent, claimed); err != nil {
		return err
	}
	return clerk.Finish(ctx, claimed)
}

// list leaves out hidden and temporary files, and results.
func (a *Area) list(dir string) (files []string, err error) {
	entries, err := os.ReadDir(a.Path(dir))
	if err != nil && (a.isHeld() || !errors.Is(err, fs.ErrNotExist)) {
		return nil, err
	}
	for _, entry := range entries {
		name := strings.ToLower(entry.Name())
		isRequest := strings.HasSuffix(name, RequestSuffix) && !strings.HasSuffix(name, ResultSuffix)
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
	return number.ReplaceAllStringFunc(NameOf(file), func(digits string) string { return fmt.Sprintf("%040s", digits) })
}

// NameOf returns the name of the request in a file.
func NameOf(file string) string { return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)) }

// stillWritten says why a request must be left for later, or "". It waits for a
// fresh one to settle, so that a sender's script can run a pass at once.
func stillWritten(ctx context.Context, file string, format Format) (why string, err error) {
	before, err := os.Lstat(file)
	if err != nil {
		return "", err
	}
	age := time.Since(before.ModTime())
	if err := sleep(ctx, min(settling-age, settling)); err != nil {
		return "", err
	}
	isUnfinished := format.isUnfinished(file)
	after, err := os.Lstat(file)
	switch {
	case err != nil:
		return "", err
	case after.Size() != before.Size() || !after.ModTime().Equal(before.ModTime()):
		return "the request is still being written", nil
	case isUnfinished && age.Abs() < Patience:
		return fmt.Sprintf("the request seems to be still being written; it fails if it stays so for %.0f minutes",
			Patience.Minutes()), nil
	}
	return "", nil
}
