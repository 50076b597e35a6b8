package delivery

import (
	"cmp"
	"context"
	"crypto"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/internal/storage/bundle"
)

// cleanPath returns a provider's path with slashes, if on every system it
// names something below the folder that it counts from.
func cleanPath(text string) (string, bool) {
	text = strings.ReplaceAll(text, `\`, "/")
	clean := path.Clean(text)
	hasDrive := len(clean) > 1 && clean[1] == ':'
	climbs := slices.Contains(strings.Split(text, "/"), "..")
	return clean, clean != "." && !hasDrive && !climbs && !path.IsAbs(text) && filepath.IsLocal(clean)
}

// locate returns the real path of a delivered folder, or of a file in it. It
// refuses one that is absent or that symbolic links take out of storage/.
func (a *Area) locate(pathRoot, file string) (string, error) {
	root, err := realPath(a.Path(storageDir))
	if err != nil {
		return "", err
	}
	name := path.Join(pathRoot, file)
	real, err := realPath(a.Path(storageDir, name))
	if err != nil {
		return "", refusal{diag.Errorf("delivery-missing", "", 0, "cannot find storage/%s: %v", name, storage.Cause(err)).
			WithHint("put the whole volume in place before the request")}
	}
	if real == root || !holds(root, real) {
		return "", refusal{diag.Errorf("request-outside", "", 0, "storage/%s leads outside storage/ by a symbolic link",
			name).
			WithHint("deliver the files themselves")}
	}
	return real, nil
}

// inStorage returns the slash path from storage/ to a folder in it.
func (a *Area) inStorage(dir string) (string, error) {
	root, rootErr := realPath(a.Path(storageDir))
	dir, dirErr := realPath(dir)
	if err := cmp.Or(rootErr, dirErr); err != nil {
		return "", err
	}
	rel, err := filepath.Rel(root, dir)
	return filepath.ToSlash(rel), err
}

func realPath(name string) (string, error) {
	name, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(name)
}

func holds(root, name string) bool {
	rel, err := filepath.Rel(root, name)
	return err == nil && filepath.IsLocal(rel)
}

// survey returns the volumes of a delivery, and a digest of the names, sizes
// and times of their files.
func (a *Area) survey(ctx context.Context, pathRoot string, findings diag.Reporter) ([]*volume.Volume, string, error) {
	folder, err := a.locate(pathRoot, "")
	if err != nil {
		return nil, "", err
	}
	// Lstat also refuses a junction of Windows, which locate does not follow.
	info, err := os.Lstat(folder)
	if err != nil || !info.IsDir() && !(info.Mode().IsRegular() && bundle.IsBundle(pathRoot)) {
		return nil, "", refusal{diag.Errorf("delivery-missing", "", 0, "storage/%s is not a folder or a bundle", pathRoot).
			WithHint("name the volume's folder, or its zip, tar, tar.gz or iso file")}
	}
	o := a.options.Convert
	discovery := volume.Options{FollowSymlinks: o.FollowSymlinks, Workers: o.Workers, Skip: o.Output}
	volumes, err := volume.Discover(ctx, []string{a.Path(storageDir, pathRoot)}, discovery, findings)
	if unreadable, ok := errors.AsType[volume.UnreadableError](err); ok && ctx.Err() == nil {
		why := storage.Cause(unreadable.Err)
		return nil, "", refusal{diag.Errorf("bundle-unreadable", "", 0, "storage/%s cannot be read: %v", pathRoot, why).
			WithHint("transfer the bundle again, in binary mode")}
	}
	if err != nil {
		return nil, "", err
	}
	root, err := realPath(a.Path(storageDir))
	if err != nil {
		return nil, "", err
	}
	digest := sha256.New()
	for _, v := range volumes {
		// A folder is read as a part of the volume above it, wherever that is.
		if real, err := realPath(v.Root); err == nil && holds(real, root) && real != root {
			return nil, "", refusal{diag.Errorf("request-outside", "", 0,
				"storage/%s is no volume, and would be read as a part of one that lies outside storage/", pathRoot).
				WithHint("deliver VOLDESC.CAT with the volume")}
		}
		stamp, err := v.Stamp(ctx)
		if err != nil {
			return nil, "", err
		}
		fmt.Fprintln(digest, v.Rel, stamp.Digest)
	}
	return volumes, fmt.Sprintf("%x", digest.Sum(nil)), nil
}

func (h *hearing) verifyItems(ctx context.Context, volumes []*volume.Volume) error {
	delivered := h.Path(storageDir, h.request.pathRoot)
	files := volume.NewFS(os.DirFS(delivered))
	verify := func(it item) error { return h.verify(ctx, files, it) }
	if info, err := os.Stat(delivered); err == nil && !info.IsDir() {
		verify = func(it item) error { return verifyMember(ctx, volumes, it) }
	}
	return parallel.MapBatched(ctx, h.options.Convert.Workers, 1, slices.Values(h.request.items),
		func(it item) (*diag.Finding, error) {
			err := verify(it)
			if finding, ok := errors.AsType[diag.Finding](err); ok {
				finding.Line = it.line
				return &finding, nil
			}
			return nil, err
		},
		func(finding *diag.Finding) error {
			if finding != nil {
				h.addOwn(*finding)
			}
			return nil
		})
}

const transferHint = "transfer the file again, in binary mode, or correct the request"

// verify returns a finding for an item that is not as listed.
func (h *hearing) verify(ctx context.Context, files *volume.FS, it item) error {
	name := it.path
	if !h.Has(storageDir, h.request.pathRoot, name) {
		actual, ok := files.Resolve(name) // in another letter case
		switch {
		case ok && filename.Gzipped(actual) == filename.Gzipped(name):
			name = actual
		case it.stored:
			return nil
		default:
			return diag.Errorf("listed-file-missing", "", 0, "%s is not in the delivery", name).WithHint(transferHint)
		}
	}
	real, err := h.locate(h.request.pathRoot, name)
	if err != nil {
		return err
	}
	info, err := os.Stat(real)
	if err != nil || !info.Mode().IsRegular() {
		return diag.Errorf("listed-file-missing", "", 0, "%s is not a plain file", name).WithHint(transferHint)
	}
	location, err := filepath.Abs(h.Path(storageDir, h.request.pathRoot, name))
	if err != nil {
		return err
	}
	return it.compare(name, info.Size(), func(functions ...crypto.Hash) ([]string, error) {
		content := func(w io.Writer) error { return copyFile(ctx, w, real) }
		return storage.FileDigests(ctx, location, info, content, functions...)
	})
}

// compare returns a finding for a file whose size or content is not the item's.
func (it item) compare(name string, actualSize int64, digests func(...crypto.Hash) ([]string, error)) error {
	if len(it.sizes)+len(it.sums) == 0 {
		return diag.Warnf("listed-file-unverified", "", 0, "%s is listed with neither size nor hash", name).
			WithHint("give the item size and hash attributes")
	}
	for _, size := range it.sizes {
		if size != actualSize {
			return diag.Errorf("listed-size-mismatch", "", 0, "%s has a size of %d bytes, not %d",
				name, actualSize, size).WithHint(transferHint)
		}
	}
	if len(it.sums) == 0 {
		return nil
	}
	var functions []crypto.Hash
	for _, want := range it.sums {
		functions = append(functions, want.function)
	}
	got, err := digests(functions...)
	if errors.Is(err, fs.ErrPermission) {
		return diag.Errorf("listed-file-missing", "", 0, "%s cannot be read: %v", name, storage.Cause(err)).
			WithHint("let the archive's account read it")
	}
	if err != nil {
		return err
	}
	for i, want := range it.sums {
		if got[i] != string(want.digest) {
			return diag.Errorf("listed-hash-mismatch", "", 0, "%s has the %v hash %x, not %x",
				name, want.function, got[i], want.digest).WithHint(transferHint)
		}
	}
	return nil
}

func copyFile(ctx context.Context, w io.Writer, name string) error {
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = storage.Copy(ctx, w, file)
	return err
}
