package search

import (
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// A BasePicture shows a whole body, from 180 degrees west to 180 east.
type BasePicture struct {
	Body   string `json:"-"`
	Href   string `json:"href"` // a URL, or a path from the catalogue's folder
	Credit string `json:"credit,omitempty"`
}

// BasePictures returns the pictures that the root catalogue gives for the maps.
func BasePictures(root *published.Node) (all []BasePicture) {
	for _, each := range jsonval.List(root.Extra[field.BasePictures]) {
		given := stac.Fields(jsonval.Object(each))
		if given.String("href") != "" {
			all = append(all, BasePicture{given.String("body"), given.String("href"), given.String("credit")})
		}
	}
	return all
}

// BasePictureOf returns the picture of one body, or nil.
func BasePictureOf(root *published.Node, body string) *BasePicture {
	for _, picture := range BasePictures(root) {
		if strings.EqualFold(picture.Body, body) {
			return &picture
		}
	}
	return nil
}
