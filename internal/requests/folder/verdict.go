package folder

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
)

// What follows a request's name in the names of its files.
const (
	RequestSuffix = ".xml"
	ResultSuffix  = ".result.xml"
)

// maxName is the most bytes in a request's name. It leaves room for the suffixes.
const maxName = 200

// ResultFile is the name of a result in the [PendingDir].
const ResultFile = "result.xml"

const verdictFile = PendingDir + "/verdict.json"

// A Verdict is a struct that embeds an [Outcome]. It is kept as JSON, with its papers,
// until its request is filed. So a run that takes over after a kill gives the same answer.
type Verdict interface{ outcome() Outcome }

func (o Outcome) outcome() Outcome { return o }

// A Paper is a file that goes with a verdict.
type Paper struct {
	Pending string // its name in the [PendingDir]
	Dir     string // where it is filed
	Suffix  string // what follows the request's name there
}

// Result is the paper that answers a request which is filed in dir.
func Result(dir string) Paper { return Paper{ResultFile, dir, ResultSuffix} }

// Record keeps a verdict, once what writePapers puts in the [PendingDir] is synced.
// A verdict is never left beside the papers of another.
func (a *Area) Record(v Verdict, writePapers func() error) error {
	if err := removeIfThere(a.Path(verdictFile)); err != nil {
		return err
	}
	if err := os.MkdirAll(a.Path(PendingDir), 0o777); err != nil {
		return err
	}
	if err := writePapers(); err != nil {
		return err
	}
	if err := atomicfile.Sync(a.Path(PendingDir)); err != nil {
		return err
	}
	return atomicfile.Write(a.Path(verdictFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(v) })
}

// Recall reads into v, a pointer, the verdict on the request in a file. It reports whether there is one.
func (a *Area) Recall(file string, v Verdict) bool {
	data, err := os.ReadFile(a.Path(verdictFile))
	if err != nil || json.Unmarshal(data, v) != nil {
		return false
	}
	recalled := v.outcome()
	return recalled.Name == NameOf(file) && (recalled.Status == Processed || recalled.Status == Failed)
}

// FileAway moves the papers of a recorded verdict in their order, and then its request to dir. So whoever
// sees the request there finds the papers too. It may be repeated from any point.
func (a *Area) FileAway(file, dir string, papers ...Paper) error {
	name := filedName(NameOf(file))
	for _, paper := range papers {
		err := atomicfile.Rename(a.Path(PendingDir, paper.Pending), a.Path(paper.Dir, name+paper.Suffix))
		if err != nil && a.Has(PendingDir, paper.Pending) {
			return err
		}
	}
	err := atomicfile.Rename(file, a.Path(dir, name+RequestSuffix))
	if err != nil && a.Has(processingDir, filepath.Base(file)) {
		return err
	}
	if err := atomicfile.Sync(a.Path(dir)); err != nil {
		return err
	}
	return os.RemoveAll(a.Path(PendingDir))
}

// Forget removes from dir an earlier request with the name of this one, and its papers,
// which the sender would take for the answer to the new request.
func (a *Area) Forget(file, dir string, papers ...Paper) error {
	name := filedName(NameOf(file))
	if err := removeIfThere(a.Path(dir, name+RequestSuffix)); err != nil {
		return err
	}
	for _, paper := range papers {
		if err := removeIfThere(a.Path(paper.Dir, name+paper.Suffix)); err != nil {
			return err
		}
	}
	return nil
}

// CheckName returns a finding for a request whose name is too long to be filed under.
func CheckName(name string) error {
	if len(name) > maxName {
		return diag.Errorf("request-invalid", "", 0, "the request's name is longer than %d bytes", maxName)
	}
	return nil
}

// filedName differs from name only for a request that fails by its length.
func filedName(name string) string {
	if len(name) > maxName {
		return strings.ToValidUTF8(name[:maxName], "") + "~"
	}
	return name
}

func removeIfThere(file string) error {
	if err := os.Remove(file); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
