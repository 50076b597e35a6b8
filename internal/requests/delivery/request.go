package delivery

import (
	"cmp"
	"crypto"
	_ "crypto/md5" // the hashes register themselves
	_ "crypto/sha1"
	_ "crypto/sha256"
	_ "crypto/sha512"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/storage"
)

const maxRequest = 256 << 20

// errUnfinished marks a request that its provider may yet complete.
var errUnfinished = errors.New("unfinished")

type request struct {
	id       string // may be ""
	pathRoot string // clean, from storage/
	line     int
	echoed   []xml.Attr // what the result repeats
	items    []item
}

// An item is a listed file. Every size and hash that is given must hold.
type item struct {
	path   string // clean, from the request's path_root
	line   int
	stored bool // the archive has it already, so it may be absent
	group  bool // it holds other items
	sizes  []int64
	sums   []sum
}

type sum struct {
	function crypto.Hash
	digest   []byte
}

// readRequest fails with a finding, and returns what it had read by then.
func readRequest(name string) (request, error) {
	info, err := os.Lstat(name)
	switch {
	case err != nil:
	case !info.Mode().IsRegular():
		return request{}, invalid(0, "the request is not a plain file")
	case info.Size() > maxRequest:
		return request{}, invalid(0, "the request is larger than %d MiB", maxRequest>>20)
	}
	data, err := os.ReadFile(name)
	if err != nil { // its permissions may be set last
		return request{}, errors.Join(invalid(0, "cannot read the request: %v", storage.Cause(err)), errUnfinished)
	}
	return parseRequest(data)
}

func invalid(line int, format string, args ...any) error {
	return diag.Errorf("request-invalid", "", line, format, args...).
		WithHint(`a request is <request id="NAME" path_root="FOLDER"/>`)
}

// parseRequest ignores namespaces, the case of names, and the elements and
// attributes that mean nothing for a PDS3 volume.
func parseRequest(data []byte) (r request, _ error) {
	source := newSource(data)
	var open []int  // for each open element, the item that it is or lies in, or -1
	var fault error // the first in the content; broken XML counts before it
	for {
		line, _ := source.InputPos()
		token, err := source.Token()
		switch {
		case err == io.EOF && r.line > 0:
			fault = cmp.Or(fault, r.dropGroups())
			return r, fault
		case err != nil && source.ended:
			return r, errors.Join(invalid(line, "the XML breaks off before the request ends"), errUnfinished)
		case err != nil:
			line, _ = source.InputPos()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				err = errors.New(syntax.Msg)
			}
			return r, invalid(line, "the XML is malformed: %v", err)
		}
		switch token := token.(type) {
		case xml.CharData:
			if len(open) == 0 && strings.Trim(string(token), " \t\r\n") != "" {
				return r, invalid(line, "the file is not XML: it has text outside any element")
			}
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.StartElement:
			name, attributes, within := strings.ToLower(token.Name.Local), attributesOf(token), -1
			if len(open) > 0 {
				within = open[len(open)-1]
			}
			switch {
			case len(open) > 64:
				return r, invalid(line, "the elements nest more than 64 deep")
			case len(open) == 0 && r.line > 0:
				return r, invalid(line, "there is a second top element; a file holds one request")
			case len(open) == 0 && name != "request":
				return r, invalid(line, "the top element is <%s>, not <request>", token.Name.Local)
			case len(open) == 0:
				fault = cmp.Or(fault, r.start(line, attributes))
			case name == "item":
				if within >= 0 {
					r.items[within].group = true
				}
				within = len(r.items)
				r.items = append(r.items, item{line: line})
				for _, a := range attributes {
					fault = cmp.Or(fault, r.items[within].set(a.Name.Local, a.Value, line))
				}
			case name == "meta" && within >= 0:
				if id := strings.ToLower(value(attributes, "id")); strings.HasPrefix(id, "hcss_") {
					fault = cmp.Or(fault, r.items[within].set(id, value(attributes, "value"), line))
				}
			}
			open = append(open, within)
		}
	}
}

func attributesOf(element xml.StartElement) (attributes []xml.Attr) {
	for _, a := range element.Attr {
		if a.Name.Space != "xmlns" && a.Name.Space != "http://www.w3.org/XML/1998/namespace" {
			attributes = append(attributes,
				xml.Attr{Name: xml.Name{Local: strings.ToLower(a.Name.Local)}, Value: strings.TrimSpace(a.Value)})
		}
	}
	return attributes
}

func value(attributes []xml.Attr, name string) string {
	if i := slices.IndexFunc(attributes, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
		return attributes[i].Value
	}
	return ""
}

func (r *request) start(line int, attributes []xml.Attr) (err error) {
	r.line, r.id = line, value(attributes, "id")
	for _, name := range []string{"spgid", "type", "urn"} {
		if text := value(attributes, name); text != "" {
			r.echoed = append(r.echoed, xml.Attr{Name: xml.Name{Local: name}, Value: text})
		}
	}
	pathRoot := value(attributes, "path_root")
	if pathRoot == "" {
		return invalid(line, "the request has no path_root")
	}
	r.pathRoot, err = below("path_root", pathRoot, "storage/", line)
	return err
}

func below(attribute, text, folder string, line int) (string, error) {
	if clean, ok := cleanPath(text); ok {
		return clean, nil
	}
	return "", diag.Errorf("request-outside", "", line, "%s %q is absolute, leads outside %s or names nothing in it",
		attribute, text, folder).
		WithHint("give a path relative to " + folder + ", without ..")
}

func (it *item) set(name, text string, line int) (err error) {
	if text == "" {
		return nil
	}
	switch name {
	case "file_sub_path", "path":
		it.path, err = below(name, text, "path_root", line)
	case "stored":
		it.stored = strings.EqualFold(text, "true")
	case "size", "hcss_size":
		size, err := strconv.ParseInt(text, 10, 64)
		if err != nil || size < 0 {
			return invalid(line, "the size %q is not a number of bytes", text)
		}
		it.sizes = append(it.sizes, size)
	case "md5", "sha1", "sha256", "sha512":
		text = name + ":" + text
		fallthrough
	case "hash", "checksum", "hcss_hash":
		s, err := parseSum(text)
		if err != nil {
			return invalid(line, "%v", err)
		}
		it.sums = append(it.sums, s)
	}
	return err
}

// parseSum tells the function by the digest's length, and holds a prefix such
// as "sha256:" to it.
func parseSum(text string) (sum, error) {
	prefix, digits := "", text
	if i := strings.LastIndexByte(text, ':'); i >= 0 {
		prefix, digits = text[:i], text[i+1:]
	}
	plain := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "-", "")) }
	if digest, err := hex.DecodeString(digits); err == nil {
		for _, function := range []crypto.Hash{crypto.MD5, crypto.SHA1, crypto.SHA256, crypto.SHA512} {
			if function.Size() == len(digest) && (prefix == "" || plain(prefix) == plain(function.String())) {
				return sum{function, digest}, nil
			}
		}
	}
	return sum{}, fmt.Errorf("the hash %q is no MD5, SHA-1, SHA-256 or SHA-512 in hexadecimal", text)
}

// dropGroups removes the items that only hold others.
func (r *request) dropGroups() error {
	for _, it := range r.items {
		if it.path == "" && (!it.group || len(it.sizes)+len(it.sums) > 0) {
			return invalid(it.line, "the item has no file_sub_path, the file's path from path_root")
		}
	}
	r.items = slices.DeleteFunc(r.items, func(it item) bool { return it.path == "" })
	return nil
}
