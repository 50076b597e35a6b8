//go:build !unix

package access

import "io/fs"

// nodeOf knows no node here, so files are known by their paths alone.
func nodeOf(fs.FileInfo) (n node, known bool) { return node{}, false }
