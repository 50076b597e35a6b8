package crawl

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"unicode/utf8"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// maxFile is the size from which a STAC file is refused.
const maxFile = 256 << 20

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
	body map[string]any
	err  error
}

func (d *document) kind() string {
	if kind, ok := d.body["type"].(string); ok && nouns[kind] != "" {
		return kind
	}
	return ""
}

func (d *document) isAbsent() bool {
	_, faulty := errors.AsType[diag.Finding](d.err)
	return d.err != nil && !faulty
}

func (c *crawler) read(at location) *document {
	d := &document{at: at}
	var text []byte
	if at.isWeb() {
		var final string
		if text, final, d.err = c.Client.Get(c.ctx, string(at), maxFile); final != "" {
			d.at = location(final)
		}
	} else {
		text, d.err = readFile(string(at))
	}
	if errors.Is(d.err, fetch.ErrTooLarge) {
		d.err = diag.Errorf("json-size", c.space.name(at), 0, "the file is too large: the limit for a STAC file is 256 MiB")
	} else if d.err == nil {
		d.body, d.err = decode(text, c.space.name(at))
	}
	return d
}

var errNotFile = errors.New("it is not a regular file")

// statFile gives the size of a regular file. A pipe or a device could block
// its reader for ever.
func statFile(name string) (int64, error) {
	info, err := os.Stat(name)
	if err != nil {
		return 0, bare(err)
	}
	if !info.Mode().IsRegular() {
		return 0, errNotFile
	}
	return info.Size(), nil
}

func isFile(name string) bool {
	_, err := statFile(name)
	return err == nil
}

func readFile(name string) ([]byte, error) {
	size, err := statFile(name)
	if err != nil {
		return nil, err
	}
	if size >= maxFile {
		return nil, fetch.ErrTooLarge
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, bare(err)
	}
	defer file.Close()
	text := make([]byte, size)
	_, err = io.ReadFull(file, text)
	return text, bare(err)
}

// bare drops the absolute path from an error, as findings name their file.
func bare(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}

func decode(text []byte, file string) (map[string]any, error) {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	at := func(offset int, f diag.Finding) diag.Finding {
		before := text[:max(0, min(offset, len(text)))]
		f.Line = 1 + bytes.Count(before, []byte("\n"))
		f.Column = 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
		return f
	}
	if !utf8.Valid(text) {
		offset := 0
		for r, size := utf8.DecodeRune(text); r != utf8.RuneError || size > 1; r, size = utf8.DecodeRune(text[offset:]) {
			offset += size
		}
		return nil, at(offset, diag.Errorf("json-syntax", file, 0, "the text is not UTF-8"))
	}
	var value any
	err := json.Unmarshal(text, &value)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, at(int(syntax.Offset)-1, diag.Errorf("json-syntax", file, 0, "the file is not JSON: %v", syntax))
	}
	if overflow, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, at(int(overflow.Offset)-1, diag.Errorf("json-value", file, 0, "a number is beyond the range of a 64-bit float"))
	}
	body, ok := value.(map[string]any)
	if !ok {
		return nil, diag.Errorf("schema", file, 0, "a STAC file must hold a JSON object")
	}
	return body, nil
}
