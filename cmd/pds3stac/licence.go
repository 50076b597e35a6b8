package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// noteMissingLicence says once that collections of the catalogue in dir grant no
// right of use. It is no finding, since a catalogue may be meant to be private.
func noteMissingLicence(w io.Writer, dir string) {
	catalog, err := published.Open(dir)
	if err != nil {
		return // The run that wrote it has reported what is wrong with it.
	}
	unlicensed := 0
	for _, c := range catalog.Collections {
		hasLink := slices.ContainsFunc(c.Links, func(link stac.Link) bool { return link.Rel == "license" })
		if published.Licence(&c.Collection) == "" && !hasLink {
			unlicensed++
		}
	}
	if unlicensed > 0 {
		fmt.Fprintf(w, "No licence is stated for %s, which STAC takes to mean private; "+
			"set catalog.license in the configuration.\n", words.Count(unlicensed, "collection"))
	}
}
