package files

import (
	"fmt"
	"net/http"
	"path"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/mediatype"
)

func (f *Folders) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := strings.TrimPrefix(r.URL.Path, "/")
	if name == "" || strings.HasSuffix(name, "/") {
		name += "index.html"
	}
	found := f.openPath(name)
	if found == nil {
		f.notFound(w, name)
		return
	}
	defer found.Close()
	w.Header().Set("Cache-Control", "no-cache")
	if !f.Admit(w, r, found) {
		return
	}
	if mediaType := mediatype.ContentType(name); mediaType != "" {
		w.Header().Set("Content-Type", mediaType)
	}
	if found.Foreign { // an archive's pages are shown, but run nothing
		w.Header().Set("Content-Security-Policy", "sandbox")
	}
	// The time of last change counts only seconds, and a catalogue may change twice in one.
	w.Header().Set("ETag", fmt.Sprintf(`"%x-%x"`, found.Info.ModTime().UnixNano(), found.Info.Size()))
	http.ServeContent(w, r, name, found.Info.ModTime(), found)
}

// notFound leads from a folder to its page.
func (f *Folders) notFound(w http.ResponseWriter, name string) {
	if exists(f.openPath(name + "/index.html")) {
		Redirect(w, href.Escape(path.Base(name))+"/")
	} else {
		http.Error(w, "no such file in the catalogue, or in a folder named by --assets", http.StatusNotFound)
	}
}

// Redirect leaves a relative location as it is, so that it works behind a proxy.
func Redirect(w http.ResponseWriter, location string) {
	w.Header().Set("Location", location)
	w.WriteHeader(http.StatusFound)
}
