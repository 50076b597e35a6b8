package search

import (
	"strings"

	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/stac"
)

// A basePicture shows a whole body, from 180 degrees west to 180 east.
type basePicture struct {
	Href   string `json:"href"` // a URL, or a path from the catalogue's folder
	Credit string `json:"credit,omitempty"`
}

// BasePicture returns the href of the picture that the root catalogue gives for a body's map, or "".
func BasePicture(root *published.Node, body string) string {
	if picture := basePictureOf(root, body); picture != nil {
		return picture.Href
	}
	return ""
}

func basePictureOf(root *published.Node, body string) *basePicture {
	for _, each := range jsonval.List(root.Extra[field.BasePictures]) {
		picture := stac.Fields(jsonval.Object(each))
		if strings.EqualFold(picture.String("body"), body) && picture.String("href") != "" {
			return &basePicture{picture.String("href"), picture.String("credit")}
		}
	}
	return nil
}

// BaseCredit returns the credit of a body's [BasePicture], or "".
func BaseCredit(root *published.Node, body string) string {
	if picture := basePictureOf(root, body); picture != nil {
		return picture.Credit
	}
	return ""
}
