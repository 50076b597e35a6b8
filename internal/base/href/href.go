// Package href turns slash-separated paths into the references that STAC
// documents hold.
package href

import (
	"net/url"
	"path/filepath"
	"strings"
)

// Escape percent-encodes a path. A colon is encoded too, or the first segment
// could pass for a scheme.
func Escape(path string) string {
	if !strings.ContainsFunc(path, needsEscape) {
		return path
	}
	const hex = "0123456789ABCDEF"
	var escaped strings.Builder
	for _, c := range []byte(path) {
		if needsEscape(rune(c)) {
			escaped.Write([]byte{'%', hex[c>>4], hex[c&15]})
		} else {
			escaped.WriteByte(c)
		}
	}
	return escaped.String()
}

func needsEscape(r rune) bool {
	switch {
	case 'a' <= r && r <= 'z', 'A' <= r && r <= 'Z', '0' <= r && r <= '9':
		return false
	}
	return r != '/' && r != '.' && r != '_' && r != '-' && r != '~'
}

// Unescape undoes [Escape]. Text that is not well encoded is left as it is.
func Unescape(ref string) string {
	if path, err := url.PathUnescape(ref); err == nil {
		return path
	}
	return ref
}

// FileName returns the decoded last segment of a reference's path. It is ""
// for a folder, a bare host, or a URL with no path such as mailto:a.
func FileName(ref string) string {
	path, _, _ := strings.Cut(ref, "#")
	path, _, _ = strings.Cut(path, "?")
	if !IsRelative(path) {
		if u, err := url.Parse(path); err == nil && u.Path == "" {
			return ""
		}
	}
	return Unescape(path[strings.LastIndexByte(path, '/')+1:])
}

// IsRelative reports whether ref is a path from the document that holds it.
func IsRelative(ref string) bool {
	end := strings.IndexAny(ref, ":/?#")
	return ref != "" && end != 0 && (end < 0 || ref[end] != ':')
}

// IsRemote reports whether ref is a URL to which a client can be sent.
func IsRemote(ref string) bool {
	u, err := url.Parse(ref)
	return err == nil && u.Host != "" && (u.Scheme == "http" || u.Scheme == "https" || u.Scheme == "ftp")
}

// Relative returns the path from the file from to the file to, where both
// count from one root.
func Relative(from, to string) string {
	shared := 0
	for i := 0; i < len(from) && i < len(to) && from[i] == to[i]; i++ {
		if from[i] == '/' {
			shared = i + 1
		}
	}
	up := strings.Count(from[shared:], "/")
	if up == 0 {
		return "./" + to[shared:]
	}
	path := make([]byte, 0, 256)
	for range up {
		path = append(path, "../"...)
	}
	return string(append(path, to[shared:]...))
}

// Dir returns the file URL of an absolute folder, ending in a slash.
func Dir(dir string) string {
	if rest, long := strings.CutPrefix(dir, `\\?\`); long { // Windows' form for long paths
		if share, ok := strings.CutPrefix(rest, `UNC\`); ok {
			rest = `\\` + share
		}
		dir = rest
	}
	drive := filepath.VolumeName(dir)
	path := Escape(strings.TrimSuffix(filepath.ToSlash(dir[len(drive):]), "/")) + "/"
	if strings.HasSuffix(drive, ":") {
		return "file:///" + strings.ToUpper(drive) + path
	}
	if drive != "" { // a Windows share, \\host\name
		return "file:" + Escape(filepath.ToSlash(drive)) + path
	}
	return "file://" + path
}

// Between is [Relative] for two file URLs. No relative path leads to another
// Windows drive or share, so there it returns to unchanged.
func Between(from, to string) string {
	if device(from) != device(to) {
		return to
	}
	return Relative(from, to)
}

// device returns the drive or the host and share of a file URL, or "".
func device(fileURL string) string {
	host, path, _ := strings.Cut(strings.TrimPrefix(fileURL, "file://"), "/")
	first, _, _ := strings.Cut(path, "/")
	if host != "" || strings.HasSuffix(first, ":") {
		return host + "/" + first
	}
	return ""
}
