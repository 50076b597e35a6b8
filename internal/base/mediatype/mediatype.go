// Package mediatype tells a file's media type from its name, by the table in
// mappings/kinds.yaml.
package mediatype

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/mappings"
)

// The media types that the program names.
const (
	Unknown = "application/octet-stream" // a file that only its label describes
	JSON    = "application/json"
	GeoJSON = "application/geo+json"
	PDF     = "application/pdf"
	HTML    = "text/html"
	Text    = "text/plain"
	PNG     = "image/png"
	JPEG    = "image/jpeg"
)

// byExtension has its keys in upper case, as most archives spell them.
var byExtension = sync.OnceValue(func() map[string]string {
	var kinds struct {
		MediaTypes map[string][]string `yaml:"media_types"`
	}
	text, err := mappings.FS.ReadFile("kinds.yaml")
	if err == nil {
		err = yaml.Unmarshal(text, &kinds)
	}
	if err != nil {
		panic(err) // the file is built in, and the tests read it
	}
	types := map[string]string{}
	for mediaType, extensions := range kinds.MediaTypes {
		for _, extension := range extensions {
			types[filename.Fold("."+extension)] = mediaType
		}
	}
	return types
})

// Of returns a file's media type, whatever the letter case of its name. It
// ignores ";1", and what follows an underscore in an extension like .jpeg_small.
func Of(name string) string {
	extension, _, _ := strings.Cut(filename.Fold(path.Ext(name)), "_")
	return cmp.Or(byExtension()[extension], Unknown)
}

// served holds what a web server says besides, or otherwise than, an asset does.
var served = map[string]string{
	".html": HTML + "; charset=utf-8", ".htm": HTML + "; charset=utf-8",
	".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8",
	".img": Unknown, ".dat": Unknown,
}

// ContentType returns the header with which a file is served on any machine, or
// "" if only its content can tell.
func ContentType(name string) string {
	extension := path.Ext(name)
	return cmp.Or(served[filename.Lower(extension)], byExtension()[filename.Fold(extension)])
}

// IsImage reports whether a file is an image in a common format, such as PNG.
func IsImage(name string) bool { return strings.HasPrefix(Of(name), "image/") }

// Extensions returns the known extensions, with their dots, in lower case and in order.
func Extensions() (extensions []string) {
	for _, extension := range slices.Sorted(maps.Keys(byExtension())) {
		extensions = append(extensions, strings.ToLower(extension))
	}
	return extensions
}
