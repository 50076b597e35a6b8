package volume

import (
	"errors"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/storage"
)

// A mark says how surely a folder is the root of a volume.
type mark int

const (
	unmarked  mark = iota
	bareIndex      // it holds an index label
	furnished      // it has catalog files in CATALOG, or format files in LABEL
	indexed        // it has a label in INDEX
	described      // it has a VOLDESC.CAT
)

func markOf(f *storage.View, l storage.Listing, name string) mark {
	has := func(dir string, exts ...string) bool {
		if len(l.Named(dir)) == 0 { // looking it up would fill the cache with absent folders
			return false
		}
		listing := f.List(filename.Join(l.Dir, dir))
		for file := range listing.Files() {
			if filename.HasExt(file, exts...) {
				return true
			}
		}
		// A folder on disk that fails to be read is not known to lack them.
		return listing.Err != nil && !errors.Is(listing.Err, fs.ErrNotExist) && !f.IsDistant()
	}
	switch {
	case descriptionIn(l) != "" && !filename.Equal(name, "CATALOG"):
		return described
	case has("INDEX", "LBL", "TAB"):
		return indexed
	case has("CATALOG", "CAT") || has("LABEL", "FMT"):
		return furnished
	case !filename.Equal(name, "INDEX"):
		for _, e := range l.Entries {
			if isDetached(e.Name) && !filename.Hidden(e.Name) && namedAsIndex(e.Name) {
				return bareIndex
			}
		}
	}
	return unmarked
}

func descriptionIn(l storage.Listing) string {
	for _, name := range []string{"VOLDESC.CAT", "VOLDESC.SFD"} {
		for _, e := range l.Named(name) {
			if e.IsFile() {
				return filename.Join(l.Dir, e.Name)
			}
		}
	}
	return ""
}

// These tell the kinds of index by their folded names, and pass over words such
// as BROWN and CIRCUMPOLAR.
var (
	browseName     = regexp.MustCompile(`BROW(S|IN|ID|[^A-Z]|$)|BRW`)
	cumulativeName = regexp.MustCompile(`(^|[^A-Z])CUM|CUM(IN|ID|UL|_IN|$)`)
)

func containsAny(text string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}

func foldedStem(name string) string { return filename.Fold(filename.Stem(name)) }

// isDetached goes by the name that a label has when it is a file of its own.
func isDetached(name string) bool { return filename.HasExt(name, "LBL") }

func namedAsIndex(name string) bool {
	return containsAny(foldedStem(name), "INDEX", "INDX") && !namedAsNote(name)
}

// namedAsNote recognises the texts that explain a volume and its folders.
func namedAsNote(name string) bool {
	stem := foldedStem(name)
	return strings.HasSuffix(stem, "INFO") || strings.Contains(stem, "README") ||
		stem == "ERRATA" || stem == "VOLDESC"
}

// A zone is what the standard names of folders say of the labels in them.
type zone int

const (
	openZone    zone = iota // no standard folder: old volumes keep their data in such
	dataZone                // products live here
	includeZone             // products may, but include files are the rule
	extrasZone              // only what an index lists is a product
	closedZone              // nothing is a product
)

var standardFolders = map[string]zone{
	"DATA": dataZone, "CALIB": dataZone, "GEOMETRY": dataZone, "GAZETTER": dataZone,
	"LABEL":  includeZone,
	"EXTRAS": extrasZone, "SOFTWARE": extrasZone,
	"BROWSE": closedZone, "CATALOG": closedZone, "DOCUMENT": closedZone, "DOCUMENTS": closedZone, "INDEX": closedZone,
}

func zoneNamed(base string) zone { return standardFolders[filename.Fold(base)] }

func isStandard(base string) bool { return zoneNamed(base) != openZone }

// inFolderNamed reports whether some folder of a path has that name.
func inFolderNamed(dir, name string) bool {
	for base := range strings.SplitSeq(dir, "/") {
		if filename.Equal(base, name) {
			return true
		}
	}
	return false
}

// zoneOf goes by the outermost standard folder, since DATA/CATALOG may well be
// a catalogue of stars. BROWSE counts at any depth.
func zoneOf(dir string) zone {
	if inFolderNamed(dir, "BROWSE") {
		return closedZone
	}
	for base := range strings.SplitSeq(dir, "/") {
		if z := zoneNamed(base); z != openZone {
			return z
		}
	}
	return openZone
}
