package site

import (
	"encoding/json"
	"fmt"
	"strings"
)

// shardSize is how many products one file of the search index names.
const shardSize = 10_000

// A finder writes the index behind the search box. Its files are scripts,
// because a page opened from disk may load a script but may not fetch data.
type finder struct {
	out          *folder
	shards, rows int
	groups       []group
}

// A group is a run of products of one collection.
type group struct {
	Collection string      `json:"collection"`
	Rows       [][3]string `json:"rows"` // page, title, and the id if it differs
}

func (f *finder) add(collection string, product *card) error {
	if f.rows == shardSize {
		if err := f.flush(true); err != nil {
			return err
		}
	}
	if len(f.groups) == 0 || f.groups[len(f.groups)-1].Collection != collection {
		f.groups = append(f.groups, group{Collection: collection})
	}
	last := &f.groups[len(f.groups)-1]
	page := strings.TrimSuffix(strings.TrimPrefix(product.page, productDir), ".html")
	last.Rows = append(last.Rows, [3]string{page, product.Text, product.ID})
	f.rows++
	return nil
}

func (f *finder) flush(more bool) error {
	groups, err := json.Marshal(f.groups)
	if err != nil {
		return err
	}
	f.shards, f.rows, f.groups = f.shards+1, 0, nil
	script := fmt.Appendf(nil, "pds3stacIndex(%d, %t, %s);\n", f.shards, more, groups)
	return f.out.write(fmt.Sprintf("%s/find/%d.js", siteDir, f.shards), script)
}
