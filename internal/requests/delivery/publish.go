package delivery

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/stacout"
)

// publish writes an accepted delivery into the catalogue, provided that it is
// still what was judged.
func (a *Area) publish(ctx context.Context, v verdict) error {
	if _, err := a.locate(v.PathRoot, ""); err != nil {
		return err
	}
	again := report.New(report.Options{Ignore: a.options.Report.Ignore, Brief: true})
	defer again.Close()
	_, _, err := a.convert(ctx, v.PathRoot, a.options.Tree, again.Add, func() error {
		_, stamp, err := a.survey(ctx, v.PathRoot, func(diag.Finding) {})
		if err == nil && (stamp != v.Stamp || again.Errors() > 0) {
			return refusal{diag.Errorf("delivery-changed", "", 0, "storage/%s changed while it was being ingested", v.PathRoot).
				WithHint("write the request only once the whole volume is in place")}
		}
		return err
	})
	if err != nil || a.options.Published == nil {
		return err
	}
	return a.options.Published()
}

// convert asks approve once everything is read. It differs from the convert
// command in telling the delivery's faults from the operator's.
func (a *Area) convert(ctx context.Context, pathRoot string, output stacout.Options, findings diag.Reporter, approve func() error) (counts convert.Counts, result stacout.Result, err error) {
	options := a.options.Convert
	options.Report = findings
	job, err := convert.New([]string{a.path(storage, pathRoot)}, options)
	if err != nil {
		return counts, result, err
	}
	output.Root, output.Validator, output.Report = job.Root(), job.Validator(), findings
	tree, err := stacout.Open(ctx, options.Output, output)
	if err != nil {
		return counts, result, err
	}
	defer func() { err = errors.Join(err, tree.Close()) }()
	if counts, err = job.Run(ctx, tree, convert.Cache{Dir: tree.CacheDir(), ReadOnly: output.DryRun}); err != nil {
		return counts, result, blame(err)
	}
	if err := approve(); err != nil {
		return counts, result, err
	}
	if result, err = tree.Commit(ctx); err != nil && output.DryRun {
		err = blame(err)
	}
	return counts, result, err
}

// blame makes a refusal of an error that is neither the system's nor the
// configuration's.
func blame(err error) error {
	_, ofFile := errors.AsType[*fs.PathError](err)
	_, ofSystem := errors.AsType[syscall.Errno](err)
	finding, _ := errors.AsType[diag.Finding](err)
	if ofFile || ofSystem || errors.Is(err, context.Canceled) || strings.HasPrefix(finding.Code, "config-") {
		return err
	}
	return refusal{diag.Errorf("delivery-refused", "", 0, "%v", err).WithHint(finding.Hint)}
}

// tryOptions starts to convert an empty folder, so that a mistake in the flags
// or the configuration shows now and not when the first delivery comes.
func (a *Area) tryOptions(ctx context.Context) error {
	empty, err := os.MkdirTemp("", "pds3stac-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(empty)
	job, err := convert.New([]string{empty}, a.options.Convert)
	if finding, _ := errors.AsType[diag.Finding](err); finding.Code == "config-incomplete" {
		return nil // each data set may have its own values
	} else if err != nil {
		return err
	}
	tree, err := stacout.Open(ctx, empty, stacout.Options{Root: job.Root(), BaseURL: a.options.Tree.BaseURL, DryRun: true})
	if err != nil {
		return err
	}
	return tree.Close()
}
