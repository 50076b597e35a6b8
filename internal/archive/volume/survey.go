package volume

import (
	"context"
	"io"
	"io/fs"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/parallel"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// A server may give no listings. The files of a volume are then found by asking for
// those that the standard names, and following whatever they name in turn. What is
// found stands in for the listings, so nothing else need know the difference.

var (
	usualIndexes = []string{
		"INDEX/INDEX.LBL", "INDEX/VOLINDEX.LBL", "INDEX/IMGINDEX.LBL", "INDEX/EDRINDEX.LBL", "INDEX/RDRINDEX.LBL",
		"INDEX/CUMINDEX.LBL", "INDEX.LBL",
	}
	usualFiles = []string{
		"AAREADME.TXT", "ERRATA.TXT", "INDEX/INDXINFO.TXT", "CATALOG/CATINFO.TXT", "DOCUMENT/DOCINFO.TXT",
		"INDEX/BROWSE_INDEX.LBL", "INDEX/BROWINDX.LBL", "INDEX/BROWSE.LBL", "INDEX/CHECKSUM.LBL", "INDEX/CHECKSUM.TAB",
		"INDEX/MD5.TXT", "CHECKSUMS.TXT", "CATALOG/DATASET.CAT", "CATALOG/MISSION.CAT", "CATALOG/INSTHOST.CAT",
		"CATALOG/INST.CAT", "CATALOG/TARGET.CAT", "CATALOG/REF.CAT",
		"DATA/", "INDEX/", "BROWSE/", "CATALOG/", "DOCUMENT/", "EXTRAS/", "LABEL/", "CALIB/", "GEOMETRY/",
	}
	mentionedFile = regexp.MustCompile(`\b[\w-]+\.[A-Za-z]{3}\b`)
)

// probeRoot looks for the marks of a volume in a folder, if that has no listing.
func probeRoot(files *storage.View, dir string) {
	if files.Unlisted(dir) == nil {
		return
	}
	files.Probe(filename.Join(dir, "VOLDESC.CAT"))
	for _, name := range usualIndexes {
		if _, found := files.Probe(filename.Join(dir, name)); found {
			break
		}
	}
	files.Refresh()
}

// glance finds, where there is no listing, the files that were named and those that
// their labels and VOLDESC.CAT point to.
func (v *Volume) glance(ctx context.Context) error {
	v.unlisted = v.FS.Unlisted("")
	if v.unlisted == nil {
		return nil
	}
	return v.surveyor(ctx).followAll(slices.Values(append([]string{"VOLDESC.CAT"}, v.files...)))
}

// Survey readies a volume on a server for reading its products. It finds the files if
// there is no listing, and otherwise fetches the listings many at a time.
func (v *Volume) Survey(ctx context.Context) error {
	if v.unlisted != nil {
		if err := v.surveyor(ctx).findFiles(); err != nil {
			return err
		}
	}
	v.FS.Preload(slices.Values(v.folders), v.owns, storage.MaxDepth)
	return ctx.Err()
}

// Prefetch has a server send, all at once, the files that every product depends on.
func (v *Volume) Prefetch() {
	if !v.FS.IsDistant() {
		return
	}
	names := slices.AppendSeq(v.catalogFiles(), v.indexLabels())
	for name := range v.FS.List("INDEX").Files() {
		if stem := foldedStem(name); stem == "INDEX" || stem == "BROWSE_INDEX" || namedAsChecksums(name) {
			names = append(names, name)
		}
	}
	v.FS.Prefetch(names, v.documentNames())
}

// reportUnlisted warns that products may have been missed.
func (v *Volume) reportUnlisted(report diag.Reporter) {
	if v.unlisted == nil || len(v.folders) == 0 {
		return
	}
	v.RowsLacking = true
	report(diag.Warnf("listing-absent", "", 0,
		"%s has no listing, so only the files that its indexes and labels name are found: %v", v.Root, v.unlisted).
		WithHint("nothing is pruned from such a volume; a mirror with listings shows all that it holds"))
}

type surveyor struct {
	v      *Volume
	ctx    context.Context
	files  storage.Probing
	labels *pds3.Loader
}

func (v *Volume) surveyor(ctx context.Context) surveyor {
	files := v.FS.Probing()
	return surveyor{v: v, ctx: ctx, files: files, labels: pds3.NewLoader(files)}
}

func (s surveyor) findFiles() error {
	names := slices.Concat(usualIndexes, usualFiles)
	if id := s.v.ID; id != "" {
		names = append(names, "INDEX/"+id+"_INDEX.LBL", id+"_MD5.TXT")
	}
	if err := s.followAll(slices.Values(names)); err != nil {
		return err
	}
	var mentioned []string
	for _, note := range []string{"INDEX/INDXINFO.TXT", "CATALOG/CATINFO.TXT", "DOCUMENT/DOCINFO.TXT"} {
		mentioned = append(mentioned, s.mentionedIn(note)...)
	}
	if err := s.followAll(slices.Values(mentioned)); err != nil {
		return err
	}
	if err := s.followAll(s.listedFiles()); err != nil {
		return err
	}
	return s.followAll(s.likelyBrowse())
}

// likelyBrowse yields where the browse products would be if BROWSE mirrors DATA, as the
// standard suggests. It goes on only with the extensions that the first few products have.
func (s surveyor) likelyBrowse() iter.Seq[string] {
	const sample = 3
	return func(yield func(string) bool) {
		if len(s.v.folders) == 0 && !slices.ContainsFunc(s.v.files, namedAsIndex) {
			return
		}
		seen, last, used := 0, "", map[string]bool{}
		for name := range s.v.FS.FilesUnder("DATA") {
			_, below, _ := strings.Cut(filename.Dir(name), "/")
			stem := filename.Join("BROWSE", filename.Join(below, filename.Stem(name)))
			if stem == last {
				continue
			}
			seen, last = seen+1, stem
			for _, ending := range []string{".LBL", ".JPG", ".PNG"} {
				if seen <= sample && !used[ending] {
					_, used[ending] = s.files.Resolve(stem + ending)
				}
				if used[ending] && !yield(stem+ending) {
					return
				}
			}
		}
	}
}

func (s surveyor) followAll(names iter.Seq[string]) error {
	defer s.v.FS.Refresh()
	return parallel.Each(s.ctx, s.v.workers, names, func(name string) error {
		s.follow(name)
		return nil
	})
}

// follow looks for a file, for its label, and for the files that the label names.
func (s surveyor) follow(name string) {
	if strings.HasSuffix(name, "/") {
		s.files.Resolve(name)
		return
	}
	var label *pds3.Label
	actual, found := s.files.Resolve(name)
	if found && (isDetached(actual) || mayHaveLabel(actual)) {
		label, _ = s.labels.Label(actual)
	}
	mayBeData := zoneOf(filename.Dir(name)) < includeZone && strings.Contains(name, "/")
	if label == nil && !isDetached(name) && (found || mayBeData) {
		label, _ = s.labels.Label(filename.Join(filename.Dir(name), filename.Stem(name)+".LBL"))
	}
	if label == nil {
		return
	}
	c := contentsOf(label)
	for _, pointer := range slices.Concat(label.Pointers(), c.data, c.uncompressed, c.documents) {
		s.labels.Locate(label, pointer)
	}
}

// mentionedIn returns the files that a note may be listing of its own folder.
func (s surveyor) mentionedIn(note string) (names []string) {
	const longestNote, mostNames = 64 << 10, 100
	file, err := s.v.FS.View.Open(note)
	if err != nil {
		return nil
	}
	defer file.Close()
	text, _ := io.ReadAll(io.LimitReader(file, longestNote))
	for _, name := range mentionedFile.FindAllString(string(text), mostNames) {
		names = append(names, filename.Join(filename.Dir(note), name))
	}
	return names
}

// listedFiles yields what the volume's indexes and checksum tables name.
func (s surveyor) listedFiles() iter.Seq[string] {
	v := s.v
	return func(yield func(string) bool) {
		for _, name := range slices.AppendSeq(slices.Clone(v.files), v.indexLabels()) {
			if !s.rowsOf(v.labelOf(name), slices.Contains(v.files, name), yield) {
				return
			}
		}
		for _, dir := range []string{"INDEX", ""} {
			for table := range v.FS.List(dir).Files() {
				if !namedAsChecksums(table) || !v.Whole {
					continue
				}
				for sum := range v.checksumsIn(table, func(diag.Finding) {}) {
					if !yield(sum.Path) {
						return
					}
				}
			}
		}
	}
}

// rowsOf yields the paths in an index, and reports whether to go on. Whatever is wrong
// with the index is found again when it is read for its products.
func (s surveyor) rowsOf(name string, named bool, yield func(string) bool) bool {
	v := s.v
	label, err := v.Labels.Label(name)
	if err != nil || named && !isIndex(label) {
		return true
	}
	table, err := v.Labels.Table(label)
	if err != nil {
		return true
	}
	defer table.Close()
	all := named || withinAny("INDEX", v.folders)
	selectsMany := len(v.folders) > 0 || slices.ContainsFunc(v.files, namedAsIndex)
	at := locator{v: v}
	for row, err := range rowsOf(table) {
		if err != nil {
			continue
		}
		volume := volumeOf(row)
		if rankOf(label) == cumulativeIndex && volume != "" && !v.isCalled(volume) {
			continue
		}
		path := at.locate(v.pathOf(row))
		wanted := all || v.Selects(path) || zoneOf(filename.Dir(path)) == closedZone && selectsMany
		if wanted && fs.ValidPath(path) && !yield(path) {
			return false
		}
	}
	return true
}
