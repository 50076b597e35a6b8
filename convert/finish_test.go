package convert_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"testing"

	"github.com/pds3stac/pds3stac/convert"
	"github.com/pds3stac/pds3stac/stac"
)

// A database stands for a sink that keeps finished documents.
type database struct {
	memory
	finisher *convert.Finisher
	drafts   []*stac.Collection
}

func (d *database) Item(v *convert.Volume, item *stac.Item) error {
	collection := stac.Link{Rel: "collection", Href: "https://example.org/collections/" + item.Collection}
	if err := d.finisher.Item(item, collection); err != nil {
		return err
	}
	return d.memory.Item(v, item)
}

func (d *database) Collection(_ *convert.Volume, draft *stac.Collection) error {
	d.drafts = append(d.drafts, draft)
	return nil
}

func fillDatabase() (*convert.Job, *database) {
	job, err := convert.New([]string{"../testdata/sample"}, convert.Options{AssetBase: "https://example.org/pds/"})
	if err != nil {
		log.Fatal(err)
	}
	sink := &database{memory: memory{items: map[string]*stac.Item{}}, finisher: job.Finisher()}
	if _, err := job.Run(context.Background(), sink, convert.Cache{}); err != nil {
		log.Fatal(err)
	}
	return job, sink
}

func ExampleFinisher() {
	_, sink := fillDatabase()
	items := 0.0
	for _, draft := range sink.drafts {
		collection, err := sink.finisher.Collection(draft)
		if err != nil {
			log.Fatal(err)
		}
		count, _ := collection.Extra.Number("pds3:item_count")
		items += count
	}
	fmt.Println(items, sink.items["SFC_0112_R"].Version)
	// Output: 12 1.1.0
}

func TestFinishedItemsAreValidOnceMarshalled(t *testing.T) {
	job, sink := fillDatabase()
	for id, item := range sink.items {
		text, err := json.Marshal(item)
		var doc map[string]any
		if err := errors.Join(err, json.Unmarshal(text, &doc)); err != nil {
			t.Fatal(err)
		}
		if findings := job.Validator().Check(id, doc); len(findings) > 0 {
			t.Errorf("%s: %v", id, findings)
		}
	}
	if _, rejected := errors.AsType[convert.Rejection](sink.finisher.Item(sink.items["SFC_0112_R"])); !rejected {
		t.Error("an item with no link to its collection was finished")
	}
	if _, err := job.Finisher().Collection(sink.drafts[0]); err == nil {
		t.Error("a collection with no item was finished")
	}
}
