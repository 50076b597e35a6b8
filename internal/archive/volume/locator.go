package volume

import (
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// pathOf returns a row's path. Some tables count theirs from INDEX, not the root.
func (v *Volume) pathOf(row pds3.Row) string {
	path := row.Path()
	if rest, up := strings.CutPrefix(path, "../"); up && v.mark >= indexed {
		if first, _, _ := strings.Cut(rest, "/"); isStandard(first) {
			return rest
		}
	}
	return path
}

// A locator turns the paths of a table into paths from the volume's root. It
// remembers the last folder, which the next row usually shares.
type locator struct {
	v           *Volume
	stated, dir string
	absent      bool // dir is not on disk
}

func (l *locator) locate(path string) string {
	stated, base := filename.Split(path)
	if stated != l.stated {
		dir, onDisk := l.v.FS.RealFolder(l.v.dropPrefix(stated))
		l.stated, l.dir, l.absent = stated, dir, !onDisk
	}
	return filename.Join(l.dir, base)
}

// dropPrefix removes the data set and volume folders that some tables put in
// front of their paths.
func (v *Volume) dropPrefix(dir string) string {
	root := v.FS.List("")
	for rest := dir; rest != ""; {
		first, after, _ := strings.Cut(rest, "/")
		switch {
		case len(root.Named(first)) > 0 && (rest == dir || isStandard(first)):
			return rest
		case isStandard(first):
			return dir
		case v.isCalled(first):
			return after
		}
		rest = after
	}
	return dir
}

// escapes reports whether a path leads outside the volume.
func escapes(path string) bool {
	hasDrive := len(path) > 2 && path[1:3] == ":/"
	return filename.Within(path, "..") || strings.HasPrefix(path, "/") || hasDrive
}
