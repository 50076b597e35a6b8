// Package realpath resolves the symbolic links in a path that need not exist.
package realpath

import "path/filepath"

// Of resolves the links in as much of an absolute path as exists.
func Of(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(Of(parent), filepath.Base(path))
	}
	return path
}
