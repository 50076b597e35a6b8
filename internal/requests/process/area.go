// Package process answers requests to run one of the operator's commands on a product
// of a catalogue. It leaves a zip of what the command wrote, and a result that names it.
package process

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
)

// namePrefix starts the name of a request's file, before its id.
const namePrefix = "request_"

var zipPaper = folder.Paper{Pending: "product.zip", Dir: "products", Suffix: ".zip"}

// Options say what may be processed, and how.
type Options struct {
	Catalogue string      // its folder
	Config    string      // the file with the commands, which is read anew for each request
	Log       *log.Logger // for what the search index has to say
}

// An Area is a folder of requests, held by one run.
type Area struct {
	*folder.Area
	options Options
}

// Open takes hold of an area and creates the folders that it lacks. It fails at
// once if the options are unusable or another run holds the area.
func Open(dir string, options Options) (*Area, error) {
	shared, err := folder.Open(dir)
	if err != nil {
		return nil, err
	}
	options.Catalogue = published.DirOf(options.Catalogue)
	a := &Area{shared, options}
	if _, err := a.profiles(); err != nil {
		return nil, err
	}
	if _, err := published.Open(options.Catalogue); err != nil {
		return nil, err
	}
	if err := a.Hold(zipPaper.Dir); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

func (a *Area) profiles() (map[string]config.Processing, error) {
	settings, err := config.Load(a.options.Config, "", "")
	if err != nil {
		return nil, err
	}
	profiles, err := settings.Processing()
	if err == nil && len(profiles) == 0 {
		return nil, fmt.Errorf("%s names no command under the key processing", a.options.Config)
	}
	return profiles, err
}

// Pass answers the requests that are waiting, as [folder.Area.Pass] takes them.
func (a *Area) Pass(ctx context.Context, findings diag.Reporter, tell func(folder.Outcome)) error {
	products := &catalogue{dir: a.options.Catalogue, log: a.options.Log}
	defer products.close()
	return a.Area.Pass(ctx, folder.Clerk{
		Format: format,
		Finish: func(ctx context.Context, file string) error {
			outcome, err := a.finish(ctx, &job{Area: a, file: file, catalogue: products, findings: findings})
			if err == nil {
				tell(outcome)
			}
			return err
		},
		Leave: tell,
	})
}

// A verdict says how a request has ended, and where it is filed.
type verdict struct {
	folder.Outcome
	Dir string
}

// finish does a job, unless a killed run has recorded its end, and files its request.
func (a *Area) finish(ctx context.Context, j *job) (_ folder.Outcome, err error) {
	var v verdict
	if !a.Recall(j.file, &v) || v.Dir == "" {
		v, err = a.decide(ctx, j)
	}
	if err != nil {
		return folder.Outcome{}, err
	}
	papers := []folder.Paper{folder.Result(v.Dir)}
	if v.Status == folder.Processed {
		papers = []folder.Paper{zipPaper, folder.Result(v.Dir)}
	}
	return v.Outcome, a.FileAway(j.file, v.Dir, papers...)
}

// decide does a job and records its end. Nothing of it shows until it is filed, so it may be begun again.
func (a *Area) decide(ctx context.Context, j *job) (v verdict, err error) {
	// Each attempt has a folder of its own, which no command of an earlier one knows.
	scratch, err := filepath.Abs(a.Path(folder.ScratchDir))
	if err != nil {
		return v, err
	}
	j.scratch, err = os.MkdirTemp(scratch, "")
	if err != nil {
		return v, err
	}
	defer folder.RemoveAll(j.scratch)

	v = verdict{folder.Outcome{Name: folder.NameOf(j.file), Status: folder.Processed}, folder.ProcessedDir}
	data, unread := format.ReadFile(j.file)
	if unread == nil {
		j.request, unread = parseRequest(data)
	}
	fault := a.checkName(v.Name)
	if fault != nil { // In processed/ it would replace another's answer, or be sought by no one.
		v.Dir = folder.FailedDir
	}
	if err := a.Forget(j.file, v.Dir, folder.Result(v.Dir)); err != nil {
		return v, err
	}
	if fault == nil && unread != nil {
		fault = refusal{diag.From(unread, "request-invalid", "")}
	}
	if fault == nil {
		v.Summary, fault = j.do(ctx)
	}

	answer := result{request: j.request, state: success, data: v.Name + zipPaper.Suffix}
	answer.id = cmp.Or(answer.id, idOf(v.Name))
	why, isRefused := errors.AsType[refusal](fault)
	switch {
	case ctx.Err() != nil: // The signal may be what ended the command.
		return v, ctx.Err()
	case isRefused:
		j.note(why.Finding)
		v.Status, v.Summary = folder.Failed, why.Code
		answer.state, answer.data = failure, noData
	case fault != nil:
		return v, fault
	default:
		j.remarks = append([]string{v.Summary}, j.remarks...)
	}
	answer.message = strings.Join(j.remarks, "\n")
	return v, a.Record(v, func() error { return a.writePapers(j, answer) })
}

func (a *Area) writePapers(j *job, answer result) error {
	if answer.state == success {
		if err := atomicfile.Rename(j.zipFile(), a.Path(folder.PendingDir, zipPaper.Pending)); err != nil {
			return err
		}
	}
	return atomicfile.WriteBytes(a.Path(folder.PendingDir, folder.ResultFile), answer.text())
}

// checkName refuses a request that has no id of its own.
func (a *Area) checkName(name string) error {
	if err := folder.CheckName(name); err != nil {
		return refusal{diag.From(err, "request-invalid", "")}
	}
	switch {
	case idOf(name) == "":
		return refusal{diag.Errorf("request-invalid", "", 0, "the file is not named %sID.xml", namePrefix)}
	case a.Has(zipPaper.Dir, name+zipPaper.Suffix) || isSuccess(a.Path(folder.ProcessedDir, name+folder.ResultSuffix)):
		return refusal{diag.Errorf("request-duplicate", "", 0, "the id %q was already processed", idOf(name)).
			WithHint("use a new id, or first remove the earlier result and its zip")}
	}
	return nil
}

// idOf returns the id in a request's name, or "".
func idOf(name string) string {
	if len(name) < len(namePrefix) || !strings.EqualFold(name[:len(namePrefix)], namePrefix) {
		return ""
	}
	return name[len(namePrefix):]
}
