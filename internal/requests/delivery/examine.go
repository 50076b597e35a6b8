package delivery

import (
	"cmp"
	"context"
	"crypto"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/check"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/stacout"
)

// examine checks and converts a delivery in one reading. Its files are verified last,
// when that reading has taken the hashes of many.
func (h *hearing) examine(ctx context.Context) error {
	storage.Foresee(ctx, h.foreseenHashes())
	volumes, err := h.findVolumes(ctx)
	if err != nil {
		return err
	}
	isRead := false
	err = h.convertOnce(check.Alongside(ctx), func() error {
		isRead = true
		return h.verifyFiles(ctx, volumes)
	})
	if !isRead {
		return h.judgeUnconverted(ctx, volumes, err)
	}
	_, isRefused := errors.AsType[refusal](err)
	if h.inventory != nil && (isRefused || err == nil && h.report.Failed()) {
		return cmp.Or(h.checkAlone(ctx, volumes), err)
	}
	return err
}

// findVolumes also notes the delivery's stamp, and from where its findings name files.
func (h *hearing) findVolumes(ctx context.Context) (volumes []*volume.Volume, err error) {
	var found []diag.Finding
	keep := func(f diag.Finding) { found = append(found, f) }
	volumes, h.stamp, err = h.survey(ctx, h.request.pathRoot, check.Raise(keep))
	h.base = h.request.pathRoot
	if len(volumes) == 1 && volumes[0].Below != "" { // The delivery is a part of a volume.
		h.base, err = h.inStorage(volumes[0].Root)
	}
	for _, f := range found {
		h.addChecked(f)
	}
	return volumes, err
}

// foreseenHashes returns those that the conversion and the verification will ask for.
func (h *hearing) foreseenHashes() (functions []crypto.Hash) {
	foresee := func(function crypto.Hash) {
		if !slices.Contains(functions, function) {
			functions = append(functions, function)
		}
	}
	mode := strings.ToLower(h.options.Convert.Checksum)
	if h.options.Checksums || mode == "md5" {
		foresee(crypto.MD5)
	}
	if mode == "sha256" {
		foresee(crypto.SHA256)
	}
	for _, it := range h.request.items {
		for _, listed := range it.sums {
			foresee(listed.function)
		}
	}
	return functions
}

// convertOnce calls verify once everything is read. Some findings, such as a clash of ids, show
// only against the catalogue, so the verdict falls just before the first file is written.
func (h *hearing) convertOnce(ctx context.Context, verify func() error) error {
	options := stacout.ConvertOptions{Write: h.options.Tree}
	if !h.dry() {
		options.Inventory = h.inventory
		options.Confirm = func(counts convert.Counts, result stacout.Result) error {
			h.count(counts, result)
			return h.accept(ctx)
		}
	}
	counts, result, err := h.convert(ctx, h.request.pathRoot, options, check.Raise(h.add), func() error {
		err := verify()
		if err == nil && h.report.Errors() > 0 {
			return errEnough
		}
		return err
	})
	if !h.accepted {
		h.count(counts, result)
	}
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (h *hearing) count(counts convert.Counts, result stacout.Result) {
	h.counts, h.result = h.options.Summary(counts, result), result
	h.products = counts.Converted + counts.Rejected + counts.Excluded
	h.files = inventory.Totals{Files: counts.Files, Unused: counts.Unused}
}

// verifyFiles holds the files to the request and, if that is asked for, to the volumes' checksum tables.
func (h *hearing) verifyFiles(ctx context.Context, volumes []*volume.Volume) error {
	if err := h.verifyItems(ctx, volumes); err != nil || !h.options.Checksums {
		return err
	}
	for _, v := range volumes {
		_, err := check.VerifyChecksums(ctx, v, h.options.Convert.Workers, h.reporterOf(v, volumes))
		if err != nil {
			return err
		}
	}
	return nil
}

// judgeUnconverted takes over from a conversion that has broken off. Its cause counts only
// if the delivery is sound, so that a faulty one does not wait for the operator in vain.
func (h *hearing) judgeUnconverted(ctx context.Context, volumes []*volume.Volume, cause error) error {
	if err := h.checkAlone(ctx, volumes); err != nil {
		return err
	}
	if err := h.verifyFiles(ctx, volumes); err != nil {
		return err
	}
	if h.products == 0 {
		return refusal{diag.Errorf("delivery-empty", "", 0, "storage/%s holds no PDS3 product", h.request.pathRoot).
			WithHint("put the whole volume in place before the request")}
	}
	if h.faulty {
		return nil
	}
	return cause
}

// checkAlone reads a delivery that is not published as `check` does, and takes its inventory.
func (h *hearing) checkAlone(ctx context.Context, volumes []*volume.Volume) error {
	o := h.options.Convert
	settings, err := config.Load(o.Config, o.Profile, o.STACVersion)
	if err != nil {
		return err
	}
	if h.inventory != nil {
		h.listed, err = inventory.NewList()
		if err != nil {
			return err
		}
	}
	h.products, h.files = 0, inventory.Totals{}
	checks := check.Options{Workers: o.Workers, Browse: settings.Browse()}
	for _, v := range volumes {
		result, files, err := check.Account(ctx, v, checks, h.listed, h.reporterOf(v, volumes))
		if err != nil {
			return err
		}
		h.products += result.Products
		h.files.Add(files)
	}
	return nil
}

// reporterOf names the files of a volume as a conversion does.
func (h *hearing) reporterOf(v *volume.Volume, all []*volume.Volume) diag.Reporter {
	prefix := v.Rel
	if prefix == "" && len(all) > 1 {
		prefix = v.Folder
	}
	return func(f diag.Finding) {
		f.File = path.Join(prefix, f.File)
		h.addChecked(f)
	}
}

// addChecked takes a finding that does not come from the conversion.
func (h *hearing) addChecked(f diag.Finding) {
	h.weigh(f)
	h.add(f)
}
