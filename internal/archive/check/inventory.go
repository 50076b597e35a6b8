package check

import (
	"context"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
)

// Account is [Volume] that also accounts for the volume's files. It adds their lines
// to list, unless that is nil.
func Account(
	ctx context.Context, v *volume.Volume, o Options, list *inventory.List, report diag.Reporter,
) (result Result, totals inventory.Totals, err error) {
	var emit func(inventory.Line) error
	if list != nil {
		listed := inventory.Volume{Name: v.Name, Dir: v.Root}
		emit = func(line inventory.Line) error { return list.AddLine(listed, line) }
	}
	files, err := v.StartInventory(emit)
	if err != nil {
		return result, totals, err
	}
	defer files.Close()
	files.Raised = raised
	result, err = Volume(ctx, v, o, v.FS.Explaining(report))
	if err == nil {
		totals, err = files.Finish(ctx, report)
	}
	if err != nil {
		return result, totals, err
	}
	v.FS.ReportFailures(report)
	hidden, err := v.ListHidden(emit)
	totals.Add(hidden)
	return result, totals, err
}
