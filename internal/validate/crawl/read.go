package crawl

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// The values of a document's type.
const (
	item       = "Feature"
	collection = "Collection"
	catalog    = "Catalog"
)

var nouns = map[string]string{item: "item", collection: "collection", catalog: "catalogue"}

// A document is a decoded file, or the reason why there is none: a
// [diag.Finding] if the file is at fault, any other error if it is not there.
type document struct {
	at   location // after redirects
	text []byte   // nil for a member of a page
	body map[string]any
	err  error
}

// kindOf returns a document's type, or "" if it is none of STAC's.
func kindOf(body map[string]any) string {
	if kind, ok := body["type"].(string); ok && nouns[kind] != "" {
		return kind
	}
	return ""
}

func (d *document) isAbsent() bool {
	_, faulty := errors.AsType[diag.Finding](d.err)
	return d.err != nil && !faulty
}

// readText also returns where redirects have led.
func (c *crawler) readText(at location) (text []byte, final location, err error) {
	if !at.isWeb() {
		text, err = published.ReadFile(string(at))
		return text, at, err
	}
	text, address, err := c.Client.Get(c.ctx, string(at), published.MaxFileSize)
	return text, cmp.Or(location(address), at), err
}

func (c *crawler) read(at location) *document {
	text, final, err := c.readText(at)
	d := &document{at: final}
	switch {
	case errors.Is(err, fetch.ErrTooLarge), errors.Is(err, published.ErrTooLarge):
		d.err = diag.Errorf("json-size", c.space.name(at), 0, "%v", published.ErrTooLarge)
	case err != nil:
		d.err = bare(err)
	default:
		d.text = text
		d.body, d.err = decode(text, c.space.name(at))
	}
	return d
}

func isFile(name string) bool {
	_, err := published.FileSize(name)
	return err == nil
}

// bare drops the absolute path from an error, as findings name their file.
func bare(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	if failure, ok := errors.AsType[*published.InvalidError](err); ok {
		return failure.Err
	}
	return err
}

// decode reads any JSON object, STAC or not. Its error is a finding, with the
// line and column of a fault in the text.
func decode(text []byte, file string) (map[string]any, error) {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	at := func(offset int, f diag.Finding) diag.Finding {
		before := text[:max(0, min(offset, len(text)))]
		f.Line = 1 + bytes.Count(before, []byte("\n"))
		f.Column = 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
		return f
	}
	if !utf8.Valid(text) {
		return nil, at(validPrefix(text), diag.Errorf("json-syntax", file, 0, "the text is not UTF-8"))
	}
	var value any
	err := json.Unmarshal(text, &value)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, at(int(syntax.Offset)-1, diag.Errorf("json-syntax", file, 0, "the file is not JSON: %v", syntax))
	}
	if overflow, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		f := diag.Errorf("json-value", file, 0, "a number is beyond the range of a 64-bit float")
		return nil, at(int(overflow.Offset)-1, f)
	}
	body, ok := value.(map[string]any)
	if !ok {
		return nil, diag.Errorf("schema", file, 0, "a STAC file must hold a JSON object")
	}
	return body, nil
}

// validPrefix counts the bytes at the start of text that are UTF-8.
func validPrefix(text []byte) (length int) {
	for {
		r, size := utf8.DecodeRune(text[length:])
		if r == utf8.RuneError && size <= 1 {
			return length
		}
		length += size
	}
}
