package diff

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/catalog/jsonval"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
)

// A record is a document in a form that does not depend on where it lies.
type record struct {
	Type, Collection, ID string
	File                 string // from the catalogue's folder
	Self                 string

	body         []byte // JSON, on one line
	key, content digest
}

func newRecord(d *crawl.Document) (*record, error) {
	r := &record{Type: d.Noun, Collection: d.Collection, ID: d.ID, File: d.Name}
	identity := []string{d.Noun, d.Collection, d.ID}
	if d.Noun == "catalogue" { // Its id need differ only from those of its siblings, and the root's may change.
		identity = []string{d.Noun}
		for i, lister := range d.Above {
			if i > 0 {
				identity = append(identity, lister.ID)
			}
		}
		if d.Above != nil {
			identity = append(identity, d.ID)
		}
	}
	body, err := json.Marshal(r.portable(d))
	r.body, r.content, r.key = body, digestOf(body), digestOf(fmt.Appendf(nil, "%q", identity))
	return r, err
}

func (r *record) place() digest { return digestOf([]byte(r.File + "\x00" + r.Self)) }

func (r *record) change(kind, pointer, message string) report.Change {
	return report.Change{
		Kind: kind, Type: r.Type, Collection: r.Collection, ID: r.ID, File: r.File, Pointer: pointer, Message: message,
	}
}

// portable returns a document whose hrefs count from the catalogue's folder, and whose links are in a fixed order.
// The self link is set aside.
func (r *record) portable(d *crawl.Document) map[string]any {
	body := maps.Clone(d.Body)
	if assets, ok := body["assets"].(map[string]any); ok {
		moved := map[string]any{}
		for key, asset := range assets {
			moved[key] = rebased(d, asset)
		}
		body["assets"] = moved
	}
	if links, ok := body["links"].([]any); ok {
		var texts []string
		for _, link := range links {
			if jsonval.Object(link)["rel"] == "self" && r.Self == "" {
				r.Self = jsonval.Text(jsonval.Object(link)["href"])
			} else {
				text, _ := jsonval.Line(rebased(d, link)) // it was decoded from JSON
				texts = append(texts, text)
			}
		}
		slices.Sort(texts)
		body["links"] = json.RawMessage("[" + strings.Join(texts, ",") + "]")
	}
	return body
}

// rebased returns a link or an asset with its href counted from the catalogue's folder. An asset's
// absolute URL stays, since that is what users have kept.
func rebased(d *crawl.Document, value any) any {
	object := maps.Clone(jsonval.Object(value))
	ref := jsonval.Text(object["href"])
	switch {
	case ref == "":
		return value
	case href.IsRelative(ref) && !href.IsRemote(d.Name):
		object["href"] = path.Join(href.Escape(path.Dir(d.Name)), ref)
	case slices.Contains(treeRels, jsonval.Text(object["rel"])):
		if name, isWithin := d.Within(ref); isWithin {
			object["href"] = href.Escape(name)
		}
	}
	return object
}

var treeRels = []string{"root", "parent", "collection", "child", "item", "items", "data"}

// records keeps the old catalogue in a temporary file, with two lines for each record.
type records struct {
	file       *os.File
	buffered   *bufio.Writer
	size       int64
	isUnlinked bool
}

func newRecords() (*records, error) {
	file, err := os.CreateTemp("", "pds3stac-diff-")
	if err != nil {
		return nil, err
	}
	// Where the system allows it, a killed run then leaves nothing behind.
	return &records{file: file, buffered: bufio.NewWriter(file), isUnlinked: os.Remove(file.Name()) == nil}, nil
}

func (s *records) add(r *record) (offset int64, err error) {
	head, err := json.Marshal(r)
	if err != nil {
		return 0, err
	}
	offset = s.size
	n, err := fmt.Fprintf(s.buffered, "%s\n%s\n", head, r.body)
	s.size += int64(n)
	return offset, err
}

func (s *records) at(offset int64) (*record, error) {
	if err := s.buffered.Flush(); err != nil {
		return nil, err
	}
	lines := bufio.NewReader(io.NewSectionReader(s.file, offset, s.size-offset))
	head, err := lines.ReadBytes('\n')
	if err != nil {
		return nil, err
	}
	r := &record{}
	r.body, err = lines.ReadBytes('\n')
	return r, errors.Join(err, json.Unmarshal(head, r))
}

func (s *records) close() error {
	err := s.file.Close()
	if !s.isUnlinked {
		err = errors.Join(err, os.Remove(s.file.Name()))
	}
	return err
}
