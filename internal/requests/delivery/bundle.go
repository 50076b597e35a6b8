package delivery

import (
	"context"
	"crypto"
	"errors"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// verifyMember is [hearing.verify] for a delivery that is a bundle. The path of an item
// counts from the top of the bundle or, if that holds one volume, from the volume's root.
func verifyMember(ctx context.Context, volumes []*volume.Volume, it item) error {
	for _, v := range volumes {
		_, root := v.Bundle()
		for _, name := range pathsIn(root, v.Rel, it.path, len(volumes) == 1) {
			actual, e, err := v.FS.Find(name)
			if err != nil || !e.IsFile() || filename.Gzipped(actual) != filename.Gzipped(name) {
				continue
			}
			size, err := v.FS.Size(actual)
			if err == nil {
				err = it.compare(actual, size, func(functions ...crypto.Hash) ([]string, error) {
					return v.FS.Digests(ctx, actual, functions...)
				})
			}
			if _, isFinding := errors.AsType[diag.Finding](err); err != nil && !isFinding && ctx.Err() == nil {
				return diag.Errorf("listed-file-missing", "", 0, "%s cannot be read: %v", actual, storage.Cause(err)).
					WithHint(transferHint)
			}
			return err
		}
	}
	if it.stored {
		return nil
	}
	return diag.Errorf("listed-file-missing", "", 0, "%s is not in the delivery", it.path).WithHint(transferHint)
}

// pathsIn returns what a listed path may mean in a volume whose root is at one of two paths.
func pathsIn(root, rel, listed string, only bool) (names []string) {
	for _, above := range []string{root, rel} {
		if rest, ok := strings.CutPrefix(listed, above+"/"); ok {
			names = append(names, rest)
		}
	}
	if only || root == "" {
		names = append(names, listed)
	}
	return names
}
