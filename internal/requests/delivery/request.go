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
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
)

var format = folder.Format{MaxMiB: 256, Example: `<request id="NAME" path_root="FOLDER"/>`}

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

// parseRequest ignores namespaces, the case of names, and the elements and attributes that
// mean nothing for a PDS3 volume. It fails with a finding, and returns what it had read by then.
func parseRequest(data []byte) (r request, _ error) {
	var open []int // for each open element, the item that it is or lies in, or -1
	err := format.Walk(data, func(element folder.Element) (fault error) {
		within := -1
		if element.Depth > 0 {
			within = open[element.Depth-1]
		}
		switch {
		case element.Depth == 0:
			fault = r.start(element)
		case element.Name == "item":
			if within >= 0 {
				r.items[within].group = true
			}
			within = len(r.items)
			r.items = append(r.items, item{line: element.Line})
			for _, a := range element.Attributes {
				fault = cmp.Or(fault, r.items[within].set(a.Name.Local, a.Value, element.Line))
			}
		case element.Name == "meta" && within >= 0:
			if id := strings.ToLower(element.Value("id")); strings.HasPrefix(id, "hcss_") {
				fault = r.items[within].set(id, element.Value("value"), element.Line)
			}
		}
		open = append(open[:element.Depth], within)
		return fault
	})
	if err == nil {
		err = r.dropGroups()
	}
	return r, err
}

func (r *request) start(top folder.Element) (err error) {
	r.line, r.id = top.Line, top.Value("id")
	for _, name := range []string{"spgid", "type", "urn"} {
		if text := top.Value(name); text != "" {
			r.echoed = append(r.echoed, xml.Attr{Name: xml.Name{Local: name}, Value: text})
		}
	}
	pathRoot := top.Value("path_root")
	if pathRoot == "" {
		return format.Invalid(r.line, "the request has no path_root")
	}
	r.pathRoot, err = below("path_root", pathRoot, "storage/", r.line)
	return err
}

func below(attribute, text, dir string, line int) (string, error) {
	if clean, ok := cleanPath(text); ok {
		return clean, nil
	}
	return "", diag.Errorf("request-outside", "", line, "%s %q is absolute, leads outside %s or names nothing in it",
		attribute, text, dir).
		WithHint("give a path relative to " + dir + ", without ..")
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
			return format.Invalid(line, "the size %q is not a number of bytes", text)
		}
		it.sizes = append(it.sizes, size)
	case "md5", "sha1", "sha256", "sha512":
		text = name + ":" + text
		fallthrough
	case "hash", "checksum", "hcss_hash":
		s, err := parseSum(text)
		if err != nil {
			return format.Invalid(line, "%v", err)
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
			return format.Invalid(it.line, "the item has no file_sub_path, the file's path from path_root")
		}
	}
	r.items = slices.DeleteFunc(r.items, func(it item) bool { return it.path == "" })
	return nil
}
