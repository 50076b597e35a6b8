package delivery

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/stacout"
)

// publish finishes writing a delivery that an earlier run accepted, provided that it
// is still what was judged.
func (a *Area) publish(ctx context.Context, v verdict) error {
	if _, err := a.locate(v.PathRoot, ""); err != nil {
		return err
	}
	again := report.New(report.Options{Ignore: a.options.Report.Ignore, Brief: true})
	defer again.Close()
	options := stacout.ConvertOptions{Write: a.options.Tree, Inventory: a.inventory}
	_, _, err := a.convert(ctx, v.PathRoot, options, again.Add, func() error {
		return a.requireUnchanged(ctx, v, again.Errors() == 0)
	})
	if err != nil {
		return err
	}
	return a.secure()
}

// requireUnchanged refuses a delivery that is not what was judged.
func (a *Area) requireUnchanged(ctx context.Context, v verdict, isSound bool) error {
	_, stamp, err := a.survey(ctx, v.PathRoot, func(diag.Finding) {})
	if err == nil && (stamp != v.Stamp || !isSound) {
		return refusal{diag.Errorf("delivery-changed", "", 0, "storage/%s changed while it was being ingested",
			v.PathRoot).
			WithHint("write the request only once the whole volume is in place")}
	}
	return err
}

// secure ends the publishing. When it returns, a power cut can no longer undo that.
func (a *Area) secure() error {
	if a.options.Published != nil {
		if err := a.options.Published(); err != nil {
			return err
		}
	}
	return atomicfile.Sync(a.options.Convert.Output)
}

// convert asks approve once everything is read. It differs from the convert
// command in telling the delivery's faults from the operator's.
func (a *Area) convert(
	ctx context.Context, pathRoot string, options stacout.ConvertOptions, findings diag.Reporter, approve func() error,
) (convert.Counts, stacout.Result, error) {
	options.Read = a.options.Convert
	options.Read.Report = findings
	mayBlame := true
	options.Approve = func() error {
		err := approve()
		// What a rehearsal has let pass cannot be the delivery's fault when it is written.
		mayBlame = err == nil && (options.Write.DryRun || options.Confirm != nil)
		return err
	}
	if confirm := options.Confirm; confirm != nil {
		options.Confirm = func(counts convert.Counts, result stacout.Result) error {
			mayBlame = false
			return confirm(counts, result)
		}
	}
	counts, result, err := stacout.Convert(ctx, []string{a.Path(storageDir, pathRoot)}, options.Read.Output, options)
	if err != nil && mayBlame {
		err = blame(err)
	}
	return counts, result, err
}

// blame makes a refusal of an error that is neither the system's nor the
// operator's.
func blame(err error) error {
	_, ofFile := errors.AsType[*fs.PathError](err)
	_, ofSystem := errors.AsType[syscall.Errno](err)
	_, ofSetup := errors.AsType[pipeline.SetupError](err)
	if ofFile || ofSystem || ofSetup || errors.Is(err, context.Canceled) {
		return err
	}
	finding, _ := errors.AsType[diag.Finding](err)
	return refusal{diag.Errorf("delivery-refused", "", 0, "%v", err).WithHint(finding.Hint)}
}

// tryOptions converts an empty folder, so that a mistake in the flags or the
// configuration shows now and not when the first delivery comes.
func (a *Area) tryOptions(ctx context.Context) error {
	empty, err := os.MkdirTemp(a.options.Tree.TempDir, "pds3stac-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(empty)
	options := stacout.ConvertOptions{
		Read:  a.options.Convert,
		Write: stacout.Options{BaseURL: a.options.Tree.BaseURL, DryRun: true, TempDir: a.options.Tree.TempDir},
	}
	_, _, err = stacout.Convert(ctx, []string{empty}, filepath.Join(empty, "catalogue"), options)
	// That there are no products is expected. So is an incomplete configuration,
	// since each data set may have its own values.
	if mistake, ok := errors.AsType[pipeline.SetupError](err); ok && !mistake.Incomplete {
		return err
	}
	return nil
}
