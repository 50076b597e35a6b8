package browse

import (
	"cmp"
	"io/fs"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/glob"
	"github.com/pds3stac/pds3stac/pds3"
)

// An archive is a volume, as far as browse products need it.
type archive struct {
	fsys      *volume.FS
	labels    *pds3.Loader
	rules     Rules
	workers   int
	folders   []string // of browse products, as on disk
	extras    []string
	inFolders volume.Folders
	held      volume.Folders // the folders and the extras
	tables    []string       // the browse indexes that have been read
}

func newArchive(fsys fs.FS, rules Rules, workers int) (*archive, error) {
	rules, err := rules.completed()
	if err != nil {
		return nil, err
	}
	caseless := volume.NewFS(fsys)
	a := &archive{fsys: caseless, labels: pds3.NewLoader(caseless), rules: rules, workers: workers}
	a.held, a.inFolders = volume.Folders{}, volume.Folders{}
	a.extras = a.search(rules.Extras, true, a.held)
	a.folders = a.search(rules.Folders, true, a.held)
	for _, dir := range a.folders {
		a.inFolders.Add(dir)
	}
	return a, nil
}

// search returns the folders, or else the files, that fit one of the patterns
// and that known does not hold, and adds them to known.
func (a *archive) search(patterns []string, folders bool, known volume.Folders) (found []string) {
	var descend func(name string, parts []string)
	descend = func(name string, parts []string) {
		switch {
		case known.Holds(name):
		case len(parts) == 0:
			if info, err := fs.Stat(a.fsys, name); err == nil && info.IsDir() == folders {
				found = append(found, name)
				known.Add(name)
			}
		case parts[0] == "**":
			descend(name, parts[1:])
			for sub := range a.fsys.Subfolders(name) {
				descend(sub, parts)
			}
		default:
			for _, entry := range a.fitting(name, parts[0], folders || len(parts) > 1) {
				descend(entry, parts[1:])
			}
		}
	}
	for _, pattern := range patterns {
		descend("", strings.Split(strings.Trim(pattern, "/"), "/"))
	}
	return found
}

// fitting returns the folders, or else the entries, of dir whose names fit the pattern.
func (a *archive) fitting(dir, pattern string, folders bool) (names []string) {
	switch {
	case !strings.ContainsAny(pattern, "*?"):
		if name, ok := a.fsys.Resolve(path.Join(dir, pattern)); ok {
			return []string{name}
		}
		return nil
	case folders:
		names = slices.Collect(a.fsys.Subfolders(dir))
	default:
		entries, _ := fs.ReadDir(a.fsys, cmp.Or(dir, ".")) // a file has no entries
		for _, entry := range entries {
			names = append(names, path.Join(dir, entry.Name()))
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return !glob.Match(pattern, filename.Lower(path.Base(name)))
	})
}

// A find is one step of a walk: a file that may be a label or, after all such
// files of a folder, the folder's pictures.
type find struct {
	label    string
	pictures []string
	skipped  []diag.Finding // about links in the folder that were not followed
	extra    bool           // it lies among the extras, not in a browse folder
	err      error          // label is a folder, which cannot be listed
}

// notLabels are the extensions of files that hold no attached image.
var notLabels = []string{".txt", ".htm", ".html", ".cat", ".fmt", ".tab", ".xml", ".css", ".js"}

// walk yields what lies in the browse folders and then in the extras.
func (a *archive) walk() iter.Seq[find] {
	return func(yield func(find) bool) {
		for i, dir := range slices.Concat(a.folders, a.extras) {
			if !a.walkFolder(dir, i >= len(a.folders), yield) {
				return
			}
		}
	}
}

func (a *archive) walkFolder(dir string, extra bool, yield func(find) bool) bool {
	entries, err := fs.ReadDir(a.fsys, dir)
	if err != nil {
		return yield(find{label: dir, extra: extra, err: err})
	}
	var labels, pictures, folders []string
	for _, entry := range entries {
		name := filename.Join(dir, entry.Name())
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			folders = append(folders, name)
		case mediaType(name) != "":
			pictures = append(pictures, name)
		case isDetached(name), !extra && a.mayBeAttached(name):
			labels = append(labels, name)
		}
	}
	if skipped := a.fsys.Skipped(dir); skipped != nil && !yield(find{skipped: skipped}) {
		return false
	}
	if !extra || len(pictures) > 0 {
		for _, label := range labels {
			if !yield(find{label: label, extra: extra}) {
				return false
			}
		}
		if !yield(find{pictures: pictures}) {
			return false
		}
	}
	for _, folder := range folders {
		if !a.walkFolder(folder, extra, yield) {
			return false
		}
	}
	return true
}

func isDetached(name string) bool { return filename.HasExt(name, "LBL") }

func (a *archive) mayBeAttached(name string) bool {
	if slices.Contains(notLabels, filename.Lower(path.Ext(filename.Plain(name)))) {
		return false
	}
	_, detached := a.fsys.Resolve(withExtension(name, ".lbl"))
	return !detached
}

func withExtension(name, ext string) string {
	name = filename.Plain(name)
	return strings.TrimSuffix(name, path.Ext(name)) + ext
}

// measure returns a file's path as on disk and its size, or name and absent.
func (a *archive) measure(name string) (string, int64) {
	if actual, ok := a.fsys.Resolve(name); ok {
		if size, err := a.fsys.Size(actual); err == nil {
			return actual, size
		}
	}
	return name, absent
}

// description returns the VOLUME object of VOLDESC.CAT, or nil. Its faults are
// for those who read the volume as a whole to report.
func (a *archive) description() *pds3.Object {
	label, err := a.labels.Label("VOLDESC.CAT")
	if err != nil {
		return nil
	}
	return label.Child("VOLUME")
}

// soleDataSet returns the data set of a volume that says it has just one.
func (a *archive) soleDataSet() string {
	if ids, _ := identifiers(a.description(), "DATA_SET_ID"); len(ids) == 1 {
		return ids[0]
	}
	return ""
}
