package check

import (
	"context"
	"crypto"
	"errors"
	"io/fs"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// VerifyChecksums returns how many files match the volume's tables.
func VerifyChecksums(ctx context.Context, v *volume.Volume, workers int, report diag.Reporter) (int, error) {
	stated := v.Checksums(report)
	if len(stated.Tables) == 0 {
		report(diag.Warnf("checksums-absent", "", 0,
			"the volume %s has no checksum table, so no file is verified", v.Name).
			WithHint("deliver INDEX/CHECKSUM.TAB, with an MD5 digest and a path on each line"))
		return 0, nil
	}
	wanted := func(yield func(volume.Checksum) bool) {
		for sum := range stated.All() {
			// A table cannot hold its own digest, though some try.
			actual, _ := v.FS.Resolve(sum.Path)
			if actual != sum.Table && v.Selects(sum.Path) && !yield(sum) {
				return
			}
		}
	}
	verified := 0
	err := parallel.MapBatched(ctx, workers, 1, wanted,
		func(sum volume.Checksum) (*diag.Finding, error) { return verify(ctx, v.FS, sum), ctx.Err() },
		func(fault *diag.Finding) error {
			if fault == nil {
				verified++
			} else {
				report(*fault)
			}
			return nil
		})
	return verified, err
}

func verify(ctx context.Context, files *volume.FS, sum volume.Checksum) *diag.Finding {
	name := sum.Path
	if actual, ok := files.Resolve(name); ok {
		name = actual
	}
	got, err := files.Digest(ctx, sum.Path, crypto.MD5)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return new(diag.Warnf("checksum-file-missing", sum.Table, sum.Line, "%s is listed, but is not on disk", name).
			WithHint("deliver the file, or remove the line"))
	case err != nil:
		return new(diag.Errorf("checksum-unverified", name, 0, "cannot read the file: %v", storage.Cause(err)).
			WithHint("check its permissions and the disk"))
	case got != sum.MD5:
		return new(diag.Errorf("checksum-mismatch", name, 0,
			"its MD5 is %s, but line %d of %s says %s", got, sum.Line, sum.Table, sum.MD5).
			WithHint("transfer the file again, in binary mode, or renew the table"))
	}
	return nil
}
