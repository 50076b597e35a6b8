package delivery

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
	"github.com/pds3stac/pds3stac/stacout"
)

// A hearing decides on one request. Nothing changes until its verdict is recorded.
type hearing struct {
	*Area
	file    string // the request's path
	name    string
	request request
	base    string // the folder from which findings name the delivered files, from storage/

	report   *report.Report // the delivery's own
	findings diag.Reporter  // the pass's
	told     sync.Map       // the hashes of the findings about files, since several steps may meet one
	// faulty is set by an error that is surely the delivery's, and not the configuration's.
	faulty bool
	// listed is the inventory of a delivery that has failed, or nil.
	listed *inventory.List
	files  inventory.Totals

	stamp    string
	counts   []report.Count
	result   stacout.Result
	products int
	accepted bool // the verdict is recorded, and the conversion has gone on to publish
}

var seed = maphash.MakeSeed()

// A refusal is an error that fails a delivery, rather than stopping the run.
type refusal struct{ diag.Finding }

func (r refusal) Unwrap() error { return r.Finding }

func (a *Area) hear(file string, findings diag.Reporter) *hearing {
	return &hearing{
		Area: a, file: file, name: folder.NameOf(file),
		report: report.New(a.options.Report), findings: findings,
	}
}

func (h *hearing) close() {
	h.report.Close()
	if h.listed != nil {
		h.listed.Close()
	}
}

// listRefused writes the inventory of a delivery that has failed, as far as it was checked.
func (h *hearing) listRefused() error {
	if h.listed == nil {
		return nil
	}
	h.listed.Refuse("delivery-refused")
	return h.listed.WriteCSV(h.inventory)
}

// foreseeInventory writes the inventory of a dry run.
func (h *hearing) foreseeInventory(ctx context.Context, v verdict) error {
	if v.Status == folder.Failed || h.inventory == nil {
		return h.listRefused()
	}
	options := stacout.ConvertOptions{Write: h.options.Tree, Inventory: h.inventory}
	options.Write.Changed = nil
	_, _, err := h.convert(ctx, v.PathRoot, options, nil, func() error { return nil })
	return err
}

// judge examines a request that may be heard.
func (h *hearing) judge(ctx context.Context) (verdict, error) {
	err := h.admit()
	if err == nil && !h.faulty {
		err = h.examine(ctx)
	}
	err = cmp.Or(ctx.Err(), err)
	if why, ok := errors.AsType[refusal](err); ok {
		h.addOwn(why.Finding)
	} else if err != nil {
		return verdict{}, err
	}
	return h.verdict(), nil
}

func (h *hearing) verdict() verdict {
	outcome := Outcome{folder.Outcome{Name: h.name, Status: folder.Processed}, h.files}
	v := verdict{outcome, h.request.pathRoot, h.stamp}
	v.Summary = fmt.Sprintf("%s: %d added, %d changed, %d removed",
		words.Count(h.result.Written+h.result.Superseded, "product"),
		h.result.Added, h.result.Changed, h.result.Removed)
	if !h.report.Failed() {
		return v
	}
	v.Status = folder.Failed
	v.Summary = words.Count(h.report.Errors(), "error")
	if h.report.Errors() == 0 {
		v.Summary = words.Count(h.report.Warnings(), "warning") + ", and the archive allows none"
	}
	refused := convert.Counts{Rejected: h.products, Files: h.files.Files, Unused: h.files.Unused}
	h.counts = h.options.Summary(refused, stacout.Result{})
	return v
}

// admit reads the request, and refuses one that may not be heard.
func (h *hearing) admit() error {
	data, err := format.ReadFile(h.file)
	if err == nil {
		h.request, err = parseRequest(data)
	}
	if err := cmp.Or(err, folder.CheckName(h.name)); err != nil {
		return refusal{diag.From(err, "request-invalid", "")}
	}
	id := cmp.Or(h.request.id, h.name)
	filed := id + folder.RequestSuffix
	if filepath.IsLocal(id) && (h.Has(folder.ProcessedDir, filed) || h.Has(cleanedUp, filed)) {
		h.addOwn(diag.Errorf("request-duplicate", "", h.request.line, "the id %q was already ingested", id).
			WithHint("deliver a new release under a new id"))
	}
	if id != h.name {
		h.addOwn(diag.Errorf("request-id-mismatch", "", h.request.line, "the id %q is not the file's name, %q",
			id, h.name).
			WithHint("name the file after the id"))
	}
	return nil
}

// accept records the verdict on a delivery that may be published, and refuses any other.
func (h *hearing) accept(ctx context.Context) error {
	if h.report.Failed() {
		return errEnough
	}
	v := h.verdict()
	if err := h.requireUnchanged(ctx, v, true); err != nil {
		return err
	}
	err := h.record(v)
	h.accepted = err == nil
	return err
}

var errEnough = errors.New("the delivery has failed already")

// add takes a finding about a delivered file, unless it has been told.
func (h *hearing) add(f diag.Finding) {
	_, isRepeat := h.told.LoadOrStore(maphash.Comparable(seed, f), true)
	if isRepeat {
		return
	}
	h.report.Add(f)
	if !h.isOperators(f.File) {
		f.File = path.Join(storageDir, h.base, f.File)
	}
	h.findings(f)
}

// isOperators reports whether a finding's file is the configuration, the profile or a side table.
func (a *Area) isOperators(file string) bool {
	o := a.options.Convert
	isIn := func(given string) bool { return given != "" && holds(given, file) }
	if !slices.ContainsFunc(slices.Concat(o.Tables, []string{o.Config, o.Profile}), isIn) {
		return false
	}
	_, err := os.Stat(file) // A delivered file may seem to lie in a folder of tables, such as ".".
	return err == nil
}

// addOwn takes a finding about the request.
func (h *hearing) addOwn(f diag.Finding) {
	f.File = filepath.Base(h.file)
	h.weigh(f)
	h.report.Add(f)
	h.findings(f)
}

// weigh notes a finding that no configuration can have caused.
func (h *hearing) weigh(f diag.Finding) {
	if f.Severity != diag.Warning && !slices.Contains(h.options.Report.Ignore, f.Code) {
		h.faulty = true
	}
}
