package volume

import (
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/pds3"
)

// labelFacts are what a label means to the rest of its volume.
type labelFacts struct {
	id      string   // PRODUCT_ID, or ""
	paths   []string // see [Volume.pathsOf]
	claimed []claimedFile

	references []string // the folded names of the files that it points to for explanations
	documents  []string
	twins      []string // its files and their compressed twins, if it has any
}

// A claimedFile is one that a label describes as its own.
type claimedFile struct {
	path   string
	isBare bool // see [contents.isBareData]
}

func (v *Volume) factsOf(label *pds3.Label, c contents, id string) labelFacts {
	f := labelFacts{id: id, paths: v.pathsOf(label, c)}
	claimed := f.paths
	if own, fewer := c.own(label); fewer {
		claimed = v.pathsOf(label, own)
	}
	for _, path := range claimed {
		f.claimed = append(f.claimed, claimedFile{path, c.isBareData(label, path)})
	}
	for _, pointer := range c.references {
		_, base := filename.Split(pointer.File)
		f.references = append(f.references, filename.Fold(base))
	}
	f.documents = v.pathsOf(label, contents{documents: c.documents})
	if len(c.uncompressed) > 0 {
		f.twins = v.pathsOf(label, contents{data: c.data, uncompressed: c.uncompressed})
	}
	return f
}

func (f *labelFacts) carry(c *codec.Codec) {
	c.Text(&f.id)
	for _, list := range [...]*[]string{&f.paths, &f.references, &f.documents, &f.twins} {
		codec.Each(c, list, c.Text)
	}
	codec.Each(c, &f.claimed, func(file *claimedFile) {
		c.Text(&file.path)
		c.Bool(&file.isBare)
	})
}
