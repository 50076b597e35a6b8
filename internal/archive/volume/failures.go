package volume

import (
	"cmp"
	"context"
	"crypto"
	"errors"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// failures are the reads of a volume that went wrong, as by a lack of permission or
// a fault of the disk. Unlike a fault in a file's content, one may not happen again.
type failures struct {
	mu     sync.Mutex
	causes map[string]error // by path; nil once a finding has told of it
}

// note records err, if it is a failure to read.
func (f *failures) note(name string, err error) {
	if err == nil || err == io.EOF || errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrInvalid) {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.causes == nil {
		f.causes = map[string]error{}
	}
	if _, known := f.causes[name]; !known {
		f.causes[strings.Clone(name)] = storage.Cause(err)
	}
}

// noteTold records a failure that a finding has told of.
func (f *failures) noteTold(name string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.causes == nil {
		f.causes = map[string]error{}
	}
	f.causes[name] = nil
}

// fewFailures is how many paths are worth looking for in each message.
const fewFailures = 100

// explain notes that a finding tells of the files that it names.
func (f *failures) explain(finding diag.Finding) {
	f.mu.Lock()
	defer f.mu.Unlock()
	// A request that has failed is always worth an error.
	suffices := func(err error) bool { return finding.Severity == diag.Error || !storage.IsFailure(err) }
	if err, failed := f.causes[finding.File]; failed && suffices(err) {
		f.causes[finding.File] = nil
	}
	if len(f.causes) > fewFailures {
		return
	}
	for name, err := range f.causes {
		if err != nil && suffices(err) && strings.Contains(finding.Message, name) &&
			strings.Contains(finding.Message, err.Error()) {
			f.causes[name] = nil
		}
	}
}

// ReadFailed reports whether any file or folder has failed to be read.
func (f *FS) ReadFailed() bool {
	f.failures.mu.Lock()
	defer f.failures.mu.Unlock()
	return len(f.failures.causes) > 0 || len(f.Failures()) > 0
}

// AskAgain is the hint for a request that has failed.
const AskAgain = "run the command again when the server is back, and it asks only for what it lacks"

func (f *FS) requestFailed(name string) bool {
	_, failed := f.FailureAt(name)
	return failed
}

// SharedFailure returns a failed request that bears on all of a volume's products: one
// for an index, a catalog file or a format file. The caller says whether those count
// that the server would refuse again.
func (v *Volume) SharedFailure(lastingToo bool) (storage.Failure, bool) {
	for _, failure := range v.FS.Failures() {
		name := failure.Name
		top, _, _ := strings.Cut(filename.Fold(name), "/")
		isShared := slices.Contains([]string{"", "INDEX", "CATALOG", "LABEL"}, top) ||
			filename.HasExt(name, "CAT", "FMT") || namedAsIndex(name) || namedAsChecksums(name)
		if failure.General || isShared && (lastingToo || !failure.Lasting) {
			return failure, true
		}
	}
	return storage.Failure{}, false
}

// Explaining returns a reporter that also notes which failures have been told of.
func (f *FS) Explaining(report diag.Reporter) diag.Reporter {
	return func(finding diag.Finding) {
		f.failures.explain(finding)
		report(finding)
	}
}

// ReportFailures reports the failures that no finding to an [FS.Explaining] reporter
// has named, so that none is silent. Nothing may be reading.
func (f *FS) ReportFailures(report diag.Reporter) {
	for _, failure := range f.Failures() {
		f.failures.note(cmp.Or(failure.Name, "."), failure)
	}
	for _, name := range slices.Sorted(maps.Keys(f.failures.causes)) {
		err := f.failures.causes[name]
		hint := "check its permissions and the disk, and run the command again"
		if storage.IsFailure(err) {
			hint = AskAgain
		}
		if err != nil {
			report(diag.Errorf("read-failed", name, 0, "it cannot be read: %v", err).WithHint(hint))
		}
	}
}

// Open implements [fs.FS].
func (f *FS) Open(name string) (fs.File, error) {
	file, err := f.View.Open(name)
	if err != nil {
		f.failures.note(pathIn(err, name), err)
		return nil, err
	}
	return &watchedFile{file.(storage.File), name, &f.failures}, nil
}

// pathIn returns the spelling of a name that an error of the view has.
func pathIn(err error, name string) string {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Path
	}
	return name
}

// ReadDir implements [fs.ReadDirFS].
func (f *FS) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := f.View.ReadDir(name)
	f.failures.note(pathIn(err, name), err)
	return entries, err
}

// Stat implements [fs.StatFS].
func (f *FS) Stat(name string) (fs.FileInfo, error) { return f.Describe(name) }

// Describe is Stat with a change token.
func (f *FS) Describe(name string) (storage.Info, error) {
	info, err := f.View.Describe(name)
	f.failures.note(name, err)
	return info, err
}

// Size returns the size of a file that is spelled as it is stored.
func (f *FS) Size(actual string) (int64, error) {
	size, err := f.View.Size(actual)
	if err != nil {
		if _, isFolder := f.RealFolder(actual); !isFolder {
			f.failures.note(actual, err)
		}
	}
	return size, err
}

// Digest returns the hash of a file in hexadecimal.
func (f *FS) Digest(ctx context.Context, name string, function crypto.Hash) (string, error) {
	sum, err := f.View.Digest(ctx, name, function)
	f.failures.note(name, err)
	return sum, err
}

// CopyTo writes all of a file to w.
func (f *FS) CopyTo(ctx context.Context, w io.Writer, name string) error {
	err := f.View.CopyTo(ctx, w, name)
	f.failures.note(name, err)
	return err
}

// CanRead reports whether the start of a file can be read.
func (f *FS) CanRead(name string) bool {
	file, err := f.Open(name)
	if err != nil {
		return false
	}
	defer file.Close()
	_, err = file.Read(make([]byte, 1))
	return err == nil || err == io.EOF
}

type watchedFile struct {
	storage.File
	name     string
	failures *failures
}

func (w *watchedFile) Read(buffer []byte) (int, error) {
	n, err := w.File.Read(buffer)
	w.failures.note(w.name, err)
	return n, err
}

func (w *watchedFile) ReadAt(buffer []byte, offset int64) (int, error) {
	n, err := w.File.ReadAt(buffer, offset)
	w.failures.note(w.name, err)
	return n, err
}
