package delivery

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"path"
	"path/filepath"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/check"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
	"github.com/pds3stac/pds3stac/stacout"
)

// A hearing decides on one request. Nothing changes until its verdict is recorded.
type hearing struct {
	*Area
	file    string // the request's path
	name    string
	request request

	report   *report.Report // the delivery's own
	findings diag.Reporter  // the pass's
	// checked are the findings of the check, which the conversion meets again.
	checked map[uint64]bool
	// listed is the check's inventory, or nil.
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
		checked: map[uint64]bool{},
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

// judge stops after the first stage that finds an error.
func (h *hearing) judge(ctx context.Context) (verdict, error) {
	for _, stage := range []func(context.Context) error{h.admit, h.inspect, h.convertOnce} {
		err := stage(ctx)
		err = cmp.Or(ctx.Err(), err)
		if why, ok := errors.AsType[refusal](err); ok {
			h.addOwn(why.Finding)
			break
		}
		if err != nil {
			return verdict{}, err
		}
		if h.report.Errors() > 0 {
			break
		}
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
func (h *hearing) admit(context.Context) error {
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

// inspect verifies the listed files, and checks the volumes as `check` does.
func (h *hearing) inspect(ctx context.Context) error {
	o := h.options.Convert
	settings, err := config.Load(o.Config, o.Profile, o.STACVersion)
	if err != nil {
		return err
	}
	add := func(f diag.Finding) {
		h.checked[maphash.Comparable(seed, f)] = true
		h.add(f)
	}
	volumes, stamp, err := h.survey(ctx, h.request.pathRoot, check.Raise(add))
	if err != nil {
		return err
	}
	h.stamp = stamp
	if err := h.verifyItems(ctx, volumes); err != nil {
		return err
	}
	checks := check.Options{Checksums: h.options.Checksums, Workers: o.Workers, Browse: settings.Browse()}
	if h.inventory != nil {
		h.listed, err = inventory.NewList()
		if err != nil {
			return err
		}
	}
	for _, v := range volumes {
		prefix := v.Rel // as a conversion names the files
		if prefix == "" && len(volumes) > 1 {
			prefix = v.Folder
		}
		result, files, err := check.Account(ctx, v, checks, h.listed, func(f diag.Finding) {
			f.File = path.Join(prefix, f.File)
			add(f)
		})
		if err != nil {
			return err
		}
		h.products += result.Products
		h.files.Add(files)
	}
	if h.products == 0 {
		return refusal{diag.Errorf("delivery-empty", "", 0, "storage/%s holds no PDS3 product", h.request.pathRoot).
			WithHint("put the whole volume in place before the request")}
	}
	return nil
}

// convertOnce converts the delivery. Some findings, such as a clash of ids, show only
// against the catalogue, so the verdict falls just before the first file is written.
func (h *hearing) convertOnce(ctx context.Context) error {
	options := stacout.ConvertOptions{Write: h.options.Tree}
	if !h.dry() {
		options.Inventory = h.inventory
		options.Confirm = func(counts convert.Counts, result stacout.Result) error {
			h.counts, h.result = h.options.Summary(counts, result), result
			return h.accept(ctx)
		}
	}
	counts, result, err := h.convert(ctx, h.request.pathRoot, options, func(f diag.Finding) {
		if !h.checked[maphash.Comparable(seed, f)] {
			h.add(f)
		}
	}, func() error {
		if h.report.Errors() > 0 {
			return errEnough
		}
		return nil
	})
	if !h.accepted {
		h.counts, h.result = h.options.Summary(counts, result), result
	}
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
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

// add takes a finding about a delivered file.
func (h *hearing) add(f diag.Finding) {
	h.report.Add(f)
	f.File = path.Join(storageDir, h.request.pathRoot, f.File)
	h.findings(f)
}

// addOwn takes a finding about the request.
func (h *hearing) addOwn(f diag.Finding) {
	f.File = filepath.Base(h.file)
	h.report.Add(f)
	h.findings(f)
}
