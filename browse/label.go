package browse

import (
	"cmp"
	"errors"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
	"github.com/pds3stac/pds3stac/internal/storage"
	"github.com/pds3stac/pds3stac/pds3"
)

// A record is what a browse label says.
type record struct {
	path     string
	label    *pds3.Label // nil if it is absent or unreadable
	id       string
	dataSets string // one a line
	sources  []string
	line     int // of the sources
	declared declared
	images   []claim // with only what concerns the file filled in
	findings []diag.Finding

	imageMissing bool  // a finding says that an image is not on the volume
	blocking     []int // which of the findings keep a new index from being right
}

func (r *record) report(f diag.Finding) { r.findings = append(r.findings, f) }

// reportBlocking adds a finding that is an error when a new index is made.
func (r *record) reportBlocking(f diag.Finding) {
	r.blocking = append(r.blocking, len(r.findings))
	r.report(f)
}

// read describes the label that a walk found.
func (a *archive) read(f find) *record {
	r := &record{path: f.label, declared: notApplicable}
	err := f.err
	if err == nil {
		r.label, err = a.labels.Label(f.label)
	}
	if err != nil {
		if isDetached(f.label) || !errors.Is(err, pds3.ErrNotLabel) {
			r.reportBlocking(unreadable(f.label, err))
		}
		return r
	}
	r.findings = slices.Clone(r.label.Findings)
	r.id = lookup(&r.label.Object, "PRODUCT_ID").ID()
	dataSets, _ := identifiers(&r.label.Object, "DATA_SET_ID")
	r.dataSets = strings.Join(dataSets, "\n")
	r.sources, r.line = identifiers(&r.label.Object, "SOURCE_PRODUCT_ID")
	usage := lookup(&r.label.Object, "BROWSE_USAGE_ID")
	r.declared = parseUsage(usage)
	if r.declared == unknownUsage {
		r.reportBlocking(badUsage(r.path, usage.Line, usage.Text()))
	}
	a.findImages(r)
	return r
}

func unreadable(name string, err error) diag.Finding {
	f := diag.From(storage.Cause(err), "", name)
	return diag.Warnf("browse-label-unreadable", name, f.Line, "cannot be read: %s", f.Message).WithHint(f.Hint)
}

// lookup returns a keyword's first value that is not null, from the top level or
// else from an object. If there is none, it returns the zero Value.
func lookup(o *pds3.Object, keyword string) pds3.Value {
	if o == nil {
		return pds3.Value{}
	}
	if value, _ := o.Get(keyword); !value.Null() {
		return value
	}
	for _, child := range o.Objects {
		if value := lookup(child, keyword); !value.Null() {
			return value
		}
	}
	return pds3.Value{}
}

// identifiers returns a keyword's distinct values, and its line.
func identifiers(o *pds3.Object, keyword string) (ids []string, line int) {
	value := lookup(o, keyword)
	seen := map[string]bool{}
	for _, member := range value.List() {
		if id := member.ID(); !member.Null() && !seen[id] {
			ids, seen[id] = append(ids, id), true
		}
	}
	return ids, value.Line
}

func parseUsage(value pds3.Value) declared {
	switch text := value.Text(); {
	case strings.EqualFold(text, "PRIMARY"):
		return declaredPrimary
	case strings.EqualFold(text, "SECONDARY"):
		return declaredSecondary
	case value.Null():
		return notApplicable
	}
	return unknownUsage
}

func badUsage(file string, line int, usage string) diag.Finding {
	return diag.Warnf("browse-usage-unknown", file, line, "BROWSE_USAGE_ID is %q, and is taken as SECONDARY", usage).
		WithHint(`write PRIMARY, SECONDARY or "N/A"`)
}

// findImages lists the images that the label's pointers or FILE_NAME give or,
// failing those, the pictures named like it.
func (a *archive) findImages(r *record) {
	compressed := r.label.Child("COMPRESSED_FILE") != nil
	for _, p := range r.label.Pointers() {
		if !isImage(p) || compressed && p.In.Name == "UNCOMPRESSED_FILE" {
			continue
		}
		name := r.path
		if p.File != "" {
			name, _ = a.labels.Locate(r.label, p)
		}
		if name == "" {
			r.reportMissing(p.Line, p.File)
			continue
		}
		description := cmp.Or(p.In.Child(p.Name), r.label.Child(p.Name))
		a.addImage(r, name, p.Line, description)
	}
	if len(r.images) == 0 {
		for _, o := range slices.Concat([]*pds3.Object{&r.label.Object}, r.label.Objects) {
			if name, ok := o.Get("FILE_NAME"); ok && mediaType(name.ID()) != "" {
				a.addImage(r, path.Join(path.Dir(r.path), path.Base(name.ID())), name.Line, o)
			}
		}
	}
	if len(r.images) == 0 {
		a.guessImages(r)
	}
}

func isImage(p pds3.Pointer) bool {
	if strings.HasSuffix(p.Name, "DESC") || strings.HasSuffix(p.Name, "DESCRIPTION") {
		return false
	}
	return mediaType(p.File) != "" || strings.HasSuffix(p.Name, "IMAGE")
}

var pictureExtensions = sync.OnceValue(func() []string {
	return slices.DeleteFunc(mediatype.Extensions(), func(extension string) bool { return mediaType(extension) == "" })
})

// guessImages takes the picture that PRODUCT_ID names, else those that share the label's name.
func (a *archive) guessImages(r *record) {
	var image *pds3.Object
	if r.label != nil {
		image = r.label.Child("IMAGE")
	}
	byID := path.Join(path.Dir(r.path), path.Base(r.id))
	if _, ok := a.fsys.Resolve(byID); ok && mediaType(byID) != "" {
		a.addImage(r, byID, 0, image)
		return
	}
	for _, ext := range pictureExtensions() {
		if name, ok := a.fsys.Resolve(withExtension(r.path, ext)); ok {
			a.addImage(r, name, 0, image)
		}
	}
	if len(r.images) == 0 && mediaType(byID) != "" {
		a.addImage(r, byID, 0, image)
	}
}

// addImage notes a file, of which o, unless nil, is the description.
func (a *archive) addImage(r *record, name string, line int, o *pds3.Object) {
	c := claim{title: title(o)}
	c.image, c.size = a.measure(name)
	if slices.ContainsFunc(r.images, func(other claim) bool { return other.image == c.image }) {
		return
	}
	if r.label != nil {
		c.label = r.path
		c.title = cmp.Or(c.title, title(&r.label.Object))
	}
	if width, height := pixels(o, "LINE_SAMPLES"), pixels(o, "LINES"); width > 0 && height > 0 {
		c.width, c.height = width, height
	}
	if c.size == absent {
		r.reportMissing(line, c.image)
	}
	r.images = append(r.images, c)
}

func (r *record) reportMissing(line int, image string) {
	r.imageMissing = true
	r.report(diag.Warnf("browse-image-missing", r.path, line, "the browse image %s is not on the volume", image).
		WithHint("deliver the image, or correct its name"))
}

func pixels(o *pds3.Object, keyword string) int {
	if n, ok := lookup(o, keyword).Int(); ok && n < 1<<31 {
		return int(n)
	}
	return 0
}

// title returns o's name for people, or its description if that is as short as one.
func title(o *pds3.Object) string {
	const longest = 100
	for _, keyword := range []string{"DOCUMENT_NAME", "PRODUCT_NAME", "TITLE", "DESCRIPTION"} {
		value, _ := o.Get(keyword)
		if text := value.Text(); !value.Null() && len(text) <= longest {
			return text
		}
	}
	return ""
}
