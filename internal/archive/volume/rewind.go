package volume

import "sync"

// Rewind prepares the volume for another reading, which then gets the findings about the
// catalog files too. Nothing may be reading.
func (v *Volume) Rewind() {
	v.FS.Recipes = nil
	v.catalogsOnce, v.catalogs = sync.Once{}, nil
}
